import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary } from "@bufbuild/protobuf";
import type { Page } from "playwright-core";
import { ChannelModel, ClockMode, FramePart, Method, type SubscribeRequest, SubscribeRequestSchema } from "simtwin";
import type { Rig } from "./browser.test.js";
import { accessibilityFaults, button, eventually, locate, region, untilBlock, untilState } from "./harness.js";

const lockstep = { mode: ClockMode.LOCKSTEP };
const markup = '<img src="x">';

/** Two cells that face each other, and a third that faces away. No handover happens by itself. */
const street: Parameters<Rig["show"]>[1] = {
  channel: { model: ChannelModel.FREE_SPACE },
  handover: { hysteresisDb: 30, interruptionMs: 0 },
  cells: [
    { id: "west", position: { xM: 0 }, azimuthDeg: 0 },
    { id: "east", position: { xM: 200 }, azimuthDeg: 180, radio: { antennas: 3 }, metasurface: { layers: 3 } },
    { id: markup, position: { xM: 200 }, azimuthDeg: 0 },
  ],
  users: [
    { id: "ann", position: { xM: 60, yM: 20 } },
    { id: "bob", position: { xM: 160, yM: -20 } },
  ],
};

const crumbs = async (page: Page) => (await page.locator(".crumbs > *").allTextContents()).join(" > ");
const untilCrumbs = (page: Page, text: string) => eventually(async () => assert.equal(await crumbs(page), text));

/** The page's place for a point of the street, from those of its two users. Leaves the whole network shown. */
async function findOnMap(page: Page): Promise<(xM: number, yM: number) => [number, number]> {
  // A view of one's own does not follow the selection.
  await button(page, "Zoom out").click();
  // So is the choice of list kept.
  await page.getByLabel("List").selectOption("Users");
  const places = [];
  for (const id of ["ann", "bob"]) {
    places.push(await locate(page, id));
    await button(page, "3 cells").click();
  }
  const [[annX = 0, annY = 0] = [], [bobX = 0] = []] = places;
  const scale = (bobX - annX) / 100;
  return (xM, yM) => [annX + (xM - 60) * scale, annY - (yM - 20) * scale];
}

