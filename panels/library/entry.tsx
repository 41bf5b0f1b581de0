import { useLayoutEffect, useRef } from 'preact/hooks';
import { captureBlob } from '../../core/pgcap/write.ts';
import type { Task } from '../../core/task.ts';
import { formatBytes } from '../../core/text.ts';
import { download, SHARING_WARNING } from '../flows/exporting.ts';
import type { Library, LibraryEntry } from '../host.ts';
import { track } from '../state/activity.ts';
import { openStored } from '../state/opening.ts';
import { host } from '../state/outside.ts';
import { source } from '../state/session.ts';
import { formatTime } from '../text.ts';
import { Button } from '../widgets/controls.tsx';
import { Icon, type IconName } from '../widgets/icon.tsx';
import { Badge } from '../widgets/marks.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';
import { Popover } from '../widgets/popover.tsx';

function act(title: string, work: (library: Library, task: Task) => Promise<void>): void {
  void track(title, (task) => work(host().library!, task), { ofCapture: false });
}

/** Text that is edited in place. Enter or leaving it saves, and Escape goes back. */
function Editable(props: { label: string; value: string; isRequired?: boolean; onChange: (value: string) => void }) {
  const { label, value, isRequired, onChange } = props;
  const input = useRef<HTMLInputElement>(null);
  const reset = () => void (input.current!.value = value);
  // Set only on a change, so that a render for another reason does not undo what is being typed.
  useLayoutEffect(reset, [value]);
  return (
    <input
      ref={input}
      type="text"
      class={isRequired ? 'name' : 'notes'}
      aria-label={label}
      placeholder={isRequired ? label : 'Add notes'}
      spellcheck={false}
      onChange={({ currentTarget }) => {
        const text = currentTarget.value.trim();
        if (text === value || (isRequired && !text)) reset();
        else onChange(text);
      }}
      onKeyDown={(event) => {
        if (event.key !== 'Escape') return;
        // Devtools would open their console.
        event.stopPropagation();
        reset();
      }}
    />
  );
}

function Confirmed(props: { icon: IconName; title: string; question: string; verb: string; run: () => void }) {
  return (
    <Popover icon={props.icon} title={props.title}>
      {(close) => (
        <div class="library-question">
          <p>{props.question}</p>
          <div class="row">
            <Button variant="primary" onClick={() => (close(), props.run())}>
              {props.verb}
            </Button>
            <Button onClick={close}>Cancel</Button>
          </div>
        </div>
      )}
    </Popover>
  );
}

export function EntryRow({ entry }: { entry: LibraryEntry }) {
  const { id, name, notes, site, thumbnail, baseline } = entry;
  const { openInTab } = host();
  const isOpen = source.value?.libraryId === id;
  const update = (changes: Parameters<Library['update']>[1]) => act('Saving', (library) => library.update(id, changes));
  const exportFile = async (library: Library, task: Task) =>
    download(await captureBlob(await library.load(id, task), task), name, '.pgcap');
  return (
    <li aria-label={name} aria-current={isOpen}>
      <div class="preview" onDblClick={() => openStored(id)}>
        {thumbnail ? <PictureCanvas picture={thumbnail} label="Its output" /> : <Icon name="texture" tone="neutral" />}
      </div>
      <div class="column fill">
        <Editable label="Name" isRequired value={name} onChange={(text) => update({ name: text })} />
        <div class="about">
          <span class="dim ellipsis">
            {[site, formatTime(entry.createdAt), formatBytes(entry.bytes)].filter(Boolean).join(' · ')}
          </span>
          {baseline && <Badge tone="info">baseline</Badge>}
        </div>
        <Editable label="Notes" value={notes} onChange={(text) => update({ notes: text })} />
      </div>
      <div class="actions">
        <Button onClick={() => openStored(id)}>Open</Button>
        <Button
          icon="star"
          title="Baseline of its site"
          pressed={baseline}
          onClick={() => update({ baseline: !baseline })}
        />
        {openInTab && <Button icon="external" title="Open in a tab" onClick={() => openInTab(id)} />}
        <Confirmed
          icon="download"
          title="Export as a file"
          question={SHARING_WARNING}
          verb="Save the .pgcap file"
          run={() => act('Exporting', exportFile)}
        />
        <Confirmed
          icon="trash"
          title="Delete"
          question={`Delete “${name}”? This cannot be undone.`}
          verb="Delete it"
          run={() => act('Deleting', (library) => library.remove(id))}
        />
      </div>
    </li>
  );
}
