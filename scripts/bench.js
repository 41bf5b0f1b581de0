// `npm run bench`. Arguments go to vitest, as in `npm run bench -- compiler`.

import { installPackages, installPrograms, run } from './prerequisites.js';

installPrograms(['chromium']);
installPackages();
run('npm', 'run', 'build');
run('npx', 'vitest', 'run', '--project=bench', ...process.argv.slice(2));
