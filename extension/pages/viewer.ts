/** The viewer in a tab of its own. `viewer.html#7` starts on that library entry. */

import { mountPanel } from '../../panels/app.tsx';
import { sharedHost } from '../host/shared.ts';

const dark = matchMedia('(prefers-color-scheme: dark)');

mountPanel(document.body, {
  ...sharedHost(),
  theme(listener) {
    const report = () => listener(dark.matches ? 'dark' : 'light');
    report();
    dark.addEventListener('change', report);
    return () => dark.removeEventListener('change', report);
  },
  page: null,
  openSource: null,
  openInTab: null,
  initialEntry: Number(location.hash.slice(1)) || null,
});
