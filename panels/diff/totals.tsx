import type { Diff, Figure, TimeChange } from '../../core/diff/difference.ts';
import { formatFigure } from '../../core/diff/report.ts';
import { formatMs } from '../../core/text.ts';
import { Section } from '../widgets/blocks.tsx';
import { PassLink } from '../widgets/links.tsx';
import { Mark } from '../widgets/marks.tsx';
import { Table, type Column } from '../widgets/table.tsx';

function signed(change: number, unit: Figure['unit']): string {
  const size = formatFigure(Math.abs(change), unit);
  return size === formatFigure(0, unit) ? '' : `${change > 0 ? '+' : '−'}${size}`;
}

const FIGURES: readonly Column<Figure>[] = [
  {
    title: 'Figure',
    cell: ({ name, basis }) => (
      <>
        {name} <Mark basis={basis} />
      </>
    ),
  },
  { title: 'Before', numeric: true, cell: ({ a, unit }) => formatFigure(a, unit) },
  { title: 'After', numeric: true, cell: ({ b, unit }) => formatFigure(b, unit) },
  { title: 'Change', numeric: true, cell: ({ a, b, unit }) => <b>{signed(b - a, unit)}</b> },
];

const TIMES: readonly Column<TimeChange>[] = [
  { title: 'Pass', cell: ({ pass }) => <PassLink pass={pass} /> },
  { title: 'Before', numeric: true, cell: ({ a }) => formatMs(a.median) },
  { title: 'After', numeric: true, cell: ({ b }) => formatMs(b.median) },
  {
    title: 'Change',
    numeric: true,
    cell: ({ a, b, withinNoise }) =>
      withinNoise ? <span class="dim">noise</span> : <b>{signed(b.median - a.median, 'ms')}</b>,
  },
];

export function Totals({ diff: { figures, times } }: { diff: Diff }) {
  return (
    <>
      {times && (
        <Section title="Pass times" note={<Mark basis="measured" />}>
          <Table label="Pass times" columns={TIMES} rows={times.passes} pageSize={12} />
        </Section>
      )}
      <Section title="Totals">
        <Table label="Totals" columns={FIGURES} rows={figures} />
      </Section>
    </>
  );
}
