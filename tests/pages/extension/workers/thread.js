self.onmessage = ({ data: { module, memory } }) => {
  new WebAssembly.Instance(module, { env: { memory } }).exports.add();
  postMessage('added');
  // A thread of a pool spends its life like this.
  Atomics.wait(new Int32Array(memory.buffer), 1, 0);
};
