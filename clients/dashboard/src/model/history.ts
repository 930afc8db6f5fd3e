import type { WindowStatistics } from "simtwin";

/** One point of the charts: a window, less what they do not draw. */
export interface Sample {
  /** The twin's time at the window's end. */
  timeS: number;
  durationS: number;
  /** Blocks before it are missing, so no line leads to it. */
  followsGap: boolean;
  deadlineMs?: number;
  window: Omit<WindowStatistics, "users" | "cells">;
  /** Where each user is in the arrays below. Samples with the same users share it. */
  userIndex: ReadonlyMap<string, number>;
  /** NaN for a user who had no power. */
  sinrDb: Float32Array;
  plannedSinrDb: Float32Array;
  powerW: Float32Array;
  /** Over the users who had power. */
  spreadDb?: { p5: number; p50: number; p95: number };
  /** The place of each user's cell in the arrays below. */
  userCells: Uint16Array;
  /** As `userIndex`, of the cells that had a user. */
  cellIndex: ReadonlyMap<string, number>;
  cellRatesBpsHz: Float32Array;
  cellHandovers: Float32Array;
  cellPingPongs: Float32Array;
}

export const keptSamples = 150;

/** The samples with one more, and never more than `keptSamples`. A window from another run starts them anew. */
export function withWindow(
  samples: readonly Sample[],
  { users, cells, ...window }: WindowStatistics,
  blockS: number,
  deadlineMs?: number,
): Sample[] {
  const newest = samples.at(-1);
  const last =
    newest?.window.epoch === window.epoch && newest.window.firstBlock < window.firstBlock ? newest : undefined;
  const missedBlocks = last ? Number(window.firstBlock - last.window.firstBlock) - last.window.blocks : 0;
  const cellIndex = indexOf(cells, last?.cellIndex);
  const sinrDb = Float32Array.from(users, (user) => user.meanSinrDb ?? Number.NaN);
  const sample: Sample = {
    timeS: window.timeS + window.blocks * blockS,
    durationS: window.blocks * blockS,
    // A new subscription skips to the start of a window, which is no outage.
    followsGap: missedBlocks > 2 * Math.max(window.blocks, last?.window.blocks ?? 0),
    deadlineMs,
    window,
    userIndex: indexOf(users, last?.userIndex),
    sinrDb,
    plannedSinrDb: Float32Array.from(users, (user) => user.meanPlannedSinrDb ?? Number.NaN),
    powerW: Float32Array.from(users, (user) => (user.meanPowerW * user.blocks) / window.blocks),
    spreadDb: spreadOf(sinrDb),
    userCells: Uint16Array.from(users, (user) => cellIndex.get(user.cell) ?? 0),
    cellIndex,
    cellRatesBpsHz: Float32Array.from(cells, (cell) => cell.meanSumRateBpsHz),
    cellHandovers: Float32Array.from(cells, (cell) => Number(cell.kpis?.handovers ?? 0)),
    cellPingPongs: Float32Array.from(cells, (cell) => Number(cell.kpis?.pingPongs ?? 0)),
  };
  return last ? [...samples.slice(1 - keptSamples), sample] : [sample];
}

/** Whether most blocks were held or late at this deadline, over enough windows that a hiccup does not count. */
export function isOverloaded(samples: readonly Sample[], deadlineMs: number | undefined): boolean {
  const recent = samples.slice(-10).filter((sample) => deadlineMs && sample.deadlineMs === deadlineMs);
  const excess = ({ window }: Sample) => Math.max(window.heldBlocks, window.lateBlocks) - window.blocks / 2;
  return recent.length > 2 && recent.reduce((sum, sample) => sum + excess(sample), 0) > 0;
}

/** A cell that the window lacks was silent. */
export function ofCell(sample: Sample, key: "cellRatesBpsHz" | "cellHandovers" | "cellPingPongs", id: string): number {
  return sample[key][sample.cellIndex.get(id) ?? -1] ?? 0;
}

/** Over the users that the cell had at the window's end. */
export function cellSpreadDb({ sinrDb, userCells, cellIndex }: Sample, id: string): Sample["spreadDb"] {
  const place = cellIndex.get(id);
  return spreadOf(sinrDb.filter((_, k) => userCells[k] === place));
}

function indexOf(items: readonly { id: string }[], last?: ReadonlyMap<string, number>): ReadonlyMap<string, number> {
  const isSame = last?.size === items.length && items.every(({ id }, k) => last.get(id) === k);
  return isSame ? last : new Map(items.map(({ id }, k) => [id, k]));
}

function spreadOf(values: Float32Array): Sample["spreadDb"] {
  const sorted = values.filter(Number.isFinite).sort();
  const at = (share: number) => {
    const rank = share * (sorted.length - 1);
    const [below = 0, above = below] = sorted.subarray(Math.floor(rank));
    return below + (above - below) * (rank % 1);
  };
  return sorted.length > 0 ? { p5: at(0.05), p50: at(0.5), p95: at(0.95) } : undefined;
}
