import { toBase64 } from '../base64.ts';
import type { Capture } from '../capture/capture.ts';
import { InputError } from '../errors.ts';
import { streamReader } from '../pgcap/bytes.ts';
import { writeCapture } from '../pgcap/write.ts';
import type { Task } from '../task.ts';
import { formatBytes, printable } from '../text.ts';

/** The page can run its own script and worker, and can reach nothing outside itself. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src data: blob:";

/** In base64 this is just short of the longest string that a browser can hold. */
const LARGEST_FILE = 360 * 1024 ** 2;

/** One HTML file that shows a capture and replays it. `viewerScript` is the viewer as one script. */
export async function toHtml(capture: Capture, viewerScript: string, task?: Task): Promise<Blob> {
  const title = printable(capture.meta.title || capture.meta.url).replace(
    /[&<>]/g,
    (mark) => `&#${mark.charCodeAt(0)};`,
  );
  return new Blob(
    [
      '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n',
      `<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n`,
      '<meta name="viewport" content="width=device-width, initial-scale=1">\n',
      `<title>Passgraph: ${title}</title>\n<body>\n`,
      '<script type="application/octet-stream" id="capture">',
      ...(await base64Parts(writeCapture(capture, task))),
      // These two would end or derail a script element. In JavaScript they can only stand in literals.
      `</script>\n<script>${viewerScript.replace(/<(?=\/script|!--)/gi, '\\x3c')}</script>\n</body>\n</html>\n`,
    ],
    { type: 'text/html' },
  );
}

async function base64Parts(file: ReadableStream<Uint8Array>): Promise<string[]> {
  const reader = streamReader(file.getReader());
  // A multiple of three bytes needs no padding, so the parts join into one valid text.
  const piece = new Uint8Array(3 * 2 ** 18);
  const parts: string[] = [];
  for (let size = await reader.fill(piece); size > 0; size = await reader.fill(piece)) {
    parts.push(toBase64(piece.subarray(0, size)));
    if (parts.length * piece.length <= LARGEST_FILE) continue;
    throw new InputError(
      `The capture is over the ${formatBytes(LARGEST_FILE)} that HTML can hold. Share the .pgcap file.`,
    );
  }
  return parts;
}
