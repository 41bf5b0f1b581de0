/**
 * The one message of ours on a worker's own channel. It goes from the worker to its parent, which
 * hides it from the page. If the worker is hooked it carries the port for all else.
 */
export type Handshake =
  | { readonly passgraphWorker: 'hooked' }
  | { readonly passgraphWorker: 'declined'; readonly reason: string };

export function isHandshake(data: unknown): data is Handshake {
  return typeof data === 'object' && data !== null && 'passgraphWorker' in data;
}
