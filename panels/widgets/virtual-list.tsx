import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useSize } from './size.ts';

/** Browsers cap an element's height, Firefox at about 17 million pixels. Longer lists scroll proportionally. */
const TALLEST = 8_000_000;
const OVERSCAN = 3;

interface VirtualListProps {
  label: string;
  count: number;
  row: (index: number) => ComponentChildren;
  rowHeight?: number;
  /** Makes it as tall as its rows, up to this many pixels. Otherwise it fills its column. */
  maxHeight?: number;
  /** The row at the top when it first shows. */
  startAt?: number;
  /** This row is marked and kept in view. */
  selected?: number;
  /** Makes it a list box, worked by click and by arrow keys. Its rows must then hold no controls. */
  onSelect?: (index: number) => void;
  /** Called with the rows in view whenever they change, to load their data. `end` is exclusive. */
  onRange?: (start: number, end: number) => void;
}

/** Renders only the rows in view. All rows have one height. */
export function VirtualList(props: VirtualListProps) {
  const { label, count, row, rowHeight = 20, maxHeight, startAt = 0, selected = -1, onSelect, onRange } = props;
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const { height } = useSize(list);
  const [scrollTop, setScrollTop] = useState(Math.max(0, startAt) * rowHeight);
  useLayoutEffect(() => void (list.current!.scrollTop = scrollTop), []);

  const total = count * rowHeight;
  const stretch = total > TALLEST ? (total - height) / (TALLEST - height) : 1;
  const offset = Math.min(scrollTop * stretch, Math.max(0, total - height));
  const start = Math.max(0, Math.floor(offset / rowHeight) - OVERSCAN);
  const end = Math.min(count, Math.ceil((offset + height) / rowHeight) + OVERSCAN);

  useLayoutEffect(() => onRange?.(start, end), [start, end]);
  useLayoutEffect(() => {
    if (selected < 0 || height === 0) return;
    const wanted = Math.min(selected * rowHeight, Math.max(offset, (selected + 1) * rowHeight - height));
    if (wanted === offset) return;
    list.current!.scrollTop = wanted / stretch;
    setScrollTop(wanted / stretch);
  }, [selected, height === 0]);

  const onKeyDown = (event: KeyboardEvent) => {
    const page = Math.max(1, Math.floor(height / rowHeight) - 1);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -count, End: count }[event.key];
    if (!onSelect || !step || count === 0) return;
    event.preventDefault();
    onSelect(Math.min(count - 1, Math.max(0, selected + step)));
  };

  const rows = Array.from({ length: Math.max(0, end - start) }, (_, nth) => start + nth);
  return (
    <div
      ref={list}
      class={maxHeight ? 'virtual-list' : 'virtual-list fill'}
      style={maxHeight ? { maxHeight: `${maxHeight}px` } : undefined}
      role={count === 0 ? 'group' : onSelect ? 'listbox' : 'list'}
      aria-label={label}
      aria-activedescendant={onSelect && rows.includes(selected) ? `${id}-${selected}` : undefined}
      tabIndex={0}
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
      onKeyDown={onKeyDown}
    >
      <div role="none" style={{ height: `${Math.min(total, TALLEST)}px` }} />
      {rows.map((index) => (
        <div
          key={index}
          id={`${id}-${index}`}
          class="virtual-row"
          style={{ top: `${index * rowHeight - offset + offset / stretch}px`, height: `${rowHeight}px` }}
          role={onSelect ? 'option' : 'listitem'}
          aria-selected={onSelect && index === selected}
          aria-posinset={index + 1}
          aria-setsize={count}
          onClick={() => onSelect?.(index)}
        >
          {row(index)}
        </div>
      ))}
    </div>
  );
}
