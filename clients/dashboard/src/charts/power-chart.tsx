import { computed } from "@preact/signals";
import { colourSlots } from "../model/users.js";
import { Chart } from "./chart.js";
import type { Axis, Line } from "./plot.js";

const axis: Axis = { range: (_, max) => [0, (max || 10) * 1.001] };

/** What shows of it is the power of users who have left. */
const everybody: Line = {
  colour: "edge",
  look: "area",
  value: ({ powerW }) => 1000 * powerW.reduce((a, b) => a + b, 0),
};

/** Each area reaches from zero to the sum of the users so far, and the lower ones are drawn over it. */
const areas = computed(() => {
  const ids = colourSlots.value;
  const lines = ids.flatMap((id, slot): Line[] => {
    const stacked = ids.slice(0, slot + 1);
    const value: Line["value"] = ({ powerW, userIndex }) =>
      1000 * stacked.reduce((sum, below) => sum + (powerW[userIndex.get(below ?? "") ?? -1] ?? 0), 0);
    return id === undefined ? [] : [{ colour: `series-${slot}`, look: "area", value }];
  });
  return [everybody, ...lines.reverse()];
});

export function PowerChart() {
  return <Chart title="Power shares" unit="mW" lines={areas.value} axis={axis} />;
}
