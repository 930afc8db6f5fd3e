// Watches 57 cells with 570 users, and prints the page's memory and load. It fails if the memory grows.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { ClockMode, Preset } from "simtwin";
import { button, launchBrowser, openPage, shownBlock, startServer } from "./harness.js";

const minutes = Number(process.argv[2] ?? 5);
assert.ok(minutes >= 1, "usage: npm run soak --workspace twin-dashboard -- [MINUTES]");
const [browser, server] = await Promise.all([launchBrowser(), startServer(["serve", "--empty"])]);
try {
  const motion = { kind: { case: "randomWaypoint" as const, value: {} } };
  const value = {
    preset: Preset.STREET,
    sites: { rings: 2 },
    crowds: [{ count: 570, area: { radiusM: 440 }, motion }],
  };
  await server.client.createTwin({ source: { case: "scenario", value }, clock: { mode: ClockMode.UNPACED } });
  const { page, close } = await openPage(browser, server.httpUrl);
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable");
  const longTasksMs = await page.evaluateHandle(() => {
    const durations: number[] = [];
    new PerformanceObserver((list) => durations.push(...list.getEntries().map(({ duration }) => duration))).observe({
      type: "longtask",
    });
    return durations;
  });
  const heapsMb: number[] = [];
  let last = { busyS: 0, atMs: performance.now() };

  for (let minute = 1; minute <= minutes; minute++) {
    for (let row = 0; row < 6; row++) {
      await page.locator(".list tbody button").nth(row).click();
      await sleep(5000);
      await button(page, "57 cells").click();
      await sleep(5000);
    }
    const stallsMs = await longTasksMs.evaluate((durations) => durations.splice(0));
    // The page goes on between a collection and its reading, so the least of several is what it really keeps.
    const readings = [];
    for (let k = 0; k < 5; k++) {
      await tools.send("HeapProfiler.collectGarbage");
      readings.push((await tools.send("Runtime.getHeapUsage")).usedSize / 1e6);
    }
    heapsMb.push(Math.min(...readings));
    const { metrics } = await tools.send("Performance.getMetrics");
    const metric = (name: string) => metrics.find((entry) => entry.name === name)?.value ?? Number.NaN;
    const now = { busyS: metric("ThreadTime"), atMs: performance.now() };
    const busyPercent = (1e5 * (now.busyS - last.busyS)) / (now.atMs - last.atMs);
    last = now;
    console.log(
      `minute ${minute}: block ${await shownBlock(page)}, heap ${heapsMb.at(-1)?.toFixed(2)} MB, ${metric("Nodes")} nodes,`,
      `${metric("JSEventListeners")} listeners, main thread ${busyPercent.toFixed(0)} % of a core,`,
      `${stallsMs.length} tasks over 50 ms, the longest ${Math.max(0, ...stallsMs)} ms`,
    );
  }
  await close();
  const growthMb = (heapsMb.at(-1) ?? 0) - (heapsMb[Math.ceil(heapsMb.length / 2) - 1] ?? 0);
  assert.ok(growthMb < 1, `the heap grew by ${growthMb.toFixed(2)} MB in the second half`);
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
