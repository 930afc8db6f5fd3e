import { batch } from "@preact/signals";
import {
  DiscontinuityReason,
  EndReason,
  type Frame,
  type SubscribeResponse,
  TwinStatus,
  type WindowStatistics,
} from "simtwin";
import { edits, settleEdits } from "./edits.js";
import { handovers } from "./handovers.js";
import { keptSamples, type Sample, withWindow } from "./history.js";
import { deadlineMs } from "./plan.js";
import { blockS, cellFrame, editedRevision, frame, isNetwork, snapshot, streamedCell, twin } from "./state.js";
import { trails } from "./trails.js";

// The panels change with each window, and without one only when they would otherwise look stuck.
const afterWindowMs = 100;
const afterFrameMs = 300;

let samples: readonly Sample[] = [];
let window: WindowStatistics | undefined;
let run = 0;
let publishedMs = 0;
let due: { atMs: number; timer: ReturnType<typeof setTimeout> } | undefined;

/** Takes one message of the subscription into the page's state. */
export function receive({ kind }: SubscribeResponse): void {
  const info = twin.value;
  if (kind.case === "twin") {
    twin.value = kind.value;
  } else if (kind.case === "frame") {
    receiveFrame(kind.value);
  } else if (kind.case === "window" && info) {
    window = kind.value;
    samples = withWindow(samples, window, blockS.value, deadlineMs(info));
    publishWithin(afterWindowMs);
  } else if (kind.case === "discontinuity") {
    if (kind.value.reason === DiscontinuityReason.RESET) editedRevision.value = 0n;
    forgetRun();
  } else if (kind.case === "end" && info) {
    const { reason, message } = kind.value;
    if (reason === EndReason.FINISHED) twin.value = { ...info, status: TwinStatus.FINISHED };
    if (reason === EndReason.FAILED)
      twin.value = { ...info, status: TwinStatus.FAILED, failure: info.failure || message };
  }
}

/** Gives a function that puts earlier samples before the present ones, unless the run has changed by then. */
export function expectPast(): (past: Sample[]) => void {
  const own = run;
  return (past) => {
    if (own !== run) return;
    const firstBlock = samples[0]?.window.firstBlock ?? Number.POSITIVE_INFINITY;
    samples = [
      ...past.filter(({ window }) => window.firstBlock + BigInt(window.blocks) <= firstBlock),
      ...samples,
    ].slice(-keptSamples);
    publishWithin(afterWindowMs);
  };
}

export function forgetRun(): void {
  run++;
  samples = [];
  window = undefined;
  trails.clear();
  handovers.clear();
  batch(() => {
    frame.value = undefined;
    edits.value = new Map();
    snapshot.value = { samples };
  });
}

/** Takes a frame that has one cell of a network, as if that were the only one. */
export function receiveCellFrame(id: string, next: Frame): void {
  const { configuration, solver } = next.cells.find((part) => part.id === id) ?? {};
  const isFirst = streamedCell.value?.id !== id;
  streamedCell.value = { id, frame: { ...next, configuration, solver } };
  publishWithin(isFirst ? 0 : afterFrameMs);
}

function receiveFrame(next: Frame): void {
  const last = frame.value;
  if (last && (next.epoch !== last.epoch || next.block < last.block)) forgetRun();
  trails.follow(next, performance.now());
  if (isNetwork.value) handovers.follow(next, performance.now());
  frame.value = next;
  publishWithin(snapshot.value.frame ? afterFrameMs : 0);
}

function publishWithin(intervalMs: number): void {
  const atMs = publishedMs + intervalMs;
  if (due && due.atMs <= atMs) return;
  clearTimeout(due?.timer);
  due = { atMs, timer: setTimeout(publish, atMs - performance.now()) };
}

function publish(): void {
  due = undefined;
  publishedMs = performance.now();
  batch(() => {
    snapshot.value = { frame: frame.value, cellFrame: cellFrame.value, window, samples };
    if (frame.value) settleEdits(frame.value.revision);
  });
}
