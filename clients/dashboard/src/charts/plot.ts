import uPlot from "uplot";
import { keptSamples, type Sample } from "../model/history.js";
import { canvasFont } from "../ui/colours.js";
import { brief } from "../ui/format.js";

export interface Line {
  /** Without one, it is not in the legend. */
  label?: string;
  isId?: boolean;
  /** The name of a colour in the style sheet. */
  colour: string;
  /** An `edge` is not drawn itself: two in a row, the upper first, bound a band. `bars` are percentages. */
  look?: "dashed" | "dotted" | "edge" | "bars" | "area";
  value(sample: Sample): number | undefined;
  format?(value: number | undefined): string;
}

/** Gives the axis's ends for the data's. */
export type Range = (min: number | null, max: number | null) => [number, number];

export interface Axis {
  range: Range;
  isLogarithmic?: boolean;
  /** For a chart above another, whose times it shares. */
  sharesTimes?: boolean;
  /** For a chart in a column of several. */
  linesUp?: boolean;
}

const dashes = { dashed: [5, 4], dotted: [1, 4] };
const percentScale = "percent";

export function plotOptions(
  lines: readonly Line[],
  axis: Axis,
  colour: (name: string) => string,
  onHover: (timeS: number | undefined) => void,
): Omit<uPlot.Options, "width" | "height"> {
  const look = { stroke: colour("muted"), font: canvasFont(11), ticks: { show: false }, gap: 4 };
  const grid = { stroke: colour("grid"), width: 1 };
  const upperEdge = lines.findIndex((line) => line.look === "edge") + 1;
  const hasBars = lines.some((line) => line.look === "bars");
  const percentAxis: uPlot.Axis = {
    ...look,
    scale: percentScale,
    side: 1,
    size: 42,
    grid: { show: false },
    splits: [0, 50, 100],
    values: (_, splits) => splits.map((split) => `${split} %`),
  };
  return {
    // Charts that share times must line up with the one that has a second axis.
    padding: [8, axis.linesUp ? 42 : hasBars ? 0 : 14, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false }, sync: { key: "time" } },
    hooks: { setCursor: [({ cursor: { idx }, data }) => onHover(typeof idx === "number" ? data[0][idx] : undefined)] },
    scales: {
      x: { time: false },
      y: { distr: axis.isLogarithmic ? 3 : 1, range: (_, min, max) => axis.range(min, max) },
      [percentScale]: { auto: false, range: [0, 100] },
    },
    axes: [
      {
        ...look,
        grid,
        size: axis.sharesTimes ? 8 : 20,
        space: 70,
        values: (_, splits) => (axis.sharesTimes ? [] : splits.map(describeTime)),
      },
      {
        ...look,
        size: 36,
        space: 22,
        grid: { ...grid, filter: (_, splits) => splits.map((split) => (isTick(split, axis) ? split : null)) },
        filter: (_, splits) => splits,
        values: (_, splits) => splits.map((split) => (isTick(split, axis) ? brief(split) : null)),
      },
      ...(hasBars ? [percentAxis] : []),
    ],
    series: [{}, ...lines.map((line) => seriesOf(line, colour(line.colour), colour("panel")))],
    bands: upperEdge > 0 ? [{ series: [upperEdge, upperEdge + 1], fill: colour("band") }] : [],
  };
}

const describeTime = (timeS: number) => `${Number(timeS.toFixed(6))} s`;
const isTick = (value: number, axis: Axis) => !axis.isLogarithmic || value.toExponential(0).startsWith("1");

function seriesOf({ look }: Line, colour: string, background: string): uPlot.Series {
  const points = { show: false };
  if (look === "edge") return { stroke: "transparent", points };
  if (look === "area") return { stroke: background, fill: `color-mix(in srgb, ${colour} 55%, ${background})`, points };
  if (look === "bars") {
    return { scale: percentScale, fill: colour, width: 0, points, paths: uPlot.paths.bars?.({ size: [1, 4, 2] }) };
  }
  if (look)
    return { stroke: colour, width: 1.4, cap: "round", dash: dashes[look].map((px) => px * uPlot.pxRatio), points };
  return { stroke: colour, width: 1.7, pxAlign: 0, points: { show: false, filter: lonePoints, size: 3, fill: colour } };
}

/** A value between two gaps makes no line, so it gets a dot. */
function lonePoints({ data }: uPlot, series: number): number[] | null {
  const values = Array.from(data[series] ?? []);
  const has = (k: number) => typeof values[k] === "number";
  const lone = values.flatMap((_, k) => (has(k) && !has(k - 1) && !has(k + 1) ? [k] : []));
  return lone.length > 0 ? lone : null;
}

export function plotData(samples: readonly Sample[], lines: readonly Line[]): uPlot.AlignedData {
  const rows = samples.flatMap((sample): { timeS: number; sample?: Sample }[] => [
    ...(sample.followsGap ? [{ timeS: sample.timeS - sample.durationS }] : []),
    { timeS: sample.timeS, sample },
  ]);
  const finite = (value: number | undefined) => (value !== undefined && Number.isFinite(value) ? value : null);
  return [
    rows.map((row) => row.timeS),
    ...lines.map((line) => rows.map(({ sample }) => finite(sample && line.value(sample)))),
  ];
}

/** The lines grow from the left until they fill the chart, and then scroll. */
export function timeRange(samples: readonly Sample[]): { min: number; max: number } {
  const [first, last] = [samples[0], samples.at(-1)];
  if (!first || !last) return { min: 0, max: 30 };
  // The window that ends a run may be short.
  const spanS = (keptSamples - 1) * Math.max(last.durationS, samples.at(-2)?.durationS ?? 0);
  const min = Math.max(first.timeS, last.timeS - spanS);
  return { min, max: Math.max(last.timeS, min + spanS / 3) };
}
