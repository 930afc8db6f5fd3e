import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import * as simtwin from "simtwin";
import { lockstepTwin, openClient, openLink, small, startServer, tempFolder } from "./servers.js";

const { ClockMode, Code, Delivery, DiscontinuityReason, EndReason, Preset, ScenarioError, TwinClient } = simtwin;
const patience = { timeout: 180_000 };
const server = await startServer(["--empty"]);
const client = new TwinClient(server.url);
after(() => {
  client.close();
  server.kill();
});

/** The next frames, as "epoch:block", and discontinuities, as their reasons. */
async function news(messages: AsyncIterator<simtwin.SubscribeResponse, void>, count: number) {
  const seen: (string | number)[] = [];
  while (seen.length < count) {
    const { value } = await messages.next();
    assert.ok(value, "the stream ended");
    if (value.kind.case === "frame") seen.push(`${value.kind.value.epoch}:${value.kind.value.block}`);
    if (value.kind.case === "discontinuity") seen.push(value.kind.value.reason);
  }
  return seen;
}

const multiples = (step: number, end: number) => Array.from({ length: end / step }, (_, index) => index * step);

async function finiteTwin(): Promise<string | undefined> {
  const source = { case: "scenario" as const, value: { ...small, clock: { durationS: 0.4 } } };
  return (await client.createTwin({ source, clock: { mode: ClockMode.UNPACED }, waitForSubscriber: true })).twin?.id;
}

function seededSizes(): () => number {
  let state = 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return 2000 + (state % 5000);
  };
}

test("each block and window comes once however often the link is cut", patience, async (t) => {
  const remote = openClient(t, (await openLink(t, server.url, seededSizes())).url);
  const [blocks, windows, states]: [number[], number[], string[]] = [[], [], []];
  const request = { twinId: await finiteTwin(), window: { blocks: 10 } };
  let end: simtwin.EndReason | undefined;
  for await (const { kind } of remote.subscribe(request, { onState: ({ state }) => states.push(state) })) {
    if (kind.case === "frame") blocks.push(Number(kind.value.block));
    if (kind.case === "window") windows.push(Number(kind.value.firstBlock));
    if (kind.case === "end") end = kind.value.reason;
  }
  assert.deepEqual([blocks, windows, end], [multiples(1, 400), multiples(10, 400), EndReason.FINISHED]);
  assert.ok(states.filter((state) => state === "reconnecting").length >= 5);
  assert.deepEqual([states[0], states[1], states.at(-1)], ["connecting", "connected", "closed"]);
});

test("a trigger fires and clears, each time just before the window that decides it", patience, async () => {
  const users = [{ id: "ann", traffic: { source: { case: "external" as const, value: {} } } }];
  const source = { case: "scenario" as const, value: { ...small, users } };
  const twinId = (await client.createTwin({ source, clock: { mode: ClockMode.LOCKSTEP } })).twin?.id;
  await client.step({ twinId, blocks: 10 });
  await client.apply({ twinId, commands: [{ kind: { case: "enqueue", value: { id: "ann", sizeBytes: [100] } } }] });
  await client.step({ twinId, blocks: 20 });

  const triggers = [{ kpi: "arrived_bits", threshold: { case: "above" as const, value: 0 } }];
  const request = { twinId, start: { block: 0n }, omitFrames: true, window: { blocks: 10 }, triggers };
  const seen: string[] = [];
  for await (const { kind } of client.subscribe(request)) {
    if (kind.case === "trigger") seen.push(`${kind.value.fired ? "fired" : "cleared"} at ${kind.value.value}`);
    if (kind.case !== "window") continue;
    seen.push(`window ${kind.value.firstBlock}`);
    if (kind.value.firstBlock === 20n) break;
  }
  assert.deepEqual(seen, ["window 0", "fired at 800", "window 10", "cleared at 0", "window 20"]);
});

