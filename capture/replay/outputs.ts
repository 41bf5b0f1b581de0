/** What a verification compares, and how two copies of it differ. */

import type { Capture, Contents } from '../../core/capture/capture.ts';
import { formatInfo } from '../../core/capture/formats.ts';
import { findObject } from '../../core/capture/lookup.ts';
import type { Graph, PassId, Root } from '../../core/graph/graph.ts';
import { rootWriters } from '../../core/graph/link.ts';
import type { OutputDifference } from '../../core/results/verification.ts';
import { compareBytes, compareTexels } from '../../core/texels/compare.ts';
import { type Mark, markQueries, maskQueries } from './queries.ts';
import { labelOf, type Region, regionsOf } from './regions.ts';
import { contentsByObject } from './storage.ts';

export interface Output {
  /** Such as "canvas, frame 1". */
  readonly name: string;
  readonly label: string;
  /** Narrowed to the region. */
  readonly root: Root;
  readonly region: Region;
  /** The last writers of its parts, in recorded order. */
  readonly writers: readonly PassId[];
  /** What the page itself held there, where the capture has it. */
  readonly pageBytes?: Uint8Array;
  readonly marks: readonly Mark[];
}

/** A replay holds timestamps at zero, so what derives from them can differ only from the page. */
export type Against = 'page' | 'replay';

function nameOf({ kind, frame }: Root, region: Region): string {
  const whole = {
    canvas: `canvas, frame ${frame}`,
    readback: `readback, frame ${frame}`,
    carried: 'carried into later frames',
    untouched: 'left after the window',
    pinned: `pinned, frame ${frame}`,
  }[kind];
  if (region.kind !== 'texels') return whole;
  const { shape, mip, aspect } = region;
  const parts = [shape.mipLevelCount > 1 && `mip ${mip}`, formatInfo(shape.format).aspects.length > 1 && aspect];
  return [whole, ...parts.filter(Boolean)].join(', ');
}

/** The bytes of a region, from contents that start `offset` bytes into its buffer or mip. */
function cut(bytes: Uint8Array | undefined, offset: number, region: Region): Uint8Array | undefined {
  const start = region.offset - offset;
  if (!bytes || start < 0 || start + region.size > bytes.length) return undefined;
  return bytes.subarray(start, start + region.size);
}

/** The part of `bytes`, the data of these contents, that is the region. Undefined unless they hold all of it. */
export function bytesIn(contents: Contents, bytes: Uint8Array | undefined, region: Region): Uint8Array | undefined {
  if (contents.kind === 'bytes') return region.kind === 'bytes' ? cut(bytes, contents.offset, region) : undefined;
  const matches = region.kind === 'texels' && region.mip === contents.mip && region.aspect === contents.aspect;
  return matches ? cut(bytes, 0, region) : undefined;
}

function isTimestampSet(capture: Capture, graph: Graph, { resource }: Root): boolean {
  const object = findObject(capture, graph.resources[resource]!.object ?? -1);
  return object?.type === 'querySet' && object.queryType === 'timestamp';
}

export function outputsOf(capture: Capture, graph: Graph, allRoots: readonly Root[]): Output[] {
  const parts = allRoots
    .filter((root) => !isTimestampSet(capture, graph, root))
    .flatMap((root) =>
      regionsOf(graph, root).map((region) => ({ region, root: { ...root, start: region.start, end: region.end } })),
    );
  const roots = parts.map(({ root }) => root);
  const writers = rootWriters(graph.passes, roots);
  const finalWriters = rootWriters(
    graph.passes,
    roots.map((root) => ({ ...root, position: graph.passes.length })),
  );
  const marks = markQueries(capture, graph, roots);
  const final = contentsByObject(capture.final);

  function pageBytes(root: Root, region: Region, index: number): Uint8Array | undefined {
    const op = root.op === undefined ? undefined : capture.frames[root.frame]?.ops[root.op];
    if (op?.op === 'present' || op?.op === 'readback') {
      return cut(capture.blobs[op.data ?? -1], op.op === 'readback' ? op.offset : 0, region);
    }
    if (finalWriters[index]!.some((writer) => writer >= root.position)) return undefined;
    const saved = final(graph.resources[root.resource]!.object ?? -1);
    return saved.map((contents) => bytesIn(contents, capture.blobs[contents.data], region)).find(Boolean);
  }

  return parts.map(({ root, region }, index) => ({
    name: nameOf(root, region),
    label: labelOf(graph, root.resource),
    root,
    region,
    writers: writers[index]!,
    pageBytes: pageBytes(root, region, index),
    marks: marks[index]!,
  }));
}

/** The marks that apply, in packed bytes. A texture is masked as a whole. */
function masksOf({ region, marks }: Output, against: Against): Omit<Mark, 'resource'>[] {
  const applying = marks.filter(({ kind }) => against === 'page' || kind !== 'derived');
  const whole = { start: region.offset, end: region.offset + region.size };
  if (region.kind === 'queries') return [{ ...whole, kind: 'occlusion' }];
  return region.kind === 'texels' && applying.length > 0 ? [{ ...whole, kind: 'derived' }] : applying;
}

export function comparableBytes(output: Output, against: Against): number {
  if (against === 'page' && !output.pageBytes) return 0;
  const blanked = masksOf(output, against).filter(({ kind }) => kind !== 'occlusion');
  return blanked.reduce((bytes, { start, end }) => bytes - (end - start), output.region.size);
}

export function differenceOf(output: Output, against: Against, a: Uint8Array, b: Uint8Array): OutputDifference | null {
  const { region } = output;
  const masks = masksOf(output, against);
  const [first, second] = [maskQueries(a, masks, region.offset), maskQueries(b, masks, region.offset)];
  const comparison =
    region.kind === 'texels'
      ? { ...compareTexels(region.shape, region.mip, region.aspect, first, second), unit: 'texels' as const }
      : { ...compareBytes(first, second), unit: 'bytes' as const };
  return comparison.differing === 0 ? null : { output: output.name, resource: output.label, ...comparison };
}
