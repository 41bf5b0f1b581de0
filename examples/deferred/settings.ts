/** The page's switches. Each can be set in the query string, as in `?dead&size=320x180&exposure=2`. */

export const FAULTS = ['dead', 'overtaken', 'nan', 'invalid'] as const;
export type Faults = Record<(typeof FAULTS)[number], boolean>;

export interface Settings {
  readonly width: number;
  readonly height: number;
  readonly exposure: number;
  /** Nothing moves or jitters, so that all frames are the same. */
  readonly still: boolean;
  readonly faults: Faults;
}

/** The smallest target that still has room for the bloom's mip chain. */
const MIN_SIDE = 32;

export function readSettings(query: URLSearchParams, defaultSize: string): Settings {
  const isOn = (name: string) => query.has(name) && !['0', 'false'].includes(query.get(name)!);
  const size = /^(\d+)x(\d+)$/.exec(query.get('size') ?? defaultSize);
  const [width, height] = [Number(size?.[1]), Number(size?.[2])];
  if (!(width >= MIN_SIDE && height >= MIN_SIDE)) {
    throw new Error(`size must look like 640x360, with each side at least ${MIN_SIDE}.`);
  }
  const exposure = Number(query.get('exposure') ?? 1);
  if (!Number.isFinite(exposure)) throw new Error('exposure must be a number.');
  const faults = { dead: isOn('dead'), overtaken: isOn('overtaken'), nan: isOn('nan'), invalid: isOn('invalid') };
  return { width, height, exposure, still: isOn('still'), faults };
}

/** Keeps the check boxes, the faults and the address in step. */
export function bindSwitches(faults: Faults, onChange: () => void): void {
  for (const name of FAULTS) {
    const box = document.querySelector<HTMLInputElement>(`input[name=${name}]`)!;
    box.checked = faults[name];
    box.addEventListener('change', () => {
      faults[name] = box.checked;
      const url = new URL(location.href);
      if (box.checked) url.searchParams.set(name, '1');
      else url.searchParams.delete(name);
      history.replaceState(null, '', url);
      onChange();
    });
  }
}