test("a subscription to a cell has its users, their measurements and its handovers", patience, async () => {
  const cells = [{ id: "west" }, { id: "east", position: { xM: 100 } }];
  const users = [{ id: "ann" }, { id: "bo" }];
  const source = { case: "scenario" as const, value: { ...small, cells, users } };
  const twinId = (await client.createTwin({ source, clock: { mode: ClockMode.LOCKSTEP } })).twin?.id;
  const commands = [{ cell: "east", kind: { case: "handOver" as const, value: { id: "bo" } } }];
  await client.step({ twinId, commands, include: [simtwin.FramePart.MEASUREMENTS] });

  const frames = client.frames({ twinId, start: { block: 0n }, cellIds: ["east"] });
  const frame = (await frames.next()).value;
  await frames.return();
  const heard = frame?.users.map((user) => [user.id, ...user.measurements.map(({ cell }) => cell)]);
  assert.deepEqual(heard, [["bo", "east", "west"]]);
  assert.deepEqual([frame?.cells.length, frame?.handovers[0]?.fromCell], [1, "west"]);
  await assert.rejects(client.frames({ twinId, cellIds: ["north"] }).next(), { code: Code.NotFound });
});

test("in a browser too, over gRPC-Web", patience, async (t) => {
  const stdin = { contents: 'export * from "simtwin"', resolveDir: "." };
  const bundle = buildSync({ stdin, bundle: true, write: false, globalName: "simtwin" }).outputFiles[0]?.text;
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const [twinId, link] = [await lockstepTwin(client), await openLink(t, server.httpUrl)];
  // Only when the page has caught up, since a browser drops what it holds of a stream that breaks.
  await page.exposeFunction("breakAndStep", async () => {
    link.halveNextReply = true;
    await client.step({ twinId, blocks: 10 });
  });
  await client.step({ twinId, blocks: 10 });
  await page.route(`${link.url}/`, (route) => route.fulfill({ contentType: "text/html", body: "<title>test</title>" }));
  await page.goto(link.url);
  await page.addScriptTag({ content: bundle });

  const seen = await page.evaluate(async (twinId) => {
    const remote = new simtwin.TwinClient(location.origin);
    const seen = { blocks: [] as number[], outages: 0, refusal: 0 };
    const onState = ({ state }: simtwin.ConnectionState) => (seen.outages += Number(state === "reconnecting"));
    for await (const frame of remote.frames({ twinId, start: { block: 0n } }, { onState })) {
      if (seen.blocks.push(Number(frame.block)) === 60) break;
      if (seen.blocks.length % 10 === 0) await Reflect.get(window, "breakAndStep")();
    }
    await remote.getTwin({ twinId: "nobody" }).catch((error) => (seen.refusal = error.code));
    return seen;
  }, twinId);
  assert.deepEqual([seen.blocks, seen.refusal], [multiples(1, 60), Code.NotFound]);
  assert.ok(seen.outages >= 5);
});

test("a frozen link is noticed by its heartbeats, and a reset meanwhile is passed on", patience, async (t) => {
  const [twinId, link] = [await lockstepTwin(client), await openLink(t, server.url)];
  link.heartbeatS = 0.25;
  const errors: string[] = [];
  const onState = (now: simtwin.ConnectionState) => now.state === "reconnecting" && errors.push(now.error.rawMessage);
  const messages = openClient(t, link.url).subscribe({ twinId, start: { block: 0n } }, { onState });
  await client.step({ twinId });
  assert.deepEqual(await news(messages, 1), ["1:0"]);
  link.freeze();
  await client.step({ twinId });
  await client.reset({ twinId });
  await client.step({ twinId });
  assert.deepEqual(await news(messages, 3), ["1:1", DiscontinuityReason.RESET, "2:0"]);
  assert.ok(errors.includes("no message for 0.75 s"));
});

