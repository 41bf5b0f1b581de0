/** Long work as the user sees it: progress, a way to cancel, and what went wrong. */

import { signal, type Signal } from '@preact/signals';
import { messageOf } from '../../core/errors.ts';
import type { Progress, Task } from '../../core/task.ts';

export interface Activity {
  readonly title: string;
  readonly progress: Signal<Progress | null>;
  /** Whether it ends when another capture is opened. */
  readonly ofCapture: boolean;
  cancel(): void;
}

export interface Message {
  readonly tone: 'info' | 'good' | 'warning' | 'error';
  readonly text: string;
}

export const activities = signal<readonly Activity[]>([]);
export const messages = signal<readonly Message[]>([]);

const MOST_MESSAGES = 3;

export function tell(tone: Message['tone'], text: string): void {
  messages.value = [...messages.peek().filter((old) => old.text !== text), { tone, text }].slice(-MOST_MESSAGES);
}

export function isRunning(title: string): boolean {
  return activities.value.some((activity) => activity.title === title);
}

export function cancelActivities(which: (activity: Activity) => boolean): void {
  for (const activity of activities.peek()) if (which(activity)) activity.cancel();
}

/**
 * Runs work with a progress bar and a Cancel button. It never rejects: a failure is shown to the user, and both
 * failed and cancelled work give undefined. Opening another capture cancels it, unless `ofCapture` is false.
 */
export async function track<T>(
  title: string,
  work: (task: Task) => Promise<T>,
  { ofCapture = true } = {},
): Promise<T | undefined> {
  const controller = new AbortController();
  const progress = signal<Progress | null>(null);
  const activity: Activity = { title, progress, ofCapture, cancel: () => controller.abort() };
  const failure = `${title} failed: `;
  activities.value = [...activities.peek(), activity];
  messages.value = messages.peek().filter(({ text }) => !text.startsWith(failure));
  try {
    const result = await work({ signal: controller.signal, onProgress: (value) => (progress.value = value) });
    return controller.signal.aborted ? undefined : result;
  } catch (error) {
    if (!controller.signal.aborted) tell('error', failure + messageOf(error));
    return undefined;
  } finally {
    activities.value = activities.peek().filter((other) => other !== activity);
  }
}
