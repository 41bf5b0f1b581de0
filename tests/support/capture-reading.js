/** Looks things up in a `Capture`, for assertions. */

export function opsOf(frames, op) {
  return [frames].flat().flatMap((frame) => frame.ops.filter((each) => each.op === op));
}

/** The commands of the command encoders, in queue order. */
export function commandsOf(frames) {
  return opsOf(frames, 'submit').flatMap(({ buffers }) => buffers.flatMap(({ commands }) => commands));
}

export function passesOf(frames) {
  return commandsOf(frames).filter(({ op }) => op.endsWith('Pass'));
}

/** The labels of the passes of each frame. */
export function passLabels(frames) {
  return frames.map((frame) => passesOf(frame).map(({ label }) => label));
}

export function labelled(capture, label) {
  const found = capture.objects.filter((object) => object.label === label);
  if (found.length !== 1) throw new Error(`${found.length} objects have the label "${label}".`);
  return found[0];
}

export function wordsOf(capture, { data }) {
  return [...new Uint32Array(capture.blobs[data].slice().buffer)];
}

/** The words of an object's `initial` or `final` contents, or undefined where it has none. */
export function wordsIn(capture, list, label) {
  const { id } = labelled(capture, label);
  const contents = capture[list].find(({ object }) => object === id);
  return contents && wordsOf(capture, contents);
}
