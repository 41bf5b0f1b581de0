import { fitted, pointOf, tenths } from '../chart/shapes.ts';
import { selectPass } from '../state/selection.ts';
import { columnAt, type Columns, frameRules } from './columns.ts';

/** Slanted labels that stand closer than this would touch. */
const LEAST_SPACING = 12;
const SLANT = 58;

export function PassAxis({ columns, height }: { columns: Columns; height: number }) {
  let last = -Infinity;
  const labelled = [...columns.byPass.values()].filter(({ pass, x, width }) => {
    const shown = (pass.kind !== 'upload' || width >= LEAST_SPACING) && x + width / 2 - last >= LEAST_SPACING;
    if (shown) last = x + width / 2;
    return shown;
  });
  const level = labelled.every(({ width }) => width >= (height < 50 ? 44 : 80));
  const onClick = (event: MouseEvent) => {
    const [x, y] = pointOf(event);
    // A slanted label leans to the right of its column.
    const column = columnAt(columns, level ? x : x - (height - 6 - y) / Math.tan((SLANT * Math.PI) / 180));
    if (column) selectPass(column.pass.id);
  };
  return (
    <svg class="memory-axis" width={columns.width} height={height} aria-hidden="true" onClick={onClick}>
      <path class="chart-frame" d={frameRules(columns, height)} />
      {labelled.map(({ pass, x, width }) => (
        <text
          class="dim"
          text-anchor={level ? 'middle' : 'start'}
          transform={`translate(${tenths(x + width / 2)} ${height - 7}) rotate(${level ? 0 : -SLANT})`}
        >
          {fitted(pass.label, level ? width * 1.1 : height * 1.2)}
        </text>
      ))}
    </svg>
  );
}
