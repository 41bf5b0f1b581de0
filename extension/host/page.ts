import { signal } from '@preact/signals';
import browser from 'webextension-polyfill';
import type { Capture } from '../../core/capture/capture.ts';
import { InputError } from '../../core/errors.ts';
import type { Task } from '../../core/task.ts';
import type { CaptureRequest, InspectedPage, PageState } from '../../panels/host.ts';
import { call, connect } from '../messages.ts';
import { readSite } from '../settings.ts';
import { connectFrames } from './frames.ts';

const POLL_MS = 500;
const RELOAD_PATIENCE_MS = 30_000;

/** The tab that these devtools inspect. */
export async function inspectPage(): Promise<InspectedPage> {
  const { inspectedWindow, network } = browser.devtools;
  const tab = inspectedWindow.tabId;
  let place = await call('locate', { tab });
  const frames = connectFrames(tab, () => connect('panel'), refresh);
  const state = signal(await survey());
  let latest = Promise.resolve();

  async function survey(): Promise<PageState> {
    const contexts = await frames.agent.contexts();
    const { enabled, hookWorkers } = await readSite(place.site);
    return { ...place, enabled, hookWorkers, contexts };
  }

  /** One at a time, so that an old answer never replaces a newer one. */
  function refresh() {
    const update = async () => {
      const next = await survey();
      if (JSON.stringify(next) !== JSON.stringify(state.value)) state.value = next;
    };
    return (latest = latest.then(update, update));
  }

  async function poll() {
    await refresh().finally(() => setTimeout(poll, POLL_MS));
  }

  async function captureFromStart(request: CaptureRequest, task: Task): Promise<Capture> {
    const giveUp = new AbortController();
    const timer = setTimeout(
      () => giveUp.abort(new InputError(`The page did not load again within ${RELOAD_PATIENCE_MS / 1000} s.`)),
      RELOAD_PATIENCE_MS,
    );
    try {
      task.onProgress?.({ stage: 'Reloading the page', done: 0, total: 0 });
      await call('announceCapture', { tab, site: place.site });
      const loaded = frames.nextDocument(AbortSignal.any([giveUp.signal, ...(task.signal ? [task.signal] : [])]));
      if (!task.signal?.aborted) inspectedWindow.reload();
      await loaded;
      return await frames.agent.capture(request, task);
    } finally {
      clearTimeout(timer);
      await call('announceCapture', { tab, site: null });
    }
  }

  network.onNavigated.addListener(async () => {
    place = await call('locate', { tab });
    await refresh();
  });
  void poll();

  return {
    state: (listener) => state.subscribe(listener),
    async configure(changes) {
      if (place.unavailable) throw new InputError(place.unavailable);
      await call('configure', { site: place.site, changes, tab });
      await refresh();
    },
    reload: () => inspectedWindow.reload(),
    async capture(request, task) {
      if (place.unavailable) throw new InputError(place.unavailable);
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
