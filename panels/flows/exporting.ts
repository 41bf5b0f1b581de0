import type { Task } from '../../core/task.ts';
import { track } from '../state/activity.ts';
import { host } from '../state/outside.ts';
import { planSettled, source } from '../state/session.ts';
import { worker } from '../worker/client.ts';

export interface ExportFormat {
  readonly title: string;
  readonly suffix: string;
  /** Whether it holds the page's shaders and contents, and so needs a capture. */
  readonly whole: boolean;
  make(task: Task): Promise<Blob>;
}

export const SHARING_WARNING =
  'A capture holds the page’s shaders, textures and buffers. Share it as you would the source.';

export const EXPORT_FORMATS: readonly ExportFormat[] = [
  { title: 'Capture', suffix: '.pgcap', whole: true, make: (task) => worker.flows.pgcapFile(undefined, task) },
  {
    title: 'Page that replays it',
    suffix: '.html',
    whole: true,
    make: async (task) => worker.flows.htmlFile(await host().viewerScript(), task),
  },
  { title: 'Graph', suffix: '.json', whole: false, make: (task) => worker.flows.graphFile(undefined, task) },
  { title: 'Graphviz', suffix: '.dot', whole: false, make: (task) => worker.flows.dotFile(undefined, task) },
  {
    title: 'Perfetto trace',
    suffix: '.trace.json',
    whole: false,
    make: (task) => worker.flows.traceFile(undefined, task),
  },
];

/** Long enough for the user to answer a Save dialog. */
const URL_LIFETIME_MS = 5 * 60_000;

export function download(file: Blob, name: string, suffix: string): void {
  const stem = name
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 80)
    .replace(/^-|-$/g, '');
  // Without this type, browsers may add a suffix of their own choosing.
  const href = URL.createObjectURL(file.slice(0, file.size, 'application/octet-stream'));
  Object.assign(document.createElement('a'), { href, download: (stem || 'capture') + suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}

export async function exportAs({ make, suffix }: ExportFormat): Promise<void> {
  await planSettled();
  const file = await track('Exporting', make);
  if (file) download(file, source.peek()!.name, suffix);
}
