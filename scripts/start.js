// `npm start`: from a fresh clone to the example, in the panel or, with no display, as a report.

import { hasDisplay } from '../cli/browser/locate.js';
import { installPackages, installPrograms, run } from './prerequisites.js';

const EXAMPLE = 'dist/examples/deferred/index.html?size=320x180';
const CAPTURE = 'dist/example.pgcap';

/** @param {readonly string[]} args */
function passgraph(...args) {
  console.log(`\n$ passgraph ${args.join(' ')}`);
  run(process.execPath, 'dist/cli.js', ...args);
}

installPrograms(['chromium']);
installPackages();
run(process.execPath, 'scripts/build.js');
if (hasDisplay()) {
  passgraph('open');
} else {
  console.log('There is no display, so the example is captured, compiled and verified headless.');
  passgraph('capture', EXAMPLE, '-o', CAPTURE);
  passgraph('analyze', CAPTURE);
  passgraph('verify', CAPTURE);
}
