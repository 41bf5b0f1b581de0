/** The path of a tiny WebGPU page. tests/pages/extension/page.js says what its query can ask for. */
export function tinyPage(query = {}) {
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return `/tests/pages/extension/page.html?${new URLSearchParams(pairs)}`;
}

/** For `expect.poll`, on a machine that may be busy. */
export const SOON = { timeout: 60_000 };

/** The distinct labels of the passes in a capture's window. */
export function passLabels({ frames }) {
  const buffers = frames.flatMap(({ ops }) => ops.flatMap((op) => op.buffers ?? []));
  return [...new Set(buffers.flatMap(({ commands }) => commands.map(({ label }) => label)))];
}
