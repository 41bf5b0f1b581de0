import { type Box, fitted, tenths } from './shapes.ts';

const LINE_HEIGHT = 11;

/** A label inside its box: across it, or upright where more of it shows that way. Null where it does not fit. */
export function boxLabel({ x, y, width, height }: Box, label: string) {
  if (Math.min(width, height) < LINE_HEIGHT) return null;
  const [across, upright] = [fitted(label, width), fitted(label, height - 6)];
  if (upright.length > across.length || (upright === label && across !== label)) {
    return (
      <text transform={`translate(${tenths(x + width / 2)} ${tenths(y + height - 6)}) rotate(-90)`}>{upright}</text>
    );
  }
  return across ? (
    <text x={tenths(x + 4)} y={tenths(y + height / 2)}>
      {across}
    </text>
  ) : null;
}
