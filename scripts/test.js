// `npm test`. Arguments go to vitest, as in `npm test -- tests/unit`.

import { installPackages, installPrograms, run } from './prerequisites.js';

installPrograms(['chromium', 'firefox-esr', 'mesa-vulkan-drivers', 'graphviz', 'xvfb']);
installPackages();
run('npm', 'run', 'lint');
run('npm', 'run', 'typecheck');
run('npm', 'run', 'build');
run('npx', 'vitest', 'run', '--project=unit', '--project=browser', ...process.argv.slice(2));
