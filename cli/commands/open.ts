import { InputError } from '../../core/errors.ts';
import { ADDRESS_FLAGS, addressOf, navigate } from '../browser/address.ts';
import { devtoolsLaunchOptions, enableSite, loadExtension, showPanel } from '../browser/devtools.ts';
import { BROWSER_FLAGS, launchBrowser } from '../browser/launch.ts';
import { hasDisplay } from '../browser/locate.js';
import { Exit, type Command } from '../command.ts';
import { shipped } from '../files.ts';
import { note } from '../terminal.ts';

const LOAD_TIMEOUT_MS = 30_000;

export const open: Command = {
  summary: 'open a browser with the extension and its panel, on the example if no page is given',
  operands: ['[URL|FILE]'],
  flags: {
    workers: { help: 'hook workers too' },
    profile: { value: 'DIR', help: 'where the browser keeps its profile and the library (default: a temporary one)' },
    ...ADDRESS_FLAGS,
    ...BROWSER_FLAGS,
  },

  async run(args) {
    const extension = shipped('chrome');
    using address = await addressOf(args.operands[0] ?? shipped('examples/deferred'), args.text('root'));
    if (!hasDisplay())
      throw new InputError('There is no display to open a browser on. `capture` and `verify` need none.');

    const options = { ...devtoolsLaunchOptions(extension), headless: false, viewport: null, colorScheme: null };
    await using browser = await launchBrowser(args, options, args.text('profile'));
    const { context, gpu } = browser;
    const closed = new Promise((resolve) => context.once('close', resolve));
    const page = context.pages().find((each) => !each.url().startsWith('devtools:')) ?? (await context.newPage());
    // With no listener, Playwright would dismiss the page's dialogs before the user saw them.
    context.on('dialog', () => {});
    // It would also put downloads, and so the panel's exports, in a folder that it deletes.
    const session = await context.browser()?.newBrowserCDPSession();
    await session?.send('Browser.setDownloadBehavior', { behavior: 'default' });
    await loadExtension(context, extension);
    await enableSite(context, address.url, { hookWorkers: args.has('workers') });
    await navigate(page, address.url, LOAD_TIMEOUT_MS);
    await showPanel(context, page);

    note(`The panel is open on ${address.url}, on ${gpu}. Close the browser to end.`);
    await closed;
    return { status: Exit.fine, json: { url: address.url, gpu }, lines: [] };
  },
};
