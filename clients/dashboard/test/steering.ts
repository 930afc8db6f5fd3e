import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { ChannelModel, ClockMode, Delivery, Method, type UserFrame } from "simtwin";
import type { Rig } from "./browser.test.js";
import { button, eventually, locate, untilBlock, untilBlockPasses, untilState } from "./harness.js";

export function steeringTests(rig: Rig): void {
  const twinOf = async (twinId: string) => (await rig.server.client.getTwin({ twinId })).twin;
  const untilUsers = (twinId: string, check: (users: UserFrame[]) => void) =>
    eventually(async () => {
      for await (const frame of rig.server.client.frames({ twinId, delivery: Delivery.LATEST }))
        return check(frame.users);
    });
  const untilBobIsAt = (twinId: string, xM: number, yM: number) =>
    untilUsers(twinId, (users) => {
      const position = users[1]?.position;
      assert.ok(position && Math.hypot(position.xM - xM, position.yM - yM) < 0.2, JSON.stringify(position));
    });

  test("dragging a user moves it in the twin, and so do the arrow keys", async (t) => {
    const { page, twinId } = await rig.show(t);
    const [, annY] = await locate(page, "ann");
    const [bobX, bobY] = await locate(page, "bob");
    await page.mouse.move(bobX, bobY);
    await page.mouse.down();
    await page.mouse.move(bobX, annY, { steps: 5 });
    await page.mouse.up();
    await untilBobIsAt(twinId, 10, 10);
    await page.keyboard.press("Shift+ArrowLeft");
    await untilBobIsAt(twinId, 7.5, 10);
    await page.keyboard.press("Delete");
    await untilUsers(twinId, (users) =>
      assert.deepEqual(
        users.map(({ id }) => id),
        ["ann"],
      ),
    );
  });

  test("a finger drags a user on a phone, where nothing overflows", async (t) => {
    const phone = { viewport: { width: 360, height: 780 }, hasTouch: true, isMobile: true };
    const { page, twinId } = await rig.show(t, {}, {}, phone);
    const place = async (id: string) => {
      const [x, y] = await locate(page, id);
      return { x, y: y + (await page.evaluate(() => scrollY)) };
    };
    const [ann, bob] = [await place("ann"), await place("bob")];
    await page.evaluate(() => scrollTo(0, 0));
    const input = await page.context().newCDPSession(page);
    await input.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [bob] });
    for (const y of [bob.y - 30, ann.y]) {
      await input.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: bob.x, y }] });
    }
    await input.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await untilBobIsAt(twinId, 10, 10);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  });

  test("pause stops the blocks, step runs one, and speed and reset reach the twin", async (t) => {
    const { page, twinId } = await rig.show(t);
    await untilBlockPasses(page, 1);
    await button(page, "Pause").click();
    await untilState(page, "Paused");
    const stoppedAt = (await twinOf(twinId))?.nextBlock ?? 0n;
    await sleep(400);
    assert.equal((await twinOf(twinId))?.nextBlock, stoppedAt);
    await untilBlock(page, stoppedAt - 1n);
    await button(page, "Step").click();
    await untilBlock(page, stoppedAt);

    await button(page, "Reset").click();
    await page.getByText("Users appear with the next block.").waitFor();
    await button(page, "Step").click();
    await untilBlock(page, 0);
    await page.getByLabel("Speed").selectOption("2");
    await button(page, "Resume").click();
    await untilBlockPasses(page, 2);
    const { clock, epoch } = (await twinOf(twinId)) ?? {};
    assert.deepEqual([clock?.mode, clock?.speed, epoch], [ClockMode.REAL_TIME, 2, 2n]);
  });

  test("edits to a paused twin show at once, and reach its next block", async (t) => {
    const { page, twinId } = await rig.show(t, {}, { paused: true });
    await button(page, "Step").click();
    await button(page, "ann").click();
    await button(page, "Remove").click();
    await button(page, "Add user").click();
    await page.getByRole("group", { name: "u1" }).getByLabel("Weight").fill("4");
    await page.keyboard.press("Enter");
    await page.getByText("Your changes take effect in the next block.").waitFor();
    assert.deepEqual(await page.locator("tbody th").allInnerTexts(), ["bob", "u1"]);
    await eventually(async () => assert.equal((await twinOf(twinId))?.revision, 3n));
    await button(page, "Step").click();
    await untilUsers(twinId, (users) =>
      assert.deepEqual(
        users.map(({ id, weight }) => `${id} ${weight}`),
        ["bob 1", "u1 4"],
      ),
    );
    await page.locator(".map-message").waitFor({ state: "detached" });
  });

  test("the station's settings change, and a refused one says why and goes back", async (t) => {
    const { page, twinId } = await rig.show(t);
    const power = page.getByLabel("Power budget");
    await power.fill("23.5");
    assert.equal(await page.getByLabel("Azimuth").count(), 0);
    await power.press("Enter");
    await page.getByLabel("Optimizer").selectOption({ label: "Refinement" });
    await eventually(async () => {
      const settings = (await twinOf(twinId))?.settings;
      assert.deepEqual([settings?.powerDbm, settings?.optimizer?.method], [23.5, Method.REFINEMENT]);
    });
    await power.fill("999");
    await power.press("Enter");
    assert.match(await page.locator(".toast").innerText(), /^power_dbm: .*80/);
    await eventually(async () => assert.equal(await power.inputValue(), "23.5"));
    await rig.server.client.reset({ twinId });
    await page.locator(".toast").waitFor({ state: "detached" });
  });

  test("the stack turns, one angle at a time, and the table has path loss and line of sight", async (t) => {
    const { page, twinId } = await rig.show(t, { channel: { model: ChannelModel.FREE_SPACE } });
    // 20 log10(4 pi d / wavelength), over 17.3 m at 28 GHz.
    await page.getByRole("row", { name: /ann.*\bLOS 86\b/ }).waitFor();
    for (const [label, text, aim] of [
      ["Downtilt", "20", [90, 20]],
      ["Azimuth", "-45", [-45, 20]],
    ] as const) {
      await page.getByLabel(label).fill(text);
      await page.keyboard.press("Enter");
      await eventually(async () => {
        const settings = (await twinOf(twinId))?.settings;
        assert.deepEqual([settings?.azimuthDeg, settings?.downtiltDeg], aim);
      });
    }
    await page.getByText(/ann\s*\(behind\)/).waitFor();
  });

  test("the map keeps its size while users come", async (t) => {
    const { page, twinId } = await rig.show(t, { channel: { model: ChannelModel.FREE_SPACE } });
    await button(page, "ann").waitFor();
    const before = await page.locator(".map-view").boundingBox();
    const commands = Array.from({ length: 10 }, (_, k) => ({
      kind: { case: "addUser", value: { id: `guest${k}`, position: { xM: k, yM: 5 } } } as const,
    }));
    await rig.server.client.apply({ twinId, commands });
    await page.getByText("1–8 of 12").waitFor();
    assert.deepEqual(await page.locator(".map-view").boundingBox(), before);
  });

  test("a run that has ended says so and can be reset, and a deleted twin is gone", async (t) => {
    const { page, twinId } = await rig.show(
      t,
      { clock: { blockMs: 100, durationS: 0.3 } },
      { mode: ClockMode.LOCKSTEP },
    );
    await untilState(page, "Lockstep");
    await rig.server.client.step({ twinId, blocks: 5 });
    await untilState(page, "Ended");
    await untilBlock(page, 2);
    assert.ok(await button(page, "Add user").isDisabled());
    await button(page, "Reset").click();

    await untilState(page, "Lockstep");
    await button(page, "Step").click();
    await untilBlock(page, 0);
    await rig.server.client.deleteTwin({ twinId });
    await page.getByText(`There is no twin “${twinId}”`).waitFor();
  });
}
