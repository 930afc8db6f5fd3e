import { computed, effect } from "@preact/signals";
import { ConnectError, type TwinClient, TwinStatus } from "simtwin";
import { beginEdit, type Edit, edits } from "./edits.js";
import { chooseTwin, client, refresh } from "./session.js";
import { blockS, editedRevision, failure, frame, hasLostEdits, isRunning, link, selectedId, twin } from "./state.js";
import { type Point, trails } from "./trails.js";
import { mapUsers, type UserView } from "./users.js";

type Command = NonNullable<NonNullable<Parameters<TwinClient["apply"]>[0]["commands"]>[number]["kind"]>;
export type Clock = NonNullable<Parameters<TwinClient["setClock"]>[0]["clock"]>;

const walking = { kind: { case: "randomWalk", value: {} }, area: { radiusM: 4 } } as const;
const moveIntervalMs = 50;

/** Calls the server about the twin that is shown. A refusal is put on the page, and gives undefined. */
async function attempt<Reply>(call: (twinId: string) => Promise<Reply>): Promise<Reply | undefined> {
  if (!twin.value) return undefined;
  try {
    const reply = await call(twin.value.id);
    failure.value = undefined;
    return reply;
  } catch (thrown) {
    // The field's path is that of a request which the user never saw.
    failure.value = ConnectError.from(thrown).rawMessage.replace(/^commands\[0\]\.(\w+\.)?/, "");
    return undefined;
  }
}

/** A refusal goes when what it may have been about changes: the twin, its run, its status or the connection. */
export function clearStaleFailures(): void {
  const circumstances = computed(
    () => `${twin.value?.id} ${twin.value?.epoch} ${twin.value?.status} ${link.value.kind}`,
  );
  effect(() => {
    void circumstances.value;
    failure.value = undefined;
  });
}

/** @param cell Without one, as `Command.cell` says. */
export async function apply(kind: Command, cell?: string) {
  const reply = await attempt((twinId) => client.apply({ twinId, commands: [{ kind, cell }] }));
  if (reply) [editedRevision.value, hasLostEdits.value] = [reply.revision, false];
  return reply;
}

export const setClock = (clock: Clock) => attempt((twinId) => client.setClock({ twinId, clock }));
export const step = () => attempt((twinId) => client.step({ twinId }));

export function seek(timeS: number) {
  return attempt(async (twinId) => {
    const reply = await client.seek({ twinId, timeS });
    // A paused replay would show nothing of the new time.
    if (reply.twin?.status === TwinStatus.PAUSED) await client.step({ twinId });
    return reply;
  });
}

/** A replay that has reached its end plays from its start. */
export async function resume(): Promise<void> {
  const replay = twin.value?.replay;
  const nextS = (frame.value?.timeS ?? 0) + 1.5 * blockS.value;
  if (replay && nextS > replay.endS) await seek(replay.startS);
  await setClock({ paused: false });
}

export async function reset(): Promise<void> {
  // A twin that had ended has no stream on which to say that it runs again.
  if (await attempt((twinId) => client.reset({ twinId }))) await refresh();
}

export async function deleteTwin(): Promise<void> {
  if (!(await attempt((twinId) => client.deleteTwin({ twinId })))) return;
  chooseTwin(undefined);
  await refresh();
}

async function editUser(id: string, change: Edit, command: Command) {
  const finish = beginEdit(id, change);
  const reply = await apply(command, change.cell);
  finish(reply?.revision);
  return reply;
}

export const setWeight = (id: string, weight: number) =>
  editUser(id, { weight }, { case: "setWeight", value: { id, weight } });

export const handOver = (id: string, cell: string) => editUser(id, { cell }, { case: "handOver", value: { id } });

export const removeUser = (id: string) => editUser(id, { isRemoved: true }, { case: "removeUser", value: { id } });

export function setWalking(id: string, isMoving: boolean) {
  return editUser(id, { isMoving }, { case: "moveUser", value: { id, motion: isMoving ? walking : undefined } });
}

export function isMoving(id: string): boolean {
  return edits.value.get(id)?.isMoving ?? trails.isMoving(id);
}

export async function addUser({ xM, yM }: Point): Promise<void> {
  const taken = new Set([...(frame.value?.users ?? []).map((user) => user.id), ...edits.value.keys()]);
  let number = mapUsers.value.length;
  while (taken.has(`u${number}`)) number++;
  const [id, position] = [`u${number}`, { xM, yM, zM: 0 }];
  const change = { isAdded: true, position, isMoving: isRunning.value };
  const value = { id, position, motion: change.isMoving ? walking : undefined };
  if (await editUser(id, change, { case: "addUser", value })) selectedId.value = id;
}

const waitingMoves = new Map<string, () => Promise<void>>();
let isSendingMoves = false;

/** Moves go one at a time and only a user's newest waits, so a drag can neither flood nor arrive out of order. */
export async function placeUser({ id, zM }: UserView, { xM, yM }: Point, walks: boolean): Promise<void> {
  const position = { xM, yM, zM };
  const finish = beginEdit(id, { position, isMoving: walks });
  waitingMoves.set(id, async () => {
    const reply = await apply({ case: "moveUser", value: { id, position, motion: walks ? walking : undefined } });
    trails.forget(id);
    finish(reply?.revision);
  });
  if (isSendingMoves) return;
  isSendingMoves = true;
  for (const [movedId, send] of waitingMoves) {
    waitingMoves.delete(movedId);
    await send();
    await new Promise((wake) => setTimeout(wake, moveIntervalMs));
  }
  isSendingMoves = false;
}
