import assert from "node:assert/strict";
import { test } from "node:test";
import { ClockMode, create, FrameSchema, TwinInfoSchema, TwinStatus, WindowStatisticsSchema } from "simtwin";
import { bordersOf, gridFor, placeAt } from "../src/map/coverage-grid.js";
import { layOut, sectorAt } from "../src/map/sectors.js";
import { fit, toMetres, toPixels, zoom } from "../src/map/viewport.js";
import { cellsOf } from "../src/model/cells.js";
import { Handovers } from "../src/model/handovers.js";
import { cellSpreadDb, isOverloaded, keptSamples, ofCell, type Sample, withWindow } from "../src/model/history.js";
import { freeTwinId } from "../src/model/loading.js";
import { assignColours, colourCount } from "../src/model/palette.js";
import { choosePlan } from "../src/model/plan.js";
import { distanceM, Trails } from "../src/model/trails.js";
import { beamPattern, cosineAt } from "../src/stack/pattern.js";

/** Uniform in (0, 1): Park and Miller's generator. */
function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const windowAt = (firstBlock: number, epoch = 1n, sinrsDb: (number | undefined)[] = [1]) =>
  create(WindowStatisticsSchema, {
    epoch,
    firstBlock: BigInt(firstBlock),
    blocks: 10,
    timeS: firstBlock / 1000,
    users: sinrsDb.map((meanSinrDb, k) => ({ id: `u${k}`, meanSinrDb })),
  });

test("a beam pattern equals the sum over all atoms", () => {
  const random = seeded(1);
  for (const [atomsX, atomsY] of [
    [1, 1],
    [5, 3],
    [2, 7],
  ] as const) {
    const draw = () => Array.from({ length: atomsX * atomsY }, () => random() - 0.5);
    const [field, side, spacingWavelengths] = [{ real: draw(), imag: draw() }, 12, 0.4];
    const directions = Array.from(
      { length: side * side },
      (_, k) => [cosineAt(k % side, side), -cosineAt(Math.floor(k / side), side)] as const,
    );
    const powers = directions.map(([east, north]) => {
      let [real, imag] = [0, 0];
      field.real.forEach((a, n) => {
        const b = field.imag[n] ?? 0;
        const angle =
          Math.atan2(b, a) - 2 * Math.PI * spacingWavelengths * (east * (n % atomsX) + north * Math.floor(n / atomsX));
        [real, imag] = [real + Math.hypot(a, b) * Math.cos(angle), imag + Math.hypot(a, b) * Math.sin(angle)];
      });
      return real ** 2 + imag ** 2;
    });
    const peak = Math.max(...powers.filter((_, k) => Math.hypot(...(directions[k] ?? [])) <= 1));
    beamPattern(field, { atomsX, atomsY, spacingWavelengths }, side).forEach((power, k) => {
      assert.ok(Math.abs(power - (powers[k] ?? 0) / peak) < 1e-4);
    });
  }
});

test("the history is bounded, marks gaps, and starts anew with another run", () => {
  let samples: Sample[] = [];
  for (let k = 0; k < 1000; k++) samples = withWindow(samples, windowAt(10 * k), 0.001);
  assert.equal(samples.length, keptSamples);
  assert.equal(new Set(samples.map((sample) => sample.userIndex)).size, 1);
  assert.ok(samples.every((sample) => !sample.followsGap));
  assert.ok(withWindow(samples, windowAt(10_100), 0.001).at(-1)?.followsGap);
  assert.equal(withWindow(samples, windowAt(10_000, 2n), 0.001).length, 1);
  assert.equal(withWindow(samples, windowAt(50), 0.001).length, 1);
});

test("a twin is overloaded while most blocks are held or late, until they are not or its speed changes", () => {
  let samples: Sample[] = [];
  let block = 0;
  const after = (windows: number, heldBlocks: number, lateBlocks = 0) => {
    for (let k = 0; k < windows; k++, block += 10)
      samples = withWindow(samples, { ...windowAt(block), heldBlocks, lateBlocks }, 0.001, 1);
    return isOverloaded(samples, 1);
  };
  assert.deepEqual([after(1, 10), after(20, 0), after(3, 10), after(7, 9)], [false, false, false, true]);
  assert.deepEqual([isOverloaded(samples, 10), isOverloaded(samples, undefined), after(6, 0)], [false, false, false]);
  assert.ok(after(10, 0, 10));
});

