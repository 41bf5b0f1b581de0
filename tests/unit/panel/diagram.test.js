import { describe, expect, test } from 'vitest';
import { reachabilityOf } from '../../../core/compiler/reachability.ts';
import { fitting, revealing, toDrawing, visibleArea, zoomed } from '../../../panels/graph/camera.ts';
import { diagramOf } from '../../../panels/graph/diagram.ts';
import { intersects, layOut } from '../../../panels/graph/layout.ts';
import { relationsTo } from '../../../panels/graph/relations.ts';
import { compute, graphOf, idsOf, randomGraph, render, upload } from '../../support/graphs.js';

const SETTINGS = { frame: 0, folding: 'auto', folded: new Map(), showUploads: false, lines: 'flow' };
const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

const draw = (graph, changes) => diagramOf(graph, { ...SETTINGS, ...changes });
const labels = ({ boxes }) => boxes.map(({ label }) => label);
const lines = (diagram) => diagram.lines.map(({ from, to }) => `${labels(diagram)[from]} > ${labels(diagram)[to]}`);

describe('a diagram', () => {
  const graph = graphOf([
    upload('camera', { write: ['view'] }),
    upload('unused', { write: ['spare'] }),
    render('scene', { clear: ['colour'], read: ['view'] }),
    render('blur x', { clear: ['half'], read: ['colour'], groups: ['post', 'blur'] }),
    render('blur y', { clear: ['soft'], read: ['half'], groups: ['post', 'blur'] }),
    render('tonemap', { clear: ['canvas'], read: ['soft', 'colour'], groups: ['post'] }),
  ]);
  const ids = idsOf(graph);

  test('folds an upload into its first reader, and still shows one that nothing reads', () => {
    const diagram = draw(graph);
    expect(labels(diagram)).toEqual(['scene', 'blur x', 'blur y', 'tonemap', '1 other upload']);
    expect(diagram.boxes[0].uploads).toEqual([ids.camera]);
    expect(labels(draw(graph, { showUploads: true })).slice(0, 3)).toEqual(['camera', 'unused', 'scene']);
  });

  test('opens nested debug groups one level at a time', () => {
    const closed = draw(graph, { folding: 'all' });
    expect(lines(closed)).toEqual(['scene > post']);
    const opened = draw(graph, { folding: 'all', folded: new Map([[closed.boxes[1].fold.key, false]]) });
    expect(lines(opened)).toEqual(['scene > blur', 'blur > tonemap', 'scene > tonemap']);
  });

  test('drops a line that others imply only when asked for the fewest', () => {
    expect(lines(draw(graph))).toContain('scene > tonemap');
    expect(lines(draw(graph, { lines: 'fewest' }))).toEqual(['scene > blur x', 'blur x > blur y', 'blur y > tonemap']);
  });

  test('folds a mip chain by itself', () => {
    const mips = [1, 2, 3].map((mip) =>
      render(`down ${mip}`, { clear: [`bloom[${mip}:${mip + 1}]`], read: [`bloom[${mip - 1}:${mip}]`] }),
    );
    const chain = graphOf([compute('seed', { write: ['data'] }), ...mips], { resources: { bloom: { mips: 4 } } });
    expect(draw(chain).boxes.map(({ label, fold }) => [label, fold?.kind])).toEqual([
      ['seed', undefined],
      ['bloom', 'mip chain'],
    ]);
  });
});

describe.each(SEEDS)('random graph %i', (seed) => {
  const graph = randomGraph(seed, { passes: 60 });
  const { reaches } = reachabilityOf(graph.passes.length, graph.edges);

  test('keeps every order with the fewest lines', () => {
    const diagram = draw(graph, { frame: 'all', folding: 'none', showUploads: true, lines: 'fewest' });
    const drawn = reachabilityOf(diagram.boxes.length, diagram.lines);
    expect(graph.edges.filter(({ from, to }) => !drawn.reaches(from, to))).toEqual([]);
  });

  test('has each pass of the frame in one box, no boxes that meet, and no line through a box', () => {
    const direction = seed % 2 ? 'down' : 'right';
    const diagram = draw(graph, { lines: 'all', folding: seed % 3 ? 'auto' : 'all' });
    const held = diagram.boxes.flatMap(({ passes, uploads }) => [...passes, ...uploads]).sort((a, b) => a - b);
    expect(held).toEqual(graph.passes.filter(({ frame }) => frame === 0).map(({ id }) => id));

    const { boxes, routes } = layOut(diagram, direction);
    expect(boxes.filter((box) => boxes.some((other) => other !== box && intersects(box, other)))).toEqual([]);
    const axis = direction === 'down' ? 'y' : 'x';
    const touched = (point) => boxes.findIndex((box) => intersects(box, { ...point, width: 0, height: 0 }));
    diagram.lines.forEach(({ from, to }, line) => {
      const { points } = routes[line];
      expect(points.map(touched)).toEqual([from, ...Array(points.length - 2).fill(-1), to]);
      expect(points.at(-1)[axis]).toBeGreaterThan(points[0][axis]);
    });
  });

  test('tells ancestors, descendants and passes that may overlap as the compiler does', () => {
    const chosen = graph.passes.length >> 1;
    const expected = graph.passes.map(({ id }) =>
      id === chosen ? 'self' : reaches(id, chosen) ? 'ancestor' : reaches(chosen, id) ? 'descendant' : 'free',
    );
    expect(relationsTo(graph, chosen)).toEqual(expected);
  });
});

test('a thousand independent passes make a block and not one endless row', () => {
  const { bounds } = layOut({ boxes: Array.from({ length: 1000 }), lines: [] }, 'down');
  expect(bounds.width / bounds.height).toBeLessThan(4);
});

test('the camera zooms about the pointer, and reveals a box that is out of view', () => {
  const view = { width: 400, height: 300 };
  const camera = fitting({ x: 0, y: 0, width: 720, height: 200 }, view);
  const pointer = { x: 100, y: 50 };
  expect(camera.scale).toBe(0.5);
  expect(toDrawing(zoomed(camera, 2, pointer, 0.1), pointer)).toEqual(toDrawing(camera, pointer));
  const far = { x: 5000, y: -900, width: 10, height: 10 };
  expect(intersects(visibleArea(revealing(camera, far, view), view), far)).toBe(true);
});
