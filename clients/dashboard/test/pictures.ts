import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { AtomCondition, ChannelModel, ClockMode } from "simtwin";
import type { Rig } from "./browser.test.js";
import { accessibilityFaults, button, eventually, untilBlock, untilState } from "./harness.js";

const lockstep = { mode: ClockMode.LOCKSTEP };

/** A square canvas, as rows of "r,g,b". */
function pixelsOf(canvas: Locator): Promise<string[][]> {
  return canvas.evaluate((element: HTMLCanvasElement) => {
    const { width } = element;
    const data = element.getContext("2d")?.getImageData(0, 0, width, width).data ?? [];
    const pixel = (at: number) => `${data[4 * at]},${data[4 * at + 1]},${data[4 * at + 2]}`;
    return Array.from({ length: width }, (_, y) => Array.from({ length: width }, (_, x) => pixel(y * width + x)));
  });
}

export function pictureTests(rig: Rig): void {
  test("the numbers and each atom's colour are those of the twin's frame", async (t) => {
    const faults = [{ layer: 0, x: 1, y: 2, condition: AtomCondition.DEAD }];
    const metasurface = { layers: 2, atomsX: 4, atomsY: 4 };
    const scenario = { metasurface, hardware: { faults }, reference: { zeroForcingAntennas: 2 } };
    const { page, twinId } = await rig.show(t, scenario, lockstep);
    await untilState(page, "Lockstep");
    const [frame] = (await rig.server.client.step({ twinId })).frames;
    assert.ok(frame);
    await untilBlock(page, 0);
    await page.getByText("1 dead atom").waitFor();
    await eventually(async () => {
      const legend = await page.getByRole("region", { name: "Sum rate" }).locator("b").allInnerTexts();
      const rates = [frame.plannedSumRateBpsHz, frame.sumRateBpsHz, frame.zeroForcingRateBpsHz];
      assert.deepEqual(
        legend,
        rates.map((rate) => rate?.toFixed(1)),
      );
      const cells = await page.locator("tbody td:nth-child(3)").allInnerTexts();
      assert.deepEqual(
        cells,
        frame.users.map((user) => user.rateBpsHz.toFixed(2)),
      );

      // Two atoms have one colour exactly if they have one phase. North is up.
      const pixels = await pixelsOf(page.getByLabel("Phases of layer 1"));
      const centre = (cell: number) => Math.floor(((cell + 0.5) * pixels.length) / 4);
      const phases = frame.configuration?.phaseIndices.slice(16) ?? [];
      const colours = phases.map((_, atom) => pixels[centre(3 - Math.floor(atom / 4))]?.[centre(atom % 4)]);
      assert.ok(new Set(phases).size > 1);
      assert.deepEqual(
        colours.map((colour) => colours.indexOf(colour)),
        phases.map((phase) => phases.indexOf(phase)),
      );
    });
  });

  test("with a line of sight, the beam is brightest in its user's direction", async (t) => {
    const users = [{ id: "ann", position: { xM: 6, yM: -3 } }];
    const scenario = {
      users,
      radio: { antennas: 1 },
      metasurface: { atomsX: 8, atomsY: 6 },
      channel: { ricianFactor: 1000 },
    };
    const { page, twinId } = await rig.show(t, scenario, lockstep);
    await untilState(page, "Lockstep");
    await rig.server.client.step({ twinId });
    await page.locator(".beam .bearing").waitFor();
    const distanceM = Math.hypot(6, 3, 10);
    await eventually(async () => {
      const pixels = await pixelsOf(page.getByLabel("Beam of antenna 0"));
      const reds = pixels.flat().map((pixel) => Number.parseInt(pixel, 10));
      const [at, side] = [reds.indexOf(Math.max(...reds)), pixels.length];
      const [east, north] = [(2 * (at % side) + 1) / side - 1, 1 - (2 * Math.floor(at / side) + 1) / side];
      assert.ok(Math.hypot(east - 6 / distanceM, north + 3 / distanceM) < 0.08, `${east}, ${north}`);
    });
  });

  test("in free space a lone user's beam lies on it, on the map and in its tile, for any aim", async (t) => {
    const scenario = {
      users: [{ id: "ann", position: { xM: 112, yM: -44 } }],
      radio: { antennas: 1, position: { xM: 100, yM: -50 } },
      metasurface: { atomsX: 10, atomsY: 8 },
      channel: { model: ChannelModel.FREE_SPACE, userHeightM: 1.5 },
    };
    const { page, twinId } = await rig.show(t, scenario, lockstep);
    await untilState(page, "Lockstep");
    const aims = [
      [0, 15],
      [60, 45],
      [200, 90],
    ] as const;
    for (const [block, [azimuthDeg, downtiltDeg]] of aims.entries()) {
      const commands = [{ kind: { case: "setAim", value: { azimuthDeg, downtiltDeg } } }] as const;
      await rig.server.client.step({ twinId, commands: [...commands] });
      await untilBlock(page, block);
      if (block === 0) await button(page, "ann").click();
      await eventually(async () => {
        const pixels = await pixelsOf(page.getByLabel("Beam of antenna 0"));
        const reds = pixels.flat().map((pixel) => Number.parseInt(pixel, 10));
        const [x = 0, y = 0] = await page
          .locator(".beam .bearing")
          .evaluate(({ style }) => [style.left, style.top].map((percent) => Number.parseFloat(percent) / 100));
        const side = pixels.length;
        assert.ok((reds[Math.floor(y * side) * side + Math.floor(x * side)] ?? 0) > 0.8 * Math.max(...reds));

        // How blue the map is, beside the user's marker and far from it.
        const [near = 0, far = 0] = await page.locator(".map-view").evaluate((view) => {
          const [canvas, handle] = [view.querySelector("canvas"), view.querySelector("button")];
          const [left = 0, top = 0] = handle?.style.translate.split(" ").map(Number.parseFloat) ?? [];
          return [14, 150].map((below) => {
            const [red = 0, , blue = 0, alpha = 0] =
              canvas?.getContext("2d")?.getImageData(left, top + below, 1, 1).data ?? [];
            return ((blue - red) * alpha) / 255;
          });
        });
        assert.ok(near > 50 && far < 30, `${near}, ${far}`);
      });
    }
  });

  test("a selected user has its subbands' SINRs, if there are subbands", async (t) => {
    const scenario = {
      users: [{ id: "ann", position: { xM: 6, yM: -3 } }],
      radio: { antennas: 1, subbands: 4, bandwidthMhz: 2000 },
      channel: { model: ChannelModel.FREE_SPACE },
    };
    const { page, twinId } = await rig.show(t, scenario, lockstep);
    const sinrsDb = (await rig.server.client.step({ twinId })).frames[0]?.users[0]?.subbandSinrDb ?? [];
    await button(page, "ann").click();
    const bars = page.locator(".subbands i");
    await bars.nth(3).waitFor();
    assert.deepEqual(
      await bars.evaluateAll((all) => all.map((bar) => bar.getAttribute("title"))),
      sinrsDb.map((db) => `${db.toFixed(1)} dB`),
    );
    await page.setViewportSize({ width: 1280, height: 720 });
    await eventually(async () =>
      assert.ok(await page.locator(".users .rows").evaluate((rows) => rows.scrollHeight <= rows.clientHeight)),
    );
  });

  test("a run that is over before the page opens has its charts", async (t) => {
    const { page, twinId } = await rig.show(
      t,
      { clock: { blockMs: 100, durationS: 5 }, channel: { model: ChannelModel.BLOCK } },
      lockstep,
    );
    await untilState(page, "Lockstep");
    const { frames } = await rig.server.client.step({ twinId, blocks: 50 });
    await page.reload();
    await untilState(page, "Ended");
    const chart = page.getByRole("region", { name: "Sum rate" });
    await eventually(async () => {
      await chart.locator(".u-over").hover({ position: { x: 1, y: 10 } });
      assert.equal(await chart.locator("b").last().innerText(), frames[0]?.sumRateBpsHz.toFixed(1));
    });
    assert.notEqual(frames[0]?.sumRateBpsHz.toFixed(1), frames[49]?.sumRateBpsHz.toFixed(1));
  });

  test("names and ids stay text", async (t) => {
    const markup = '<img src="x" onerror="document.title = 1"><b>x</b>';
    const { page } = await rig.show(t, { name: markup, users: [{ id: markup }] });
    await button(page, markup).click();
    assert.equal(await page.locator(".identity h2").textContent(), markup);
    assert.equal(await page.locator("legend").textContent(), markup);
    assert.equal(await page.locator("main img, .subbands").count(), 0);
  });

  test("a crowd can be searched, and axe finds no fault in light or dark", async (t) => {
    const { page, twinId } = await rig.show(t, { users: [], crowds: [{ count: 200 }] }, lockstep);
    await untilState(page, "Lockstep");
    await rig.server.client.step({ twinId, blocks: 3 });
    await page.getByText("1–8 of 200").waitFor();
    await page.getByLabel("Find a user").fill("-137");
    await button(page, "c0-137").press("Enter");
    await page.getByRole("region", { name: "SINR" }).getByText("c0-137").waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
    await page.emulateMedia({ colorScheme: "dark" });
    assert.deepEqual(await accessibilityFaults(page), []);
  });
}
