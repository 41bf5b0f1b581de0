import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';

export interface Loaded<T> {
  /** While `pending`, this is still the last result, so that a view need not flicker. */
  readonly value?: T;
  readonly error?: string;
  readonly pending: boolean;
}

/** Loads what a component shows, again whenever `inputs` change. Work that is no longer wanted is cancelled. */
export function useJob<T>(work: (task: Task) => Promise<T>, inputs: readonly unknown[]): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({ pending: true });
  useEffect(() => {
    const controller = new AbortController();
    const settle = (next: Loaded<T>) => controller.signal.aborted || setLoaded(next);
    setLoaded(({ value }) => ({ value, pending: true }));
    work({ signal: controller.signal }).then(
      (value) => settle({ value, pending: false }),
      (error: unknown) => settle({ error: messageOf(error), pending: false }),
    );
    return () => controller.abort();
  }, inputs);
  return loaded;
}
