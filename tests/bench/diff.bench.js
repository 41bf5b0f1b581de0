import { expect, test } from 'vitest';
import { formatMs } from '../../core/text.ts';
import { largeCapture } from '../support/captures.js';
import { against, bundled, timeInTurn } from '../support/timing.js';

test.each([
  ['1,000 labelled passes of one draw', { draws: 1000 }],
  ['1,000 unlabelled passes of one draw', { draws: 1000, labels: false }],
  ['1,000 labelled passes, 6,000 draws', {}],
  ['1,000 unlabelled passes, 6,000 draws', { labels: false }],
])('a structural diff of %s', async (title, options) => {
  const { compile, diffCaptures, reconstruct } = await bundled('core/index.ts');
  const [a, b] = [1, 0.5]
    .map((tint) => largeCapture({ ...options, tint }))
    .map((capture) => ({ capture, graph: reconstruct(capture) }));
  expect(diffCaptures(a, b).changed).toHaveLength(1);
  const ms = timeInTurn(
    { compile: () => compile(b.graph), diff: () => diffCaptures(a, b), reconstruct: () => reconstruct(b.capture) },
    15,
  );
  console.log(
    `${title}: diff ${formatMs(ms.diff)}, compile ${formatMs(ms.compile)}, ${against(ms.diff / ms.compile, 3)}; ` +
      `reconstructing the graph takes ${formatMs(ms.reconstruct)}`,
  );
});
