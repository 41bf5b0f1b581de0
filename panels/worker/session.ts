/** The worker's half of the open capture. */

import type { Capture } from '../../core/capture/capture.ts';
import { createPlanCache } from '../../core/compiler/cache.ts';
import type { CompileOptions } from '../../core/compiler/options.ts';
import type { Plan } from '../../core/compiler/plan.ts';
import { InputError } from '../../core/errors.ts';
import type { Graph } from '../../core/graph/graph.ts';
import { graphFromJson, MAX_GRAPH_BYTES } from '../../core/graph/json.ts';
import { reconstruct, type FullWrite } from '../../core/graph/reconstruct.ts';
import { readCapture, startsLikeCapture } from '../../core/pgcap/read.ts';
import type { Task } from '../../core/task.ts';
import { replayQueue, type ReplayQueue } from './replay-queue.ts';
import type { Jobs, Workspace } from './workspace.ts';

const { compile } = createPlanCache(8);

export interface Opened {
  /** Without its contents. */
  readonly capture: Capture | null;
  readonly graph: Graph;
  readonly plan: Plan;
}

type Input = Omit<Opened, 'plan'>;

let held: (Opened & { readonly replays: ReplayQueue | null }) | null = null;
/** A file that has been read and is not open yet. Reading can be cancelled, but the swap must happen on both sides. */
let read: Input | null = null;

function missing(message: string): never {
  throw new InputError(message);
}

const noCapture = () => missing('This needs a capture. A graph read from JSON has no commands or contents.');
const nothingOpen = () => missing('No capture is open.');

export function currentWorkspace(): Workspace {
  const now = held;
  const open = () => now ?? nothingOpen();
  return {
    hasCapture: Boolean(now?.capture),
    get capture() {
      return open().capture ?? noCapture();
    },
    get graph() {
      return open().graph;
    },
    get plan() {
      return open().plan;
    },
    withReplay: (task, work) => (open().replays ?? noCapture()).run(task, work),
  };
}

function hold({ capture, graph }: Input, options: CompileOptions): Opened {
  const plan = compile(graph, options);
  held?.replays?.close();
  held = { capture, graph, plan, replays: capture && replayQueue(capture) };
  return { capture: capture && { ...capture, blobs: [] }, graph, plan };
}

/** A file is taken for what its first bytes say, and only where they say nothing for what its name says. */
async function readInput(file: File, task: Task): Promise<Input> {
  const start = new Uint8Array(await file.slice(0, 64).arrayBuffer());
  const startsLikeJson = /^[\s\0\ufffd]*\{/.test(new TextDecoder().decode(start));
  if (!startsLikeCapture(start) && (startsLikeJson || /\.json$/i.test(file.name))) {
    // One byte over the limit is enough to be refused.
    return {
      capture: null,
      graph: graphFromJson(new Uint8Array(await file.slice(0, MAX_GRAPH_BYTES + 1).arrayBuffer())),
    };
  }
  const capture = await readCapture(file, task);
  return { capture, graph: reconstruct(capture) };
}

export const jobs = {
  open(_, { capture, options }: { capture: Capture; options: CompileOptions }): Opened {
    return hold({ capture, graph: reconstruct(capture) }, options);
  },

  async read(_, file: File, task): Promise<void> {
    const input = await readInput(file, task);
    task.signal?.throwIfAborted();
    read = input;
  },

  openRead(_, options: CompileOptions): Opened {
    const input = read ?? missing('Another file was opened first.');
    read = null;
    return hold(input, options);
  },

  compile({ graph }, options: CompileOptions): Plan {
    const plan = compile(graph, options);
    held = { ...held!, plan };
    return plan;
  },

  /** Rebuilds the graph with storage writes that are known to cover their targets. Ids stay as they are. */
  refine({ capture }, { fullWrites, options }: { fullWrites: readonly FullWrite[]; options: CompileOptions }) {
    const graph = reconstruct(capture, { fullWrites });
    const plan = compile(graph, options);
    held = { ...held!, graph, plan };
    return { graph, plan };
  },

  /** A copy of the whole capture. */
  contents: ({ capture }): Capture => capture,
} satisfies Jobs;
