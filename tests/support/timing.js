/** For benchmarks of code that needs no GPU. */

import { bundle } from '../../scripts/bundle.js';
import { ROOT } from './server.js';

/** The test runner turns each use of an import into a property lookup, so the code is timed as it ships: bundled. */
export async function bundled(path) {
  return new Function(`${await bundle(`${ROOT}/${path}`, { format: 'iife', name: 'bundled' })}; return bundled;`)();
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const against = (ratio, target) =>
  `${ratio.toFixed(ratio < 2 ? 3 : 1)}× (target ≤ ${target}×${ratio > target ? ', MISSED' : ''})`;

/** The median milliseconds of each piece of work. They take turns, so that a slow spell of the machine hits all alike. */
export function timeInTurn(works, rounds) {
  const times = Object.keys(works).map(() => []);
  for (let round = -Math.ceil(rounds / 3); round < rounds; round++) {
    Object.values(works).forEach((work, index) => {
      const start = performance.now();
      work();
      if (round >= 0) times[index].push(performance.now() - start);
    });
  }
  return Object.fromEntries(Object.keys(works).map((name, index) => [name, median(times[index])]));
}
