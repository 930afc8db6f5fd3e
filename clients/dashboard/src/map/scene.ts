import type { Cell } from "../model/cells.js";
import type { Point } from "../model/trails.js";
import type { UserView } from "../model/users.js";
import type { Beam } from "../stack/beams.js";
import type { Size } from "../ui/canvas.js";
import type { Layout } from "./sectors.js";
import { toPixels, type Viewport } from "./viewport.js";

export interface Scene {
  context: CanvasRenderingContext2D;
  size: Size;
  view: Viewport;
  colour(name: string): string;
  sinrRangeDb: readonly [number, number];
  /** The only cell, or a network's chosen one. */
  cell?: Cell;
  /** Present for a network. */
  layout?: Layout;
  /** Those of `cell`, or without one everybody. */
  users: readonly UserView[];
  otherUsers: readonly UserView[];
  beams: readonly Beam[];
  /** Labelled even in a crowd, and their beams stand out. */
  notedIds: readonly (string | undefined)[];
  hoveredCellId?: string;
}

/** With more users or cells than this, only the noted ones are labelled. */
export const maxLabels = 12;

export const at = ({ view, size }: Scene, point: Point) => toPixels(view, size, point);

export const isInView = ({ size }: Scene, [x, y]: readonly [number, number], marginPx = 0) =>
  x > -marginPx && y > -marginPx && x < size.width + marginPx && y < size.height + marginPx;

/** A stretch of a line of text: its left end, its middle's height, and its width. */
export type Strip = [left: number, y: number, width: number];

export const overlap = (a: Strip, b: Strip) => Math.abs(a[1] - b[1]) < 16 && a[0] < b[0] + b[2] && b[0] < a[0] + a[2];

export function shortened(id: string): string {
  const letters = [...id];
  return letters.length > 14 ? [...letters.slice(0, 8), "…", ...letters.slice(-5)].join("") : id;
}

export function writeText({ context, colour }: Scene, text: string, x: number, y: number, ink: string): void {
  context.strokeStyle = colour("sunken");
  context.lineWidth = 4;
  context.strokeText(text, x, y);
  context.fillStyle = colour(ink);
  context.fillText(text, x, y);
}
