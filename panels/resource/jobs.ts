import { type Address, type Inspected, readVersion } from '../../capture/replay/inspect.ts';
import type { Position } from '../../capture/replay/stepper.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import type { Task } from '../../core/task.ts';
import { findNonFiniteTexels, texelAt, type TexelImage } from '../../core/texels/decode.ts';
import { autoRange, type PictureOptions, toPicture, valueRange } from '../../core/texels/picture.ts';
import { type Setup, stepperFor } from '../debug/stepping.ts';
import type { Jobs, Workspace } from '../worker/workspace.ts';
import { type Layout, layoutsOf } from './layouts.ts';
import { listRows } from './rows.ts';

/** When the contents are taken: after a pass of the recorded order, or at a position of the stepper. */
export type Moment =
  | { readonly kind: 'version'; readonly afterPass?: PassId }
  | { readonly kind: 'step'; readonly setup: Setup; readonly position: Position };

export interface Subject extends Address {
  readonly moment: Moment;
}

/** The cursor, the range and scrolling ask again for what is shown: one subject in Debug, and one in the details. */
const KEPT_SUBJECTS = 2;
/** Larger images are shown scaled down. The value under the cursor is still exact. */
const LARGEST_PICTURE = 4096;
/** A held key passes over many resources. The job of each is cancelled within this time, before it starts a replay. */
const PASSING_MS = 60;

const kept: { readonly key: string; readonly source: WeakRef<object>; readonly contents: Inspected }[] = [];
const lastLayouts = new WeakMap<Graph, { readonly key: string; readonly layouts: readonly Layout[] }>();

async function contentsOf(workspace: Workspace, subject: Subject, task: Task): Promise<Inspected> {
  const { moment, ...address } = subject;
  const key = JSON.stringify(subject);
  const source = moment.kind === 'step' && moment.setup.order === 'plan' ? workspace.plan : workspace.graph;
  const find = () => kept.find((entry) => entry.key === key && entry.source.deref() === source)?.contents;
  if (moment.kind === 'version' && !find()) await new Promise((resolve) => setTimeout(resolve, PASSING_MS));
  return (
    find() ??
    workspace.withReplay(task, async (replay) => {
      let contents = find();
      if (contents) return contents;
      if (moment.kind === 'version') {
        contents = await readVersion(replay, workspace.graph, { ...address, afterPass: moment.afterPass }, task);
      } else {
        const stepper = stepperFor(workspace, replay, moment.setup);
        await stepper.seek(moment.position, task);
        contents = await stepper.inspect(address);
      }
      kept.unshift({ key, source: new WeakRef(source), contents });
      kept.splice(KEPT_SUBJECTS);
      return contents;
    })
  );
}

async function imageOf(workspace: Workspace, subject: Subject, task: Task): Promise<TexelImage> {
  const contents = await contentsOf(workspace, subject, task);
  if (contents.kind !== 'texture') throw new TypeError('A buffer has no image.');
  return contents.image;
}

interface RowRequest {
  readonly subject: Subject;
  /** The pass whose own layouts come first. */
  readonly pass: PassId | undefined;
  readonly layout: number;
}

async function rowsOf(workspace: Workspace, { subject, pass, layout }: RowRequest, task: Task) {
  const contents = await contentsOf(workspace, subject, task);
  if (contents.kind !== 'buffer') throw new TypeError('A texture has no rows.');
  const { capture, graph } = workspace;
  const key = `${subject.resource} ${pass}`;
  if (lastLayouts.get(graph)?.key !== key) {
    lastLayouts.set(graph, { key, layouts: layoutsOf(capture, graph, subject.resource, pass) });
  }
  const { layouts } = lastLayouts.get(graph)!;
  return { layouts, ...listRows(layouts[layout] ?? layouts[0]!, contents.bytes) };
}

export const jobs = {
  async picture(workspace, { subject, options }: { subject: Subject; options: PictureOptions }, task) {
    const image = await imageOf(workspace, subject, task);
    const range = options.range ?? autoRange(image, options.channel);
    return {
      picture: toPicture(image, { ...options, range, maxSize: LARGEST_PICTURE }),
      width: image.width,
      height: image.height,
      range,
      values: valueRange(image, options.channel),
      nonFinite: findNonFiniteTexels(image),
    };
  },

  async texel(workspace, { subject, x, y }: { subject: Subject; x: number; y: number }, task) {
    const image = await imageOf(workspace, subject, task);
    return x < image.width && y < image.height ? { x, y, channels: texelAt(image, x, y) } : null;
  },

  async listing(workspace, request: RowRequest & { byte: number }, task) {
    const { layouts, count, indexAt } = await rowsOf(workspace, request, task);
    return { titles: layouts.map(({ title }) => title), count, index: indexAt(request.byte) };
  },

  async rows(workspace, request: RowRequest & { start: number; end: number }, task) {
    const { count, row } = await rowsOf(workspace, request, task);
    const { start, end } = request;
    return { start, rows: Array.from({ length: Math.min(end, count) - start }, (_, nth) => row(start + nth)) };
  },
} satisfies Jobs;
