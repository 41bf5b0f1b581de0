import { InputError } from '../../core/errors.ts';
import type { CaptureOptions } from './recorder.ts';

export const DEFAULT_CAPTURE_OPTIONS: Required<CaptureOptions> = {
  frames: 2,
  watch: 8,
  skip: 0,
  timeoutMs: 15_000,
  quietMs: 2000,
  sourceMaps: true,
};

/** Fills in the defaults and refuses what makes no sense. */
export function settleOptions(given: Partial<CaptureOptions>): Required<CaptureOptions> {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = { ...DEFAULT_CAPTURE_OPTIONS, ...Object.fromEntries(defined) };
  const refuse = (name: keyof CaptureOptions, wanted: string) => {
    throw new InputError(`The capture option "${name}" must be ${wanted}, not ${String(options[name])}.`);
  };
  for (const [name, least] of [
    ['frames', 1],
    ['watch', 0],
    ['skip', 0],
  ] as const) {
    if (!Number.isInteger(options[name]) || options[name] < least) refuse(name, `a whole number from ${least} up`);
  }
  for (const name of ['timeoutMs', 'quietMs'] as const) {
    if (typeof options[name] !== 'number' || !(options[name] > 0)) refuse(name, 'a number above 0');
  }
  return options;
}
