import { batch, signal } from "@preact/signals";
import { Code, ConnectError, type ConnectionState, Delivery, FramePart, TwinClient, type TwinInfo } from "simtwin";
import { followChosenCell } from "./cell-stream.js";
import { expectPast, forgetRun, receive } from "./feed.js";
import { choosePlan, type Plan } from "./plan.js";
import { recall } from "./recall.js";
import { chooseCell } from "./selection.js";
import { blockS, editedRevision, frame, hasEnded, hasLostEdits, link, server, twin, twins } from "./state.js";

const pollMs = 2000;
/** A browser has six connections for a server, so forgotten tabs must give theirs up. */
const hiddenPatienceMs = 30_000;
const tokenKey = "twin-token";

export let client: TwinClient;
let hasToken = false;
let stream: { twinId: string; plan: Plan; abort: AbortController } | undefined;
let hiddenSinceMs: number | undefined;
let pace: { atMs: number; block?: bigint; blocksHz?: number } = { atMs: 0 };
let refreshes = 0;
const isWatched = signal(true);

/** Keeps the page on the twin that its address names, or else on the first. */
export async function runSession(): Promise<never> {
  connect(tabStorage()?.getItem(tokenKey) ?? undefined);
  followChosenCell(() => client, isWatched);
  addEventListener("hashchange", refresh);
  document.addEventListener("visibilitychange", () => {
    hiddenSinceMs = document.hidden ? performance.now() : undefined;
    if (document.hidden) return;
    isWatched.value = true;
    void refresh();
  });
  for (hiddenSinceMs = document.hidden ? 0 : undefined; ; await new Promise((wake) => setTimeout(wake, pollMs))) {
    measurePace();
    isWatched.value = hiddenSinceMs === undefined || performance.now() - hiddenSinceMs < hiddenPatienceMs;
    if (!isWatched.value) unsubscribe();
    else if (link.value.kind !== "token") await refresh();
  }
}

export function signIn(token: string): void {
  connect(token);
  tabStorage()?.setItem(tokenKey, token);
  link.value = { kind: "connecting" };
  void refresh();
}

export function chooseTwin(id: string | undefined): void {
  location.hash = id ? `${new URLSearchParams({ twin: id })}` : "";
}

/** Asks which twins there are, and subscribes to the right one. */
export async function refresh(): Promise<void> {
  const turn = ++refreshes;
  try {
    const [about, list] = await Promise.all([client.getServer(), client.listTwins()]);
    const namedId = new URLSearchParams(location.hash.slice(1)).get("twin") || undefined;
    let wanted = namedId ? list.twins.find(({ id }) => id === namedId) : list.twins[0];
    // The list does not tell a network, whose frames must not be asked for whole.
    if (wanted && wanted.id !== twin.value?.id) wanted = await describe(wanted.id);
    if (turn !== refreshes) return;
    batch(() => {
      server.value = about;
      twins.value = list.twins;
      showWanted(wanted, namedId);
    });
  } catch (thrown) {
    const error = ConnectError.from(thrown);
    // An open stream knows best whether the server is there.
    if (turn === refreshes && (!stream || error.code === Code.Unauthenticated)) report(error);
  }
}

function connect(token: string | undefined): void {
  const next = new TwinClient(new URL(".", location.href).href, { token, retryForMs: 2000 });
  unsubscribe();
  client?.close();
  [client, hasToken] = [next, Boolean(token)];
}

async function describe(twinId: string): Promise<TwinInfo | undefined> {
  try {
    return (await client.getTwin({ twinId })).twin;
  } catch (thrown) {
    if (ConnectError.from(thrown).code === Code.NotFound) return undefined;
    throw thrown;
  }
}

