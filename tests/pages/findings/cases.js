import { BUGS } from './bugs.js';
import { CALLS } from './calls.js';
import { ERRORS } from './errors.js';
import { kitFor } from './kit.js';
import { WASTE } from './waste.js';

export const CASES = { ...BUGS, ...ERRORS, ...WASTE, ...CALLS };

/** A window of two frames, and a watch of four. */
export const FRAMES = 6;

export async function play({ device, frame, start }, { rule, name }) {
  const { page, late } = CASES[rule][name];
  const kit = kitFor(device);
  const draw = page(kit);
  if (late) start();
  for (let index = 0; index < FRAMES; index++) {
    await draw(index);
    kit.submit();
    frame();
  }
}
