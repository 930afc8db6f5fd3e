import type { Cell } from "../model/cells.js";
import { distanceM, type Point } from "../model/trails.js";

/** A cell's mark on the map: a wedge from its mast. Angles count from east toward north. */
export interface Sector {
  cell: Cell;
  angleRad: number;
  halfWidthRad: number;
  /** Cells of one site that face the same way lie outside each other, from 0. */
  ring: number;
}

export interface Layout {
  sectors: ReadonlyMap<string, Sector>;
  /** From a typical site to the next; infinite for one site. */
  spacingM: number;
}

const sampledSites = 31;
const turnBetween = (a: number, b: number) => Math.abs(Math.atan2(Math.sin(a - b), Math.cos(a - b)));

export function layOut(cells: readonly Cell[]): Layout {
  const sites = new Map<string, Cell[]>();
  for (const cell of cells) {
    const key = `${cell.site.xM} ${cell.site.yM}`;
    sites.get(key)?.push(cell) ?? sites.set(key, [cell]);
  }
  const sectors = new Map<string, Sector>();
  for (const group of sites.values()) {
    const placed: Sector[] = [];
    for (const cell of group) {
      const angleRad = (cell.site.azimuthDeg * Math.PI) / 180;
      const halfWidthRad = Math.abs(cell.site.downtiltDeg) > 80 ? Math.PI : Math.min(0.85, 2.6 / group.length);
      const under = placed.filter((other) => turnBetween(angleRad, other.angleRad) < halfWidthRad + other.halfWidthRad);
      let ring = 0;
      for (const taken = new Set(under.map((other) => other.ring)); taken.has(ring); ) ring++;
      placed.push({ cell, angleRad, halfWidthRad, ring });
    }
    for (const sector of placed) sectors.set(sector.cell.id, sector);
  }
  return { sectors, spacingM: spacingOf([...sites.values()].map((group) => (group[0] as Cell).site)) };
}

function spacingOf(places: Point[]): number {
  const gapsM = places
    .filter((_, k) => k % Math.ceil(places.length / sampledSites) === 0)
    .map((place) => Math.min(...places.map((other) => distanceM(place, other) || Infinity)));
  return gapsM.sort((a, b) => a - b)[Math.floor(gapsM.length / 2)] ?? Infinity;
}

/** The depth of one ring. */
export const sectorPx = ({ spacingM }: Layout, pixelsPerM: number) =>
  Math.min(Math.max(0.12 * spacingM * pixelsPerM, 4), 19);

/** The sector under a point, or the nearest within `slackPx` of it. */
export function sectorAt(layout: Layout, pixelsPerM: number, point: Point, slackPx: number): Sector | undefined {
  const depthPx = sectorPx(layout, pixelsPerM);
  let [nearest, minPx]: [Sector | undefined, number] = [undefined, slackPx];
  for (const sector of layout.sectors.values()) {
    const { site } = sector.cell;
    const awayPx = distanceM(site, point) * pixelsPerM;
    const turn = turnBetween(Math.atan2(point.yM - site.yM, point.xM - site.xM), sector.angleRad);
    const outPx = Math.max(0, awayPx - (sector.ring + 1) * depthPx, sector.ring * depthPx - awayPx);
    const offPx = Math.hypot(outPx, Math.max(0, turn - sector.halfWidthRad) * awayPx);
    if (offPx <= minPx) [nearest, minPx] = [sector, offPx];
  }
  return nearest;
}
