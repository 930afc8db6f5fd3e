import { computed } from "@preact/signals";
import type { Frame, Kpis, UserFrame, UserStatistics } from "simtwin";
import { edits } from "./edits.js";
import { assignColours, colourCount } from "./palette.js";
import { averages, cellFrame, cellsById, focusId, frame, selectedId, snapshot } from "./state.js";

export interface UserView {
  id: string;
  xM: number;
  yM: number;
  zM: number;
  weight: number;
  /** Empty in a twin without `cells`, and for a newcomer. */
  cell: string;
  outOfCoverage?: boolean;
  /** Why it has no SINR, if it has none. */
  state: string;
  /** Absent for a user who had no power. This and the next two are means while the twin runs. */
  sinrDb?: number;
  rateBpsHz: number;
  /** Of the budget, from 0 to 1. */
  powerShare: number;
  pathLossDb?: number;
  lineOfSight?: boolean;
  slice?: string;
  /** Of the last window, for a twin that carries traffic. */
  kpis?: Kpis;
  guaranteeUnmet?: boolean;
}

const newcomer = { xM: 0, yM: 0, zM: 0, weight: 1, cell: "", state: "waiting", rateBpsHz: 0, powerShare: 0 };

const statistics = computed(
  () => new Map<string, UserStatistics>(averages.value?.users.map((user) => [user.id, user])),
);
const kpisById = computed(() => new Map(snapshot.value.window?.users.map(({ id, kpis }) => [id, kpis])));

/** Everybody, in the newest frame. */
export const mapUsers = computed(() => describeUsers(frame.value, cellFrame.value));
const everybody = computed(() => describeUsers(snapshot.value.frame, snapshot.value.cellFrame));
/** Those of the chosen cell, or else everybody. */
export const users = computed(() => everybody.value.filter(isInFocus));
export const selectedUser = computed(() => everybody.value.find(({ id }) => id === selectedId.value));
/** With more users than colours, only the selected one gets a line. */
export const isCrowd = computed(() => users.value.length > colourCount);

let lastColours: ReadonlyMap<string, number> = new Map();
const colours = computed(() => {
  // The map is ahead of the table, whose users come first so that its lines always differ.
  const [listed, mapped] = [users.value.map(({ id }) => id), mapUsers.value.filter(isInFocus).map(({ id }) => id)];
  lastColours = assignColours(lastColours, listed, mapped);
  return lastColours;
});

let slots: (string | undefined)[] = [];

/** Who has each line colour. */
export const colourSlots = computed(() => {
  const ids = isCrowd.value ? [selectedUser.value?.id] : users.value.map(({ id }) => id);
  const next = Array.from({ length: colourCount }, (_, k) => ids.find((id) => id && colours.value.get(id) === k));
  if (next.some((id, k) => id !== slots[k])) slots = next;
  return slots;
});

/** The name of a user's colour, which others in a crowd share. */
export const colourOf = (id: string) => `series-${colours.value.get(id) ?? 0}`;

export function isInFocus(user: UserView): boolean {
  return focusId.value === undefined || user.cell === focusId.value;
}

function whyUnpowered({ antenna, queueBits, burstShare, interrupted }: UserFrame): string {
  if (antenna !== undefined) return "no power";
  if (interrupted) return "handover";
  // A full buffer has no queue, but a burst that never ends. Until that begins it looks like a source with no data,
  // so the last word must be true of both.
  return queueBits !== 0n || burstShare > 0 ? "waiting" : "unscheduled";
}

/** @param ofCell May be of another block. Its users are taken from it, so that they agree with their beams. */
function describeUsers(source?: Frame, ofCell?: Frame): UserView[] {
  const detailed = new Map(ofCell === source ? [] : ofCell?.users.map((user) => [user.id, user]));
  const views = new Map<string, UserView>();
  const totalsW = new Map<string, number>();
  for (const listed of source?.users ?? []) {
    const own = detailed.get(listed.id);
    const user = own?.cell === listed.cell ? own : listed;
    const mean = statistics.value.get(user.id);
    const kpis = kpisById.value.get(user.id);
    const { xM = 0, yM = 0, zM = 0 } = user.position ?? {};
    const powerW = mean?.meanPowerW ?? user.powerW;
    totalsW.set(user.cell, (totalsW.get(user.cell) ?? 0) + powerW);
    views.set(user.id, {
      id: user.id,
      xM,
      yM,
      zM,
      weight: user.weight,
      cell: user.cell,
      outOfCoverage: user.outOfCoverage,
      state: whyUnpowered(user),
      sinrDb: mean ? mean.meanSinrDb : user.sinrDb,
      rateBpsHz: mean?.rateBpsHz?.mean ?? user.rateBpsHz,
      powerShare: powerW,
      pathLossDb: user.pathLossDb,
      lineOfSight: user.lineOfSight,
      slice: user.slice,
      kpis,
      guaranteeUnmet: user.guaranteeUnmet || Boolean(mean?.kpis?.guaranteeUnmet),
    });
  }
  // Just after the budget is lowered, the powers are still those of the old one.
  for (const view of views.values()) {
    const budgetW = 10 ** ((cellsById.value.get(view.cell)?.settings.powerDbm ?? 0) / 10) / 1000;
    view.powerShare /= Math.max(budgetW, totalsW.get(view.cell) ?? 0);
  }
  for (const [id, edit] of edits.value) {
    const view = views.get(id) ?? (edit.isAdded ? { ...newcomer, id } : undefined);
    if (edit.isRemoved) views.delete(id);
    else if (view)
      views.set(id, { ...view, ...edit.position, weight: edit.weight ?? view.weight, cell: edit.cell ?? view.cell });
  }
  return [...views.values()];
}
