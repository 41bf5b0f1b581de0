import { type Tracked, tracked } from '../record/tracking.ts';

const OBJECT_MEMBERS = ['buffer', 'texture', 'view', 'resolveTarget', 'colorAttachments', 'depthStencilAttachment'];

/**
 * All that an encoder's commands refer to, also through views, bind groups and bundles. Only a write to
 * one of these can overtake its work. To flush at other writes would show nothing, and would break pages
 * that encode their uploads last and submit them first.
 */
export class References {
  readonly #objects = new Set<Tracked>();
  /** An object older than the hooks may refer to anything. */
  #unknown = false;

  /** Takes the arguments of a call, or a part of one. */
  note(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    const object = tracked(value);
    if (object) this.#add(object);
    else if (Object.prototype.toString.call(value).startsWith('[object GPU')) this.#unknown = true;
    else if (Array.isArray(value)) for (const item of value) this.note(item);
    else if (!ArrayBuffer.isView(value)) for (const name of OBJECT_MEMBERS) this.note(Reflect.get(value, name));
  }

  overlaps(other: References): boolean {
    return this.#unknown || other.#unknown || [...other.#objects].some((object) => this.#objects.has(object));
  }

  #add(object: Tracked): void {
    if (this.#objects.has(object)) return;
    this.#objects.add(object);
    for (const used of object.uses.objects) this.#add(used);
  }
}