test("the spread of SINR is NumPy's percentiles over the users who had power", () => {
  const spread = withWindow([], windowAt(0, 1n, [30, undefined, -10, 2, 10]), 0.001)[0]?.spreadDb ?? {};
  assert.deepEqual(
    Object.values<number>(spread).map((db) => db.toFixed(2)),
    ["-8.20", "6.00", "27.00"],
  );
});

test("whatever the twin's speed and size, the page asks for a bounded stream", () => {
  const random = seeded(2);
  for (let trial = 0; trial < 500; trial++) {
    const [speed, users] = [10 ** (4 * random() - 3), Math.floor(10 ** (4 * random()))];
    const twin = create(TwinInfoSchema, {
      status: TwinStatus.RUNNING,
      clock: { mode: ClockMode.REAL_TIME, speed },
      scenario: { clock: { blockMs: 1 } },
    });
    const plan = choosePlan(twin, users, 0);
    const windowsHz = (1000 * speed) / plan.windowBlocks;
    assert.ok(windowsHz <= 7.5 && plan.frameRateHz <= 20 && users * (windowsHz + plan.frameRateHz) < 9000);
    assert.equal(choosePlan(twin, users + 1, 0, plan), plan);
  }
  const unpaced = create(TwinInfoSchema, { status: TwinStatus.RUNNING, clock: { mode: ClockMode.UNPACED } });
  assert.equal(choosePlan(unpaced, 4, 5000).windowBlocks, 1000);
  const paced = create(TwinInfoSchema, { status: TwinStatus.RUNNING, clock: { mode: ClockMode.REAL_TIME } });
  assert.deepEqual(
    [900, 50].map((blocksHz) => choosePlan(paced, 4, blocksHz).windowBlocks),
    [200, 10],
  );
});

test("trails are bounded, break at a jump, and forget users who left", () => {
  const trails = new Trails();
  const visit = (second: number, id: string, xM: number) =>
    trails.follow(create(FrameSchema, { timeS: second, users: [{ id, position: { xM } }] }), 1000 * second);
  for (let second = 0; second < 500; second++) visit(second, "a", second);
  assert.deepEqual([trails.of("a").length, trails.isMoving("a")], [40, true]);
  visit(500, "a", 9000);
  assert.equal(trails.of("a").length, 1);
  visit(501, "b", 0);
  assert.equal(trails.of("a").length, 0);
});

test("a cell's samples are its own, and a silent one has no rate", () => {
  const users = [10, 20, 40].map((meanSinrDb, k) => ({ id: `u${k}`, meanSinrDb, cell: k < 2 ? "b" : "a" }));
  const cells = ["a", "b"].map((id, k) => ({ id, meanSumRateBpsHz: 3 + k }));
  const [sample] = withWindow([], create(WindowStatisticsSchema, { blocks: 1, users, cells }), 0.001);
  assert.ok(sample);
  assert.deepEqual(
    ["a", "b", "c"].map((id) => [ofCell(sample, "cellRatesBpsHz", id), cellSpreadDb(sample, id)?.p50]),
    [
      [3, 40],
      [4, 15],
      [0, undefined],
    ],
  );
});

test("a handover is seen though its frame was skipped, and fades only as frames come", () => {
  const handovers = new Handovers();
  const see = (second: number, cell: string, id = "ann") => {
    handovers.follow(create(FrameSchema, { timeS: second, users: [{ id, cell }] }), 1000 * second);
    const last = handovers.lastOf("ann");
    return last && [last.fromCell, last.timeS, handovers.freshness(last)];
  };
  assert.deepEqual(
    [see(0, "a"), see(1, "b"), see(2.5, "b"), see(9, "b"), see(10, "b", "bob")],
    [undefined, ["a", 1, 1], ["a", 1, 0.5], ["a", 1, 0], undefined],
  );
});

