/** The members of pass descriptors and colours. A dictionary may inherit them, or hold others that lead anywhere. */
const MEMBERS = `label colorAttachments depthStencilAttachment occlusionQuerySet timestampWrites maxDrawCount
  view depthSlice resolveTarget clearValue loadOp storeOp depthClearValue depthLoadOp depthStoreOp depthReadOnly
  stencilClearValue stencilLoadOp stencilStoreOp stencilReadOnly querySet beginningOfPassWriteIndex
  endOfPassWriteIndex r g b a`.split(/\s+/);

/** Copies an argument for a second call, since the page may reuse it and an iterator runs dry. */
export function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const type = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (type.startsWith('GPU')) return value;
  if (type === 'DataView') {
    const { buffer, byteOffset, byteLength } = value as DataView;
    return buffer.slice(byteOffset, byteOffset + byteLength);
  }
  if (ArrayBuffer.isView(value) || type.endsWith('ArrayBuffer')) return (value as Uint8Array).slice(0);
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, snapshot);
  const present = MEMBERS.filter((name) => name in value);
  return Object.fromEntries(present.map((name) => [name, snapshot(Reflect.get(value, name))]));
}
