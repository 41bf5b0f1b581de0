/** Takes a capture apart into pieces named by their hash, and puts it together again. */

import type { Capture } from '../../core/capture/capture.ts';
import { streamOf, type Bytes } from '../../core/pgcap/bytes.ts';
import { corrupt } from '../../core/pgcap/format.ts';
import { parseManifest, type Manifest } from '../../core/pgcap/schema.ts';
import type { Task } from '../../core/task.ts';
import { toBase64 } from '../../core/base64.ts';
import { exactJson } from '../../core/json.ts';
import type { Part, Recipe } from './database.ts';

/** Bounds the copies that hashing and storing make, and lets a buffer that changed in part share the rest. */
export const PIECE_BYTES = 2 ** 20;
/** Below this, the hash and its two records cost about as much as sharing saves. */
export const SMALL_BLOB_BYTES = 512;

const isSmall = (size: number) => size < SMALL_BLOB_BYTES;

/** `pieces` are views of the capture's own bytes, in the order of `recipe.hashes`. */
export async function takeApart(capture: Capture, task: Task): Promise<{ recipe: Recipe; pieces: Bytes[] }> {
  const encoder = new TextEncoder();
  const shaders = capture.objects.flatMap((object) =>
    object.type === 'shaderModule' ? [encoder.encode(object.code)] : [],
  );
  const large = capture.blobs.filter(({ length }) => !isSmall(length));
  const total = [...shaders, ...large].reduce((sum, { length }) => sum + length, 0);
  const indices = new Map<string, number>();
  const pieces: Bytes[] = [];
  let done = 0;

  async function cut(wholes: readonly Bytes[]): Promise<Part[]> {
    const parts: Part[] = [];
    for (const whole of wholes) {
      const part: number[] = [];
      for (let at = 0; at < whole.length; at += PIECE_BYTES) {
        task.signal?.throwIfAborted();
        const piece = whole.subarray(at, at + PIECE_BYTES);
        const hash = await hashOf(piece);
        const index = indices.get(hash) ?? pieces.push(piece) - 1;
        indices.set(hash, index);
        part.push(index);
        task.onProgress?.({ stage: 'Hashing contents', done: (done += piece.length), total });
      }
      parts.push(part);
    }
    return parts;
  }

  const manifest: Manifest = {
    ...capture,
    objects: capture.objects.map((object) => (object.type === 'shaderModule' ? { ...object, code: '' } : object)),
    blobs: capture.blobs.map(({ length }) => length),
  };
  const recipe: Recipe = {
    manifest: await deflate(encoder.encode(exactJson(manifest))),
    smallBlobs: await deflate(join(capture.blobs.filter(({ length }) => isSmall(length)))),
    shaders: await cut(shaders),
    largeBlobs: await cut(large),
    hashes: [...indices.keys()],
  };
  return { recipe, pieces };
}

export async function putTogether(
  recipe: Recipe,
  readPiece: (hash: string) => Promise<Bytes>,
  task: Task,
): Promise<Capture> {
  const total = [...recipe.shaders, ...recipe.largeBlobs].reduce((sum, part) => sum + part.length, 0);
  let done = 0;

  async function gather(parts: readonly Part[]): Promise<Bytes[]> {
    const wholes: Bytes[] = [];
    for (const part of parts) {
      const pieces: Bytes[] = [];
      for (const index of part) {
        task.signal?.throwIfAborted();
        pieces.push(await readPiece(recipe.hashes[index] ?? ''));
        task.onProgress?.({ stage: 'Reading from the library', done: ++done, total });
      }
      wholes.push(join(pieces));
    }
    return wholes;
  }

  // The pieces come first, since the transaction that reads them ends at the first other `await`.
  const shaders = (await gather(recipe.shaders)).values();
  const large = (await gather(recipe.largeBlobs)).values();
  const small = await inflate(recipe.smallBlobs);
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const manifest = parseManifest(JSON.parse(decoder.decode(await inflate(recipe.manifest))));
  let at = 0;
  return {
    ...manifest,
    objects: manifest.objects.map((object) =>
      object.type === 'shaderModule' ? { ...object, code: decoder.decode(shaders.next().value) } : object,
    ),
    blobs: manifest.blobs.map((size) => {
      const blob = isSmall(size) ? small.slice(at, (at += size)) : large.next().value;
      if (blob?.length !== size) throw corrupt('some of its contents have the wrong size in the library');
      return blob;
    }),
  };
}

async function hashOf(bytes: Bytes): Promise<string> {
  return toBase64(new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)));
}

function join(pieces: readonly Bytes[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

async function pipe(bytes: Bytes, codec: CompressionStream | DecompressionStream): Promise<Bytes> {
  return new Uint8Array(await new Response(streamOf(bytes).pipeThrough(codec)).arrayBuffer());
}

const deflate = (bytes: Bytes) => pipe(bytes, new CompressionStream('deflate'));
const inflate = (bytes: Bytes) => pipe(bytes, new DecompressionStream('deflate'));
