/** The methods of a queue. Between captures they only count submits. */

import { formatInfo, selectedAspects } from '../../../core/capture/formats.ts';
import type { TexelLayout, TextureTexels } from '../../../core/capture/commands.ts';
import type { Extent } from '../../../core/capture/objects.ts';
import { readTexture } from '../../contents/read.ts';
import { noteCanvasRead } from '../canvas-reads.ts';
import { imageDestination, texelLayout, textureDestination } from '../descriptors/commands.ts';
import { bytesOf, extent, handle, isObject, sequence, toInteger, type Members } from '../descriptors/idl.ts';
import { findDevice } from '../devices.ts';
import { now } from '../platform.ts';
import { state } from '../state.ts';
import { trackedAs, Uses } from '../tracking.ts';
import type { Call, CallRow, Rows } from './row.ts';

const QUEUED = { role: 'work', checkedOn: findDevice, idle() {} } satisfies CallRow<GPUQueue, undefined>;

function countSubmit(): void {
  state.submits++;
  // The clock can cost more than the rest of an idle hook, so a run of submits reads it once, at its end.
  if (state.lastSubmitAt !== Infinity) queueMicrotask(() => (state.lastSubmitAt = now()));
  state.lastSubmitAt = Infinity;
}

function beforeTextureWrite(index: number): (call: Call<GPUQueue, unknown>) => void {
  return ({ args }) => {
    const destination = args[index];
    if (isObject(destination)) state.session?.queue.prepareWrite(destination.texture);
  };
}

/** The bytes of a block of the aspect that a copy addresses. */
function blockOf(format: string, { aspect }: TextureTexels) {
  const info = formatInfo(format);
  const [selected] = selectedAspects(format, aspect);
  return { ...info, bytes: (selected && info.blockBytes[selected]) ?? 0 };
}

/** How far past its offset a copy reads. The last row ends at its last texel. */
function footprint(format: string, destination: TextureTexels, layout: TexelLayout, [width, height, depth]: Extent) {
  const { blockWidth, blockHeight, bytes } = blockOf(format, destination);
  const rows = Math.ceil(height / blockHeight);
  const lastRow = Math.ceil(width / blockWidth) * bytes;
  const { bytesPerRow = lastRow, rowsPerImage = rows } = layout;
  if (depth === 0) return 0;
  return bytesPerRow * rowsPerImage * (depth - 1) + (rows === 0 ? 0 : bytesPerRow * (rows - 1) + lastRow);
}

export const QUEUE_ROWS: Rows<GPUQueue> = {
  submit: {
    ...QUEUED,
    types: [sequence(handle)],
    idle: countSubmit,
    before({ self, args: [buffers] }) {
      if (Array.isArray(buffers)) state.session?.queue.prepareSubmit(findDevice(self), buffers);
    },
    after(call) {
      countSubmit();
      state.session?.queue.submit(call);
    },
  },
  writeBuffer: {
    ...QUEUED,
    before: ({ args }) => state.session?.queue.prepareWrite(args[0]),
    after(call) {
      const [buffer, offset, data, dataOffset, size] = call.args;
      const uses = new Uses();
      const bytes = bytesOf(data, dataOffset, size);
      const op = {
        op: 'writeBuffer',
        buffer: uses.idOf(buffer),
        offset: toInteger(offset),
        size: bytes.length,
      } as const;
      state.session?.queue.upload(op, uses, call, () => bytes.slice());
    },
  },
  writeTexture: {
    ...QUEUED,
    types: [textureDestination, null, texelLayout, extent],
    before: beforeTextureWrite(0),
    after(call) {
      const uses = new Uses();
      const destination = textureDestination.read(call.args[0], uses);
      const layout = texelLayout.read(call.args[2], uses);
      const size = extent.read(call.args[3], uses);
      const { format } = (call.args[0] as Members).texture as GPUTexture;
      // The source may be a whole WebAssembly heap, so only the part that is read is kept.
      const op = { op: 'writeTexture', destination, layout: { ...layout, offset: 0 }, size } as const;
      state.session?.queue.upload(op, uses, call, () =>
        bytesOf(call.args[1]).slice(layout.offset, layout.offset + footprint(format, destination, layout, size)),
      );
    },
  },
  copyExternalImageToTexture: {
    ...QUEUED,
    types: [null, imageDestination, extent],
    before: beforeTextureWrite(1),
    after(call) {
      noteCanvasRead((call.args[0] as Members).source);
      const uses = new Uses();
      const destination: TextureTexels = imageDestination.read(call.args[1], uses);
      const size = extent.read(call.args[2], uses);
      const native = (call.args[1] as Members).texture as GPUTexture;
      const layout = {
        offset: 0,
        bytesPerRow: size[0] * blockOf(native.format, destination).bytes,
        rowsPerImage: size[1],
      };
      const { mipLevel: mip, origin } = destination;
      // The browser converts colour, alpha and orientation as it copies, so the result is what counts.
      state.session?.queue.upload({ op: 'copyExternalImageToTexture', destination, layout, size }, uses, call, () =>
        readTexture(trackedAs(native, 'texture')!.device.native, native, { mip, origin, size }),
      );
    },
  },
  onSubmittedWorkDone: {
    role: 'result',
    idle() {},
    after(call) {
      const device = findDevice(call.self);
      if (device) state.session?.queue.wait(device, call);
    },
  },
};
