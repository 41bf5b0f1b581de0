/** Strokes on a grid of 16. They are path data, so that a canvas can draw them too. */
export const ICONS = {
  render: 'M8 2.5 14 13H2z',
  compute: 'M2.5 2.5h11v11h-11zM8 2.5v11M2.5 8h11',
  copy: 'M5.5 5.5h8v8h-8zM2.5 10.5v-8h8',
  upload: 'M8 11V2.5M4.5 6 8 2.5 11.5 6M3 13.5h10',
  texture: 'M2.5 2.5h11v11h-11zM2.5 11l3.5-3.5 6 6M10.5 5.5h.01',
  buffer: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  querySet: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 5v3l2 1.5',
  group: 'M2 3.5h4.5l1.5 2h6v7H2z',
  record: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 6a2 2 0 1 0 0 4 2 2 0 0 0 0-4M8 7.5v1',
  reload: 'M13 8a5 5 0 1 1-1.8-3.8M13 2v3.5H9.5',
  check: 'm3 8.5 3.5 3.5L13 4.5',
  close: 'm4 4 8 8M12 4l-8 8',
  error: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M6 6l4 4M10 6l-4 4',
  warning: 'M8 2 14.5 13.5h-13zM8 6.5v3M8 11.5h.01',
  info: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 7.5V11M8 5.2h.01',
  download: 'M8 2.5V11M4.5 7.5 8 11l3.5-3.5M3 13.5h10',
  settings: 'M2 5h12M2 11h12M6 3v4M10.5 9v4',
  external: 'M6.5 3H3v10h10V9.5M9.5 2.5h4v4M13.5 2.5 8 8',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  sidebar: 'M2 3h12v10H2zM6 3v10',
  left: 'M10 3.5 5.5 8l4.5 4.5',
  right: 'M6 3.5 10.5 8 6 12.5',
  down: 'M3.5 6 8 10.5 12.5 6',
  play: 'M4.5 3v10L13 8z',
  trash: 'M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9',
  star: 'm8 2 1.8 4 4.2.4-3.2 2.9 1 4.2L8 11.3l-3.8 2.2 1-4.2L2 6.4 6.2 6z',
} as const;

export type IconName = keyof typeof ICONS;

export type Tone = 'neutral' | 'info' | 'good' | 'warning' | 'error' | 'render' | 'compute' | 'copy' | 'upload';

/** Decoration: the text beside it, or the label of its button, must carry the meaning. */
export function Icon({ name, tone }: { name: IconName; tone?: Tone }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true" data-tone={tone}>
      <path d={ICONS[name]} />
    </svg>
  );
}
