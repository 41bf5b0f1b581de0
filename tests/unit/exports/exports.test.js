import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { compile } from '../../../core/compiler/compile.ts';
import { toDot } from '../../../core/exports/dot.ts';
import { toHtml } from '../../../core/exports/html.ts';
import { toTrace } from '../../../core/exports/trace.ts';
import { readCapture } from '../../../core/pgcap/read.ts';
import { buildCapture } from '../../support/captures.js';
import { compute, graphOf, randomGraph, render } from '../../support/graphs.js';

const HOSTILE = '"]; evil [URL="javascript:x" <b>&amp; \\N \\';

const graph = graphOf([
  render('scene', { clear: ['color', 'depth'], ms: 2 }),
  compute(HOSTILE, { read: ['depth'], overwrite: ['ao'], ms: 2 }),
  render('shadows', { clear: ['depth map'], ms: 2 }),
  render('x'.repeat(50_000), { clear: ['unused'] }),
  render('present\u001b[2J', { read: ['color', 'ao', 'depth map'], clear: ['canvas'], ms: 1 }),
]);
const plan = compile(graph);

test('Graphviz draws the DOT, with each label as its text', () => {
  const drawn = JSON.parse(execFileSync('dot', ['-Tjson'], { input: toDot(graph, plan) }));
  const nodes = drawn.objects.filter(({ name }) => !name.startsWith('cluster'));
  expect(nodes.map((node) => node._ldraw_.flatMap(({ text }) => text ?? []))).toEqual([
    ['scene', 'graphics'],
    [HOSTILE, 'compute'],
    ['shadows', 'graphics'],
    [`${'x'.repeat(200)}…`, 'culled'],
    ['present\\u001b[2J', 'graphics'],
  ]);
  expect(drawn.edges.filter(({ label }) => label === 'fence')).toHaveLength(plan.fences.length);
});

test('the trace has a track a queue, a slice a pass and a flow a fence', () => {
  const events = JSON.parse(toTrace(graph, plan)).traceEvents;
  const tracks = new Map(events.filter(({ name }) => name === 'thread_name').map(({ tid, args }) => [tid, args.name]));
  expect([...tracks.values()]).toEqual(['graphics', 'compute', 'copy']);
  const slices = events.filter(({ ph }) => ph === 'X');
  expect(slices).toHaveLength(4);
  expect(tracks.get(slices.find(({ name }) => name === HOSTILE).tid)).toBe('compute');
  expect(slices[0].dur).toBeCloseTo(2000, 1);
  expect(events.filter(({ cat }) => cat === 'fence').map(({ ph }) => ph)).toEqual(['s', 'f', 's', 'f']);
});

test.each(['desktop', 'tiler'])(
  'no slices overlap on a track of the %s target, which Perfetto would drop',
  (target) => {
    for (let seed = 0; seed < 30; seed++) {
      const random = randomGraph(seed, { passes: 30, frames: 2 });
      const slices = JSON.parse(toTrace(random, compile(random, { target }))).traceEvents.filter(
        ({ ph }) => ph === 'X',
      );
      slices.sort((a, b) => a.tid - b.tid || a.ts - b.ts || a.dur - b.dur);
      const overlaps = slices.filter(
        (slice, at) => slices[at + 1]?.tid === slice.tid && slices[at + 1].ts < slice.ts + slice.dur,
      );
      expect(overlaps).toEqual([]);
    }
  },
);

test('the HTML holds the whole capture, and no markup from the page', async () => {
  const built = buildCapture(() => () => []);
  const capture = { ...built, meta: { ...built.meta, title: '</title><script>alert(1)</script>' } };
  const html = await (await toHtml(capture, 'show("</script><!--")')).text();
  expect(html.match(/<\/?script|<!--/g)).toEqual(['<script', '</script', '<script', '</script']);
  expect(await readCapture(Buffer.from(/id="capture">([^<]*)/.exec(html)[1], 'base64'))).toEqual(capture);
});
