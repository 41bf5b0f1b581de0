/** The parts of a resource that one copy can take, and copies of them that stay on the GPU. */

import { layerCount, mipBytes, physicalExtent } from '../../core/capture/formats.ts';
import type { Aspect, Extent, Origin, TextureShape } from '../../core/capture/objects.ts';
import { BufferUsage } from '../../core/capture/usage.ts';
import type { Graph, ResourceId, Span } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';
import { stageBuffer, type Staged, stageTexture } from '../contents/staging.ts';
import { QUERY_BYTES } from './commands.ts';
import type { Execution } from './execution.ts';

/** `offset` and `size` count packed bytes: within the buffer, the resolved queries, or the mip. */
export type Region = Span & { readonly offset: number; readonly size: number } & (
    | { readonly kind: 'bytes' | 'queries' }
    | {
        readonly kind: 'texels';
        readonly shape: TextureShape;
        readonly mip: number;
        readonly aspect: Aspect;
        readonly origin: Origin;
        readonly extent: Extent;
      }
  );

export interface Snapshot extends Omit<Staged, 'scratch'> {
  readonly device: GPUDevice;
}

/** A texture's span is cut where a mip or an aspect ends. */
export function regionsOf(graph: Graph, { resource, start, end }: Span): Region[] {
  const { kind, texture: shape } = graph.resources[resource]!;
  if (start >= end) return [];
  if (!shape) {
    const unit = kind === 'querySet' ? QUERY_BYTES : 1;
    const [offset, size] = [start * unit, (end - start) * unit];
    return [{ kind: kind === 'querySet' ? 'queries' : 'bytes', resource, start, end, offset, size }];
  }
  const regions: Region[] = [];
  for (let unit = start; unit < end;) {
    const { aspect, mip, layer } = subresourceAt(shape, unit);
    const layers = Math.min(end - unit, layerCount(shape) - layer);
    const layerBytes = mipBytes(shape, mip, aspect) / layerCount(shape);
    const [width, height, slices] = physicalExtent(shape, mip);
    regions.push({
      kind: 'texels',
      resource,
      start: unit,
      end: (unit += layers),
      offset: layer * layerBytes,
      size: layers * layerBytes,
      shape,
      mip,
      aspect,
      origin: [0, 0, layer],
      extent: [width, height, shape.dimension === '3d' ? slices : layers],
    });
  }
  return regions;
}

export function overlap(a: Span, b: Span): boolean {
  return a.resource === b.resource && a.start < b.end && b.start < a.end;
}

const SNAPSHOT_USAGE = BufferUsage.STORAGE | BufferUsage.COPY_SRC;

function stage(execution: Execution, region: Region, frame: number): Staged {
  const device = execution.device(region.resource);
  const source = execution.object(region.resource, frame);
  const encoder = execution.encoding.encoder(device);
  if (region.kind === 'texels') {
    const range = { mip: region.mip, aspect: region.aspect, origin: region.origin, size: region.extent };
    return stageTexture(device, encoder, source as GPUTexture, range, SNAPSHOT_USAGE);
  }
  if (region.kind === 'bytes') return stageBuffer(device, encoder, source as GPUBuffer, region, SNAPSHOT_USAGE);
  const resolved = device.createBuffer({ size: region.size, usage: BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC });
  encoder.resolveQuerySet(source as GPUQuerySet, region.start, region.end - region.start, resolved, 0);
  execution.encoding.release([resolved]);
  return stageBuffer(device, encoder, resolved, { offset: 0, size: region.size }, SNAPSHOT_USAGE);
}

/** Encodes a copy of the region as it stands after the steps encoded so far. */
export function takeSnapshot(execution: Execution, region: Region, frame: number): Snapshot {
  const { scratch, ...staged } = stage(execution, region, frame);
  execution.encoding.release(scratch);
  return { ...staged, device: execution.device(region.resource) };
}

export function buffersOf(snapshots: readonly Snapshot[]): GPUBuffer[] {
  return snapshots.flatMap(({ pieces }) => pieces.map(({ buffer }) => buffer));
}

export function labelOf(graph: Graph, resource: ResourceId): string {
  return graph.resources[resource]!.label;
}
