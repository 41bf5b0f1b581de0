/** What copies, clears, query resolves and uploads touch. */

import type { BufferTexels, TextureTexels, TransferCommand, UploadOp } from '../capture/commands.ts';
import type { Extent } from '../capture/objects.ts';
import { unreachable } from '../errors.ts';
import { linearFootprint, textureFootprint, type Footprint } from './footprints.ts';
import { QUERY_BYTES, type Stored } from './resources.ts';
import type { Scope } from './scope.ts';

const SOURCE = { usage: 'copy-source', mode: 'read' } as const;
const DESTINATION = { usage: 'copy-destination', mode: 'overwrite' } as const;
type Side = typeof SOURCE | typeof DESTINATION;

export function addTransfer(scope: Scope, command: TransferCommand | UploadOp): void {
  const add = (stored: Stored | undefined, { ranges, whole }: Footprint, side: Side) =>
    scope.add(stored, ranges, side === DESTINATION && !whole ? { ...side, mode: 'write' } : side);
  const addTexels = (texels: TextureTexels, size: Extent, side: Side) => {
    const stored = scope.resource(texels.texture);
    if (stored?.texture) add(stored, textureFootprint(stored.texture, texels, size), side);
  };
  const addRows = (rows: BufferTexels, texels: TextureTexels, size: Extent, side: Side) => {
    const stored = scope.resource(rows.buffer);
    const shape = scope.resource(texels.texture)?.texture;
    add(stored, shape ? linearFootprint(shape, texels, rows, size) : { ranges: [[0, Infinity]], whole: false }, side);
  };

  switch (command.op) {
    case 'copyBufferToBuffer':
      scope.addRange(command.source, command.sourceOffset, command.size, SOURCE);
      return scope.addRange(command.destination, command.destinationOffset, command.size, DESTINATION);
    case 'copyBufferToTexture':
      addRows(command.source, command.destination, command.size, SOURCE);
      return addTexels(command.destination, command.size, DESTINATION);
    case 'copyTextureToBuffer':
      addTexels(command.source, command.size, SOURCE);
      return addRows(command.destination, command.source, command.size, DESTINATION);
    case 'copyTextureToTexture':
      addTexels(command.source, command.size, SOURCE);
      return addTexels(command.destination, command.size, DESTINATION);
    case 'resolveQuerySet':
      scope.addRange(command.querySet, command.firstQuery, command.queryCount, SOURCE);
      return scope.addRange(
        command.destination,
        command.destinationOffset,
        command.queryCount * QUERY_BYTES,
        DESTINATION,
      );
    case 'clearBuffer':
    case 'writeBuffer':
    case 'mappedWrite':
      return scope.addRange(command.buffer, command.offset, command.size, DESTINATION);
    case 'writeTexture':
    case 'copyExternalImageToTexture':
      return addTexels(command.destination, command.size, DESTINATION);
    case 'importExternalTexture':
      return scope.addRange(command.texture, 0, Infinity, DESTINATION);
    default:
      return unreachable(command);
  }
}
