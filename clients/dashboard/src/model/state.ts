import { computed, signal } from "@preact/signals";
import { type Frame, type GetServerResponse, type TwinInfo, TwinStatus, type WindowStatistics } from "simtwin";
import { cellsOf } from "./cells.js";
import type { Sample } from "./history.js";
import { siteOf } from "./site.js";

export type Link =
  | { kind: "connecting" }
  | { kind: "connected" }
  | { kind: "reconnecting"; reason: string }
  | { kind: "token"; wasRefused: boolean }
  /** The server has no twin, or none with this id. */
  | { kind: "absent"; id?: string }
  | { kind: "refused"; reason: string };

/** What the panels show. It changes a few times a second, so that it can be read. */
export interface Snapshot {
  frame?: Frame;
  cellFrame?: Frame;
  window?: WindowStatistics;
  samples: readonly Sample[];
}

export const link = signal<Link>({ kind: "connecting" });
export const server = signal<GetServerResponse>();
export const twins = signal<TwinInfo[]>([]);
export const twin = signal<TwinInfo>();
/** The newest frame, which only the map follows. */
export const frame = signal<Frame>();
export const snapshot = signal<Snapshot>({ samples: [] });
export const selectedId = signal<string>();
export const chosenCellId = signal<string>();
/** The newest frame of a network's second subscription. */
export const streamedCell = signal<{ id: string; frame: Frame }>();
/** Why the last action failed. */
export const failure = signal<string>();
/** Why the chosen cell's frames do not come. */
export const cellFailure = signal<string>();
/** The twin's revision with this page's last command; 0 if it has sent none in this run. */
export const editedRevision = signal(0n);
export const hasLostEdits = signal(false);

export const blockS = computed(() => (twin.value?.scenario?.clock?.blockMs ?? 1) / 1000);
export const cells = computed(() => cellsOf(twin.value));
export const cellsById = computed(() => new Map(cells.value.map((each) => [each.id, each])));
export const isNetwork = computed(() => cells.value.length > 1);
/** The only cell, or a network's chosen one. */
export const cell = computed(() => (isNetwork.value ? cellsById.value.get(chosenCellId.value ?? "") : cells.value[0]));
/** The cell that narrows a network's figures. A lone cell's figures are the whole twin's. */
export const focusId = computed(() => (isNetwork.value ? cell.value?.id : undefined));
/** With no cell chosen, any will do for what the channel model decides. */
export const site = computed(() => (cell.value ?? cells.value[0])?.site ?? siteOf());
/** The newest frame with the users, phases and aperture fields of `cell`. */
export const cellFrame = computed(() => {
  if (!isNetwork.value) return frame.value;
  const streamed = streamedCell.value;
  return streamed?.id === cell.value?.id && streamed?.frame.epoch === frame.value?.epoch ? streamed?.frame : undefined;
});
export const carriesTraffic = computed(() => twin.value?.settings?.carriesTraffic === true);
export const slices = computed(() => twin.value?.settings?.slices ?? []);
export const isRunning = computed(() => twin.value?.status === TwinStatus.RUNNING);
export const hasEnded = computed(
  () => twin.value?.status === TwinStatus.FINISHED || twin.value?.status === TwinStatus.FAILED,
);
export const isController = computed(() => server.value?.canControl === true);
export const canControl = computed(() => isController.value && link.value.kind === "connected");
export const canCommand = computed(() => canControl.value && !hasEnded.value && !twin.value?.replay);

/** The statistics to show in place of one block's values, which change too fast to read while the twin runs. */
export const averages = computed(() => {
  const { window } = snapshot.value;
  return isRunning.value && window && window.blocks > 1 ? window : undefined;
});
