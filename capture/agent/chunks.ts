/** Cuts byte arrays into even chunks and joins them again, with no second copy of the whole at either end. */

/** Far below the limit of an extension message, also as base64. */
export const CHUNK_BYTES = 2 ** 20;

/** Empties `parts` as it goes, so that what was sent can be collected. */
export function* cutChunks(parts: Uint8Array[]): Generator<Uint8Array<ArrayBuffer>, undefined> {
  let left = parts.reduce((sum, part) => sum + part.length, 0);
  let chunk = new Uint8Array(Math.min(left, CHUNK_BYTES));
  let filled = 0;
  parts.reverse();
  for (let rest = parts.pop(); rest; rest = parts.pop()) {
    while (rest.length > 0) {
      const piece = rest.subarray(0, chunk.length - filled);
      chunk.set(piece, filled);
      rest = rest.subarray(piece.length);
      filled += piece.length;
      left -= piece.length;
      if (filled < chunk.length) continue;
      yield chunk;
      chunk = new Uint8Array(Math.min(left, CHUNK_BYTES));
      filled = 0;
    }
  }
}

export interface ChunkJoiner {
  readonly total: number;
  readonly parts: readonly Uint8Array<ArrayBuffer>[];
  /** Gives the count of bytes so far. */
  add(chunk: Uint8Array): number;
}

/** A part is allocated when its turn comes, so a sender that only claims large sizes costs little. */
export function joinChunks(sizes: readonly number[]): ChunkJoiner {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let filled = 0;
  let received = 0;
  return {
    total,
    parts,
    add(chunk) {
      if (chunk.length !== Math.min(CHUNK_BYTES, total - received)) throw new Error('a chunk has the wrong size');
      received += chunk.length;
      for (let rest = chunk; ;) {
        const part = parts.at(-1) ?? new Uint8Array();
        const piece = rest.subarray(0, part.length - filled);
        part.set(piece, filled);
        filled += piece.length;
        rest = rest.subarray(piece.length);
        const next = sizes[parts.length];
        if (filled < part.length || next === undefined) return received;
        parts.push(new Uint8Array(next));
        filled = 0;
      }
    },
  };
}
