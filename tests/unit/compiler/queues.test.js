import { describe, expect, test } from 'vitest';
import { whyNotMove } from '../../../core/compiler/moves.ts';
import { FENCE_MS } from '../../../core/compiler/targets.ts';
import { compute, copy, graphOf, labelsOf, render, upload } from '../../support/graphs.js';
import { planned } from './planned.js';

const ASYNC = { queue: 'async' };

/** Shadows are bound by geometry, and independent of ambient occlusion. */
const deferred = (ssao = {}, shadows = {}) =>
  graphOf([
    render('gbuffer', { clear: ['normals'], ms: 1 }),
    compute('ssao', { read: ['normals'], overwrite: ['ao'], ms: 1, ...ssao }),
    render('shadows', { clear: ['depth'], ms: 2, ...shadows }),
    render('light', { read: ['ao', 'depth'], clear: ['canvas'], ms: 1 }),
  ]);

describe('async work', () => {
  test('auto overlaps a dispatch with independent raster work', () => {
    const { plan, queue, fences, why } = planned(deferred());
    expect(queue('ssao')).toBe('compute');
    expect(why('ssao', 'queues')).toContain(
      'it can overlap "shadows" (bound by geometry, while it is bound by shading)',
    );
    expect(fences).toEqual(['gbuffer > ssao', 'ssao > light']);
    expect(plan.timeline.frameMs).toBeLessThan(4.5);
    expect(plan.timeline.recordedFrameMs).toBe(5);
  });

  test('small work does not pay for a fence, but a chain of it does', () => {
    expect(planned(deferred({ ms: 0.05 })).why('ssao', 'queues')).toBe(
      'stays on graphics: 0.05 ms is below the fence cost',
    );
    const chain = graphOf([
      ...[0, 1, 2, 3, 4, 5].map((at) => compute(`sort ${at}`, { [at ? 'readWrite' : 'overwrite']: ['keys'], ms: 0.1 })),
      render('shadows', { clear: ['depth'], ms: 2 }),
      render('light', { read: ['keys', 'depth'], clear: ['canvas'] }),
    ]);
    expect(planned(chain).fences).toEqual(['sort 5 > light']);
  });

  test('work with nothing to overlap stays', () => {
    expect(planned(deferred({}, { read: ['ao'] })).why('ssao', 'queues')).toMatch(/must run before it or after it/);
  });

  test('manual moves only what is flagged, and off moves nothing', () => {
    expect(planned(deferred(), { async: 'manual' }).queue('ssao')).toBe('graphics');
    expect(planned(deferred({ ms: 0.01, flags: ASYNC }), { async: 'manual' }).queue('ssao')).toBe('compute');
    expect(planned(deferred({ flags: ASYNC }), { async: 'off' }).queue('ssao')).toBe('graphics');
    expect(planned(deferred({ flags: { queue: 'graphics' } })).queue('ssao')).toBe('graphics');
    expect(planned(deferred({ flags: ASYNC }), { target: 'webgpu' }).fences).toEqual([]);
  });

  test('a render pass cannot go async, whatever its flag', () => {
    const { why } = planned(deferred({}, { flags: ASYNC }));
    expect(why('shadows', 'queues')).toBe('stays on graphics: a compute queue cannot rasterize');
  });

  test('a large transfer goes to the copy queue, and its resource changes owner', () => {
    const graph = graphOf(
      [
        upload('stream', { overwrite: ['mesh'] }),
        render('shadows', { clear: ['depth'], ms: 4 }),
        render('draw', { read: ['mesh:vertex', 'depth'], clear: ['canvas'] }),
      ],
      { resources: { mesh: { bytes: 32 << 20 } } },
    );
    const { plan, queue, id } = planned(graph);
    expect(queue('stream')).toBe('copy');
    expect(plan.barriers.filter(({ kind }) => kind === 'ownership')).toMatchObject([
      { resource: id.mesh, before: id.draw, from: ['copy-destination'], to: ['vertex'] },
    ]);
  });

  test('an illegal move says why', () => {
    const graph = deferred();
    const { plan, id } = planned(graph);
    const why = (pass, queue, options) =>
      whyNotMove(graph, options ? planned(graph, options).plan : plan, id[pass], queue);
    expect([why('ssao', 0), why('ssao', 1), why('shadows', 1, { target: 'tiler' })]).toEqual([null, null, null]);
    expect(why('ssao', 2)).toBe('"ssao" cannot move: a copy queue cannot run shaders.');
    expect(why('shadows', 1)).toBe('"shadows" cannot move: a compute queue cannot rasterize.');
    expect(why('ssao', 1, { async: 'off' })).toMatch(/async is off/);
    expect(why('ssao', 1, { target: 'webgpu' })).toMatch(/has one queue/);
  });
});

describe('fences', () => {
  const graph = graphOf([
    render('draw', { clear: ['a'] }),
    compute('filter', { read: ['a'], overwrite: ['b'], flags: ASYNC }),
    copy('pack', { read: ['a', 'b'], overwrite: ['c'], flags: ASYNC }),
    render('show', { read: ['b', 'c'], clear: ['canvas'] }),
  ]);

  test('are reduced through a third queue', () => {
    const { plan, fences } = planned(graph, { async: 'manual' });
    expect(fences).toEqual(['draw > filter', 'filter > pack', 'pack > show']);
    expect(plan.fencesBeforeReduction).toBe(5);
    expect(planned(graph, { async: 'manual', reduceFences: false }).fences).toHaveLength(5);
  });

  test('count up on each queue', () => {
    const frames = graphOf(
      [compute('fill', { overwrite: ['a'], flags: ASYNC }), render('show', { read: ['a'], clear: ['canvas'] })],
      { frames: 2 },
    );
    expect(planned(frames).plan.fences).toEqual([
      { signal: 0, wait: 1, value: 1 },
      { signal: 1, wait: 2, value: 1 },
      { signal: 2, wait: 3, value: 2 },
    ]);
  });
});

