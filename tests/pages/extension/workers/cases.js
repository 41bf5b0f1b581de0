// Each case uses workers as a page might, and gives all that the page saw.

const at = (file) => `/tests/pages/extension/workers/${file}`;

function collect(worker, count) {
  const seen = [];
  return new Promise((resolve) => {
    const add = (item) => seen.push(item) === count && resolve(seen);
    worker.addEventListener('message', ({ data }) => add(data), true);
    worker.onerror = (event) => {
      event.preventDefault();
      add({ event: event.constructor.name, message: event.message, file: event.filename, line: event.lineno });
    };
  });
}

async function converse(worker) {
  const bytes = Uint8Array.of(1, 2, 3);
  const message = { bytes, turn: 1 };
  worker.postMessage(message, [bytes.buffer, new MessageChannel().port1]);
  message.turn = 2;
  const first = await collect(worker, 1);
  worker.postMessage('again');
  return { isDetached: bytes.length === 0, answers: [...first, ...(await collect(worker, 1))] };
}

const sized = (...bytes) => [bytes.length, ...bytes];
const name = (text) => sized(...new TextEncoder().encode(text));

/** Imports a shared memory, and exports `add`, which adds 1 to its first word atomically. */
const ADDER = Uint8Array.from(
  [
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, ...sized(1, 0x60, 0, 0)],
    [2, ...sized(1, ...name('env'), ...name('memory'), 2, 3, 1, 1)],
    [3, ...sized(1, 0)],
    [7, ...sized(1, ...name('add'), 0, 0)],
    [10, ...sized(1, ...sized(0, 0x41, 0, 0x41, 1, 0xfe, 0x1e, 2, 0, 0x1a, 0x0b))],
  ].flat(),
);

globalThis.cases = {
  classic: () => converse(new Worker(at('classic.js?a=1'), { name: 'first' })),
  module: () => converse(new Worker(new URL(at('module.js'), location.href), { type: 'module' })),
  nested: () => converse(new Worker(at('parent.js'))),
  withOwnPolicy: () =>
    converse(new Worker(at(`classic.js?header=Content-Security-Policy:${encodeURIComponent('img-src *')}`))),
  withSamePolicy() {
    const worker = new Worker(at(`throws.js${location.search}`));
    return collect(worker, 2);
  },
  revokedBlob() {
    const url = URL.createObjectURL(new Blob(['onmessage = ({ data }) => postMessage([data, location.protocol])']));
    const worker = new Worker(url);
    URL.revokeObjectURL(url);
    return converse(worker);
  },
  async subclass() {
    class Pooled extends Worker {}
    const worker = new Pooled(at('classic.js'));
    return [worker instanceof Pooled, Worker.name, Worker.prototype.constructor === Worker, await converse(worker)];
  },
  throwing: () => collect(new Worker(at('throws.js')), 2),
  throwingModule: () => collect(new Worker(at('throws.js'), { type: 'module' }), 2),
  missing: () => collect(new Worker(at('missing.js')), 1),
  missingModule: () => collect(new Worker(at('missing.js'), { type: 'module' }), 1),
  dataUrl: () => collect(new Worker('data:text/javascript,postMessage(origin)'), 1),
  uncloneable() {
    try {
      new Worker(at('classic.js')).postMessage(() => {});
    } catch (error) {
      return error.name;
    }
  },
  async threads() {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    const module = await WebAssembly.compile(ADDER);
    const threads = [1, 2, 3].map(() => new Worker(at('thread.js?header=Cross-Origin-Embedder-Policy:require-corp')));
    for (const thread of threads) thread.postMessage({ module, memory });
    await Promise.all(threads.map((thread) => collect(thread, 1)));
    return new Int32Array(memory.buffer)[0];
  },
  trustedUrl() {
    const policy = trustedTypes.createPolicy('page', { createScriptURL: (url) => url });
    return converse(new Worker(policy.createScriptURL(at('classic.js'))));
  },
};