function showWanted(wanted: TwinInfo | undefined, namedId: string | undefined): void {
  const shown = twin.value;
  if (wanted?.id !== shown?.id) {
    if (stream?.twinId !== wanted?.id) unsubscribe();
    forgetRun();
    twin.value = undefined;
    chooseCell(undefined);
    [editedRevision.value, hasLostEdits.value] = [0n, false];
    pace = { atMs: 0 };
  }
  if (!wanted) {
    unsubscribe();
    link.value = { kind: "absent", id: namedId };
  } else if (stream) {
    replan();
  } else if (!hasEnded.value || link.value.kind !== "connected" || wanted.epoch !== shown?.epoch) {
    if (!twin.value && link.value.kind !== "refused") link.value = { kind: "connecting" };
    void subscribe(wanted.id, choosePlan({ ...wanted, settings: (twin.value ?? wanted).settings }, wanted.userCount));
  }
}

function replan(): void {
  if (!stream || !twin.value || hasEnded.value || link.value.kind !== "connected") return;
  const plan = choosePlan(twin.value, frame.value?.users.length ?? twin.value.userCount, pace.blocksHz, stream.plan);
  if (plan !== stream.plan) void subscribe(stream.twinId, plan);
}

async function subscribe(twinId: string, plan: Plan): Promise<void> {
  unsubscribe();
  const own = { twinId, plan, abort: new AbortController() };
  stream = own;
  const request = {
    twinId,
    delivery: Delivery.LATEST,
    maxRateHz: plan.frameRateHz,
    include: plan.isLight ? [] : [FramePart.APERTURE_FIELDS],
    omitConfiguration: plan.isLight,
    window: { blocks: plan.windowBlocks },
  };
  // A twin's revision never falls, so one below what was accepted before the connection began is a new twin's.
  let acceptedRevision = editedRevision.value;
  const onState = (change: ConnectionState) => {
    if (change.state === "reconnecting") acceptedRevision = editedRevision.value;
    showState(change);
  };
  try {
    const options = { signal: own.abort.signal, onState, retryForMs: Number.POSITIVE_INFINITY };
    for await (const message of client.subscribe(request, options)) {
      if (stream !== own) return;
      const before = twin.value;
      receive(message);
      if (message.kind.case !== "twin") continue;
      const now = message.kind.value;
      if (now.revision < acceptedRevision) {
        [acceptedRevision, editedRevision.value, hasLostEdits.value] = [0n, 0n, true];
        forgetRun();
      }
      if (!before) void recall(client, now, blockS.value).then(expectPast());
      const isSameClock = before?.clock?.mode === now.clock?.mode && before?.clock?.speed === now.clock?.speed;
      if (before?.status !== now.status || !isSameClock) pace = { atMs: 0 };
      replan();
    }
  } catch (thrown) {
    const error = ConnectError.from(thrown);
    // The next refresh deals with a twin that is gone, and a failed twin has said why.
    if (stream === own && error.code !== Code.NotFound && !hasEnded.value) report(error);
  } finally {
    if (stream === own) stream = undefined;
  }
}

function unsubscribe(): void {
  stream?.abort.abort();
  stream = undefined;
}

function showState(change: ConnectionState): void {
  if (change.state === "reconnecting") link.value = { kind: "reconnecting", reason: change.error.rawMessage };
  if (change.state !== "connected") return;
  server.value = change.server;
  link.value = { kind: "connected" };
}

function report({ code, rawMessage }: ConnectError): void {
  if (code === Code.Unauthenticated) {
    unsubscribe();
    link.value = { kind: "token", wasRefused: hasToken };
  } else {
    link.value = { kind: code === Code.Unavailable ? "reconnecting" : "refused", reason: rawMessage };
  }
}

function measurePace(): void {
  const [atMs, block] = [performance.now(), frame.value?.block];
  const blocks = block !== undefined && pace.block !== undefined ? Number(block - pace.block) : -1;
  pace = { atMs, block, blocksHz: blocks < 0 ? pace.blocksHz : (1000 * blocks) / (atMs - pace.atMs) };
}

/** Undefined where the browser forbids storage; the token then lasts until the page is loaded again. */
function tabStorage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}
