/** What the open capture is compared with. The open capture is always the "after". */

import { computed, signal } from '@preact/signals';
import type { Diff } from '../../core/diff/difference.ts';
import type { Task } from '../../core/task.ts';
import type { LibraryEntry } from '../host.ts';
import { cancelActivities, track } from '../state/activity.ts';
import { host, libraryEntries } from '../state/outside.ts';
import { site, source } from '../state/session.ts';
import { pickFile } from '../widgets/file-picker.ts';
import { movingContents, worker } from '../worker/client.ts';

const COMPARING = 'Comparing';

export type Against =
  | { readonly kind: 'stored'; readonly entry: LibraryEntry }
  | { readonly kind: 'file'; readonly file: File }
  | { readonly kind: 'frames'; readonly frames: readonly [a: number, b: number] };

interface Comparison {
  readonly against: Against;
  /** Null while the comparison runs, and after it has failed. */
  readonly diff: Diff | null;
}

export const comparison = signal<Comparison | null>(null);
export const settings = signal({ tolerance: 0, times: false });

/** The other captures of the library: the baseline of this site, its other captures, and then the rest. */
export const candidates = computed(() => {
  const rank = (entry: LibraryEntry) => (entry.site !== site.value ? 2 : entry.baseline ? 0 : 1);
  return libraryEntries.value.filter(({ id }) => id !== source.value?.libraryId).sort((a, b) => rank(a) - rank(b));
});

async function choose(against: Against, task: Task): Promise<void> {
  if (against.kind !== 'stored') return worker.diff.choose(against.kind === 'file' ? against.file : null, task);
  const capture = await host().library!.load(against.entry.id, task);
  return worker.diff.choose(movingContents(capture, capture), task);
}

/** The side that the worker is known to hold. */
let held: Against | null = null;

export async function compareWith(against: Against): Promise<void> {
  cancelActivities(({ title }) => title === COMPARING);
  const started = { against, diff: null };
  comparison.value = started;
  const diff = await track(COMPARING, async (task) => {
    if (held !== against) {
      held = null;
      await choose(against, task);
      held = against;
    }
    return worker.diff.compare(
      { ...settings.peek(), ...(against.kind === 'frames' && { frames: against.frames }) },
      task,
    );
  });
  if (comparison.peek() === started) comparison.value = diff ? { ...started, diff } : null;
}

/** The earlier side holds its contents and a GPU device in the worker, until this lets them go. */
export function forgetComparison(): void {
  comparison.value = null;
  if (held) void worker.diff.choose(null);
  held = null;
}

export function changeSettings(changes: Partial<typeof settings.value>): void {
  settings.value = { ...settings.peek(), ...changes };
  const against = comparison.peek()?.against;
  if (against) void compareWith(against);
}

export function compareWithFile(): void {
  pickFile('.pgcap', (file) => compareWith({ kind: 'file', file }));
}
