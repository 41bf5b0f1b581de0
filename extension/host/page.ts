import { signal } from '@preact/signals';
import browser from 'webextension-polyfill';
import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { CaptureRequest, InspectedPage, PageState } from '../../panels/host.ts';
import { call, connect } from '../messages.ts';
import { readSite } from '../settings.ts';
import { connectFrames } from './frames.ts';

/** The calls of each poll also keep Chrome from stopping the background as idle. */
const POLL_MS = 500;
const RELOAD_PATIENCE_MS = 30_000;

/** The tab that these devtools inspect. */
export async function inspectPage(): Promise<InspectedPage> {
  const { inspectedWindow } = browser.devtools;
  const tab = inspectedWindow.tabId;
  const frames = connectFrames(tab, () => connect('panel'), refresh);
  const state = signal<PageState>({ site: '', unavailable: null, enabled: false, hookWorkers: false, contexts: [] });
  let latest = Promise.resolve();

  async function survey(): Promise<PageState> {
    const [place, contexts] = await Promise.all([call('locate', { tab }), frames.agent.contexts()]);
    const { enabled, hookWorkers } = await readSite(place.site);
    // A page whose hooks answer can be inspected, whatever the browser last reported of it.
    return {
      site: place.site,
      unavailable: contexts.length > 0 ? null : place.unavailable,
      enabled,
      hookWorkers,
      contexts,
    };
  }

  /** One at a time, so that an old answer never replaces a newer one. */
  function refresh() {
    const update = async () => {
      const next = await survey();
      if (JSON.stringify(next) !== JSON.stringify(state.value)) state.value = next;
    };
    // A background that stops drops the call. The next poll starts it again.
    return (latest = latest.then(update).catch(() => {}));
  }

  async function poll() {
    await refresh();
    setTimeout(poll, POLL_MS);
  }

  async function captureFromStart(request: CaptureRequest, task: Task): Promise<Capture> {
    const giveUp = new AbortController();
    const timer = setTimeout(
      () => giveUp.abort(new InputError(`The page did not load again within ${RELOAD_PATIENCE_MS / 1000} s.`)),
      RELOAD_PATIENCE_MS,
    );
    try {
      task.onProgress?.({ stage: 'Reloading the page', done: 0, total: 0 });
      await call('announceCapture', { tab, site: state.value.site });
      const loaded = frames.nextDocument(AbortSignal.any([giveUp.signal, ...(task.signal ? [task.signal] : [])]));
      if (!task.signal?.aborted) inspectedWindow.reload();
      await loaded;
      return await frames.agent.capture(request, task);
    } finally {
      clearTimeout(timer);
      await call('announceCapture', { tab, site: null });
    }
  }

  await poll();

  return {
    state: (listener) => state.subscribe(listener),
    async configure(changes) {
      if (state.value.unavailable) throw new InputError(state.value.unavailable);
      await call('configure', { site: state.value.site, changes, tab });
      await refresh();
    },
    reload: () => inspectedWindow.reload(),
    async capture(request, task) {
      if (state.value.unavailable) throw new InputError(state.value.unavailable);
      if (!state.value.enabled) throw new InputError('Passgraph is not enabled on this site. Enable it and reload.');
      return request.fromStart ? captureFromStart(request, task) : frames.agent.capture(request, task);
    },
    async setSwitches(context, switches) {
      await frames.agent.setSwitches(context, switches);
      await refresh();
    },
    onLiveError: frames.agent.onLiveError,
  };
}
