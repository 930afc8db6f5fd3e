import { ClockMode, type TwinInfo, TwinStatus } from "simtwin";

/** What to ask of the server, so that the page's work does not grow with the twin's speed or size. */
export interface Plan {
  frameRateHz: number;
  windowBlocks: number;
  /** Without phases and aperture fields, of which a network has too many. */
  isLight: boolean;
}

const maxFramesHz = 20;
const maxWindowsHz = 5;
const maxUserRecordsHz = 5000;
const maxWindowBlocks = 100_000;
const guessedUnpacedHz = 1000;

export const cellFrameRateHz = (userCount: number) => Math.min(maxFramesHz, maxUserRecordsHz / (userCount || 1)) / 2;

export const mayAdvance = ({ status }: TwinInfo) => status === TwinStatus.RUNNING || status === TwinStatus.WAITING;

/** The wall-clock time of a block; undefined unless the twin follows the wall clock. */
function pacedMs({ clock, scenario }: TwinInfo): number | undefined {
  return clock?.mode === ClockMode.REAL_TIME ? (scenario?.clock?.blockMs ?? 1) / (clock.speed ?? 1) : undefined;
}

/** A replay's solves were timed against the clock of the recorded run, which it does not tell. */
export const deadlineMs = (twin: TwinInfo) => (twin.replay ? undefined : pacedMs(twin));

/**
 * A change costs a new subscription, so `current` is returned while it is near enough.
 * @param measuredBlocksHz Used where the twin's clock does not say how fast it goes, or the twin is far behind it.
 */
export function choosePlan(twin: TwinInfo, userCount: number, measuredBlocksHz?: number, current?: Plan): Plan {
  const blockMs = mayAdvance(twin) ? pacedMs(twin) : undefined;
  const isUnpaced = mayAdvance(twin) && twin.clock?.mode === ClockMode.UNPACED;
  const pacedHz = blockMs && 1000 / blockMs;
  const keepsPace = pacedHz && (!measuredBlocksHz || measuredBlocksHz > pacedHz / 3);
  const blocksHz = keepsPace ? pacedHz : (measuredBlocksHz ?? (isUnpaced ? guessedUnpacedHz : 0));
  const cellCount = twin.settings?.cells.length ?? 0;
  const messagesHz = maxUserRecordsHz / Math.max(1, userCount + cellCount);
  const windowBlocks = Math.round(blocksHz / Math.min(maxWindowsHz, messagesHz / 2));
  const ideal = {
    frameRateHz: Math.min(maxFramesHz, messagesHz),
    windowBlocks: Math.min(Math.max(1, windowBlocks), maxWindowBlocks),
    isLight: cellCount > 1,
  };
  const isNear = (key: "frameRateHz" | "windowBlocks", factor: number) =>
    current && current[key] < ideal[key] * factor && ideal[key] < current[key] * factor;
  const isKept = isNear("frameRateHz", 2) && isNear("windowBlocks", keepsPace ? 1.9 : 3);
  return isKept && current?.isLight === ideal.isLight ? current : ideal;
}
