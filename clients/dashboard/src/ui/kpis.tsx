import type { Kpis } from "simtwin";
import { fixed, milliseconds } from "./format.js";
import { Head } from "./parts.js";

interface Column {
  name: string;
  unit: string;
  /** In `unit`. */
  value(kpis: Kpis): number | undefined;
  format?(value: number | undefined): string;
}

const mega = (value: number | undefined) => value && value / 1e6;
const percent = (share: number | undefined) => share && 100 * share;

export const kpiColumns = {
  delivered: { name: "Delivered", unit: "Mbit/s", value: (kpis) => mega(kpis.deliveredBps) },
  burst: { name: "Burst rate", unit: "Mbit/s", value: (kpis) => mega(kpis.ueThroughputBps) },
  delay: { name: "Delay", unit: "ms", value: (kpis) => kpis.delayMeanMs, format: milliseconds },
  delayP99: { name: "99 % delay", unit: "ms", value: (kpis) => kpis.delayP99Ms, format: milliseconds },
  deadlines: { name: "Deadlines met", unit: "%", value: (kpis) => percent(kpis.deadlinesMet) },
  drops: { name: "Drop rate", unit: "%", value: (kpis) => percent(kpis.dropRate) },
  bler: { name: "BLER", unit: "%", value: (kpis) => percent(kpis.bler) },
  prbs: { name: "PRB usage", unit: "%", value: (kpis) => percent(kpis.prbUsage) },
  queue: { name: "Queue", unit: "kB", value: (kpis) => Number(kpis.queueBits) / 8000, format: (kB) => fixed(kB, 0) },
  power: { name: "Power", unit: "%", value: (kpis) => percent(kpis.powerShare) },
} satisfies Record<string, Column>;

export function KpiHeads({ columns }: { columns: readonly Column[] }) {
  return columns.map(({ name, unit }) => <Head key={name} name={name} unit={unit} class="kpi" />);
}

export function KpiCells({ columns, kpis }: { columns: readonly Column[]; kpis?: Kpis }) {
  return columns.map(({ name, value, format = fixed }) => <td key={name}>{format(kpis && value(kpis))}</td>);
}
