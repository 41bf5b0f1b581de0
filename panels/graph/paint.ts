/** Draws the graph. Only what is in view costs anything, and detail that would be too small to see is left out. */

import type { Picture } from '../../core/results/verification.ts';
import { ICONS, type IconName } from '../widgets/icon.tsx';
import { paintPicture } from '../widgets/picture.tsx';
import type { Diagram } from './diagram.ts';
import { BOX, intersects, type Direction, type Layout, type Point, type Rectangle, type Route } from './layout.ts';
import type { BoxLook, Emphasis, Tag } from './looks.ts';

export interface Scene {
  readonly diagram: Diagram;
  readonly layout: Layout;
  readonly looks: readonly BoxLook[];
  readonly emphasis: Emphasis;
  /** The boxes that the search found, while there is one. */
  readonly found: ReadonlySet<number> | null;
  readonly token: Tokens;
}

/** Gives a design token of the current theme by its name, without the dashes. */
export type Tokens = (name: string) => string;

export function readTokens(): Tokens {
  const style = getComputedStyle(document.body);
  const values = new Map([['family', style.fontFamily]]);
  return (name) => values.get(name) ?? values.set(name, style.getPropertyValue(`--${name}`)).get(name)!;
}

type Context = CanvasRenderingContext2D;

const SMALLEST_WITH_TEXT = 0.36;
const SMALLEST_WITH_PICTURES = 0.15;
const THUMBNAIL = { x: 4, y: 4, width: 72, height: BOX.height - 8 };
const TEXT_LEFT = THUMBNAIL.x + THUMBNAIL.width + 7;
/** The corner of a box in which a click opens or closes its fold. */
export const FOLD_HANDLE = { x: BOX.width - 20, y: BOX.height - 20, width: 20, height: 20 };

const TAG_TONES: Record<Tag, string> = {
  ancestor: 'render',
  'writes it': 'render',
  descendant: 'upload',
  'reads it': 'upload',
  'may overlap': 'good',
};

const bitmaps = new WeakMap<Picture, OffscreenCanvas>();
const iconPaths = new Map<IconName, Path2D>();
const shortTexts = new Map<string, string>();

function bitmapOf(picture: Picture): OffscreenCanvas {
  let bitmap = bitmaps.get(picture);
  if (!bitmap) {
    bitmaps.set(picture, (bitmap = new OffscreenCanvas(1, 1)));
    paintPicture(bitmap, picture);
  }
  return bitmap;
}

function drawIcon(context: Context, name: IconName, x: number, y: number, size: number, colour: string): void {
  if (!iconPaths.has(name)) iconPaths.set(name, new Path2D(ICONS[name]));
  context.save();
  context.translate(x, y);
  context.scale(size / 16, size / 16);
  Object.assign(context, { strokeStyle: colour, lineWidth: 1.5, lineCap: 'round', lineJoin: 'round' });
  context.stroke(iconPaths.get(name)!);
  context.restore();
}

/** Cuts from the middle, since labels that differ often do so at their ends. */
function shorten(context: Context, text: string, font: string, width: number): string {
  const key = `${font} ${width} ${text}`;
  let short = shortTexts.get(key);
  if (short !== undefined) return short;
  short = text;
  for (let kept = Math.min(text.length, 48); kept > 2 && context.measureText(short).width > width; kept--) {
    const tail = Math.floor(kept / 2);
    short = `${text.slice(0, kept - tail - 1)}…${text.slice(text.length - tail)}`;
  }
  if (shortTexts.size > 10_000) shortTexts.clear();
  shortTexts.set(key, short);
  return short;
}

/** Adds the stretches of a route that meet `area` to a path. */
export function traceRoute(path: CanvasPath, { points }: Route, direction: Direction, area: Rectangle): void {
  const down = direction === 'down';
  const [from, to] = down ? [area.y, area.y + area.height] : [area.x, area.x + area.width];
  let begun = false;
  for (let index = 1; index < points.length; index++) {
    const [a, b] = [points[index - 1]!, points[index]!];
    if ((down ? b.y : b.x) < from) continue;
    if ((down ? a.y : a.x) > to) return;
    if (!begun) path.moveTo(a.x, a.y);
    begun = true;
    if (a.x === b.x || a.y === b.y) path.lineTo(b.x, b.y);
    else if (down) path.bezierCurveTo(a.x, (a.y + b.y) / 2, b.x, (a.y + b.y) / 2 - 4, b.x, b.y - 3);
    else path.bezierCurveTo((a.x + b.x) / 2, a.y, (a.x + b.x) / 2 - 4, b.y, b.x - 3, b.y);
    if (index < points.length - 1) path.lineTo(b.x, b.y);
  }
}

function drawArrow(context: Context, { x, y }: Point, direction: Direction): void {
  const [backX, backY] = direction === 'down' ? [0, -6] : [-6, 0];
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + backX + backY * 0.6, y + backY + backX * 0.6);
  context.lineTo(x + backX - backY * 0.6, y + backY - backX * 0.6);
  context.fill();
}

