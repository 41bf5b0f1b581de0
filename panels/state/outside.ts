/** The host, and its changing values as signals. A document holds one panel. */

import { signal } from '@preact/signals';
import type { Host, LibraryEntry, PageState } from '../host.ts';

let current: Host | null = null;

export const theme = signal<'light' | 'dark'>('light');
/** Null where no page is attached, and until the page first answers. */
export const pageState = signal<PageState | null>(null);
export const libraryEntries = signal<readonly LibraryEntry[]>([]);

export function host(): Host {
  if (!current) throw new Error('The panel is not mounted.');
  return current;
}

export function attachHost(attached: Host): void {
  current = attached;
  attached.theme((value) => {
    // Set first, so that whatever repaints a canvas on this signal reads the new tokens.
    document.documentElement.dataset.theme = value;
    theme.value = value;
  });
  attached.page?.state((value) => (pageState.value = value));
  attached.library?.entries((value) => (libraryEntries.value = value));
}
