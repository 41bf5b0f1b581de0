import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './controls.tsx';

export interface Column<Row> {
  readonly title: ComponentChildren;
  readonly cell: (row: Row, index: number) => ComponentChildren;
  readonly numeric?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  isSelected?: (row: Row) => boolean;
  /** How many rows show at first. A button shows more. */
  pageSize?: number;
}

export function Table<Row>({ label, columns, rows, isSelected, pageSize = 100 }: TableProps<Row>) {
  const [limit, setLimit] = useState(pageSize);
  const alignment = (column: Column<Row>) => (column.numeric ? 'numeric' : undefined);
  return (
    <>
      <table class="table" aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={alignment(column)}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, limit).map((row, index) => (
            <tr class={isSelected?.(row) ? 'selected' : undefined}>
              {columns.map((column) => (
                <td class={alignment(column)}>{column.cell(row, index)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <Button onClick={() => setLimit(limit * 4)}>Show more ({rows.length - limit} left)</Button>
      )}
    </>
  );
}
