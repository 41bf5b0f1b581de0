/** The frame of a chart whose horizontal axis zooms. It pans by the browser's own scrolling, which costs no render. */

import { type Signal, useSignal, useSignalEffect } from '@preact/signals';
import type { ComponentChildren, RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { PassId } from '../../core/graph/graph.ts';
import { selectedPass } from '../state/selection.ts';
import { addStyles } from '../styles.ts';
import { Button } from '../widgets/controls.tsx';
import { useSize } from '../widgets/size.ts';
import css from './chart.css?inline';
import type { Box } from './shapes.ts';

addStyles(css);

const MOST_ZOOM = 256;
const ZOOM_STEP = 2;

export interface Viewport {
  readonly scroller: RefObject<HTMLDivElement | null>;
  /** Of the names at the left, which do not scroll away. */
  readonly gutter: number;
  /** Of the whole plot at this zoom, and of the room for it. */
  readonly width: number;
  readonly height: number;
  readonly zoom: Signal<number>;
  /** Keeps in place what stands `anchor` pixels into the visible plot, or else its middle. */
  zoomBy(factor: number, anchor?: number): void;
}

export function useViewport(gutterFor: (width: number) => number): Viewport {
  const scroller = useRef<HTMLDivElement>(null);
  const size = useSize(scroller);
  const zoom = useSignal(1);
  const held = useRef<{ share: number; anchor: number } | null>(null);
  const gutter = gutterFor(size.width);
  const visible = Math.max(1, size.width - gutter);
  const width = Math.floor(visible * zoom.value);

  useLayoutEffect(() => {
    if (held.current) scroller.current!.scrollLeft = held.current.share * width - held.current.anchor;
    held.current = null;
  }, [width]);

  return {
    scroller,
    gutter,
    width,
    height: size.height,
    zoom,
    zoomBy(factor, anchor = visible / 2) {
      const next = Math.min(MOST_ZOOM, Math.max(1, zoom.peek() * factor));
      if (next === zoom.peek()) return;
      held.current ??= { share: (scroller.current!.scrollLeft + anchor) / width, anchor };
      zoom.value = next;
    },
  };
}

/** Scrolls as little as brings each newly selected pass into view. It causes no render. */
export function useRevealSelection(
  viewport: Viewport,
  extentOf: (pass: PassId) => Pick<Box, 'x' | 'width'> | undefined,
) {
  const latest = useRef({ viewport, extentOf });
  latest.current = { viewport, extentOf };
  useSignalEffect(() => {
    const { viewport, extentOf } = latest.current;
    const extent = selectedPass.value === null ? undefined : extentOf(selectedPass.value);
    const scroller = viewport.scroller.current;
    // Unzoomed, all is in view, and to measure would force a layout.
    if (!extent || !scroller || viewport.zoom.peek() === 1) return;
    const visible = scroller.clientWidth - viewport.gutter;
    const margin = Math.min(40, visible / 4);
    const least = extent.x + extent.width + margin - visible;
    scroller.scrollLeft = Math.min(extent.x - margin, Math.max(scroller.scrollLeft, least));
  });
}

function ZoomButtons({ viewport }: { viewport: Viewport }) {
  const zoom = viewport.zoom.value;
  return (
    <>
      <Button icon="minus" title="Zoom out (−)" disabled={zoom === 1} onClick={() => viewport.zoomBy(1 / ZOOM_STEP)} />
      <Button
        icon="plus"
        title="Zoom in (+, or Ctrl and the wheel)"
        disabled={zoom === MOST_ZOOM}
        onClick={() => viewport.zoomBy(ZOOM_STEP)}
      />
      <Button icon="fit" title="Fit (0)" disabled={zoom === 1} onClick={() => viewport.zoomBy(0)} />
    </>
  );
}

interface ChartProps {
  viewport: Viewport;
  /** Names the chart and its keys. */
  label: string;
  axis: ComponentChildren;
  names: ComponentChildren;
  children: ComponentChildren;
  /** Returns whether it took the key. */
  onKey: (event: KeyboardEvent) => boolean;
  onScroll?: (top: number) => void;
}

const ZOOM_KEYS: { readonly [key: string]: number } = { '+': ZOOM_STEP, '=': ZOOM_STEP, '-': 1 / ZOOM_STEP, '0': 0 };

export function Chart({ viewport, label, axis, names, children, onKey, onScroll }: ChartProps) {
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey) return;
    const factor = ZOOM_KEYS[event.key];
    if (factor !== undefined) viewport.zoomBy(factor);
    if (factor !== undefined || onKey(event)) event.preventDefault();
  };
  // A pinch on a touchpad arrives as a wheel event with the control key.
  const onWheel = (event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const left = viewport.scroller.current!.getBoundingClientRect().left + viewport.gutter;
    viewport.zoomBy(2 ** (-event.deltaY / 200), Math.max(0, event.clientX - left));
  };
  return (
    <div class="chart-box column fill">
      <div
        ref={viewport.scroller}
        class={viewport.zoom.value > 1 ? 'chart zoomed fill' : 'chart fill'}
        role="application"
        aria-label={label}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={onWheel}
        onScroll={(event) => onScroll?.(event.currentTarget.scrollTop)}
      >
        <div class="chart-grid" style={{ gridTemplateColumns: `${viewport.gutter}px ${viewport.width}px` }}>
          <div class="chart-corner">
            <ZoomButtons viewport={viewport} />
          </div>
          <div class="chart-axis">{axis}</div>
          <div class="chart-names">{names}</div>
          <div class="chart-plot">{children}</div>
        </div>
      </div>
    </div>
  );
}
