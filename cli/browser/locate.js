// Plain JavaScript with no dependency, since `npm start` needs it before anything is built.

import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const COMMANDS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'microsoft-edge',
  'microsoft-edge-stable',
  'msedge',
];

/** @param {string} path */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** @param {readonly string[]} commands */
export function findOnPath(commands) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return commands.flatMap((command) => folders.map((folder) => join(folder, command + suffix))).find(isExecutable);
}

function usualPlaces() {
  if (process.platform === 'darwin') {
    return ['Chromium', 'Google Chrome', 'Microsoft Edge'].flatMap((name) =>
      ['/', homedir()].map((root) => join(root, 'Applications', `${name}.app`, 'Contents', 'MacOS', name)),
    );
  }
  if (process.platform === 'win32') {
    const roots = ['LOCALAPPDATA', 'PROGRAMFILES', 'PROGRAMFILES(X86)'].flatMap((name) => process.env[name] ?? []);
    return [
      'Chromium/Application/chrome.exe',
      'Google/Chrome/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
    ].flatMap((path) => roots.map((root) => join(root, path)));
  }
  return ['/usr/bin/chromium', '/snap/bin/chromium', '/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge'];
}

/** The path of Chromium, Chrome or Edge. `PASSGRAPH_BROWSER` comes first and may be a command or a path. */
export function locateBrowser() {
  const chosen = process.env.PASSGRAPH_BROWSER;
  if (chosen) return isExecutable(chosen) ? chosen : findOnPath([chosen]);
  return findOnPath(COMMANDS) ?? usualPlaces().find(isExecutable);
}

export function isRoot() {
  return process.getuid?.() === 0;
}

export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/**
 * The one command that installs these programs here.
 *
 * @param {readonly string[]} packages Debian's names for them.
 */
export function installCommand(packages) {
  /** @type {Record<string, Record<string, string>>} */
  const names = {
    darwin: { chromium: 'google-chrome', 'firefox-esr': 'firefox' },
    win32: { chromium: 'Google.Chrome', 'firefox-esr': 'Mozilla.Firefox', graphviz: 'Graphviz.Graphviz' },
  };
  const list = packages.map((name) => names[process.platform]?.[name] ?? name).join(' ');
  if (process.platform === 'darwin') return `brew install ${list}`;
  return process.platform === 'win32' ? `winget install ${list}` : `sudo apt-get install ${list}`;
}
