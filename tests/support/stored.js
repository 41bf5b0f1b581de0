import { buildCapture } from './captures.js';

/** Bytes that do not compress, the same for the same seed. */
export function noise(length, seed) {
  let state = seed * 2654435761 + 1;
  return Uint8Array.from({ length }, () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 24);
}

/** A capture of one pass, with a buffer for each of these contents. */
export function captureHolding(contents, meta = {}) {
  const capture = buildCapture((gpu) => {
    const read = contents.map((data, index) => gpu.buffer(`input ${index}`, data.length, { data }));
    return () => gpu.show((canvas) => gpu.render('draw', { clear: [canvas], read }));
  });
  return { ...capture, meta: { ...capture.meta, ...meta } };
}

export function entriesOf(library) {
  return new Promise((resolve) => {
    const end = library.entries((entries) => (end(), resolve(entries)));
  });
}
