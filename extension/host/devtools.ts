import { signal } from '@preact/signals';
import browser from 'webextension-polyfill';
import type { SourceLocation } from '../../core/capture/capture.ts';
import type { Host } from '../../panels/host.ts';
import { call } from '../messages.ts';
import { inspectPage } from './page.ts';
import { sharedHost } from './shared.ts';

/** Chrome's own part of `devtools.panels`. Firefox has no way to open a source. */
interface ChromePanels {
  /** Lines and columns count from 0. */
  openResource?(url: string, line: number, column: number): void;
  setThemeChangeHandler?(handler: (name: string) => void): void;
}

export async function devtoolsHost(): Promise<Host> {
  const { panels } = browser.devtools;
  const chromePanels: ChromePanels = Reflect.get(globalThis, 'chrome').devtools.panels;
  const themeName = signal<string>(panels.themeName);
  const setTheme = (name: string) => (themeName.value = name);
  panels.onThemeChanged?.addListener(setTheme);
  chromePanels.setThemeChangeHandler?.(setTheme);
  const openSource = ({ url, line, column }: SourceLocation) => chromePanels.openResource?.(url, line - 1, column - 1);
  return {
    ...sharedHost(),
    theme: (listener) => themeName.subscribe((name) => listener(name === 'dark' ? 'dark' : 'light')),
    page: await inspectPage(),
    openSource: chromePanels.openResource ? openSource : null,
    openInTab: (entry) => void call('openViewer', { entry }),
  };
}
