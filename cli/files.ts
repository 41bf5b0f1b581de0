import { createReadStream, createWriteStream, type Stats } from 'node:fs';
import { access, constants, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import type { Capture } from '../core/capture/capture.ts';
import { InputError, messageOf } from '../core/errors.ts';
import type { Graph } from '../core/graph/graph.ts';
import { graphFromJson } from '../core/graph/json.ts';
import { reconstruct } from '../core/graph/reconstruct.ts';
import { checkSize, MAGIC } from '../core/pgcap/format.ts';
import { readCapture, startsLikeCapture } from '../core/pgcap/read.ts';
import { showProgress } from './terminal.ts';

/** A built file that ships beside the command. */
export function shipped(path: string): string {
  return join(dirname(fileURLToPath(import.meta.url)), path);
}

/** Names the file in whatever goes wrong with it. */
async function about<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const system = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw new InputError(`${path}: ${system ? `${system}.` : messageOf(error)}`);
  }
}

async function regularFile(path: string): Promise<Stats> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new InputError(`It is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}.`);
  checkSize('file', stats.size);
  return stats;
}

export function loadCapture(path: string): Promise<Capture> {
  return about(path, async () => {
    await regularFile(path);
    const stream = Readable.toWeb(createReadStream(path, { highWaterMark: 1 << 20 }));
    return readCapture(stream as ReadableStream<Uint8Array>, { onProgress: showProgress });
  });
}

/** A capture, or a graph as JSON, which has none. */
export async function loadGraph(path: string): Promise<{ capture: Capture | null; graph: Graph }> {
  const isGraph = await about(path, async () => {
    const { size } = await regularFile(path);
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(new Uint8Array(MAGIC.length)).finally(() => file.close());
    // A damaged capture should be called that, and not bad JSON.
    const looksLikeJson = /^[\s\0\ufeff\ufffd]*([{[]|$)/.test(new TextDecoder().decode(buffer));
    return size > 0 && !startsLikeCapture(buffer.subarray(0, bytesRead)) && (looksLikeJson || /\.json$/i.test(path));
  });
  if (isGraph) return about(path, async () => ({ capture: null, graph: graphFromJson(await readFile(path)) }));
  const capture = await loadCapture(path);
  return about(path, async () => ({ capture, graph: reconstruct(capture) }));
}

/** Fails before long work whose result could not be saved. */
export function checkWritable(path: string, inputs: readonly string[] = []): Promise<void> {
  return about(path, async () => {
    const existing = await stat(path).catch(() => null);
    if (existing?.isDirectory()) throw new InputError('It is a folder.');
    await access(existing ? path : dirname(path), constants.W_OK);
    for (const input of inputs) {
      const { dev, ino } = (await stat(input).catch(() => null)) ?? {};
      if (existing && existing.dev === dev && existing.ino === ino) throw new InputError('It is also the input.');
    }
  });
}

/** Replaces the file only once the new one is whole, and gives its size. */
export function saveFile(path: string, contents: ReadableStream<Uint8Array>): Promise<number> {
  return about(path, async () => {
    const target = await realpath(path).catch(() => path);
    // A pipe or a device must be written to, not replaced.
    const inPlace = (await stat(target).catch(() => null))?.isFile() === false;
    const draft = inPlace ? target : join(dirname(target), `.${basename(target)}.${process.pid}.part`);
    const file = createWriteStream(draft);
    try {
      await pipeline(contents, file);
      if (!inPlace) await rename(draft, target);
      return file.bytesWritten;
    } finally {
      if (!inPlace) await rm(draft, { force: true });
    }
  });
}
