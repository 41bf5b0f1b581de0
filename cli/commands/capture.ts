import { InputError } from '../../core/errors.ts';
import { readCapture } from '../../core/pgcap/read.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { ADDRESS_FLAGS, addressOf } from '../browser/address.ts';
import { BROWSER_FLAGS, launchBrowser } from '../browser/launch.ts';
import { recordPage, type Recording } from '../browser/record.ts';
import { Exit, type Arguments, type Command } from '../command.ts';
import { checkWritable, saveFile } from '../files.ts';

export const capture: Command = {
  summary: 'record frames of a page into a capture file',
  operands: ['URL|FILE'],
  flags: {
    output: { short: 'o', value: 'F.pgcap', help: 'the file to write' },
    frames: { value: 'N', help: 'frames to record (default 2)' },
    watch: { value: 'N', help: 'frames to watch after those, to tell history from dead work (default 8)' },
    skip: { value: 'N', help: 'frames to let pass first (default 10)' },
    'from-start': { help: 'record from the first frame of the page' },
    timeout: { value: 'SECONDS', help: 'how long to wait for the page to load, and to submit (default 20)' },
    viewport: { value: 'WxH', help: 'the size of the page (default 1280x720)' },
    'frame-url': { value: 'TEXT', help: 'record only in a frame whose URL holds this' },
    'no-workers': { help: 'leave workers unhooked' },
    ...ADDRESS_FLAGS,
    ...BROWSER_FLAGS,
  },

  async run(args) {
    const [target] = args.operands as [string];
    const output = args.text('output');
    if (!output) throw new InputError('capture needs a file to write: -o F.pgcap.');
    const [recording, viewport] = [recordingOf(args), viewportOf(args)];
    await checkWritable(output, [target]);

    using address = await addressOf(target, args.text('root'));
    await using browser = await launchBrowser(args, { viewport });
    const file = await recordPage(browser.context, address.url, recording);
    // The page made these bytes, so they are read as any untrusted file is before they are kept.
    const { frames, watch, devices, errors, gaps } = await readCapture(file);
    const bytes = await saveFile(output, file.stream());

    const { gpu } = browser;
    const adapter = devices[0]?.adapter;
    const asked = recording.request.frames;
    return {
      status: Exit.fine,
      json: { file: output, bytes, frames: frames.length, watch: watch.length, gpu, adapter, errors, gaps },
      lines: [
        `Captured ${plural(frames.length, 'frame')} and watched ${watch.length} more, on ${gpu}.`,
        ...(frames.length < asked ? [`The page stopped before it had drawn ${asked}.`] : []),
        ...(errors.length > 0
          ? [`The browser raised ${plural(errors.length, 'error')}, which \`analyze\` lists.`]
          : []),
        ...gaps.map(({ reason }) => `Incomplete: ${reason}`),
        `Wrote ${output} (${formatBytes(bytes)}). It holds the page's shaders and textures.`,
      ],
    };
  },
};

function recordingOf(args: Arguments) {
  const fromStart = args.has('from-start');
  if (fromStart && args.count('skip', 0))
    throw new InputError('--from-start skips no frames, so it cannot go with --skip.');
  return {
    request: {
      frames: args.count('frames', 1, 1000) ?? 2,
      watch: args.count('watch', 0, 1000) ?? 8,
      skip: args.count('skip', 0) ?? 10,
      timeoutMs: 1000 * (args.count('timeout', 1, 86_400) ?? 20),
      fromStart,
    },
    settings: { hookWorkers: !args.has('no-workers'), awaitCapture: true },
    frameUrl: args.text('frame-url') ?? '',
  } satisfies Recording;
}

function viewportOf(args: Arguments): { width: number; height: number } {
  const [, width, height] = /^([1-9]\d{0,3})x([1-9]\d{0,3})$/.exec(args.text('viewport') ?? '1280x720') ?? [];
  if (!width || !height) throw new InputError('--viewport should be a width and a height, such as 1280x720.');
  return { width: Number(width), height: Number(height) };
}
