import { expect, test } from 'vitest';
import { planScripts } from '../../../extension/background/plan.ts';
import { markFile, marksOf } from '../../../extension/page/marks.js';
import { siteOf } from '../../../core/capture/site.ts';

const record = (site, more) => ({ site, enabled: true, hookWorkers: false, embeds: [], mutedRules: [], ...more });
const spells = (files, flag, site) => marksOf(flag, site).every((mark) => files.includes(markFile(mark)));

test('scripts are registered only for enabled sites and what they embed', () => {
  const [a, b] = ['https://a.test', 'http://localhost:3000'];
  const plan = planScripts(
    [record(a, { embeds: [b] }), record(b, { hookWorkers: true }), record('file://')],
    new Set([a]),
    true,
  );
  expect([...plan.keys()]).toEqual(['https://a.test:443/*', 'http://localhost:3000/*', 'file:///*']);
  const flags = (pattern, site) =>
    ['enabled', 'hookWorkers', 'awaitCapture'].filter((flag) => spells(plan.get(pattern), flag, site));
  expect(flags('http://localhost:3000/*', a)).toEqual(['enabled', 'awaitCapture']);
  expect(flags('http://localhost:3000/*', b)).toEqual(['enabled', 'hookWorkers']);
  expect(flags('https://a.test:443/*', b)).toEqual([]);
});

test('where patterns have no port, five enabled ports of a host let no other port in', () => {
  const enabled = [3000, 4200, 5173, 8000, 8080].map((port) => `http://localhost:${port}`);
  const files = planScripts(
    enabled.map((site) => record(site)),
    new Set(),
    false,
  ).get('http://localhost/*');
  const all = Array.from({ length: 9000 }, (_, at) => `http://localhost:${1000 + at}`);
  expect(all.filter((site) => spells(files, 'enabled', site))).toEqual(enabled);
});

test.each([
  ['https://a.test:8443/x?y', 'https://a.test:8443'],
  ['blob:https://a.test/1234', 'https://a.test'],
  ['file:///scene/index.html', 'file://'],
  ['about:blank', null],
  ['chrome://version', null],
  ['null', null],
])('the site of %s is %s', (url, site) => expect(siteOf(url)).toBe(site));
