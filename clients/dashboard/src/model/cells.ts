import type { CellSettings, LiveCellSettings, LiveSettings, Scenario, TwinInfo } from "simtwin";
import { type Site, siteOf } from "./site.js";
import { distanceM, type Point } from "./trails.js";

/** One base station. A twin without `cells` has one, whose id is empty. */
export interface Cell {
  id: string;
  site: Site;
  /** With this cell's own radio and stack. */
  scenario: Scenario;
  settings: LiveSettings | LiveCellSettings;
  offsetDb: number;
  asleep: boolean;
}

export function cellsOf({ scenario, settings }: Partial<TwinInfo> = {}): Cell[] {
  if (!scenario || !settings) return [];
  if (settings.cells.length === 0) {
    return [{ id: "", site: siteOf(scenario, settings), scenario, settings, offsetDb: 0, asleep: false }];
  }
  return settings.cells.map((live, index) => {
    const own = withOverrides(scenario, scenario.cells[index]);
    const { id, offsetDb, asleep } = live;
    return { id, site: siteOf(own, live), scenario: own, settings: live, offsetDb, asleep };
  });
}

function withOverrides(scenario: Scenario, cell: CellSettings | undefined): Scenario {
  const radio = { ...scenario.radio, ...cell?.radio, position: cell?.position, heightM: cell?.heightM };
  return { ...scenario, radio, metasurface: { ...scenario.metasurface, ...cell?.metasurface } } as Scenario;
}

export function nearestCells(cells: readonly Cell[], point: Point, count: number): Cell[] {
  const ranked = cells.map((cell) => ({ cell, awayM: distanceM(cell.site, point) }));
  return ranked
    .sort((a, b) => a.awayM - b.awayM)
    .slice(0, count)
    .map(({ cell }) => cell);
}
