export type Bytes = Uint8Array<ArrayBuffer>;

/** Hands out a stream of chunks in pieces of the sizes that its caller asks for. */
export interface ByteReader {
  /** Gives the count of bytes filled, which is short only where the source has ended. */
  fill(target: Uint8Array): Promise<number>;
}

export function byteReader(next: () => Promise<Uint8Array | undefined> | Uint8Array | undefined): ByteReader {
  let rest: Uint8Array = new Uint8Array(0);
  return {
    async fill(target) {
      let filled = 0;
      while (filled < target.length) {
        if (rest.length === 0) {
          const chunk = await next();
          if (!chunk) break;
          rest = chunk;
        }
        const count = Math.min(rest.length, target.length - filled);
        target.set(rest.subarray(0, count), filled);
        rest = rest.subarray(count);
        filled += count;
      }
      return filled;
    },
  };
}

export function streamOf(bytes: Bytes): ReadableStream<Bytes> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
}

export function streamReader(reader: ReadableStreamDefaultReader<Uint8Array>): ByteReader {
  return byteReader(async () => (await reader.read()).value);
}
