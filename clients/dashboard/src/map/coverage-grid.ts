import type { Point } from "../model/trails.js";
import type { Size } from "../ui/canvas.js";
import type { Viewport } from "./viewport.js";

/** Places by rows from the south, each row from the west. */
export interface Grid {
  center: Point;
  stepM: number;
  columns: number;
  rows: number;
}

/** The server's link budget at each place of a grid. */
export interface CoverageGrid extends Grid {
  /** Places in the twin's cells, or -1. */
  bestCells: readonly number[];
  snrDb: readonly number[];
}

/** Around the view, so that a little panning shows no edge. */
const margin = 1.2;

/** A line of sight or a lucky shadow can make up for this much. */
const minBorderSnrDb = -15;

export function gridFor(view: Viewport, size: Size, places: number): Grid {
  const stepPx = margin * Math.sqrt((size.width * size.height) / places);
  const count = (lengthPx: number) => Math.max(2, Math.floor((margin * lengthPx) / stepPx));
  const [columns, rows, stepM] = [count(size.width), count(size.height), stepPx / view.pixelsPerM];
  return { center: { xM: view.xM, yM: view.yM }, stepM, columns, rows };
}

/** The index of the nearest place, for a point that the grid reaches. */
export function placeAt({ center, stepM, columns, rows }: Grid, { xM, yM }: Point): number | undefined {
  const column = Math.round((xM - center.xM) / stepM + (columns - 1) / 2);
  const row = Math.round((yM - center.yM) / stepM + (rows - 1) / 2);
  return column >= 0 && column < columns && row >= 0 && row < rows ? row * columns + column : undefined;
}

type Segment = [fromColumn: number, fromRow: number, toColumn: number, toRow: number];

/** Where the best cell changes, where one can be heard: marching squares, for any number of regions. */
export function bordersOf({ bestCells, snrDb, columns, rows }: CoverageGrid): Segment[] {
  const segments: Segment[] = [];
  for (let row = 0; row + 1 < rows; row++) {
    for (let column = 0; column + 1 < columns; column++) {
      const at = row * columns + column;
      const [a, b, c, d] = [bestCells[at], bestCells[at + 1], bestCells[at + columns + 1], bestCells[at + columns]];
      if ((a === b && b === c && c === d) || (snrDb[at] ?? 0) < minBorderSnrDb) continue;
      if ([a, b, c, d].includes(-1)) continue;
      const crossings: [number, number][] = [];
      if (a !== b) crossings.push([column + 0.5, row]);
      if (b !== c) crossings.push([column + 1, row + 0.5]);
      if (c !== d) crossings.push([column + 0.5, row + 1]);
      if (d !== a) crossings.push([column, row + 0.5]);
      const meeting: [number, number] = (crossings.length === 2 && crossings.pop()) || [column + 0.5, row + 0.5];
      for (const crossing of crossings) segments.push([...crossing, ...meeting]);
    }
  }
  return segments;
}
