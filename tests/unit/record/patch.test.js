import { expect, test } from 'vitest';
import { patchOf } from '../../../capture/record/patch.ts';

function patched() {
  class Pass {
    draw(count) {
      return `${count}`;
    }
  }
  const tag = (name) => patchOf(Pass.prototype, 'draw', (inner) => (count) => `${name}(${inner(count)})`);
  return { Pass, ours: tag('ours'), theirs: tag('theirs') };
}

test('a patch looks like the method, and lifts without a trace', () => {
  const { Pass, ours } = patched();
  const before = Object.getOwnPropertyDescriptor(Pass.prototype, 'draw');
  ours.apply();
  expect([new Pass().draw(3), Pass.prototype.draw.name, Pass.prototype.draw.length]).toEqual(['ours(3)', 'draw', 1]);
  ours.lift();
  expect(Object.getOwnPropertyDescriptor(Pass.prototype, 'draw')).toEqual(before);
});

test('a patch that another has wrapped neither removes that one nor is applied twice', () => {
  const { Pass, ours, theirs } = patched();
  ours.apply();
  theirs.apply();
  ours.lift();
  ours.apply();
  expect(new Pass().draw(3)).toBe('theirs(ours(3))');
});
