import { openLibrary } from '../../../extension/library/library.ts';
import { captureHolding, entriesOf, noise } from '../../support/stored.js';

/** Saves a small capture, one that cannot fit, and a small one again. */
export async function overfill() {
  const library = openLibrary();
  const contents = noise(4096, 1);
  const { id } = await library.save(captureHolding([contents]), 'before');
  const message = await library.save(captureHolding([contents, noise(2 ** 24, 2)]), 'too large').catch(String);
  await library.save(captureHolding([noise(4096, 3)]), 'after');
  const [loaded] = (await library.load(id)).blobs;
  return {
    message,
    names: (await entriesOf(library)).map(({ name }) => name),
    isWhole: loaded.join() === contents.join(),
  };
}
