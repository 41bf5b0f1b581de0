import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildCapture } from '../../support/captures.js';
import { expectRefusal, passgraph, useScratch } from '../../support/cli.js';
import { fileOf } from '../../support/files.js';

const scratch = useScratch();
const GRAPH = 'examples/graphs/deferred.json';
const HOSTILE = '<img src=x onerror=alert(1)>"\\ \u001b[2J\u009b31m\u202e\nforged line';

const frame = buildCapture((gpu) => {
  const [color, unused] = [gpu.texture('color'), gpu.texture(HOSTILE)];
  return () =>
    gpu.show(gpu.render('scene', { clear: [color] }), gpu.render(HOSTILE, { clear: [unused] }), (canvas) =>
      gpu.render('tonemap', { clear: [canvas], read: [color] }),
    );
});
const bytes = await fileOf(frame);
const file = (name, contents) => (writeFileSync(scratch(name), contents), scratch(name));
const CAPTURE = file('frame.pgcap', bytes);
const analyze = async (...args) => (await passgraph(['analyze', ...args, '--json'])).json;
const culled = ({ passes }) => [...new Set(passes.filter((pass) => pass.culled).map(({ label }) => label))];

describe.concurrent('analyze', () => {
  test('gives the fields of the contract', async () => {
    const analysis = await analyze(CAPTURE);
    expect(analysis.passes.slice(0, 3)).toEqual([
      { id: 0, frame: 0, label: 'scene', kind: 'render', culled: false, queue: 'graphics' },
      { id: 1, frame: 0, label: HOSTILE, kind: 'render', culled: true, queue: null },
      { id: 2, frame: 0, label: 'tonemap', kind: 'render', culled: false, queue: 'graphics' },
    ]);
    const color = analysis.resources.find(({ label }) => label === 'color');
    expect(color).toEqual({ id: expect.any(Number), label: 'color', bytes: expect.any(Number), transient: true });
    expect(analysis.edges).toContainEqual({ from: 0, to: 2, resource: color.id, hazard: 'RAW' });
    expect(analysis).toMatchObject({ order: [0, 2, 3, 5], fences: [], violations: [] });
    expect(Object.keys(analysis.memory).sort()).toEqual(['lowerBound', 'placed', 'pooled', 'recorded']);
    expect(analysis.findings).toMatchObject([{ rule: 'dead-pass', passes: [1, 4], message: expect.any(String) }]);
  });

  test('orders a graph by its edges, and fences those that cross queues', async () => {
    const { passes, order, edges, fences } = await analyze(GRAPH);
    const steps = fences.map(({ signal, wait }) => [signal, wait]);
    for (const [at, id] of order.entries()) {
      steps.push([id, order.slice(at + 1).find((other) => passes[other].queue === passes[id].queue)]);
    }
    const reaches = (from, to) => from === to || steps.some(([a, b]) => a === from && reaches(b, to));
    const live = edges.filter(({ from, to }) => !passes[from].culled && !passes[to].culled);
    expect(fences.length).toBeGreaterThan(0);
    expect(live.filter(({ from, to }) => !reaches(from, to))).toEqual([]);
  });

  test.each([
    [[], (plan) => expect(culled(plan)).toEqual(['overdraw view'])],
    [['--no-cull'], (plan) => expect(culled(plan)).toEqual([])],
    [['--pass', 'overdraw view=never-cull'], (plan) => expect(culled(plan)).toEqual([])],
    [['--resource', 'overdraw=extracted'], (plan) => expect(culled(plan)).toEqual([])],
    [['--async', 'off'], ({ fences }) => expect(fences).toEqual([])],
    [['--target=webgpu'], ({ passes }) => expect(new Set(passes.map(({ queue }) => queue)).size).toBe(2)],
    [['--no-alias', '--no-cull'], ({ memory }) => expect(memory.pooled).toBe(memory.recorded)],
    [['--no-cull', '--no-merge'], ({ merges }) => expect(merges).toEqual([])],
    [['--no-split'], ({ barriers }) => expect(barriers.split).toBe(0)],
  ])('%j', async (flags, check) => check(await analyze(GRAPH, ...flags)));

  test.each([
    [['--fail-on', 'error'], 0],
    [['--fail-on', 'warning'], 1],
    [['--fail-on', 'warning', '--mute', 'dead-pass'], 0],
    [['--max-passes', '3'], 0],
    [['--max-passes', '2'], 1],
    [['--max-transient-bytes', '1GiB'], 0],
    [['--max-transient-bytes', '16'], 1],
  ])('%j exits %i', async (flags, status) => {
    expect((await passgraph(['analyze', CAPTURE, ...flags])).status).toBe(status);
  });

  test.each([['--explain'], ['--json']])('keeps a label as text with %s', async (flag) => {
    const { stdout } = await passgraph(['analyze', CAPTURE, flag]);
    expect(stdout).toContain('\\u001b[2J\\u009b31m\\u202e');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    expect(stdout).not.toMatch(/^forged/m);
  });

  test('reads back its own export, and a graph in UTF-16, with no extension', async () => {
    await passgraph(['export', CAPTURE, '--format', 'graph', '-o', scratch('graph')]);
    const wide = file('wide', Buffer.from(`\ufeff${readFileSync(scratch('graph'), 'utf8')}`, 'utf16le'));
    const [original, ...exported] = await Promise.all([CAPTURE, scratch('graph'), wide].map((path) => analyze(path)));
    for (const { passes, edges, order, memory } of exported)
      expect(original).toMatchObject({ passes, edges, order, memory });
  });
});

