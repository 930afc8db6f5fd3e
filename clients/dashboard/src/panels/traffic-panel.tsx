import type { Kpis } from "simtwin";
import { sliceColour, TrafficCharts } from "../charts/traffic-charts.js";
import { apply } from "../model/actions.js";
import { canCommand, focusId, isNetwork, slices, snapshot } from "../model/state.js";
import { NumberField } from "../ui/fields.js";
import { counted } from "../ui/format.js";
import { KpiCells, KpiHeads, kpiColumns } from "../ui/kpis.js";
import { Head, Id, Panel } from "../ui/parts.js";

const columns = Object.values(kpiColumns);

export function TrafficPanel() {
  const window = snapshot.value.samples.at(-1)?.window;
  const measured = new Map<string, Kpis | undefined>(window?.slices.map(({ name, kpis }) => [name, kpis]));
  const chosenId = focusId.value;
  const hasSlices = slices.value.length > 0;
  const note = window && `means over a window of ${counted(window.blocks, "block")}; the queue is at its end`;
  return (
    <Panel name="traffic" title="Traffic" note={note}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <section class="rows" aria-label="KPIs" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <Head name={hasSlices ? "Slice" : "Cell"} />
              <KpiHeads columns={columns} />
              {hasSlices && <Head name="Share" unit="0 to 1" />}
            </tr>
          </thead>
          <tbody>
            {chosenId !== undefined && (
              <tr>
                <th scope="row">
                  <span class="key">
                    Cell <Id id={chosenId} />
                  </span>
                </th>
                <KpiCells
                  columns={columns}
                  kpis={snapshot.value.window?.cells.find(({ id }) => id === chosenId)?.kpis}
                />
                {hasSlices && <td />}
              </tr>
            )}
            <tr>
              <th scope="row">{isNetwork.value ? "All cells" : "Whole cell"}</th>
              <KpiCells columns={columns} kpis={window?.kpis} />
              {hasSlices && <td />}
            </tr>
            {slices.value.map(({ name, share }, index) => (
              <tr key={name} style={{ "--own": `var(--${sliceColour(index) ?? "edge"})` }}>
                <th scope="row">
                  <span class="key">
                    <i class="mark dot" />
                    <Id id={name} />
                  </span>
                </th>
                <KpiCells columns={columns} kpis={measured.get(name)} />
                <td>
                  <NumberField
                    label={`Share of ${name}`}
                    value={share}
                    disabled={!canCommand.value}
                    commit={(share) => apply({ case: "setSlice", value: { name, share } })}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      <TrafficCharts />
    </Panel>
  );
}
