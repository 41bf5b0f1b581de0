/** Compares shaders by what an entry point reaches, and shows the lines that differ. */

import type { PipelineStage } from '../graph/pipelines.ts';
import { Alignment } from './align.ts';
import type { ShaderLine } from './difference.ts';

const CONTEXT_LINES = 2;
const MAX_LINES = 120;
const MAX_LINE_LENGTH = 240;

export function shaderText({ entry, module }: PipelineStage): string {
  return 'failure' in entry ? (module?.code ?? '') : entry.canonicalText();
}

/** The changed lines, with a little of what is around them. */
export function changedLines(before: string, after: string): ShaderLine[] {
  const [a, b] = [before, after].map((code) => code.split(/\r\n?|\n/)) as [string[], string[]];
  const { inA } = new Alignment(a, b).ends((x, y) => x === y).best((x, y) => Number(x === y));
  const all: ShaderLine[] = [];
  const add = (mark: ShaderLine['mark'], index: number) => {
    const text = (mark === '-' ? a : b)[index]!;
    all.push({
      mark,
      line: index + 1,
      text: text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text,
    });
  };
  let [inBefore, inAfter] = [0, 0];
  for (let index = 0; index <= b.length; index++) {
    const partner = inA[index] ?? a.length;
    if (partner < 0) continue;
    while (inBefore < partner) add('-', inBefore++);
    while (inAfter < index) add('+', inAfter++);
    if (index < b.length) add(' ', index);
    [inBefore, inAfter] = [partner + 1, index + 1];
  }
  const nearChange = (index: number) =>
    all.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some(({ mark }) => mark !== ' ');
  return all.filter((_, index) => nearChange(index)).slice(0, MAX_LINES);
}
