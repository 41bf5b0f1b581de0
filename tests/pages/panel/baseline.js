import { compile } from '../../../core/compiler/compile.ts';
import { reconstruct } from '../../../core/graph/reconstruct.ts';
import { readCapture } from '../../../core/pgcap/read.ts';

/** The milliseconds that it takes to read and compile a file, with no panel. */
export async function readAndCompile(url) {
  const file = await (await fetch(url)).blob();
  const start = performance.now();
  compile(reconstruct(await readCapture(file)));
  return performance.now() - start;
}
