import { effect } from '@preact/signals';
import { coverPicture } from '../state/cover.ts';
import { host, libraryEntries } from '../state/outside.ts';
import { source } from '../state/session.ts';

/** Keeps the open capture and its library entry in step, whichever panel changes that entry. */
export function followOpenEntry(): void {
  let listed: number | undefined;
  let pictured: number | undefined;
  effect(() => {
    const open = source.value;
    const entry = libraryEntries.value.find(({ id }) => id === open?.libraryId);
    if (!open) return;
    if (!entry) {
      // An entry that was never listed may still be on its way.
      if (open.libraryId === listed) source.value = { ...open, libraryId: null };
      return;
    }
    listed = entry.id;
    if (entry.name !== open.name) source.value = { ...open, name: entry.name };

    const thumbnail = coverPicture.value;
    if (!thumbnail || entry.thumbnail || pictured === entry.id) return;
    pictured = entry.id;
    // The entry is whole without its picture, so a failure is not worth a message.
    host()
      .library!.update(entry.id, { thumbnail })
      .catch(() => {});
  });
}
