/** All output goes through here, so that no label or shader can steer the terminal. */

import type { Progress } from '../core/task.ts';
import { printable } from '../core/text.ts';

let showsProgress = false;

export function printLines(lines: readonly string[]): void {
  clearProgress();
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** JSON escapes only the first 32 control characters. The rest get the same escape, so it parses alike. */
export function printJson(document: unknown): void {
  printLines(JSON.stringify(document, null, 2).split('\n'));
}

/** A remark beside the report, on standard error. */
export function note(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

export function showProgress({ stage, done, total }: Progress): void {
  if (!process.stderr.isTTY) return;
  const line = printable(total > 0 ? `${stage} ${Math.floor((100 * done) / total)}%` : stage);
  process.stderr.write(`\r\u001b[K${line.slice(0, process.stderr.columns - 1)}`);
  showsProgress = true;
}

function clearProgress(): void {
  if (showsProgress) process.stderr.write('\r\u001b[K');
  showsProgress = false;
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[], indent = '  '): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    row
      .slice(0, -1)
      .forEach((cell, column) => (widths[column] = Math.min(64, Math.max(widths[column] ?? 0, cell.length))));
  }
  return cells.map((row) =>
    (indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')).trimEnd(),
  );
}

/** Joins groups of lines with an empty line, leaving out empty groups. */
export function paragraphs(...groups: readonly (readonly string[])[]): string[] {
  return groups.filter((group) => group.length > 0).flatMap((group, index) => (index > 0 ? ['', ...group] : group));
}
