import { useState } from 'preact/hooks';
import { formatBytes, plural } from '../../core/text.ts';
import { ImportButton } from '../shell/toolbar.tsx';
import { libraryEntries } from '../state/outside.ts';
import { addStyles } from '../styles.ts';
import { matcherFor } from '../text.ts';
import type { View } from '../view.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button, SearchField, Toolbar } from '../widgets/controls.tsx';
import { EntryRow } from './entry.tsx';
import css from './library.css?inline';

addStyles(css);

function LibraryView() {
  const [query, setQuery] = useState('');
  const entries = libraryEntries.value;

  if (entries.length === 0) {
    return (
      <EmptyState title="The library is empty" actions={<ImportButton />}>
        Each capture that you make or import is kept here. Capture a page, or drop a .pgcap file.
      </EmptyState>
    );
  }
  const matches = matcherFor(query);
  const shown = entries.filter(({ name, site, notes }) => matches([name, site, notes]));
  const bytes = shown.reduce((sum, entry) => sum + entry.bytes, 0);
  return (
    <>
      <Toolbar label="Library">
        <SearchField label="Search the library" value={query} onChange={setQuery} />
        <ImportButton />
        <span
          class="dim"
          role="status"
          title="Contents that captures share are stored once, so they take less than this."
        >
          {plural(shown.length, 'capture')}, {formatBytes(bytes)}
        </span>
      </Toolbar>
      {shown.length === 0 ? (
        <EmptyState title="No capture matches" actions={<Button onClick={() => setQuery('')}>Clear the search</Button>}>
          The search looks at names, sites and notes.
        </EmptyState>
      ) : (
        <ul class="library fill scroll" aria-label="Stored captures">
          {shown.map((entry) => (
            <EntryRow key={entry.id} entry={entry} />
          ))}
        </ul>
      )}
    </>
  );
}

export const view: View = { title: 'Library', needs: 'nothing', Component: LibraryView };
