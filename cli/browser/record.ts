/** Loads a page with the hooks in it, and waits for one of its frames to finish a capture. */

import { readFile } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import type { BrowserContext, Frame, Page } from 'playwright-core';
import type { AgentSettings, CaptureRequest } from '../../capture/agent/agent.ts';
import type { UnattendedStatus } from '../../capture/page/unattended.ts';
import { InputError } from '../../core/errors.ts';
import { checkSize } from '../../core/pgcap/format.ts';
import { firstLine } from '../../core/text.ts';
import { shipped } from '../files.ts';
import { showProgress } from '../terminal.ts';
import { navigate } from './address.ts';

const KEY = 'passgraph.unattended';
const UNATTENDED = `globalThis[Symbol.for('${KEY}')]`;
const POLL_MS = 100;
/** A page that is compiling shaders or reading back its textures in software can be silent for a long time. */
const STALL_FACTOR = 4;

export interface Recording {
  readonly request: CaptureRequest & { readonly timeoutMs: number };
  readonly settings: AgentSettings;
  /** Only frames whose URL holds this are captured. */
  readonly frameUrl: string;
}

export async function recordPage(context: BrowserContext, url: string, recording: Recording): Promise<Blob> {
  const { request, settings, frameUrl } = recording;
  const hooks = await readFile(shipped('unattended.js'), 'utf8');
  const page = context.pages()[0] ?? (await context.newPage());
  const start = `start(${JSON.stringify(settings)}, ${JSON.stringify(request)}, '${KEY}')`;
  await page.addInitScript(`if (location.href.includes(${JSON.stringify(frameUrl)})) {\n${hooks}\n${start};\n}`);
  const trouble = watchTrouble(page);
  await navigate(page, url, request.timeoutMs);

  let [lastNews, lastNewsAt] = ['', Date.now()];
  for (; ; await delay(POLL_MS)) {
    if (trouble.crashed || page.isClosed()) throw new InputError('The page crashed or closed during the capture.');
    const statuses = await surveyFrames(page);
    const [furthest] = statuses;
    const done = statuses.find(({ ready }) => ready);
    if (done) return download(done.frame, STALL_FACTOR * request.timeoutMs);
    // A frame that fails early, as one that is no secure context does, must not end the wait for the others.
    const settled = statuses.every(({ failure }) => failure) && statuses.length > 0 && trouble.loaded;
    if (furthest?.failure && (settled || submits(furthest) > 0))
      throw new InputError(furthest.failure + trouble.hint());
    if (furthest?.progress) showProgress(furthest.progress);

    const news = furthest ? JSON.stringify(furthest.progress) : lastNews;
    if (news !== lastNews) [lastNews, lastNewsAt] = [news, Date.now()];
    const patience = (furthest && submits(furthest) > 0) || lastNews !== '' ? STALL_FACTOR : 1;
    if (Date.now() - lastNewsAt < patience * request.timeoutMs + 5000) continue;
    const silence =
      frameUrl && lastNews === '' ? `No frame has "${frameUrl}" in its URL.` : 'The page stopped responding.';
    throw new InputError((furthest?.failure ?? silence) + trouble.hint());
  }
}

type FrameStatus = UnattendedStatus & { readonly frame: Frame };

function submits({ contexts }: UnattendedStatus): number {
  return contexts.reduce((sum, { activity }) => sum + activity.submits, 0);
}

/** Resolves to undefined after a time, since a page in an endless loop never answers. */
function within<T>(ms: number, answer: Promise<T>): Promise<T | undefined> {
  return Promise.race([answer.catch(() => undefined), delay(ms, undefined, { ref: false })]);
}

/** The frames that answer, with the one that has come furthest first. */
async function surveyFrames(page: Page): Promise<FrameStatus[]> {
  const statuses = await Promise.all(
    page.frames().map(async (frame) => {
      const status = await within(2000, frame.evaluate<UnattendedStatus | undefined>(`${UNATTENDED}?.status()`));
      return status ? [{ ...status, frame }] : [];
    }),
  );
  const reach = (status: FrameStatus) =>
    4 * submits(status) +
    Math.max(0, ...status.contexts.map(({ activity }) => (activity.devices ? 2 : +activity.usesWebgl)));
  return statuses.flat().sort((a, b) => reach(b) - reach(a));
}

async function download(frame: Frame, patienceMs: number): Promise<Blob> {
  const pieces: Blob[] = [];
  for (let size = 0; ; size += pieces.at(-1)!.size) {
    checkSize('file', size);
    const piece = await within(patienceMs, frame.evaluate<unknown>(`${UNATTENDED}.read()`));
    if (piece === null) return new Blob(pieces);
    if (typeof piece !== 'string' || piece === '')
      throw new InputError('The page went away before its capture was read.');
    pieces.push(new Blob([Buffer.from(piece, 'base64')]));
  }
}

/** A page that never draws has often thrown, or missed a file. That says more than the silence does. */
function watchTrouble(page: Page) {
  let first = '';
  const trouble = { crashed: false, loaded: false, hint: () => first.slice(0, 300) };
  page.on('crash', () => (trouble.crashed = true));
  page.on('load', () => (trouble.loaded = true));
  page.on('pageerror', ({ message }) => (first ||= ` The page threw: ${firstLine(message)}`));
  page.on('response', (response) => {
    if (response.status() < 400 || response.url().endsWith('/favicon.ico')) return;
    first ||= ` The page could not load ${response.url()} (HTTP ${response.status()}).`;
  });
  return trouble;
}
