import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MARK_COUNT, markFile, MARKS_GLOBAL } from '../extension/page/marks.js';
import { agentSource } from './build-agent.js';
import { buildViewer } from './build-viewer.js';
import { bundle } from './bundle.js';
import { ROOT } from './prerequisites.js';

/** Each has an entry in extension/pages. */
const PAGES = ['devtools', 'panel', 'viewer'];

/** @param {string} name */
const pageHtml = (name) => `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width" />
  <title>Passgraph</title>
  <link rel="icon" href="icons/32.png" />
  <script type="module" src="${name}.js"></script>
  <body></body>
</html>
`;

/** @param {string} path */
const readJson = async (path) => JSON.parse(await readFile(join(ROOT, path), 'utf8'));

/**
 * Writes the unpacked extension to `chrome` and `firefox` in a folder.
 * Its own scripts are not minified, so that a store's reviewer and a user's stack trace can read them.
 */
export async function buildExtension(folder = join(ROOT, 'dist')) {
  const [files, manifest, { version }] = await Promise.all([
    buildFiles(),
    readJson('manifest.json'),
    readJson('package.json'),
  ]);
  const manifests = { chrome: { ...manifest, version }, firefox: forFirefox({ ...manifest, version }) };
  for (const [browser, json] of Object.entries(manifests)) {
    const target = join(folder, browser);
    await rm(target, { recursive: true, force: true });
    await cp(join(ROOT, 'extension/icons'), join(target, 'icons'), {
      recursive: true,
      filter: (path) => !path.endsWith('.svg'),
    });
    for (const [name, text] of new Map(files).set('manifest.json', JSON.stringify(json, null, 2))) {
      await mkdir(dirname(join(target, name)), { recursive: true });
      await writeFile(join(target, name), text);
    }
  }
  return { chrome: join(folder, 'chrome'), firefox: join(folder, 'firefox') };
}

async function buildFiles() {
  /** @param {string} entry @param {string} [name] */
  const script = (entry, name) => bundle(join(ROOT, entry), { format: 'iife', name });
  const gate = await script('extension/page/gate.ts', 'gate');
  /** @type {Map<string, string>} */
  const files = new Map([
    ['hooks.js', `(() => {\n${gate}\ngate.enterPage(${await agentSource()});\n})();\n`],
    ['bridge.js', await script('extension/page/bridge.ts')],
    ['background.js', await script('extension/background/main.ts')],
    ['worker.js', await script('panels/worker/main.ts')],
    ['export-viewer.js', await buildViewer()],
  ]);
  for (const name of PAGES) {
    files.set(`${name}.html`, pageHtml(name));
    files.set(`${name}.js`, await bundle(join(ROOT, `extension/pages/${name}.ts`)));
  }
  for (let mark = 0; mark < MARK_COUNT; mark++) {
    files.set(markFile(mark), `void (globalThis.${MARKS_GLOBAL} ??= []).push(${mark});\n`);
  }
  return files;
}

/** @param {{ background: { service_worker: string } } & Record<string, unknown>} manifest */
function forFirefox({ background, ...shared }) {
  delete shared.minimum_chrome_version;
  delete shared.message_serialization;
  return {
    ...shared,
    background: { scripts: [background.service_worker] },
    browser_specific_settings: {
      gecko: {
        id: '{5d0c1c0e-7b5a-4a53-9f4e-3a6f0b7c9e21}',
        // The first with `location.ancestorOrigins`, by which an embedded frame knows its site.
        strict_min_version: '148.0',
        data_collection_permissions: { required: ['none'] },
      },
    },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await buildExtension());
