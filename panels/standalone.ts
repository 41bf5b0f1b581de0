import type { Host } from './host.ts';

export const systemTheme: Host['theme'] = (listener) => {
  const dark = matchMedia('(prefers-color-scheme: dark)');
  const report = () => listener(dark.matches ? 'dark' : 'light');
  dark.addEventListener('change', report);
  report();
  return () => dark.removeEventListener('change', report);
};

/** The host of a panel outside the extension: no page and no library, in the theme of the system. */
export function standaloneHost(scripts: Pick<Host, 'startWorker' | 'viewerScript'>): Host {
  let muted: readonly string[] = [];
  return {
    ...scripts,
    theme: systemTheme,
    page: null,
    library: null,
    openSource: null,
    openInTab: null,
    mutedRules: async () => muted,
    setMutedRules: async (_, rules) => void (muted = rules),
  };
}
