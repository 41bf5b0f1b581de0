/** The viewer in a tab of its own. `viewer.html#7` starts on that library entry. */

import { mountPanel } from '../../panels/app.tsx';
import { systemTheme } from '../../panels/standalone.ts';
import { sharedHost } from '../host/shared.ts';

mountPanel(document.body, {
  ...sharedHost(),
  theme: systemTheme,
  page: null,
  openSource: null,
  openInTab: null,
  initialEntry: Number(location.hash.slice(1)) || null,
});