test("however cells share a site, each has a spot on the map that chooses it", () => {
  const random = seeded(6);
  for (let trial = 0; trial < 200; trial++) {
    const live = Array.from({ length: 1 + Math.floor(7 * random()) }, (_, k) => ({
      id: `c${k}`,
      azimuthDeg: 60 * Math.floor(12 * random()) - 360,
      downtiltDeg: random() < 0.2 ? 90 : 10,
    }));
    const scenario = { cells: live.map(() => ({ position: { xM: 30, yM: -5 } })) };
    const layout = layOut(cellsOf(create(TwinInfoSchema, { scenario, settings: { cells: live } })));
    for (const { id, azimuthDeg } of live) {
      const turn = (azimuthDeg * Math.PI) / 180;
      const ray = Array.from({ length: 150 }, (_, m) => ({ xM: 30 + m * Math.cos(turn), yM: -5 + m * Math.sin(turn) }));
      assert.ok(ray.some((point) => sectorAt(layout, 1, point, 0)?.cell.id === id));
    }
    assert.equal(sectorAt(layout, 1, { xM: 300, yM: 0 }, 2), undefined);
  }
});

test("a grid of coverage is bounded and reaches past the view, and its borders lie between the cells", () => {
  const random = seeded(7);
  for (let trial = 0; trial < 50; trial++) {
    const size = { width: 200 + 1800 * random(), height: 200 + 900 * random() };
    const view = { xM: 1e4 * random(), yM: -1e4 * random(), pixelsPerM: 10 ** (4 * random() - 2) };
    const grid = gridFor(view, size, 2500);
    const { columns, rows } = grid;
    assert.ok(columns * rows <= 2500);
    const [southWest = -1, northEast = -1] = [
      placeAt(grid, toMetres(view, size, 0, size.height)),
      placeAt(grid, toMetres(view, size, size.width, 0)),
    ];
    assert.ok(southWest >= 0 && northEast % columns > southWest % columns && northEast > southWest + columns);

    const fromMiddle = (column: number, row: number) => Math.hypot(column - columns / 2, row - rows / 2);
    const bestCells = Array.from(
      { length: columns * rows },
      (_, k) => +(fromMiddle(k % columns, Math.floor(k / columns)) < 6),
    );
    const borders = bordersOf({ ...grid, bestCells, snrDb: bestCells.map(() => 1) });
    assert.ok(borders.every(([column, row]) => Math.abs(fromMiddle(column, row) - 6) <= 0.51));
    const length = borders.reduce((sum, [x, y, toX, toY]) => sum + Math.hypot(toX - x, toY - y), 0);
    assert.ok(Math.abs(length / (12 * Math.PI) - 1) < 0.12, `${length}`);
  }
});

test("the map fits all points, holds still, and zooms about a point", () => {
  const [random, size] = [seeded(3), { width: 500, height: 300 }];
  for (let trial = 0; trial < 200; trial++) {
    const reachM = 10 ** (7 * random());
    const draw = () => ({ xM: reachM * (random() - 0.3), yM: reachM * (random() - 0.7) });
    const points = [draw(), draw(), draw()] as const;
    const view = fit(points, size);
    assert.equal(fit(points, size, view), view);
    for (const point of points) {
      const [x, y] = toPixels(view, size, point);
      assert.ok(x > 0 && x < size.width && y > 0 && y < size.height);
      assert.ok(distanceM(toMetres(zoom(view, 2, point), size, x, y), point) < 1e-6);
    }
  }
});

test("users keep their colours, which differ whenever there are enough", () => {
  const random = seeded(5);
  let [ids, colours] = [[] as string[], new Map<string, number>()];
  for (let step = 0; step < 500; step++) {
    ids = [...ids.filter(() => random() > 0.1), ...(random() < 0.7 ? [`u${step}`] : [])];
    const [before, after] = [colours, assignColours(colours, ids, [...ids, "early"])];
    assert.equal(after.size, ids.length + 1);
    if (ids.length <= colourCount) assert.equal(new Set(ids.map((id) => after.get(id))).size, ids.length);
    for (const id of ids.filter((each) => before.has(each) && before.get(each) !== after.get(each))) {
      assert.ok(ids.length <= colourCount && ids.some((other) => other !== id && before.get(other) === before.get(id)));
    }
    colours = after;
  }
});

test("the map does not stretch to the origin", () => {
  const view = fit(
    [
      { xM: 5000, yM: -700 },
      { xM: 5040, yM: -690 },
    ],
    { width: 488, height: 300 },
  );
  assert.deepEqual(view, { xM: 5020, yM: -695, pixelsPerM: 10 });
});

test("a twin's id comes from its file's name, and is valid and free", () => {
  assert.equal(freeTwinId("_Straße 1.fcd.xml.gz", []), "Stra-e-1");
  assert.equal(freeTwinId("街.yaml", ["twin", "twin-2"]), "twin-3");
});
