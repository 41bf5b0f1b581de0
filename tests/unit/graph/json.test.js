import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPlan } from '../../../core/checker/check.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { InputError } from '../../../core/errors.ts';
import { graphFromJson, graphToJson } from '../../../core/graph/json.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { buildCapture } from '../../support/captures.js';
import { randomGraph } from '../../support/graphs.js';

const EXAMPLE = readFileSync(new URL('../../../examples/graphs/deferred.json', import.meta.url), 'utf8');
const example = graphFromJson(EXAMPLE);
const SCREEN = { name: 'screen', size: [4, 4], canvas: true };
const withPass = (pass, ...resources) =>
  JSON.stringify({ resources: [SCREEN, ...resources], passes: [{ label: 'a', attachments: ['screen'], ...pass }] });

test('a graph written by hand gets its defaults, roots and edges', () => {
  const plan = compile(example);
  expect(checkPlan(example, plan)).toEqual([]);
  expect(example.passes.filter(({ id }) => plan.queueOf[id] === null).map(({ label }) => label)).toEqual([
    'overdraw view',
    'overdraw view',
  ]);
  expect(example.resources.filter(({ transient }) => !transient).map(({ label }) => label)).toEqual([
    'history',
    'screen',
  ]);
  expect(example.roots.map(({ kind, position }) => `${kind} ${position}`)).toEqual([
    'canvas 12',
    'canvas 24',
    'carried 24',
  ]);
  expect(example.passes.slice(10, 12).map(({ attachments }) => attachments[0].load)).toEqual(['clear', 'load']);
  expect(example.passes[3]).toMatchObject({ kind: 'compute', accesses: [{ usage: 'sampled' }, { mode: 'overwrite' }] });
});

test('a second writer adds to the first, and reading what one writes carries it on', () => {
  const graph = graphFromJson(
    JSON.stringify({
      resources: [
        { name: 'list', bytes: 64 },
        { name: 'state', bytes: 64 },
      ],
      passes: [
        { label: 'a', writes: ['list'] },
        { label: 'b', writes: ['list'] },
        { label: 'c', reads: ['list', 'state'], writes: ['state'] },
      ],
    }),
  );
  expect(compile(graph).order).toEqual([0, 1, 2]);
  expect(graph.resources.map(({ transient }) => transient)).toEqual([true, false]);
});

test('an exported graph reads back as it was, whatever its labels hold', () => {
  const graph = reconstruct(
    buildCapture((gpu) => {
      const [color, msaa] = [gpu.texture('__proto__'), gpu.texture('7', { sampleCount: 4 })];
      const depth = gpu.texture('7', { format: 'depth24plus-stencil8', sampleCount: 4 });
      const [data, querySet] = [
        gpu.buffer('"\u202e\u009b\n\ud800'),
        gpu.add('querySet', { queryType: 'timestamp', count: 4 }),
      ];
      return () => [
        gpu.writeBuffer(data, new Uint8Array(16), 16),
        gpu.show(
          gpu.compute('', { write: [data], timestampWrites: { querySet, endOfPassWriteIndex: 1 } }),
          gpu.render('</script>', { clear: [msaa, depth], discard: [msaa], resolve: color, read: [data] }),
          (canvas) => gpu.render('', { clear: [canvas], read: [color] }),
        ),
      ];
    }),
  );
  const text = graphToJson(graph);
  expect(text).not.toMatch(/[\u202e\u009b]/);
  expect(graphFromJson(new TextEncoder().encode(text))).toEqual(graph);
});

test.each([1, 2, 3])('random graph %i reads back', (seed) => {
  const graph = randomGraph(seed);
  expect(graphFromJson(graphToJson(graph))).toMatchObject(graph);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${EXAMPLE}`)],
  ['CRLF', Buffer.from(EXAMPLE.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', Buffer.from(`\ufeff${EXAMPLE}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${EXAMPLE}`, 'utf16le').swap16()],
  ['UTF-16LE and no mark', Buffer.from(EXAMPLE, 'utf16le')],
  ['UTF-16BE and no mark', Buffer.from(EXAMPLE, 'utf16le').swap16()],
])('a file with %s reads as the clean one does', (_, bytes) => expect(graphFromJson(bytes)).toEqual(example));

test.each(
  [
    ['', /is empty/],
    ['{\n"passes": [],\n}', /not valid JSON on line 3/],
    [Buffer.from(EXAMPLE, 'latin1'), /not valid UTF-8 text on line 21/],
    ['[1]', /not a frame graph/],
    ['{"version": 2, "passes": []}', /version 2.*Update/],
    ['['.repeat(100_000), /nests more than 16/],
    [new Uint8Array(2 ** 27 + 1), /too large/],
    ['{"passes": []}', /resources is missing/],
    [JSON.stringify({ resources: [], passes: Array(50_001).fill(0) }), /passes has more than 50,000/],
    [JSON.stringify({ ...JSON.parse(EXAMPLE), frames: 10_000 }), /frames would make more than/],
    [withPass({ raeds: [] }), /passes\[0\]\.raeds is not a known field.*reads/],
    [withPass({ ms: '2' }), /passes\[0\]\.ms should be number, not "2"/],
    [withPass({ reads: ['\u001b[2J'] }), /passes\[0\]\.reads\[0\] names "\\u001b\[2J", which is not among/],
    [
      withPass({ reads: [{ resource: 'screen', mip: 1 }] }),
      /reads\[0\] is empty or past the end of "screen", which has 1 mips/,
    ],
    [withPass({ reads: [{ resource: 'screen', offset: 1 }] }), /offset does not apply to a texture/],
    [withPass({}, SCREEN), /resources\[1\] repeats the name/],
    [withPass({}, { name: 't', size: [1], format: 'rgb8' }), /resources\[1\]\.format is "rgb8"/],
    [withPass({ attachments: [] }), /has no output/],
    [withPass({ rejected: 'dropped' }), /passes\[0\]\.rejected says that the pass never ran/],
    [
      JSON.stringify({ ...JSON.parse(EXAMPLE), edges: [{ from: 2, to: 3, resource: 'depth', hazard: 'RAW' }] }),
      /edges\[0\] does not follow/,
    ],
  ].map(([source, cause]) => ({ source, cause })),
)('bad input is refused: $cause', ({ source, cause }) => {
  expect(() => graphFromJson(source)).toThrow(cause);
});

test('a mangled graph is refused with a message, or compiles', () => {
  const values = fc.constantFrom(null, -1, 0, 1, 7, 1e300, '', 'depth', 'screen', 'load', true, [], {}, ['lit']);
  const places = (value, path = []) => [
    path,
    ...(value && typeof value === 'object'
      ? Object.entries(value).flatMap(([key, item]) => places(item, [...path, key]))
      : []),
  ];
  const sources = [EXAMPLE, graphToJson({ ...example, edges: [] })].map((text) =>
    fc.tuple(fc.constant(text), fc.constantFrom(...places(JSON.parse(text)).slice(1)), values),
  );
  fc.assert(
    fc.property(fc.oneof(...sources), ([text, path, value]) => {
      const json = JSON.parse(text);
      path.slice(0, -1).reduce((parent, key) => parent[key], json)[path.at(-1)] = value;
      try {
        compile(graphFromJson(JSON.stringify(json)));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
