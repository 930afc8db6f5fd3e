import type { Point } from "../model/trails.js";
import type { Size } from "../ui/canvas.js";

/** The point at the map's centre, and the scale. North is up. */
export interface Viewport extends Point {
  pixelsPerM: number;
}

const marginPx = 44;
const minSpanM = 20;

export function toPixels(view: Viewport, size: Size, { xM, yM }: Point): [x: number, y: number] {
  return [size.width / 2 + (xM - view.xM) * view.pixelsPerM, size.height / 2 - (yM - view.yM) * view.pixelsPerM];
}

export function toMetres(view: Viewport, size: Size, x: number, y: number): Point {
  return {
    xM: view.xM + (x - size.width / 2) / view.pixelsPerM,
    yM: view.yM - (y - size.height / 2) / view.pixelsPerM,
  };
}

/** The south-west and north-east corners of what holds all points. */
export function cornersOf(points: readonly Point[]): [Point, Point] {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { xM, yM } of points) {
    [west, east, south, north] = [Math.min(west, xM), Math.max(east, xM), Math.min(south, yM), Math.max(north, yM)];
  }
  return [
    { xM: west, yM: south },
    { xM: east, yM: north },
  ];
}

/** Shows all points: at least one. `current` is kept while it does so, to hold the map still. */
export function fit(points: readonly Point[], size: Size, current?: Viewport): Viewport {
  const [{ xM: west, yM: south }, { xM: east, yM: north }] = cornersOf(points);
  const scaleFor = (pixels: number, spanM: number) => Math.max(1, pixels - 2 * marginPx) / Math.max(minSpanM, spanM);
  const pixelsPerM = Math.min(scaleFor(size.width, east - west), scaleFor(size.height, north - south));
  if (current && current.pixelsPerM > pixelsPerM / 1.35) {
    const [left, top] = toPixels(current, size, { xM: west, yM: north });
    const [right, bottom] = toPixels(current, size, { xM: east, yM: south });
    if (Math.min(left, top, size.width - right, size.height - bottom) > marginPx / 2) return current;
  }
  return { xM: (west + east) / 2, yM: (south + north) / 2, pixelsPerM };
}

/** Keeps `fixed` where it is on the screen. */
export function zoom(view: Viewport, factor: number, fixed: Point = view): Viewport {
  const pixelsPerM = Math.min(Math.max(view.pixelsPerM * factor, 1e-5), 500);
  const kept = view.pixelsPerM / pixelsPerM;
  return { xM: fixed.xM + (view.xM - fixed.xM) * kept, yM: fixed.yM + (view.yM - fixed.yM) * kept, pixelsPerM };
}

/** A share of the way to `target`, and `target` itself once the rest would not show. */
export function approach(view: Viewport, target: Viewport, share: number): Viewport {
  const offPx = Math.hypot(target.xM - view.xM, target.yM - view.yM) * view.pixelsPerM;
  const ratio = target.pixelsPerM / view.pixelsPerM;
  if (offPx < 0.5 && Math.abs(ratio - 1) < 0.002) return target;
  const [xM, yM] = [view.xM + (target.xM - view.xM) * share, view.yM + (target.yM - view.yM) * share];
  return { xM, yM, pixelsPerM: view.pixelsPerM * ratio ** share };
}

/** The least of 1, 2, 5, 10, 20, ... that is not below a length. */
export function roundLengthM(minM: number): number {
  const decade = 10 ** Math.floor(Math.log10(minM));
  return ([1, 2, 5].find((step) => step * decade >= minM) ?? 10) * decade;
}
