export { debug } from '../../../capture/replay/debug.ts';
export { readVersion } from '../../../capture/replay/inspect.ts';
export { scanNonFinite } from '../../../capture/replay/non-finite.ts';
export { Stepper } from '../../../capture/replay/stepper.ts';
export { thumbnails } from '../../../capture/replay/thumbnails.ts';
export { texelAt } from '../../../core/texels/decode.ts';

/** The id of the first pass or resource with this label. */
export const idOf = (list, label) => list.findIndex((item) => item.label === label);
