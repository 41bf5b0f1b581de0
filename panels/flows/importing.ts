import type { Task } from '../../core/task.ts';
import { cancelActivities, tell, track } from '../state/activity.ts';
import { isOpening, OPENING } from '../state/opening.ts';
import { host } from '../state/outside.ts';
import { activeView } from '../state/selection.ts';
import { lastingOptions, showOpened, source } from '../state/session.ts';
import { pickFile } from '../widgets/file-picker.ts';
import { worker } from '../worker/client.ts';
import { store } from './storing.ts';

/** Opens a .pgcap file or a graph's JSON. If the file is bad, what was open stays open. */
export async function importFile(file: File): Promise<void> {
  // The worker keeps one file that has been read, so the last one chosen wins.
  cancelActivities(isOpening);
  const name = file.name.replace(/\.(pgcap|json)$/i, '');
  const open = async (task: Task) => {
    await worker.session.read(file, task);
    const opened = await worker.session.openRead(lastingOptions());
    showOpened(opened, { name, libraryId: null });
    if (activeView.peek() === 'library') activeView.value = 'graph';
    return opened;
  };
  const opened = await track(`${OPENING} ${file.name}`, open, { ofCapture: false });
  if (!opened?.capture || !host().library) return;

  const shown = source.peek();
  const save = async (task: Task) => {
    const { libraryId, warning } = await store(await worker.session.contents(undefined, task), name, task);
    if (warning) tell('warning', warning);
    if (source.peek() === shown) source.value = { name, libraryId };
  };
  await track('Saving', save, { ofCapture: false });
}

export function chooseFile(): void {
  pickFile('.pgcap,.json', importFile);
}
