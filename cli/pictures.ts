/** Pictures do not belong in a report or in JSON, so they go to files or are left out. */

import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import type { Picture } from '../core/results/verification.ts';
import type { Arguments, Flags } from './command.ts';
import { saveFile } from './files.ts';

export const PICTURE_FLAGS: Flags = {
  images: { value: 'DIR', help: 'write the pictures of what differs there, as PNG' },
};

/** The document with the path of its file in place of each picture, and the lines that report them. */
export async function filePictures(args: Arguments, document: unknown): Promise<{ json: unknown; lines: string[] }> {
  const folder = args.text('images');
  const pictures = new Map<string, Picture>();
  const text = JSON.stringify(document, (key, value: unknown) => {
    if (!isPicture(value)) return value;
    if (folder === undefined) return undefined;
    const path = join(folder, `${pictures.size + 1}-${key.replace(/\W/g, '')}.png`);
    pictures.set(path, value);
    return path;
  });
  if (folder !== undefined && pictures.size > 0) await mkdir(folder, { recursive: true });
  for (const [path, picture] of pictures) await saveFile(path, png(picture).stream());
  return { json: JSON.parse(text), lines: [...pictures.keys()].map((path) => `Wrote ${path}.`) };
}

function isPicture(value: unknown): value is Picture {
  return typeof value === 'object' && value !== null && 'rgba' in value && ArrayBuffer.isView(value.rgba);
}

function png({ width, height, rgba }: Picture): Blob {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (type: string, ...data: Uint8Array[]) => {
    const body = Buffer.concat([Buffer.from(type), ...data]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  // Each row starts with a zero, which means that it is not filtered.
  const rows = Buffer.alloc(height * (4 * width + 1));
  for (let y = 0; y < height; y++) rows.set(rgba.subarray(4 * width * y, 4 * width * (y + 1)), y * (4 * width + 1) + 1);
  const eightBitRgba = Uint8Array.of(8, 6, 0, 0, 0);
  return new Blob([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', word(width), word(height), eightBitRgba),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND'),
  ]);
}
