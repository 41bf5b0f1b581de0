// Builds everything into dist/, or the parts named, as in `node scripts/build.js cli`.

import { chmod, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { build } from 'vite';
import { agentSource } from './build-agent.js';
import { buildExtension } from './build-extension.js';
import { buildViewer } from './build-viewer.js';
import { bundle } from './bundle.js';
import { ROOT, run } from './prerequisites.js';

const DIST = join(ROOT, 'dist');

/** @param {string} path @param {string} text */
async function emit(path, text) {
  await mkdir(dirname(join(DIST, path)), { recursive: true });
  await writeFile(join(DIST, path), text);
}

/** @type {Record<string, () => Promise<unknown>>} */
const PARTS = {
  extension: () => buildExtension(DIST),

  async cli() {
    await build({
      configFile: false,
      logLevel: 'error',
      ssr: { noExternal: true, external: ['playwright-core'] },
      build: {
        ssr: join(ROOT, 'cli/main.ts'),
        target: 'node20',
        outDir: DIST,
        emptyOutDir: false,
        rolldownOptions: { output: { entryFileNames: 'cli.js', codeSplitting: false } },
      },
    });
    await chmod(join(DIST, 'cli.js'), 0o755);
    await emit('runner.js', await bundle(join(ROOT, 'capture/replay/runner.ts')));
    const unattended = await bundle(join(ROOT, 'capture/page/unattended.ts'), { format: 'iife', name: 'unattended' });
    await emit(
      'unattended.js',
      `const start = (settings, request, key) => {\n${unattended}\n` +
        `unattended.captureUnattended((${await agentSource()})(settings), request, key);\n};\n`,
    );
  },

  viewer: async () => emit('viewer.js', await buildViewer()),

  async library() {
    const page = join(ROOT, 'capture/page/api.ts');
    await emit('core.js', await bundle(join(ROOT, 'core/index.ts')));
    await emit('page.js', await bundle(page));
    await emit('page.iife.js', await bundle(page, { format: 'iife', name: 'Passgraph' }));
    run(process.execPath, 'node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.types.json');
  },

  // With a source map, so that the example's findings point into its own source.
  async examples() {
    const [source, outDir] = [join(ROOT, 'examples/deferred'), join(DIST, 'examples/deferred')];
    const lib = { entry: join(source, 'main.ts'), formats: /** @type {['es']} */ (['es']), fileName: () => 'main.js' };
    await build({ configFile: false, logLevel: 'error', build: { lib, outDir, minify: false, sourcemap: true } });
    const html = await readFile(join(source, 'index.html'), 'utf8');
    await emit('examples/deferred/index.html', html.replace('./main.ts', './main.js'));
  },
};

const named = process.argv.slice(2);
if (named.length === 0) await rm(DIST, { recursive: true, force: true });
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  const part = PARTS[name];
  if (!part) throw new Error(`There is no part "${name}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  await part();
}
// On standard error, since `npm pack --json` runs this too.
console.error('Built dist/.');