test("a twin made anew is a discontinuity for the latest frame, and an error for every frame", patience, async (t) => {
  const [twinId, link] = [await lockstepTwin(client), await openLink(t, server.url)];
  const remote = openClient(t, link.url);
  const latest = remote.subscribe({ twinId, delivery: Delivery.LATEST }, { silenceMs: 500 });
  const every = remote.subscribe({ twinId, start: { block: 4n } }, { silenceMs: 500 });
  await client.step({ twinId, blocks: 5 });
  assert.deepEqual([await news(latest, 1), await news(every, 1)], [["1:4"], ["1:4"]]);
  link.freeze();
  await client.deleteTwin({ twinId });
  await client.createTwin({ twinId, clock: { paused: true } });
  await client.step({ twinId });
  assert.deepEqual(await news(latest, 2), [DiscontinuityReason.UNSPECIFIED, "1:0"]);
  await assert.rejects(news(every, 1), { code: Code.FailedPrecondition });
});

for (const [everyNthBlock, block, skipped] of [
  [1, 31n, 30n],
  [3, 30n, 9n],
] as const) {
  test(`a slow reader of 1 block in ${everyNthBlock} gets the newest frame and every window`, patience, async () => {
    const twinId = await lockstepTwin(client);
    const messages = client.subscribe({ twinId, delivery: Delivery.LATEST, everyNthBlock, window: { blocks: 10 } });
    await messages.next();
    await client.step({ twinId });
    assert.deepEqual(await news(messages, 1), ["1:0"]);
    for (let step = 0; step < 31; step++) await client.step({ twinId });
    await sleep(50);
    const [frames, windows]: [bigint[], bigint[]] = [[], []];
    while (frames.length === 0 || windows.length < 3) {
      const { kind, skippedFrames } = (await messages.next()).value ?? assert.fail("the stream ended");
      if (kind.case === "frame") frames.push(kind.value.block, skippedFrames);
      if (kind.case === "window") windows.push(kind.value.firstBlock);
    }
    assert.deepEqual({ frames, windows }, { frames: [block, skipped], windows: [0n, 10n, 20n] });

    await client.step({ twinId, blocks: 3 });
    await client.reset({ twinId });
    await client.step({ twinId });
    await sleep(50);
    assert.deepEqual(await news(messages, 2), [DiscontinuityReason.RESET, "2:0"]);
    await client.deleteTwin({ twinId });
    await sleep(50);
    const ends = [];
    for await (const { kind } of messages) if (kind.case === "end") ends.push(kind.value.reason);
    assert.deepEqual(ends, [EndReason.DELETED]);
  });
}

test("a signal, or closing the client, ends a waiting subscription quietly", patience, async (t) => {
  const [twinId, remote, abort] = [await lockstepTwin(client), openClient(t, server.url), new AbortController()];
  for (const [signal, stop] of [
    [abort.signal, () => abort.abort()],
    [undefined, () => remote.close()],
  ] as const) {
    const messages = remote.subscribe({ twinId }, { signal });
    await messages.next();
    const waiting = messages.next();
    stop();
    assert.equal((await waiting).done, true);
  }
  await assert.rejects(remote.getServer(), /closed/);
});

test("a call whose reply is lost is carried out once", patience, async (t) => {
  const link = await openLink(t, server.url);
  const remote = openClient(t, link.url);
  link.loseNextReplyWith = "only one";
  const source = { case: "scenario" as const, value: { name: "only one" } };
  const twinId = (await remote.createTwin({ source, clock: { paused: true } })).twin?.id;
  assert.equal(link.loseNextReplyWith, "");
  assert.equal((await client.listTwins()).twins.filter((twin) => twin.scenario?.name === "only one").length, 1);

  link.loseNextReplyWith = "newcomer";
  const reply = await remote.step({ twinId, commands: [{ kind: { case: "addUser", value: { id: "newcomer" } } }] });
  assert.equal(reply.duplicate, true);
  assert.equal((await client.getTwin({ twinId })).twin?.nextBlock, 1n);
});

