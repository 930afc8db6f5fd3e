import { computed, effect, type ReadonlySignal } from "@preact/signals";
import { ConnectError, Delivery, FramePart, type TwinClient } from "simtwin";
import { receiveCellFrame } from "./feed.js";
import { cellFrameRateHz } from "./plan.js";
import { cell, cellFailure, frame, isNetwork, link, streamedCell, twin } from "./state.js";

const retryMs = 2000;

/** Keeps a second subscription to a network's chosen cell, for the parts that are too heavy to get of all. */
export function followChosenCell(client: () => TwinClient, isWatched: ReadonlySignal<boolean>): void {
  const wanted = computed(() => {
    const isWanted = isNetwork.value && cell.value && isWatched.value && link.value.kind === "connected";
    // A stream ends with its run, so the next run needs another.
    return isWanted ? `${twin.value?.id} ${twin.value?.epoch} ${cell.value?.id}` : undefined;
  });
  effect(() => {
    cellFailure.value = streamedCell.value = undefined;
    if (wanted.value === undefined) return;
    const abort = new AbortController();
    void follow(client(), twin.peek()?.id ?? "", cell.peek()?.id ?? "", abort.signal);
    return () => abort.abort();
  });
}

async function follow(client: TwinClient, twinId: string, cellId: string, signal: AbortSignal): Promise<void> {
  const request = {
    twinId,
    cellIds: [cellId],
    delivery: Delivery.LATEST,
    maxRateHz: cellFrameRateHz(frame.peek()?.cells.find(({ id }) => id === cellId)?.userCount ?? 0),
    include: [FramePart.APERTURE_FIELDS],
  };
  while (!signal.aborted) {
    try {
      for await (const { kind } of client.subscribe(request, { signal, retryForMs: Number.POSITIVE_INFINITY })) {
        if (signal.aborted) return;
        cellFailure.value = undefined;
        if (kind.case === "frame") receiveCellFrame(cellId, kind.value);
      }
      return;
    } catch (thrown) {
      if (!signal.aborted) [cellFailure.value, streamedCell.value] = [ConnectError.from(thrown).rawMessage, undefined];
      await new Promise((wake) => setTimeout(wake, retryMs));
    }
  }
}
