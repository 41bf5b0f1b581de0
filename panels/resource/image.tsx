import { useEffect, useRef } from 'preact/hooks';
import type { Picture } from '../../core/results/verification.ts';
import { ARROWS } from '../widgets/arrows.ts';
import { PictureCanvas } from '../widgets/picture.tsx';

export type Texel = readonly [x: number, y: number];

interface ImageProps {
  picture: Picture;
  label: string;
  /** In texels. The picture may be smaller. */
  width: number;
  height: number;
  /** Screen pixels for each texel. */
  zoom: number | 'fit';
  cursor: Texel | null;
  onCursor: (texel: Texel) => void;
}

const FITTED_HEIGHT = 320;

/** A picture with a cursor on one texel, which the pointer and the arrow keys move. */
export function ProbedImage({ picture, label, width, height, zoom, cursor, onCursor }: ImageProps) {
  const marker = useRef<HTMLDivElement>(null);
  const byPointer = useRef(false);
  useEffect(() => {
    if (zoom !== 'fit' && !byPointer.current) marker.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    byPointer.current = false;
  }, [cursor, zoom]);

  const moveTo = (x: number, y: number) =>
    onCursor([Math.min(width - 1, Math.max(0, Math.floor(x))), Math.min(height - 1, Math.max(0, Math.floor(y)))]);
  const onPointerMove = (event: PointerEvent) => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    byPointer.current = true;
    moveTo(((event.clientX - box.left) / box.width) * width, ((event.clientY - box.top) / box.height) * height);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    const stride = cursor ? (event.shiftKey ? 10 : 1) : 0;
    moveTo((cursor?.[0] ?? 0) + arrow.x * stride, (cursor?.[1] ?? 0) + arrow.y * stride);
  };
  const size =
    zoom === 'fit'
      ? { width: `min(100%, ${(FITTED_HEIGHT * width) / height}px)`, aspectRatio: `${width} / ${height}` }
      : { width: `${width * zoom}px`, height: `${height * zoom}px` };
  const percent = (part: number, whole: number) => `${(100 * part) / whole}%`;
  return (
    <div
      class="resource-scroller"
      role="group"
      aria-label="Image. Arrow keys move the cursor."
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div class="resource-image" style={size} onPointerMove={onPointerMove} onPointerDown={onPointerMove}>
        <PictureCanvas picture={picture} label={label} />
        {cursor && cursor[0] < width && cursor[1] < height && (
          <div
            ref={marker}
            class="resource-cursor"
            style={{
              left: percent(cursor[0], width),
              top: percent(cursor[1], height),
              width: percent(1, width),
              height: percent(1, height),
            }}
          />
        )}
      </div>
    </div>
  );
}
