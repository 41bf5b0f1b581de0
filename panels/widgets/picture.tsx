import type { CanvasHTMLAttributes } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Picture } from '../../core/results/verification.ts';

export function paintPicture(canvas: HTMLCanvasElement | OffscreenCanvas, { width, height, rgba }: Picture): void {
  canvas.width = width;
  canvas.height = height;
  const context = canvas.getContext('2d') as CanvasImageData | null;
  if (width > 0 && height > 0) context?.putImageData(new ImageData(rgba, width, height), 0, 0);
}

interface PictureProps extends CanvasHTMLAttributes<HTMLCanvasElement> {
  picture: Picture;
  /** What it shows, for those who cannot see it. */
  label: string;
}

export function PictureCanvas({ picture, label, ...rest }: PictureProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => paintPicture(canvas.current!, picture), [picture]);
  return <canvas ref={canvas} class="picture" role="img" aria-label={label} {...rest} />;
}