describe.concurrent('bad input', () => {
  test.each([
    [[], /No command/],
    [['constructor'], /"constructor" is not a command/],
    [['analyze'], /Usage: passgraph analyze F/],
    [['analyze', CAPTURE, '--cull'], /no flag --cull/],
    [['analyze', CAPTURE, '--target'], /--target needs a value/],
    [['analyze', CAPTURE, '--target', 'vulkan', '--json'], /--target should be one of webgpu, desktop, tiler/],
    [['analyze', scratch('none.pgcap')], /none.pgcap: no such file/],
    [['analyze', scratch()], /is a folder/],
    [['analyze', file('empty.pgcap', '')], /is empty/],
    [['analyze', file('cut.pgcap', bytes.subarray(0, 100))], /cut.pgcap: The capture is truncated/],
    [['analyze', file('text.pgcap', 'Dear reader')], /not a Passgraph capture/],
    [['analyze', file('bad.json', '{"passes": [')], /bad.json: .*JSON/],
    [['verify', CAPTURE, '--force-cull', 'tone'], /No pass has the label "tone". Near it: "tonemap"/],
    [['verify', GRAPH], /is a graph.*needs a capture/],
    [['export', CAPTURE, '--format', 'dot', '-o', CAPTURE], /is also the input/],
    [['export', CAPTURE, '--format', 'dot', '-o', scratch('no/such.dot')], /no such file/],
    [['capture', 'nowhere.html', '-o', scratch('out.pgcap')], /neither a file nor a URL/],
    [['capture', GRAPH, '-o', scratch('out.pgcap'), '--frames', '0'], /--frames should be a whole number from 1/],
  ])('%j', async (args, cause) => expectRefusal(await passgraph(args), cause));

  test('a browser setting that names no program', async () => {
    const result = await passgraph(['verify', CAPTURE], { env: { PASSGRAPH_BROWSER: scratch('chrome') } });
    expectRefusal(result, /PASSGRAPH_BROWSER names .*chrome, which is not a program/);
  });

  test('a failed export leaves the old file as it was', async () => {
    const old = file('old.html', 'kept');
    expectRefusal(await passgraph(['export', GRAPH, '--format', 'html', '-o', old]), /needs a capture/);
    expect(readFileSync(old, 'utf8')).toBe('kept');
    expect(readdirSync(scratch()).filter((name) => name.startsWith('.old'))).toEqual([]);
  });
});
