import { messageOf } from '../../../core/errors.ts';
import { TextureUsage } from '../../../core/capture/usage.ts';
import { readTexture } from '../../contents/read.ts';
import { guarded } from '../../contents/scopes.ts';
import type { Check, Tracked, TrackedDevice } from '../tracking.ts';
import type { Entry } from './frame-log.ts';
import type { Pending } from './pending.ts';

type CanvasTexture = Tracked & Tracked<'texture'>;

interface Showing {
  /** One for each use in the frame. The last at which the texture was alive becomes the present. */
  readonly candidates: { readonly entry: Entry; readonly check: Check | undefined }[];
  readonly checked: Promise<unknown>[];
  clone?: GPUTexture;
  /** The page has taken the pixels itself, so they are an output even if it draws over them. */
  read?: boolean;
}

/** The `serial` of the last frame in which each canvas texture was seen alive. */
const lastAlive = new WeakMap<Tracked, number>();

/**
 * A canvas texture expires with no call to warn us, and any submit may be its last. So it is copied
 * on the GPU after each use, and the copy is read once, when the frame ends.
 */
export class Presents {
  readonly #showings = new Map<CanvasTexture, Showing>();
  /** Those that the page read and then used again. */
  readonly #passed: [CanvasTexture, Showing][] = [];
  readonly #pending: Pending;

  constructor(pending: Pending) {
    this.#pending = pending;
  }

  /** Without `withData`, the `check` of the use itself tells whether the texture was alive. */
  add(texture: CanvasTexture, entry: Entry, withData: boolean, check: Check | undefined): void {
    const open = this.#showings.get(texture);
    if (open?.read) this.#passed.push([texture, open]);
    const showing = open && !open.read ? open : { candidates: [], checked: [] };
    this.#showings.set(texture, showing);
    showing.candidates.push({ entry, check: withData ? this.#copy(texture, showing) : check });
  }

  noteRead(): void {
    for (const showing of this.#showings.values()) showing.read = true;
  }

  endFrame(serial: number, device?: TrackedDevice): void {
    for (const [texture, showing] of this.#passed.splice(0)) this.#pending.add(this.#choose(texture, showing, serial));
    for (const [texture, showing] of this.#showings) {
      if (device && texture.device !== device) continue;
      this.#showings.delete(texture);
      this.#pending.add(this.#choose(texture, showing, serial));
    }
  }

  discard(): void {
    for (const [{ device }, { clone }] of [...this.#passed.splice(0), ...this.#showings])
      guarded(device.native, () => clone?.destroy());
    this.#showings.clear();
  }

  #copy({ device: { native: device }, native: texture, body }: CanvasTexture, showing: Showing): Check {
    const check: Check = { error: null };
    const { error } = guarded(device, () => {
      const size = [...body.size];
      const usage = TextureUsage.COPY_SRC | TextureUsage.COPY_DST;
      showing.clone ??= device.createTexture({ label: 'Passgraph present', size, format: texture.format, usage });
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToTexture({ texture }, { texture: showing.clone }, size);
      device.queue.submit([encoder.finish()]);
    });
    showing.checked.push(error.then((found) => (check.error = found)));
    return check;
  }

  async #choose(texture: CanvasTexture, { candidates, checked, clone }: Showing, serial: number): Promise<void> {
    const device = texture.device.native;
    const read = clone && readTexture(device, clone).catch((error: unknown) => messageOf(error));
    guarded(device, () => clone?.destroy());
    const [data] = await Promise.all([read, ...checked, this.#pending.current()]);
    const shown = candidates.findLast(({ check }) => !check?.error)?.entry;
    for (const { entry } of candidates) entry.dropped = entry !== shown;
    if (shown) {
      lastAlive.set(texture, serial);
      if (typeof data === 'string') shown.failure = data;
      else shown.data = data;
    } else if (clone) texture.gone ??= { reason: 'expired', serial: lastAlive.get(texture) ?? texture.born };
  }
}
