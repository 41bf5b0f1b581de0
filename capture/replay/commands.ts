/** Makes the WebGPU call for each recorded command. Debug groups and markers have no effect, and are left out. */

import type { Capture } from '../../core/capture/capture.ts';
import type {
  BindingCommand,
  BufferTexels,
  BundleCommand,
  DispatchCommand,
  RenderCommand,
  TextureTexels,
  TransferCommand,
  UploadOp,
} from '../../core/capture/commands.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import { unreachable } from '../../core/errors.ts';
import { restoreTexture } from '../contents/restore.ts';

export interface ObjectTable {
  readonly capture: Capture;
  buffer(id: ObjectId): GPUBuffer;
  texture(id: ObjectId): GPUTexture;
  /** Null for timestamps. A replay holds them at zero, so that all that derives from them repeats. */
  querySet(id: ObjectId): GPUQuerySet | null;
  view(id: ObjectId): GPUTextureView;
  pipeline(id: ObjectId): GPURenderPipeline & GPUComputePipeline;
  bindGroup(id: ObjectId): GPUBindGroup;
  bundle(id: ObjectId): GPURenderBundle;
}

export const QUERY_BYTES = 8;

export function encodeBinding(
  encoder: GPUComputePassEncoder | GPURenderPassEncoder | GPURenderBundleEncoder,
  command: BindingCommand,
  table: ObjectTable,
): void {
  switch (command.op) {
    case 'setPipeline':
      return (encoder as GPURenderPassEncoder).setPipeline(table.pipeline(command.pipeline));
    case 'setBindGroup': {
      const group = command.group === null ? null : table.bindGroup(command.group);
      if (command.offsets) return encoder.setBindGroup(command.index, group, command.offsets);
      return encoder.setBindGroup(command.index, group);
    }
    case 'setImmediates':
      return encoder.setImmediates(command.offset, Uint8Array.from(command.bytes));
    default:
      return unreachable(command);
  }
}

export function encodeBundleCommand(
  encoder: GPURenderPassEncoder | GPURenderBundleEncoder,
  command: BundleCommand,
  table: ObjectTable,
): void {
  switch (command.op) {
    case 'pushDebugGroup':
    case 'popDebugGroup':
    case 'insertDebugMarker':
      return;
    case 'setVertexBuffer':
      if (command.buffer === null) return encoder.setVertexBuffer(command.slot, null);
      return encoder.setVertexBuffer(command.slot, table.buffer(command.buffer), command.offset, command.size);
    case 'setIndexBuffer':
      return encoder.setIndexBuffer(table.buffer(command.buffer), command.format, command.offset, command.size);
    case 'draw':
      return encoder.draw(command.vertexCount, command.instanceCount, command.firstVertex, command.firstInstance);
    case 'drawIndexed': {
      const { indexCount, instanceCount, firstIndex, baseVertex, firstInstance } = command;
      return encoder.drawIndexed(indexCount, instanceCount, firstIndex, baseVertex, firstInstance);
    }
    case 'drawIndirect':
    case 'drawIndexedIndirect':
      return encoder[command.op](table.buffer(command.buffer), command.offset);
    default:
      return encodeBinding(encoder, command, table);
  }
}

export function encodeRenderCommand(encoder: GPURenderPassEncoder, command: RenderCommand, table: ObjectTable): void {
  switch (command.op) {
    case 'setViewport': {
      const { x, y, width, height, minDepth, maxDepth } = command;
      return encoder.setViewport(x, y, width, height, minDepth, maxDepth);
    }
    case 'setScissorRect':
      return encoder.setScissorRect(command.x, command.y, command.width, command.height);
    case 'setBlendConstant':
      return encoder.setBlendConstant([...command.color]);
    case 'setStencilReference':
      return encoder.setStencilReference(command.reference);
    case 'beginOcclusionQuery':
      return encoder.beginOcclusionQuery(command.index);
    case 'endOcclusionQuery':
      return encoder.endOcclusionQuery();
    case 'executeBundles':
      return encoder.executeBundles(command.bundles.map(table.bundle));
    default:
      return encodeBundleCommand(encoder, command, table);
  }
}

export function encodeDispatch(encoder: GPUComputePassEncoder, command: DispatchCommand, table: ObjectTable): void {
  if (command.op === 'dispatchWorkgroups') encoder.dispatchWorkgroups(command.x, command.y, command.z);
  else encoder.dispatchWorkgroupsIndirect(table.buffer(command.buffer), command.offset);
}

const inTexture = (texels: TextureTexels, table: ObjectTable) => ({
  ...texels,
  origin: [...texels.origin],
  texture: table.texture(texels.texture),
});
const inBuffer = (texels: BufferTexels, table: ObjectTable) => ({ ...texels, buffer: table.buffer(texels.buffer) });

export function encodeTransfer(encoder: GPUCommandEncoder, command: TransferCommand, table: ObjectTable): void {
  switch (command.op) {
    case 'copyBufferToBuffer': {
      const { source, sourceOffset, destination, destinationOffset, size } = command;
      const [from, to] = [table.buffer(source), table.buffer(destination)];
      return encoder.copyBufferToBuffer(from, sourceOffset, to, destinationOffset, size);
    }
    case 'copyBufferToTexture':
      return encoder[command.op](inBuffer(command.source, table), inTexture(command.destination, table), [
        ...command.size,
      ]);
    case 'copyTextureToBuffer':
      return encoder[command.op](inTexture(command.source, table), inBuffer(command.destination, table), [
        ...command.size,
      ]);
    case 'copyTextureToTexture':
      return encoder[command.op](inTexture(command.source, table), inTexture(command.destination, table), [
        ...command.size,
      ]);
    case 'clearBuffer':
      return encoder.clearBuffer(table.buffer(command.buffer), command.offset, command.size);
    case 'resolveQuerySet': {
      const { firstQuery, queryCount, destinationOffset } = command;
      const [querySet, destination] = [table.querySet(command.querySet), table.buffer(command.destination)];
      if (!querySet) return encoder.clearBuffer(destination, destinationOffset, queryCount * QUERY_BYTES);
      return encoder.resolveQuerySet(querySet, firstQuery, queryCount, destination, destinationOffset);
    }
    default:
      return unreachable(command);
  }
}

export function queueUpload(device: GPUDevice, op: UploadOp, table: ObjectTable): void {
  // The capture names an upload that it could not keep among its gaps.
  if (op.data === undefined) return;
  const data = table.capture.blobs[op.data]!;
  switch (op.op) {
    case 'writeBuffer':
    case 'mappedWrite':
      return device.queue.writeBuffer(table.buffer(op.buffer), op.offset, data);
    case 'writeTexture':
    case 'copyExternalImageToTexture':
      return device.queue.writeTexture(inTexture(op.destination, table), data, op.layout, [...op.size]);
    case 'importExternalTexture':
      return restoreTexture(device, table.texture(op.texture), 0, 'color', data);
    default:
      return unreachable(op);
  }
}