export function networkTests(rig: Rig): void {
  const cellsOf = async (twinId: string) => (await rig.server.client.getTwin({ twinId })).twin?.settings?.cells ?? [];
  const showStreet = async (t: Parameters<Rig["show"]>[0]) => {
    const shown = await rig.show(t, street, lockstep);
    await untilState(shown.page, "Lockstep");
    const step = async () => (await rig.server.client.step({ twinId: shown.twinId })).frames[0];
    await step();
    await untilBlock(shown.page, 0);
    return { ...shown, step };
  };

  test("the network comes first; a sector shows its own stack, and only that is fetched", async (t) => {
    const { page, step } = await showStreet(t);
    const requests: SubscribeRequest[] = [];
    page.on("request", (request) => {
      const body = request.url().endsWith("/Subscribe") && request.postDataBuffer();
      if (body) requests.push(fromBinary(SubscribeRequestSchema, body.subarray(5)));
    });
    await page.reload();
    const frame = await step();
    await untilBlock(page, 1);
    assert.deepEqual(await region(page, "Cells").locator("tbody td:nth-child(3)").allInnerTexts(), [
      ...(frame?.cells ?? []).map((cell) => cell.sumRateBpsHz.toFixed(1)),
      "0.0",
    ]);
    const absent = ["Metasurface", "Beams", "Traffic", "Users"];
    for (const name of absent) assert.equal(await region(page, name).count(), 0, name);
    assert.deepEqual(await accessibilityFaults(page), []);

    const placeOf = await findOnMap(page);
    const [[x, y], mapBox] = [placeOf(200, 0), await page.locator(".map-view").boundingBox()];
    await page.mouse.click(x - 12, y);
    await untilCrumbs(page, "3 cells > cell east");
    await page.getByText("silent, with no users").waitFor({ state: "detached" });
    await eventually(async () => {
      await step();
      await page.locator(".beam .bearing").waitFor({ timeout: 500 });
    });
    assert.equal(await page.getByLabel(/Phases of layer/).count(), 3);
    assert.equal(await page.getByLabel(/Beam of antenna/).count(), 3);
    assert.deepEqual(await region(page, "Users").locator("tbody th").allInnerTexts(), ["bob"]);
    assert.deepEqual(await page.locator(".map-view").boundingBox(), mapBox);

    await page.mouse.click(x + 12, y);
    await untilCrumbs(page, `3 cells > cell ${markup}`);
    await page.getByText("silent, with no users").waitFor();
    assert.equal(await page.locator("main img").count(), 0);
    await page.mouse.click(...placeOf(100, 50));
    await untilCrumbs(page, "3 cells");

    const [ofCells, ofAll] = [true, false].map((has) => requests.filter((r) => r.cellIds.length > 0 === has));
    assert.ok(ofCells?.length && ofCells.every(({ cellIds }) => cellIds.length === 1));
    assert.ok(ofAll?.length && ofAll.every((r) => r.omitFrames || (r.omitConfiguration && r.include.length === 0)));
  });

  test("a cell's offset, power, aim and sleep reach that cell alone, and the optimizer reaches all", async (t) => {
    const { page, twinId, step } = await showStreet(t);
    await region(page, "All cells").getByLabel("Optimizer").selectOption({ label: "Refinement" });
    await button(page, "Cell east").click();
    for (const [label, text] of Object.entries({ offset: "-4", "Power budget": "17", Azimuth: "170", Downtilt: "5" })) {
      await page.getByLabel(label).fill(text);
      await page.keyboard.press("Enter");
    }
    await page.getByLabel("Asleep").check();
    await eventually(async () => {
      const cells = await cellsOf(twinId);
      assert.deepEqual(
        cells.map((cell) => [cell.offsetDb, cell.powerDbm, cell.azimuthDeg, cell.downtiltDeg, cell.asleep]),
        [
          [0, 10, 0, 10, false],
          [-4, 17, 170, 5, true],
          [0, 10, 0, 10, false],
        ],
      );
      assert.ok(cells.every(({ optimizer }) => optimizer?.method === Method.REFINEMENT));
    });
    await step();
    await button(page, "3 cells").click();
    await page.getByRole("row", { name: "Cell east 0 0.0 asleep −4" }).waitFor();
    await page.getByText("they differ; as in west").waitFor();
  });

  test("the coverage layer is the server's, follows a cell's sleep, and can be turned off", async (t) => {
    const { page, twinId } = await showStreet(t);
    const [x, y] = (await findOnMap(page))(140, 40);
    const untilReading = async (id: string) => {
      const request = { twinId, center: { xM: 140, yM: 40 }, columns: 1, rows: 1 };
      const [snrDb = Number.NaN] = (await rig.server.client.getCoverage(request)).snrDb;
      await page.mouse.move(x, y);
      await eventually(async () => {
        const [, best, db] = /(.*): SNR (\d+) dB/.exec(await page.locator(".map-reading").innerText()) ?? [];
        assert.ok(best === id && Math.abs(Number(db) - snrDb) < 1, `${best} ${db}`);
      });
    };
    const opacity = () =>
      page.locator(".map-view canvas").evaluate(
        (canvas: HTMLCanvasElement, [x = 0, y = 0]) => {
          const { left, top } = canvas.getBoundingClientRect();
          return canvas.getContext("2d")?.getImageData(x - left, y - top, 1, 1).data[3] ?? 0;
        },
        [x, y],
      );
    await untilReading("east");
    const awake = await eventually(async () => (await opacity()) || assert.fail("not drawn"));
    const commands = [{ cell: "east", kind: { case: "setCell" as const, value: { asleep: true } } }];
    await rig.server.client.apply({ twinId, commands });
    await untilReading("west");
    await eventually(async () => assert.ok((await opacity()) < awake));
    await page.getByLabel("Coverage").uncheck();
    await eventually(async () => assert.equal(await opacity(), 0));
  });

  test("a user has its neighbours' measurements, is handed over, and the page follows it", async (t) => {
    const { page, twinId, step } = await showStreet(t);
    await button(page, "Cell west").click();
    await button(page, "ann").click();
    const neighbours = page.getByRole("table", { name: "Neighbours" });
    await page.getByText("Measurements come with the next block.").waitFor();
    await eventually(async () => {
      const { frames } = await rig.server.client.step({ twinId, include: [FramePart.MEASUREMENTS] });
      const measured = frames[0]?.users[0]?.measurements ?? [];
      assert.equal(measured.length, 3);
      assert.deepEqual(
        await neighbours.locator("tbody td:nth-child(2)").allInnerTexts(),
        measured.map(({ rsrpDbm }) => rsrpDbm.toFixed(1).replace("-", "−")),
      );
    });
    assert.deepEqual(await accessibilityFaults(page), []);

    await button(page, "Hand over to east").click();
    await untilCrumbs(page, "3 cells > cell east > user ann");
    await eventually(async () => assert.equal((await rig.server.client.getTwin({ twinId })).twin?.revision, 1n));
    assert.equal((await step())?.handovers[0]?.toCell, "east");
    await page.getByText(/Came from\s*west/).waitFor();
    await button(page, "3 cells").click();
    await eventually(async () => assert.match(await page.locator(".figures").innerText(), /Handovers\s+1 in/));

    await page.setViewportSize({ width: 360, height: 780 });
    await button(page, "Cell east").click();
    await button(page, "ann").click();
    await neighbours.waitFor();
    await eventually(async () => assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360));
  });
}