function drawLines(context: Context, scene: Scene, area: Rectangle, scale: number, strong: boolean): void {
  const { diagram, layout, looks, emphasis, token } = scene;
  const detailed = scale >= SMALLEST_WITH_TEXT;
  context.lineWidth = (strong ? 2 : 1) / scale;
  diagram.lines.forEach(({ from, to, flow }, line) => {
    const route = layout.routes[line]!;
    if ((emphasis.strong[line] ?? false) !== strong || !intersects(route.bounds, area)) return;
    const culled = looks[from]!.culled || looks[to]!.culled;
    context.strokeStyle = context.fillStyle = token(strong ? 'accent' : 'line-strong');
    context.globalAlpha = culled && !strong ? 0.45 : 1;
    context.setLineDash(flow || !detailed ? [] : [4, 4]);
    context.beginPath();
    traceRoute(context, route, layout.direction, area);
    context.stroke();
    if (detailed) drawArrow(context, route.points.at(-1)!, layout.direction);
  });
  context.globalAlpha = 1;
  context.setLineDash([]);
}

function drawThumbnail(context: Context, { picture, kind, culled }: BoxLook, token: Tokens): void {
  const { x, y, width, height } = THUMBNAIL;
  context.fillStyle = token(picture || culled ? 'hover' : `${kind}-tint`);
  context.fillRect(x, y, width, height);
  if (!picture)
    return drawIcon(context, kind, x + width / 2 - 10, y + height / 2 - 10, 20, token(culled ? 'text-dim' : kind));
  const scale = Math.min(width / picture.width, height / picture.height);
  const [across, down] = [Math.max(2, picture.width * scale), Math.max(2, picture.height * scale)];
  const opacity = context.globalAlpha;
  if (culled) context.globalAlpha *= 0.35;
  context.drawImage(bitmapOf(picture), x + (width - across) / 2, y + (height - down) / 2, across, down);
  context.globalAlpha = opacity;
}

function drawTexts(context: Context, { token, emphasis, diagram }: Scene, look: BoxLook, box: number): void {
  const write = (text: string, font: string, colour: string, x: number, y: number, right: number) => {
    context.font = `${font} ${token('family')}`;
    context.fillStyle = token(colour);
    context.fillText(shorten(context, text, font, BOX.width - x - right), x, y);
  };
  const { fold, parent } = diagram.boxes[box]!;
  const handle = fold ? 'plus' : parent && 'minus';
  drawIcon(context, look.folded ? 'group' : look.kind, TEXT_LEFT, 6, 12, token(look.culled ? 'text-dim' : look.kind));
  write(look.title, '500 12px', look.culled ? 'text-dim' : 'text', TEXT_LEFT + 15, 16, look.fault ? 20 : 4);
  write(look.subtitle, '11px', 'text-dim', TEXT_LEFT, 31, 4);
  if (look.notes) write(look.notes, '10px', 'text-dim', TEXT_LEFT, 45, handle ? 20 : 4);
  if (look.fault) drawIcon(context, look.fault, BOX.width - 18, 5, 14, token(look.fault));
  if (handle) drawIcon(context, handle, FOLD_HANDLE.x + 3, FOLD_HANDLE.y + 3, 13, token('accent'));

  const tag = emphasis.tags[box];
  if (!tag) return;
  const { x, y, width, height } = THUMBNAIL;
  context.font = `10px ${token('family')}`;
  context.fillStyle = token(`${TAG_TONES[tag]}-tint`);
  context.fillRect(x, y + height - 13, width, 13);
  context.fillStyle = token(TAG_TONES[tag]);
  context.fillText(tag, x + (width - context.measureText(tag).width) / 2, y + height - 3);
}

function drawBox(context: Context, scene: Scene, box: number, scale: number): void {
  const { token } = scene;
  const look = scene.looks[box]!;
  const selected = scene.emphasis.selectedBox === box;
  context.globalAlpha = scene.found?.has(box) === false && !selected ? 0.3 : 1;
  if (scale < SMALLEST_WITH_PICTURES) {
    context.fillStyle = token(selected ? 'text' : look.culled ? 'line' : look.kind);
    return context.fillRect(0, 0, Math.max(BOX.width, 1 / scale), Math.max(BOX.height, 1 / scale));
  }
  context.lineWidth = (selected ? 2.5 : 1) / scale;
  context.strokeStyle = token(selected ? 'accent' : look.culled ? 'line-strong' : look.kind);
  context.fillStyle = token(selected ? 'selected' : look.culled ? 'surface-sunken' : 'surface');
  context.setLineDash(look.culled ? [4, 3] : []);
  for (const offset of look.folded ? [4, 0] : [0]) {
    context.fillRect(offset, offset, BOX.width, BOX.height);
    context.strokeRect(offset, offset, BOX.width, BOX.height);
  }
  context.setLineDash([]);
  drawThumbnail(context, look, token);
  if (scale >= SMALLEST_WITH_TEXT) drawTexts(context, scene, look, box);
}

/** Fills the canvas with `area` of the drawing. `scale` is in CSS pixels. */
export function paintScene(context: Context, scene: Scene, area: Rectangle, scale: number): void {
  const zoom = scale * devicePixelRatio;
  const origin = (x: number, y: number) =>
    context.setTransform(zoom, 0, 0, zoom, (x - area.x) * zoom, (y - area.y) * zoom);
  origin(0, 0);
  context.globalAlpha = 1;
  context.fillStyle = scene.token('surface-sunken');
  context.fillRect(area.x, area.y, area.width + 1 / scale, area.height + 1 / scale);
  drawLines(context, scene, area, scale, false);
  drawLines(context, scene, area, scale, true);
  // The sheet behind a fold stands out of its box.
  const reach = { x: area.x - 8, y: area.y - 8, width: area.width + 16, height: area.height + 16 };
  scene.layout.boxes.forEach((rectangle, box) => {
    if (!intersects(rectangle, reach)) return;
    origin(rectangle.x, rectangle.y);
    drawBox(context, scene, box, scale);
  });
}