describe('the simulator', () => {
  const timed = (graph, options) => {
    const { plan, id } = planned(graph, options);
    return { ...plan.timeline, of: (label) => plan.timeline.passes.find(({ pass }) => pass === id[label]) };
  };

  test('starts a pass a fence after what it waits for, and finds the critical path', () => {
    const graph = deferred({ ms: 4, flags: ASYNC });
    const { of, criticalPath } = timed(graph);
    expect(of('ssao').start).toBeCloseTo(1 + FENCE_MS);
    expect(of('light').start).toBeCloseTo(of('ssao').end + FENCE_MS);
    expect(labelsOf(graph, criticalPath)).toEqual(['gbuffer', 'ssao', 'light']);
    expect(timed(deferred({ ms: 0.3, flags: ASYNC })).criticalPath).toEqual([0, 2, 3]);
  });

  test('like work contends more than unlike work', () => {
    const like = timed(deferred({ flags: ASYNC }, { clear: ['depth', 'moments'] }));
    const unlike = timed(deferred({ flags: ASYNC }));
    expect([like.of('shadows').bound, unlike.of('shadows').bound]).toEqual(['shading', 'geometry']);
    expect(like.frameMs).toBeGreaterThan(unlike.frameMs + 0.3);
  });

  test('work of low priority is slowed more', () => {
    const endWith = (priority) => timed(deferred({ flags: { ...ASYNC, priority } })).of('ssao').end;
    expect(endWith('default')).toBeGreaterThan(endWith('high'));
  });

  test('takes a measured time over a given one, and estimates the rest', () => {
    const { passes } = timed(deferred({ ms: undefined }), { async: 'off', times: { 0: 3 } });
    expect(passes.map(({ source }) => source)).toEqual(['measured', 'estimated', 'given', 'given']);
    expect(passes[0].end).toBe(3);
    expect(passes[1].end).toBeGreaterThan(3);
  });
});

describe('the tiler', () => {
  const frame = (passes, frames = 2) => graphOf(passes, { frames });
  const post = [
    compute('bloom', { read: ['hdr'], overwrite: ['glow'], ms: 3 }),
    render('tonemap', { read: ['hdr', 'glow'], clear: ['canvas'], ms: 1 }),
  ];
  const shadowed = [
    render('shadows', { clear: ['depth'], ms: 4 }),
    render('forward', { read: ['depth'], clear: ['hdr'], ms: 4 }),
    ...post,
  ];
  const idle = ({ timeline }) => timeline.bubbles.reduce((sum, { start, end }) => sum + end - start, 0);

  test('finds the bubble, and fills it with the next frame', () => {
    const graph = frame(shadowed);
    const off = planned(graph, { target: 'tiler', async: 'off' }).plan;
    const { plan, queue } = planned(graph, { target: 'tiler' });
    expect(off.timeline.bubbles.map(({ passes }) => labelsOf(graph, passes))).toEqual([['bloom'], ['bloom']]);
    expect(['forward', 'bloom', 'tonemap'].map(queue)).toEqual(['graphics', 'graphics-high', 'graphics-high']);
    expect(idle(plan)).toBeLessThan(idle(off) - 1);
    expect(plan.timeline.frameMs).toBeLessThan(off.timeline.frameMs - 1);
  });

  test('takes along an upload that only the tail reads, which would hold the next frame up', () => {
    const passes = [
      upload('set exposure', { overwrite: ['exposure'] }),
      ...shadowed.with(-1, { ...post[1], read: ['glow', 'exposure'] }),
    ];
    const { plan, id, queue } = planned(graphOf(passes, { frames: 2, resources: { exposure: { bytes: 16 } } }), {
      target: 'tiler',
    });
    const timed = (pass) => plan.timeline.passes.find((each) => each.pass === pass);
    expect(queue('set exposure')).toBe('graphics-high');
    expect(timed(id.shadows + passes.length).start).toBeLessThan(timed(id.bloom).end);
  });

  test('moves nothing where no frame follows', () => {
    const { why } = planned(frame(shadowed, 1), { target: 'tiler' });
    expect(why('bloom', 'queues')).toMatch(/the window has no next frame/);
  });

  test('double-buffers the resource that holds the next frame back, when asked', () => {
    const graph = frame([render('forward', { clear: ['hdr'], ms: 4 }), ...post], 3);
    const single = planned(graph, { target: 'tiler' });
    expect(single.whyResource('hdr', 'queues')).toMatch(/needs a second copy for the next frame's "forward"/);
    const { plan, id } = planned(graph, { target: 'tiler', doubleBuffer: true });
    expect(plan.doubleBuffered).toEqual([id.hdr]);
    expect(plan.timeline.frameMs).toBeLessThan(single.plan.timeline.frameMs - 1);
    expect(plan.memory.pooled - single.plan.memory.pooled).toBe(graph.resources[id.hdr].bytes);
    expect(plan.edges).toContainEqual({ from: id.tonemap, to: 6, resource: id.hdr, hazard: 'WAR', flow: false });
  });

  test('a priority flag picks the queue', () => {
    const passFlags = { 3: { priority: 'high' } };
    expect(planned(frame(shadowed), { target: 'tiler', async: 'manual', passFlags }).queue('tonemap')).toBe(
      'graphics-high',
    );
  });
});