test("the next address is tried, and one out of reach is named", patience, async (t) => {
  const broken = (await openLink(t, server.url, () => 0)).url;
  assert.ok((await openClient(t, [broken, server.url], { retryForMs: 0 }).getServer()).version);
  const lost = openClient(t, broken, { retryForMs: 100 });
  const unavailable = { code: Code.Unavailable, message: new RegExp(`${broken} is unavailable`) };
  await assert.rejects(lost.getServer(), unavailable);
  await assert.rejects(lost.subscribe().next(), unavailable);
  assert.throws(() => new TwinClient("ftp://127.0.0.1"), /HOST:PORT/);
});

test("the HTTP port is named as such", patience, async (t) => {
  const wrong = openClient(t, server.httpUrl, { retryForMs: 100 });
  await assert.rejects(wrong.getServer(), /an HTTP port, not a gRPC port/);
  await assert.rejects(wrong.subscribe().next(), /an HTTP port, not a gRPC port/);
});

test("a refusal is not retried, and the Control stream answers in order", patience, async () => {
  const twinId = await lockstepTwin(client);
  await assert.rejects(client.step({ twinId, expectedRevision: 99n }), { code: Code.Aborted });
  async function* requests() {
    for (const blocks of [2, 3]) yield { kind: { case: "step" as const, value: { twinId, blocks } } };
  }
  const counts = [];
  for await (const { kind } of client.control(requests()))
    counts.push(kind.case === "step" && kind.value.frames.length);
  assert.deepEqual(counts, [2, 3]);
});

test("a scenario is loaded with the files that it names, or says what is wrong", patience, async (t) => {
  const folder = await tempFolder(t);
  const path = join(folder, "cell.yaml");
  await writeFile(path, "seed: 1\ntrace: {file: walk.csv}\n");
  await assert.rejects(
    client.loadScenario(path),
    (error) => error instanceof ScenarioError && /walk.csv/.test(error.message),
  );
  await writeFile(join(folder, "walk.csv"), "time,id,x,y\n0,walker,0,0\n10,walker,14,0\n");
  assert.equal((await client.loadScenario(path)).scenario.trace?.tracks[0]?.id, "walker");
  assert.equal((await client.loadScenario(path, { preset: Preset.STREET })).scenario.radio?.powerDbm, 35);
  for (const options of [AbortSignal.abort(), { signal: AbortSignal.abort() }]) {
    await assert.rejects(client.loadScenario(path, options), { code: Code.Canceled });
  }

  t.mock.method(client, "checkScenario", async () => ({ problems: [], missingFiles: ["notes.txt"] }));
  await assert.rejects(client.loadScenario(path), { code: Code.PermissionDenied });
});

test("tokens and TLS", patience, async (t) => {
  const folder = await tempFolder(t);
  const [certificate, key] = [join(folder, "certificate.pem"), join(folder, "key.pem")];
  const words = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
  execFileSync("openssl", [...words, "-out", certificate, "-keyout", key], { stdio: "ignore" });
  const tokens = { TWIN_READER_TOKEN: "the-token-of-the-reader", TWIN_CONTROLLER_TOKEN: "the-token-of-the-controller" };
  const { url, kill } = await startServer(["--clock", "lockstep", "--tls-cert", certificate, "--tls-key", key], tokens);
  t.after(kill);
  const ca = await readFile(certificate);

  assert.equal((await openClient(t, url, { ca, token: tokens.TWIN_CONTROLLER_TOKEN }).step()).frames.length, 1);
  const reader = openClient(t, url, { ca, token: tokens.TWIN_READER_TOKEN });
  assert.deepEqual(await news(reader.subscribe({ start: { block: 0n } }), 1), ["1:0"]);
  await assert.rejects(reader.step(), { code: Code.PermissionDenied });
  await assert.rejects(openClient(t, url, { ca }).subscribe().next(), { code: Code.Unauthenticated });
  await assert.rejects(openClient(t, url, { retryForMs: 0 }).getServer(), /self-signed certificate/);
});
