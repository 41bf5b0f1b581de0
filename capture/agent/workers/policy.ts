/**
 * A blob worker inherits its parent's Content Security Policy, while one from the network has that
 * of its own response. A script must not be made to run under a stricter policy than it expects.
 */

interface Ability {
  readonly directive: string;
  /** The sources of that directive that grant it. */
  readonly grantedBy: readonly string[];
  /** Throws where the policy in force forbids it. */
  readonly attempt: () => unknown;
}

const EMPTY_WASM = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

const ABILITIES: readonly Ability[] = [
  { directive: 'script-src', grantedBy: ["'unsafe-eval'"], attempt: () => new Function('') },
  {
    directive: 'script-src',
    grantedBy: ["'unsafe-eval'", "'wasm-unsafe-eval'"],
    attempt: () => new WebAssembly.Module(EMPTY_WASM),
  },
  { directive: 'connect-src', grantedBy: ['data:'], attempt: () => request('data:,') },
];

/** Whether the policy in force forbids something that the script's own would allow. It cannot be read, only tried. */
export function isPolicyStricter(scriptUrl: string): boolean {
  if (scriptUrl.startsWith('blob:')) return false;
  const lost = ABILITIES.filter(({ attempt }) => fails(attempt));
  if (lost.length === 0) return false;
  let header = '';
  fails(() => (header = request(scriptUrl).getResponseHeader('content-security-policy') ?? ''));
  const directives = header.split(/[;,]/).map((text) => text.trim().split(/\s+/));
  const sourcesOf = (wanted: string) => directives.find(([name]) => name === wanted);
  return lost.some(({ directive, grantedBy }) => {
    const sources = sourcesOf(directive) ?? sourcesOf('default-src');
    return !sources || grantedBy.some((source) => sources.includes(source));
  });
}

function fails(attempt: () => unknown): boolean {
  try {
    attempt();
    return false;
  } catch {
    return true;
  }
}

function request(url: string): XMLHttpRequest {
  const exchange = new XMLHttpRequest();
  exchange.open('GET', url, false);
  exchange.send();
  return exchange;
}
