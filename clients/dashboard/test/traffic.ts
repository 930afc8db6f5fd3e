import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { ClockMode, type Kpis, LinkModel, SchedulerPolicy, type WindowStatistics } from "simtwin";
import type { Rig } from "./browser.test.js";
import { accessibilityFaults, button, eventually, region, untilBlock, untilState } from "./harness.js";

const lockstep = { mode: ClockMode.LOCKSTEP };
const markup = '<img src="x">';

const sliced: Parameters<Rig["show"]>[1] = {
  link: { model: LinkModel.NR },
  clock: { blockMs: 1 },
  users: [
    { id: "ann", traffic: { source: { case: "constant", value: { rateMbps: 24 } }, deadlineMs: 50, slice: "video" } },
    { id: "bob", traffic: { source: { case: "external", value: {} }, slice: markup } },
  ],
};

const cellsOf = (panel: Locator, name: string) => panel.locator("tr", { hasText: name }).locator("td").allInnerTexts();

function figuresOf(kpis: Kpis | undefined): string[] {
  assert.ok(kpis);
  const scaled = (value: number | undefined, by: number) => (value === undefined ? "–" : (value * by).toFixed(1));
  const delay = (ms: number | undefined) => ms?.toFixed(ms < 10 ? 2 : 0) ?? "–";
  return [
    ...[kpis.deliveredBps, kpis.ueThroughputBps].map((bps) => scaled(bps, 1e-6)),
    ...[kpis.delayMeanMs, kpis.delayP99Ms].map(delay),
    ...[kpis.deadlinesMet, kpis.dropRate, kpis.bler, kpis.prbUsage].map((share) => scaled(share, 100)),
    (Number(kpis.queueBits) / 8000).toFixed(0),
    scaled(kpis.powerShare, 100),
  ];
}

