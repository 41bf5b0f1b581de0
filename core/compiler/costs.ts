/** How long each pass takes alone and what bounds it: measured where it can be, and estimated from its work otherwise. */

import { formatInfo, layerCount, mipBytes } from '../capture/formats.ts';
import { InputError } from '../errors.ts';
import type { Graph, Pass, Resource, Span } from '../graph/graph.ts';
import type { CompileOptions } from './options.ts';
import type { TimedPass } from './plan.ts';
import type { Target } from './targets.ts';

export interface PassCost extends Pick<TimedPass, 'bound' | 'source'> {
  readonly ms: number;
  /** The part of it that a tiler spends before the fragment stage. */
  readonly vertexShare: number;
}

/** What a pass costs with no work in it. */
const OVERHEAD_MS = { render: 0.005, compute: 0.003, copy: 0.002, upload: 0.0005 };
const DRAW_MS = 0.001;

/** Sums of such times are exact, so an order alone never makes a frame model faster or slower. */
export function quantized(ms: number): number {
  return Math.round(ms * 2 ** 24) / 2 ** 24;
}

export function spanBytes({ bytes, units, texture }: Resource, { start, end }: Span): number {
  if (!texture || end - start === units) return units > 0 ? (bytes * (end - start)) / units : 0;
  const [layers, { aspects }] = [layerCount(texture), formatInfo(texture.format)];
  let total = 0;
  for (let level = Math.floor(start / layers); level * layers < end; level++) {
    const covered = Math.min(end, (level + 1) * layers) - Math.max(start, level * layers);
    const aspect = aspects[Math.floor(level / texture.mipLevelCount)]!;
    total += (mipBytes(texture, level % texture.mipLevelCount, aspect) * covered) / layers;
  }
  return total;
}

export function estimateCosts(graph: Graph, target: Target, { times }: CompileOptions): PassCost[] {
  return graph.passes.map((pass) => {
    const measured = times[pass.id];
    if (measured !== undefined && !(measured >= 0 && measured < Infinity)) {
      throw new InputError(`The time of pass ${pass.id} is ${measured}, not a number of milliseconds.`);
    }
    const known = measured ?? pass.ms;
    const source = measured !== undefined ? 'measured' : known !== undefined ? 'given' : 'estimated';
    const memory = bytesTouched(graph, pass) / (pass.kind === 'upload' ? target.uploadBytesPerMs : target.bytesPerMs);
    const { shading, geometry } = computationOf(pass, target, known);
    const longest = Math.max(memory, shading, geometry);
    const share = geometry / (geometry + Math.max(memory, shading) || 1);
    return {
      ms: pass.rejected ? 0 : quantized(known ?? OVERHEAD_MS[pass.kind] + longest),
      bound: longest === memory ? 'memory' : longest === shading ? 'shading' : 'geometry',
      source,
      vertexShare: pass.kind === 'render' ? Math.min(0.6, Math.max(0.1, share)) : 1,
    };
  });
}

function bytesTouched({ resources }: Graph, { accesses }: Pass): number {
  let bytes = 0;
  for (const access of accesses) {
    bytes += spanBytes(resources[access.resource]!, access) * (access.mode === 'readWrite' ? 2 : 1);
  }
  return bytes;
}

function computationOf({ kind, work, attachments }: Pass, target: Target, known = 0) {
  if (work) {
    return {
      shading: (work.invocations + (work.draws > 0 ? work.pixels : 0)) / target.invocationsPerMs,
      geometry: work.vertices / target.verticesPerMs + work.draws * DRAW_MS,
    };
  }
  // With no count of its work, a pass is bound by memory only if its traffic explains half of its time.
  const rest = kind === 'copy' || kind === 'upload' ? 0 : known / 2;
  const depthOnly = kind === 'render' && attachments.every(({ slot }) => typeof slot !== 'number');
  return depthOnly ? { shading: 0, geometry: rest } : { shading: rest, geometry: 0 };
}
