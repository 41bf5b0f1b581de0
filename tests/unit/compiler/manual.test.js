import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reachabilityOf } from '../../../core/compiler/reachability.ts';
import { graphFromJson } from '../../../core/graph/json.ts';
import { formatMs } from '../../../core/text.ts';
import { labelsOf } from '../../support/graphs.js';
import { planned } from './planned.js';

const read = (name) => readFileSync(new URL(`../../../docs/${name}`, import.meta.url), 'utf8');
const page = read('compiler.md');
const graph = graphFromJson(read('worked-example.json'));
const { plan, id } = planned(graph);

test('the compiler says all that its page quotes', () => {
  const quotes = [...page.matchAll(/^> (?:\((tiler)\) )?(.+)$/gm)];
  expect(quotes.length).toBeGreaterThan(15);
  for (const [, target, quote] of quotes) {
    const said = planned(graph, { target }).plan.decisions.map(({ pass, resource, reason }) =>
      [(graph.passes[pass] ?? graph.resources[resource])?.label, reason].filter(Boolean).join(' '),
    );
    expect(said).toContain(quote);
  }
});

test('the page lists the passes of the example, and every option', () => {
  for (const { label, kind, ms } of graph.passes) expect(page).toContain(`| ${label} | ${kind} | ${ms} |`);
  for (const option of Object.keys(plan.options).filter((name) => name !== 'target'))
    expect(page).toContain(`\`${option}\``);
});

test("the page has the tiler's frame times", () => {
  const ms = (options) => formatMs(planned(graph, { target: 'tiler', ...options }).plan.timeline.frameMs);
  expect(page).toContain(`from ${ms({ async: 'off' })} to ${ms()}`);
  expect(ms({ doubleBuffer: true })).toBe(ms());
});

test('the examples of reachability, barriers and submits hold', () => {
  const { mayOverlap, whyOrdered } = reachabilityOf(graph.passes.length, plan.edges);
  expect(mayOverlap(id.SSAO, id.shadows)).toBe(true);
  const path = labelsOf(graph, [id['G-buffer'], ...whyOrdered(id['G-buffer'], id.tonemap).map(({ to }) => to)]);
  expect(page).toContain(path.join(' → '));

  const examples = [...page.matchAll(/^\| (\w+) \|.*\| (.+), before (.+) \|$/gm)];
  expect(examples).toHaveLength(3);
  for (const [, kind, resource, pass] of examples) {
    expect(plan.barriers).toContainEqual(expect.objectContaining({ kind, resource: id[resource], before: id[pass] }));
  }
  const halves = { resource: id.normals, after: id['G-buffer'], before: id.lighting, gap: 1 };
  expect(plan.barriers).toContainEqual(expect.objectContaining(halves));
  expect(plan.submits).toHaveLength(graph.frames);
});
