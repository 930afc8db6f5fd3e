import { computed } from "@preact/signals";
import { cellSpreadDb, ofCell, type Sample } from "../model/history.js";
import { focusId, selectedId, snapshot, twin } from "../model/state.js";
import { colourSlots, isCrowd } from "../model/users.js";
import { counted, fixed, milliseconds } from "../ui/format.js";
import { Chart } from "./chart.js";
import type { Axis, Line } from "./plot.js";

/** A user who is all but switched off must not flatten everyone else's line. */
const lowestSinrDb = -30;

const roundUp = (value: number, step: number) => Math.ceil(value / step) * step;

const rateAxis: Axis = {
  sharesTimes: true,
  linesUp: true,
  range: (_, max) => [0, roundUp((max ?? 0) * 1.02 || 10, (max ?? 10) > 5 ? 5 : 1)],
};

const sinrAxis: Axis = {
  sharesTimes: true,
  linesUp: true,
  range: (min, max) => [
    Math.max(lowestSinrDb, -roundUp(-Math.min(min ?? 0, 0), 5)),
    roundUp(Math.max(max ?? 30, 1), 5),
  ],
};

const lastSinrAxis: Axis = { ...sinrAxis, sharesTimes: false };

const solveAxis: Axis = {
  isLogarithmic: true,
  range(min, max) {
    // A block that was held took next to no time, and may fall off the axis.
    const top = Math.ceil(Math.log10((max ?? 1) * 1.2));
    return [10 ** Math.max(Math.floor(Math.log10(min ?? 0.1)), Math.min(top - 3, -2)), 10 ** top];
  },
};

const hasReference = computed(() => (twin.value?.scenario?.reference?.zeroForcingAntennas ?? 0) > 0);

const rateLines = computed((): Line[] => {
  const id = focusId.value;
  if (id !== undefined) {
    return [{ label: "achieved", colour: "series-0", value: (sample) => ofCell(sample, "cellRatesBpsHz", id) }];
  }
  const reference: Line = {
    label: "zero-forcing",
    colour: "series-1",
    value: ({ window }) => window.meanZeroForcingRateBpsHz,
  };
  return [
    { label: "5–95 %", colour: "band", look: "edge", value: ({ window }) => window.sumRateBpsHz?.p95 },
    { colour: "band", look: "edge", value: ({ window }) => window.sumRateBpsHz?.p5 },
    { label: "planned", colour: "muted", look: "dashed", value: ({ window }) => window.meanPlannedSumRateBpsHz },
    { label: "achieved", colour: "series-0", value: ({ window }) => window.sumRateBpsHz?.mean },
    ...(hasReference.value ? [reference] : []),
  ];
});

const crowdLines = computed((): Line[] => {
  const [id, known] = [focusId.value, new WeakMap<Sample, Sample["spreadDb"]>()];
  const spread = (sample: Sample) => {
    if (!known.has(sample)) known.set(sample, id === undefined ? sample.spreadDb : cellSpreadDb(sample, id));
    return known.get(sample);
  };
  return [
    { label: "5–95 % of users", colour: "band", look: "edge", value: (sample) => spread(sample)?.p95 },
    { colour: "band", look: "edge", value: (sample) => spread(sample)?.p5 },
    { label: "median", colour: "muted", value: (sample) => spread(sample)?.p50 },
  ];
});

const sinrLines = computed((): Line[] => [
  ...(isCrowd.value ? crowdLines.value : []),
  ...colourSlots.value.flatMap((id, slot): Line[] => {
    if (id === undefined) return [];
    const of = (key: "sinrDb" | "plannedSinrDb") => (sample: Sample) => sample[key][sample.userIndex.get(id) ?? -1];
    const planned: Line = { colour: `series-${slot}`, look: "dashed", value: of("plannedSinrDb") };
    const achieved: Line = { colour: `series-${slot}`, value: of("sinrDb") };
    // A chosen cell's charts are too small for two lines and a key of everybody. The users' table has the colours.
    const isBrief = focusId.value !== undefined && id !== selectedId.value;
    return isBrief ? [achieved] : [planned, { ...achieved, label: id, isId: true }];
  }),
]);

/** A logarithmic axis has no place for 0. */
const solveMs = (key: "p50" | "p95") => (sample: Sample) => (sample.window.solveTimeUs?.[key] ?? 0) / 1000 || undefined;

const solveLines: Line[] = [
  {
    label: "late",
    colour: "late",
    look: "bars",
    value: ({ window }) => (100 * window.lateBlocks) / window.blocks,
    format: (percent) => `${fixed(percent, 0)} %`,
  },
  { label: "median", colour: "series-0", value: solveMs("p50"), format: milliseconds },
  { label: "95 %", colour: "series-0", look: "dotted", value: solveMs("p95"), format: milliseconds },
  { label: "deadline", colour: "muted", look: "dashed", value: (sample) => sample.deadlineMs, format: milliseconds },
];

export function ChartsPanel() {
  const blocks = snapshot.value.samples.at(-1)?.window.blocks;
  // Deadlines are the whole network's.
  const showsSolves = focusId.value === undefined;
  const sinrUnit = sinrLines.value.some(({ look }) => look === "dashed") ? "dB; planned is dashed" : "dB";
  return (
    <div class="panel charts">
      <Chart title="Sum rate" unit="bit/s/Hz" lines={rateLines.value} axis={rateAxis} />
      <Chart title="SINR" unit={sinrUnit} lines={sinrLines.value} axis={showsSolves ? sinrAxis : lastSinrAxis} />
      {showsSolves && <Chart title="Solve time" unit="ms" lines={solveLines} axis={solveAxis} />}
      <p class="keys">
        Each point is {blocks === 1 ? "one block" : `a window of ${blocks ? counted(blocks, "block") : "blocks"}`}.
      </p>
    </div>
  );
}
