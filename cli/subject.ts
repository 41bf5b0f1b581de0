/** The file that a command works on, compiled as its flags say. */

import type { Capture } from '../core/capture/capture.ts';
import { compile } from '../core/compiler/compile.ts';
import type { Plan } from '../core/compiler/plan.ts';
import { InputError } from '../core/errors.ts';
import type { Graph } from '../core/graph/graph.ts';
import { reconstruct } from '../core/graph/reconstruct.ts';
import type { PassTimes } from '../core/results/timing.ts';
import { openGpu, type Gpu } from './browser/gpu.ts';
import { BROWSER_FLAGS } from './browser/launch.ts';
import type { Arguments, Flags } from './command.ts';
import { COMPILE_FLAGS, compileOptions } from './compile-flags.ts';
import { loadGraph } from './files.ts';

export const SUBJECT_FLAGS: Flags = {
  ...COMPILE_FLAGS,
  measure: { help: 'time the passes and test what storage writes cover on the GPU, and compile with the results' },
  ...BROWSER_FLAGS,
};

export interface Subject extends AsyncDisposable {
  /** Null where the file is a graph. */
  readonly capture: Capture | null;
  readonly graph: Graph;
  readonly plan: Plan;
  /** Set with `--measure`. */
  readonly times: PassTimes | undefined;
  /** Starts the browser at the first call. `file` names the capture to its jobs. */
  onGpu(): Promise<{ gpu: Gpu; file: string }>;
  /** The name of the GPU, if anything has run on it. */
  gpuUsed(): string | undefined;
}

export async function openSubject(args: Arguments): Promise<Subject> {
  const [path] = args.operands as [string];
  const loaded = await loadGraph(path);
  const { capture } = loaded;
  let { graph } = loaded;
  // Bad flags are reported before a browser starts.
  const options = compileOptions(args, graph);

  let started: { gpu: Gpu; file: string } | undefined;
  async function onGpu() {
    if (!capture) throw new InputError(`${path} is a graph, which has no commands to replay. This needs a capture.`);
    const gpu = started?.gpu ?? (await openGpu(args));
    return (started ??= { gpu, file: gpu.offer(path) });
  }

  let times: PassTimes | undefined;
  if (args.has('measure')) {
    const { gpu, file } = await onGpu();
    graph = reconstruct(capture!, { fullWrites: await gpu.run('fullWrites', { file, graph }) });
    times = await gpu.run('time', { file, graph });
  }
  const medians = Object.entries(times?.passes ?? {}).map(([pass, { median }]) => [pass, median] as const);
  const plan = compile(graph, { ...options, times: Object.fromEntries(medians) });
  return {
    capture,
    graph,
    plan,
    times,
    onGpu,
    gpuUsed: () => started?.gpu.name,
    [Symbol.asyncDispose]: async () => started?.gpu[Symbol.asyncDispose](),
  };
}