export function trafficTests(rig: Rig): void {
  const settingsOf = async (twinId: string) => (await rig.server.client.getTwin({ twinId })).twin?.settings;

  test("the KPIs are those of the twin's window, names stay text, and axe finds no fault", async (t) => {
    const { page, twinId } = await rig.show(t, sliced, lockstep);
    await untilState(page, "Lockstep");
    await rig.server.client.step({ twinId, blocks: 3 });
    let window: WindowStatistics | undefined;
    for await (const { kind } of rig.server.client.subscribe({ twinId, start: { block: 2n }, window: { blocks: 1 } })) {
      if (kind.case !== "window") continue;
      window = kind.value;
      break;
    }
    assert.ok(window?.kpis?.deliveredBps);
    const { kpis, slices, users } = window;
    const [traffic, table] = [region(page, "Traffic"), region(page, "Users")];
    await untilBlock(page, 2);
    await eventually(async () => {
      assert.deepEqual(await cellsOf(traffic, "Whole cell"), [...figuresOf(kpis), ""]);
      assert.equal(slices.length, 2);
      for (const { name, kpis } of slices) {
        assert.deepEqual((await cellsOf(traffic, name)).slice(0, -1), figuresOf(kpis));
      }
      const ann = figuresOf(users[0]?.kpis);
      assert.deepEqual(await cellsOf(table, "ann"), ["video", ann[0], ann[2], ann[8]]);
      assert.equal(await region(page, "Delivered").locator("b").first().innerText(), figuresOf(kpis)[0]);
    });
    assert.equal(await page.locator("main img").count(), 0);
    assert.deepEqual(await accessibilityFaults(page), []);

    await page.getByLabel("Columns").selectOption("Radio");
    await table.getByRole("row", { name: /bob unscheduled/ }).waitFor();
    await page.setViewportSize({ width: 360, height: 780 });
    await eventually(async () => assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360));
  });

  test("a full buffer is unscheduled before its first turn, and waits after it", async (t) => {
    const users = [
      { id: "ann" },
      { id: "bob" },
      { id: "cy", traffic: { source: { case: "external", value: {} } } },
    ] as const;
    const scenario = { users: [...users], radio: { antennas: 1 }, scheduler: { policy: SchedulerPolicy.ROUND_ROBIN } };
    const { page, twinId } = await rig.show(t, scenario, lockstep);
    await page.getByLabel("Columns").selectOption("Radio");
    for (const state of ["unscheduled", "waiting"]) {
      const { frames } = await rig.server.client.step({ twinId });
      const passed = frames[0]?.users.find(({ antenna }) => antenna === undefined);
      assert.equal(passed?.queueBits, 0n);
      await page.getByRole("row", { name: `${passed?.id} ${state}` }).waitFor();
    }
    await page.getByRole("row", { name: "cy unscheduled" }).waitFor();
    assert.equal(await page.getByRole("columnheader", { name: /^Share/ }).count(), 0);
    await page.getByLabel("Columns").selectOption("Traffic");
    assert.equal(await region(page, "Users").getByRole("columnheader", { name: "Slice" }).count(), 0);
  });

  test("shares and the policy reach the twin, and shares over 1 are refused", async (t) => {
    const { page, twinId } = await rig.show(t, sliced, lockstep);
    const [video, other] = [page.getByLabel("Share of video"), page.getByLabel(`Share of ${markup}`)];
    await video.fill("0.7");
    await video.press("Enter");
    await page.getByLabel("Scheduler").selectOption({ label: "Queue-aware" });
    await eventually(async () => {
      const settings = await settingsOf(twinId);
      assert.equal(settings?.slices.find(({ name }) => name === "video")?.share, 0.7);
      assert.equal(settings?.scheduler?.policy, SchedulerPolicy.QUEUE_AWARE);
    });
    await other.fill("0.5");
    await other.press("Enter");
    assert.match(await page.locator(".toast").innerText(), /share/);
    await eventually(async () => assert.equal(await other.inputValue(), "0"));
  });

  test("a twin shows no traffic until a user is given some, and only what is filled in changes", async (t) => {
    const { page, twinId } = await rig.show(t, { users: [{ id: "ann" }] }, lockstep);
    const dialog = page.getByRole("dialog");
    const applyAndStep = async () => {
      await button(page, "Apply").click();
      await dialog.waitFor({ state: "detached" });
      return (await rig.server.client.step({ twinId })).frames[0]?.users[0];
    };
    await button(page, "Step").click();
    await button(page, "ann").click();
    assert.equal(
      await region(page, "Traffic").or(page.getByLabel("Columns")).or(page.getByText("Queue kB")).count(),
      0,
    );

    await button(page, "Traffic…").click();
    await dialog.getByLabel("Source").selectOption("Constant");
    await dialog.getByLabel("Mean rate").fill("1.2");
    await dialog.getByLabel("Slice").fill("voice");
    await dialog.getByLabel("Deadline").fill("-1");
    await button(page, "Apply").click();
    await dialog.getByText("deadline_ms").waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
    await dialog.getByLabel("Deadline").fill("");
    const first = await applyAndStep();
    assert.deepEqual([first?.slice, first?.arrivedBits, first?.deadlinesMet], ["voice", 120_000n, 0]);
    await region(page, "Traffic").getByRole("row", { name: "voice" }).waitFor();

    await button(page, "Traffic…").click();
    await dialog.getByLabel("Deadline").fill("900");
    const second = await applyAndStep();
    assert.deepEqual([second?.slice, second?.arrivedBits], ["voice", 120_000n]);
    assert.ok(second?.deadlinesMet);
  });

  test("a user whose guaranteed rate is given up is marked", async (t) => {
    const { page, twinId } = await rig.show(t, {}, lockstep);
    await button(page, "Step").click();
    await button(page, "bob").click();
    await button(page, "Traffic…").click();
    await page.getByLabel("Guaranteed rate").fill("10000");
    await page.keyboard.press("Enter");
    await region(page, "Traffic").waitFor();
    await rig.server.client.step({ twinId, blocks: 200 });
    await page.getByRole("row", { name: "bob guaranteed rate given up" }).waitFor();
    assert.equal(await page.getByRole("img", { name: "guaranteed rate given up" }).count(), 1);
  });
}
