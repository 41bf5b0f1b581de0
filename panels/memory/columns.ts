/** The memory view's horizontal axis: a column for each live pass, in the plan's order. */

import type { Lifetime, Plan } from '../../core/compiler/plan.ts';
import type { Graph, Pass, PassId } from '../../core/graph/graph.ts';

/** An engine makes several uploads for each other pass. At full width they would crowd those out. */
const UPLOAD_WEIGHT = 0.15;
/** Room for the last slanted labels. */
const RIGHT_MARGIN = 40;

export interface Column {
  readonly pass: Pass;
  readonly x: number;
  readonly width: number;
}

export interface Columns {
  readonly width: number;
  /** Where the last column ends. */
  readonly end: number;
  readonly byPass: ReadonlyMap<PassId, Column>;
  /** The first column of each frame. */
  readonly frames: readonly Column[];
}

export function layOutColumns(graph: Graph, plan: Plan, width: number): Columns {
  const passes = plan.order.map((id) => graph.passes[id]!);
  const weightOf = ({ kind }: Pass) => (kind === 'upload' ? UPLOAD_WEIGHT : 1);
  const end = Math.max(1, width - RIGHT_MARGIN);
  const unit = end / passes.reduce((sum, pass) => sum + weightOf(pass), 0);
  const byPass = new Map<PassId, Column>();
  const frames: Column[] = [];
  let x = 0;
  for (const pass of passes) {
    const column = { pass, x, width: unit * weightOf(pass) };
    byPass.set(pass.id, column);
    if (frames.at(-1)?.pass.frame !== pass.frame) frames.push(column);
    x += column.width;
  }
  return { width, end, byPass, frames };
}

export function extentOf({ byPass, end }: Columns, { first, last, fromStart, toEnd }: Lifetime) {
  const [x, final] = [fromStart ? 0 : byPass.get(first)!.x, byPass.get(last)!];
  return { x, width: Math.max(0.5, (toEnd ? end : final.x + final.width) - x) };
}

export function columnAt({ byPass }: Columns, x: number): Column | undefined {
  for (const column of byPass.values()) if (x < column.x + column.width) return column;
  return undefined;
}

export function frameRules({ frames }: Columns, height: number): string {
  return frames
    .slice(1)
    .map(({ x }) => `M${Math.round(x) + 0.5} 0V${height}`)
    .join('');
}
