import type { Access, Graph, Pass, PassId } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';
import type { Picture } from '../../core/results/verification.ts';
import type { Task } from '../../core/task.ts';
import { holdsLinearLight, toPicture } from '../../core/texels/picture.ts';
import { readPreview } from '../contents/preview.ts';
import { type Execution, startExecution } from './execution.ts';
import { throwIfLost } from './inspect.ts';
import { catchErrors, type Replay } from './replay.ts';

const THUMBNAIL_SIZE = 128;
/** Passes in flight at once. More would hold more staging memory and hear a cancel later. */
const BATCH = 32;

/** The texture that best shows what a pass did: one that is used before one that is not, then colour before depth. */
function shownOutput(
  graph: Graph,
  pass: Pass,
  consumed: ReadonlySet<string>,
): Pick<Access, 'resource' | 'start'> | undefined {
  const kept = pass.attachments.flatMap((one) => one.resolve ?? (one.store === 'store' ? one : []));
  const written = pass.accesses.filter(({ mode, usage }) => mode !== 'read' && !usage.endsWith('attachment'));
  const textures = [...kept, ...written].filter(({ resource }) => graph.resources[resource]!.texture);
  const aspectOf = ({ resource, start }: (typeof textures)[0]) =>
    subresourceAt(graph.resources[resource]!.texture!, start).aspect;
  const used = textures.filter(
    ({ resource }) => graph.resources[resource]!.canvas || consumed.has(`${pass.id} ${resource}`),
  );
  const candidates = used.length > 0 ? used : textures;
  return candidates.find((span) => aspectOf(span) === 'color') ?? candidates[0];
}

async function thumbnailOf(
  execution: Execution,
  graph: Graph,
  pass: Pass,
  consumed: ReadonlySet<string>,
): Promise<Picture | undefined> {
  const output = shownOutput(graph, pass, consumed);
  if (!output) return undefined;
  const shape = graph.resources[output.resource]!.texture!;
  const { mip, aspect, layer } = subresourceAt(shape, output.start);
  const slice = pass.attachments.find(({ resource }) => resource === output.resource)?.depthSlice;
  const plane = shape.dimension === '3d' ? (slice ?? (shape.size[2] >> mip) >> 1) : layer;
  const texture = execution.object(output.resource) as GPUTexture;
  const image = await readPreview(execution.device(output.resource), texture, { mip, aspect, plane }, THUMBNAIL_SIZE);
  return toPicture(image, { gamma: holdsLinearLight(shape.format) });
}

/** A picture of what each pass leaves in a texture, in recorded order. A pass that writes none has no picture. */
export async function thumbnails(replay: Replay, graph: Graph, task: Task = {}): Promise<Map<PassId, Picture>> {
  const pictures = new Map<PassId, Picture>();
  const execution = startExecution(replay, graph);
  const passes = execution.steps.flat().map((id) => graph.passes[id]!);
  const consumed = new Set(graph.edges.filter(({ flow }) => flow).map(({ from, resource }) => `${from} ${resource}`));
  try {
    for (let done = 0; done < passes.length; done += BATCH) {
      task.signal?.throwIfAborted();
      task.onProgress?.({ stage: 'Drawing thumbnails', done, total: passes.length });
      const pending: Promise<unknown>[] = [];
      // A pass that fails costs only its own picture. Verification is where errors are reported.
      await catchErrors(replay, () => {
        for (const pass of passes.slice(done, done + BATCH)) {
          execution.run([pass.id]);
          const picture = thumbnailOf(execution, graph, pass, consumed).catch(() => undefined);
          pending.push(picture.then((made) => made && pictures.set(pass.id, made)));
        }
      });
      await Promise.all(pending);
      throwIfLost(replay);
    }
    return pictures;
  } finally {
    execution.close();
  }
}
