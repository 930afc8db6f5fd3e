import { batch, computed, effect } from "@preact/signals";
import { cellFrame, chosenCellId, isNetwork, selectedId, snapshot } from "./state.js";
import { mapUsers } from "./users.js";

/** With none, the whole network. */
export function chooseCell(id: string | undefined): void {
  batch(() => {
    selectedId.value = undefined;
    showCell(id);
  });
}

function showCell(id: string | undefined): void {
  chosenCellId.value = id;
  // The panels must not show the last cell's phases under this one's name.
  snapshot.value = { ...snapshot.peek(), cellFrame: cellFrame.peek() };
}

/** From a user to its cell, and from a cell to the network. */
export function widenSelection(): void {
  chooseCell(selectedId.value === undefined ? undefined : chosenCellId.value);
}

/** Keeps the selected user's cell chosen, through its handovers. */
export function followSelectedUser(): void {
  const servingId = computed(() =>
    isNetwork.value && selectedId.value ? mapUsers.value.find(({ id }) => id === selectedId.value)?.cell : undefined,
  );
  effect(() => {
    if (servingId.value) showCell(servingId.value);
  });
}
