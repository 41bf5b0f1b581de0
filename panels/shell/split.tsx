import type { ComponentChildren } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useSize } from '../widgets/size.ts';

const STACK_BELOW_WIDTH = 720;
const SIDE_WIDTH = 380;

interface SplitProps {
  main: ComponentChildren;
  /** Gets the share of the room that it should take. Null leaves all the room to `main`. */
  side: ((share: number) => ComponentChildren) | null;
}

/** Two panes with a divider to drag. The side pane moves below the main one where the panel is narrow. */
export function Split({ main, side }: SplitProps) {
  const element = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(element);
  const [chosen, choose] = useState<number | null>(null);
  const stacked = width < STACK_BELOW_WIDTH && height > width / 2;
  const share = chosen ?? Math.min(0.45, stacked ? 1 : SIDE_WIDTH / width);
  const resize = (next: number) => choose(Math.min(0.85, Math.max(0.15, next)));

  const onPointerMove = (event: PointerEvent) => {
    if (!(event.currentTarget as Element).hasPointerCapture(event.pointerId)) return;
    const { right, bottom } = element.current!.getBoundingClientRect();
    resize(stacked ? (bottom - event.clientY) / height : (right - event.clientX) / width);
  };
  const onKeyDown = ({ key }: KeyboardEvent) => {
    const step = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 }[key];
    if (step) resize(share + step * 0.05);
  };
  return (
    <div ref={element} class={stacked ? 'split stacked fill' : 'split fill'}>
      {main}
      {side && (
        <div
          class="splitter"
          role="separator"
          tabIndex={0}
          aria-label="Size of the details"
          aria-orientation={stacked ? 'horizontal' : 'vertical'}
          aria-valuenow={Math.round(share * 100)}
          onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
          onPointerMove={onPointerMove}
          onKeyDown={onKeyDown}
        />
      )}
      {side?.(share)}
    </div>
  );
}
