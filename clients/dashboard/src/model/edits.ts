import { signal } from "@preact/signals";

/** A change to a user that no frame shows yet. A paused twin may take for ever to send one. */
export interface Edit {
  position?: { xM: number; yM: number; zM: number };
  weight?: number;
  cell?: string;
  isMoving?: boolean;
  isAdded?: boolean;
  isRemoved?: boolean;
  /** Of the twin, once it has accepted the change. */
  revision?: bigint;
}

export const edits = signal<ReadonlyMap<string, Edit>>(new Map());

/** Shows a change at once. Call the result with the revision that has it, or with none if it was refused. */
export function beginEdit(id: string, change: Edit): (revision?: bigint) => void {
  const earlier = edits.value.get(id);
  const edit = { ...earlier, isRemoved: false, ...change, revision: undefined };
  put(id, edit);
  return (revision) => {
    if (edits.value.get(id) !== edit) return;
    if (revision !== undefined) put(id, { ...edit, revision });
    else put(id, earlier?.revision === undefined ? undefined : earlier);
  };
}

/** Forgets the edits that a frame of this revision shows. */
export function settleEdits(revision: bigint): void {
  for (const [id, edit] of edits.value) {
    if (edit.revision !== undefined && edit.revision <= revision) put(id, undefined);
  }
}

function put(id: string, edit: Edit | undefined): void {
  const changed = new Map(edits.value);
  if (edit) changed.set(id, edit);
  else changed.delete(id);
  edits.value = changed;
}
