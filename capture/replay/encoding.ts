/** The work of an execution that is encoded and not yet submitted. */

export interface Encoding {
  /** The open command encoder of a device. A new `list` ends the one before and starts another. */
  encoder(device: GPUDevice, list?: unknown): GPUCommandEncoder;
  /** An open compute pass. It is kept while `key` stays the same and nothing else is encoded. */
  computePass(device: GPUDevice, key: object, descriptor: GPUComputePassDescriptor): GPUComputePassEncoder;
  /** Destroys these after the next submit. */
  release(objects: readonly { destroy(): void }[]): void;
  submit(): void;
}

export function createEncoding(): Encoding {
  let open: { device: GPUDevice; encoder: GPUCommandEncoder; list: unknown } | undefined;
  let compute: { key: object; pass: GPUComputePassEncoder } | undefined;
  const finished: GPUCommandBuffer[] = [];
  const released: { destroy(): void }[] = [];

  function endComputePass(): void {
    compute?.pass.end();
    compute = undefined;
  }

  function finish(): void {
    endComputePass();
    if (open) finished.push(open.encoder.finish());
    open = undefined;
  }

  function submit(): void {
    const device = open?.device;
    finish();
    device?.queue.submit(finished.splice(0));
    for (const object of released.splice(0)) object.destroy();
  }

  function select(device: GPUDevice, list: unknown): GPUCommandEncoder {
    if (open && open.device !== device) submit();
    else if (open && list !== undefined && list !== open.list) finish();
    open ??= { device, encoder: device.createCommandEncoder(), list };
    return open.encoder;
  }

  return {
    encoder(device, list) {
      endComputePass();
      return select(device, list);
    },
    computePass(device, key, descriptor) {
      if (compute?.key !== key) {
        endComputePass();
        compute = { key, pass: select(device, undefined).beginComputePass(descriptor) };
      }
      return compute.pass;
    },
    release: (objects) => void released.push(...objects),
    submit,
  };
}
