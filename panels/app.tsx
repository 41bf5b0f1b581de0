import { render } from 'preact';
import { forgetStepping } from './debug/state.ts';
import { forgetComparison } from './diff/state.ts';
import { followFindings } from './findings/state.ts';
import { followSession } from './flows/following.ts';
import type { Host } from './host.ts';
import { followOpenEntry } from './library/open-entry.ts';
import { listenForKeys } from './shell/keys.ts';
import shellCss from './shell/shell.css?inline';
import { Shell } from './shell/shell.tsx';
import { openStored } from './state/opening.ts';
import { attachHost } from './state/outside.ts';
import { onOpening } from './state/session.ts';
import { addStyles } from './styles.ts';
import themeCss from './theme.css?inline';
import widgetsCss from './widgets/widgets.css?inline';
import { connectWorker } from './worker/client.ts';

/** Shows the panel, which fills the window. A document holds one. */
export function mountPanel(root: Element, host: Host): void {
  addStyles(themeCss + widgetsCss + shellCss);
  attachHost(host);
  connectWorker();
  followFindings();
  followOpenEntry();
  followSession();
  onOpening(forgetStepping);
  onOpening(forgetComparison);
  listenForKeys();
  render(<Shell />, root);
  if (host.initialEntry != null) void openStored(host.initialEntry);
}
