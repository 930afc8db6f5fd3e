import { computed } from "@preact/signals";
import type { Kpis } from "simtwin";
import { colourCount } from "../model/palette.js";
import { slices, snapshot } from "../model/state.js";
import { kpiColumns } from "../ui/kpis.js";
import { Chart } from "./chart.js";
import type { Axis, Line } from "./plot.js";

/** Slices beyond the colours get no line. */
export const sliceColour = (index: number) => (index < colourCount ? `series-${index}` : undefined);

/** As text, so that the plots are not made again whenever a setting changes. */
const sliceNames = computed(() => JSON.stringify(slices.value.map(({ name }) => name)));

function linesOf(value: (kpis: Kpis) => number | undefined) {
  const of = (kpis: Kpis | undefined) => kpis && value(kpis);
  return computed((): Line[] => [
    { label: "all", colour: "muted", look: "dashed", value: ({ window }) => of(window.kpis) },
    ...(JSON.parse(sliceNames.value) as string[]).flatMap((label, index): Line[] => {
      const colour = sliceColour(index);
      const value: Line["value"] = ({ window }) => of(window.slices.find(({ name }) => name === label)?.kpis);
      return colour ? [{ label, isId: true, colour, value }] : [];
    }),
  ]);
}

const { delivered, deadlines } = kpiColumns;
const [rateLines, deadlineLines] = [linesOf(delivered.value), linesOf(deadlines.value)];
const rateAxis: Axis = { range: (_, max) => [0, (max || 10) * 1.05] };
const percentAxis: Axis = { range: () => [0, 102] };

export function TrafficCharts() {
  const hasDeadlines = snapshot.value.samples.some(({ window }) => window.kpis?.deadlinesMet !== undefined);
  return (
    <div class="pair">
      <Chart title={delivered.name} unit={delivered.unit} lines={rateLines.value} axis={rateAxis} />
      {hasDeadlines && (
        <Chart title={deadlines.name} unit={deadlines.unit} lines={deadlineLines.value} axis={percentAxis} />
      )}
    </div>
  );
}
