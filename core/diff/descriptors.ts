/** Compares objects across captures by what they are, since their ids and labels may mean nothing. */

import { findObject } from '../capture/lookup.ts';
import type { GpuObject } from '../capture/objects.ts';
import type { Pipeline } from '../graph/calls.ts';
import { stagesOf } from '../graph/pipelines.ts';
import { quote, type Both, type Change } from './difference.ts';
import { changedLines, shaderText } from './shaders.ts';
import type { Side } from './side.ts';

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isVector = (value: unknown) => Array.isArray(value) && value.length > 0 && !value.some(isRecord);

function show(value: unknown): string {
  if (value === undefined || value === null) return 'none';
  if (isVector(value)) return `(${(value as unknown[]).map(show).join(', ')})`;
  if (!isRecord(value)) return String(value);
  const parts = Object.entries(value).map(
    ([key, item]) => `${key} ${isRecord(item) && !isVector(item) ? '…' : show(item)}`,
  );
  return `{ ${parts.join(', ')} }`;
}

/** One line for each field that differs, such as "primitive.cullMode none → back". */
export function differingFields(a: unknown, b: unknown, path: string, ignored: readonly string[] = []): string[] {
  if (a === b) return [];
  if (!isRecord(a) || !isRecord(b) || isVector(a) || isVector(b)) {
    return show(a) === show(b) ? [] : [`${path} ${show(a)} → ${show(b)}`];
  }
  const lines: string[] = [];
  const visit = (key: string) => {
    if (a[key] === b[key] || ignored.includes(key)) return;
    const inner = Array.isArray(a) ? `${path}[${key}]` : path ? `${path}.${key}` : key;
    // The page picks the names of a pipeline's constants, so none of those is ignored.
    lines.push(...differingFields(a[key], b[key], inner, key === 'constants' ? [] : ignored));
  };
  for (const key in a) visit(key);
  for (const key in b) if (!Object.hasOwn(a, key)) visit(key);
  return lines;
}

const IDENTITY = ['id', 'device', 'label', 'site', 'createdIn', 'destroyedBefore', 'invalid'];
const REFERENCES = ['texture', 'layout', 'module', 'entryPoint'];

/** Holds what has been worked out about the objects of two sides. */
export class Catalogue {
  readonly sides: Both<Side>;
  private readonly numbers = new Map<string, number>();
  private readonly shaders = new Map<Pipeline, number>();
  private readonly compared = new Map<GpuObject, Map<GpuObject, readonly Change[]>>();

  constructor(sides: Both<Side>) {
    this.sides = sides;
  }

  /** Equal texts get equal numbers, on both sides. */
  number(text: string): number {
    let number = this.numbers.get(text);
    if (number === undefined) this.numbers.set(text, (number = this.numbers.size + 1));
    return number;
  }

  shadersOf({ capture }: Side, pipeline: Pipeline | undefined): number {
    if (!pipeline) return 0;
    let number = this.shaders.get(pipeline);
    if (number === undefined) {
      number = this.number(
        stagesOf(capture, pipeline)
          .map((stage) => this.number(shaderText(stage)))
          .join(),
      );
      this.shaders.set(pipeline, number);
    }
    return number;
  }

  /** For pipelines, samplers, views and textures. */
  changes(a: GpuObject | undefined, b: GpuObject | undefined): readonly Change[] {
    if (!a || !b || a === b) return [];
    let known = this.compared.get(a);
    if (!known) this.compared.set(a, (known = new Map()));
    let changes = known.get(b);
    if (!changes) known.set(b, (changes = this.compare(a, b)));
    return changes;
  }

  private compare(a: GpuObject, b: GpuObject): Change[] {
    const fields = (kind: Change['kind'], path: string, ...ignored: string[]) =>
      differingFields(a, b, path, [...IDENTITY, ...REFERENCES, ...ignored]).map((text) => ({ kind, text }));
    if (a.type === 'sampler' && b.type === 'sampler') {
      return differingFields(a.state, b.state, '').map((text) => ({ kind: 'descriptor', text }));
    }
    if (a.type === 'view' && b.type === 'view') {
      const textures = this.changes(
        findObject(this.sides.a.capture, a.texture),
        findObject(this.sides.b.capture, b.texture),
      );
      // Ping-pong may also go between two layers of one texture.
      return [...textures, ...fields('descriptor', 'view', 'baseArrayLayer')];
    }
    if ((a.type === 'renderPipeline' || a.type === 'computePipeline') && a.type === b.type) {
      return [...this.shaderChanges(a, b), ...fields('state', '')];
    }
    return a.type === b.type ? fields('descriptor', '') : [{ kind: 'descriptor', text: `${a.type} → ${b.type}` }];
  }

  private shaderChanges(a: Pipeline, b: Pipeline): Change[] {
    const before = stagesOf(this.sides.a.capture, a);
    return stagesOf(this.sides.b.capture, b).flatMap((stage, index): Change[] => {
      const old = before[index];
      if (!old || shaderText(old) === shaderText(stage)) return [];
      const [from, to] = [old, stage].map(({ entry, descriptor }) =>
        'failure' in entry ? descriptor.entryPoint : entry.name,
      );
      const lines = changedLines(old.module?.code ?? '', stage.module?.code ?? '');
      const name = from === to ? quote(stage.module?.label || (to ?? '')) : `${quote(from ?? '')} → ${quote(to ?? '')}`;
      return [{ kind: 'shader', text: `${stage.stage} shader ${name} changed`, ...(lines.length > 0 && { lines }) }];
    });
  }
}
