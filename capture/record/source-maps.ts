import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import type { CallSite, StackFrame } from '../../core/capture/capture.ts';
import { fetchResource } from './platform.ts';

/** A capture does not wait longer than this for a slow server. */
const PATIENCE_MS = 3000;
const MAP_COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/m;

/** Scripts that are known to have no map. They do not change while the page lives. */
const unmapped = new Set<string>();

async function loadMap(scriptUrl: string, signal: AbortSignal): Promise<TraceMap | null> {
  try {
    const script = await fetchResource(scriptUrl, { cache: 'force-cache', signal });
    const code = await script.text();
    const comment = MAP_COMMENT.exec(code.slice(code.lastIndexOf('\n//# sourceMappingURL=') + 1));
    const address = script.headers.get('sourcemap') ?? comment?.[1];
    if (!address) {
      unmapped.add(scriptUrl);
      return null;
    }
    // An inline map is decoded here, since a content security policy may forbid fetching it.
    const inline = /^data:[^,]*;base64,/.exec(address);
    if (inline) return AnyMap(decodeBase64(address.slice(inline[0].length)), scriptUrl);
    const mapUrl = new URL(address, scriptUrl).href;
    return AnyMap(await (await fetchResource(mapUrl, { signal })).text(), mapUrl);
  } catch {
    // The site then stays where the browser put it.
    return null;
  }
}

function decodeBase64(text: string): string {
  return new TextDecoder().decode(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)));
}

function mapFrame(frame: StackFrame, map: TraceMap | null | undefined): StackFrame {
  if (!map || frame.line < 1 || frame.column < 1) return frame;
  const { source, line, column } = originalPositionFor(map, { line: frame.line, column: frame.column - 1 });
  if (source === null) return frame;
  return { ...frame, original: { url: source, line, column: column + 1, functionName: frame.functionName } };
}

/** The source maps of one capture. */
export class SourceMaps {
  readonly #loading = new Map<string, Promise<TraceMap | null>>();

  /** Starts to load the maps that these sites need. */
  request(sites: readonly CallSite[]): void {
    // The document is never asked for again: it may be the answer to a form.
    const page = typeof document === 'undefined' ? null : location.href.split('#')[0];
    for (const { url } of sites.flat()) {
      if (!/^(https?|blob):/.test(url) || url === page || unmapped.has(url) || this.#loading.has(url)) continue;
      this.#loading.set(url, loadMap(url, AbortSignal.timeout(PATIENCE_MS)));
    }
  }

  /** Adds `original` to each frame whose script has a source map. */
  async apply(sites: readonly CallSite[]): Promise<CallSite[]> {
    this.request(sites);
    const maps = new Map(await Promise.all([...this.#loading].map(async ([url, map]) => [url, await map] as const)));
    return sites.map((site) => site.map((frame) => mapFrame(frame, maps.get(frame.url))));
  }
}
