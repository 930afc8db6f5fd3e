import { computed, signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { chooseCell } from "../model/selection.js";
import { averages, cells, snapshot } from "../model/state.js";
import { Chooser } from "../ui/fields.js";
import { brief, describeBasis, fixed } from "../ui/format.js";
import { usePages } from "../ui/pages.js";
import { Head, Id, Panel } from "../ui/parts.js";
import { UsersPanel } from "./users-panel.js";

const perPage = 11;
const list = signal("Cells");

const loads = computed(() => {
  const parts = new Map(snapshot.value.frame?.cells.map((part) => [part.id, part]));
  const means = averages.value && new Map(averages.value.cells.map((mean) => [mean.id, mean]));
  return cells.value.map((cell) => ({
    id: cell.id,
    cell,
    users: (means ? means.get(cell.id)?.meanUsers : parts.get(cell.id)?.userCount) ?? 0,
    rateBpsHz: (means ? means.get(cell.id)?.meanSumRateBpsHz : parts.get(cell.id)?.sumRateBpsHz) ?? 0,
  }));
});

/** A network's cells, or all of its users. */
export function NetworkList() {
  const chooser = <Chooser label="List" options={["Cells", "Busiest cells", "Users"]} chosen={list} />;
  if (list.value === "Users") return <UsersPanel chooser={chooser} />;
  return <CellsPanel chooser={chooser} isByLoad={list.value !== "Cells"} />;
}

function CellsPanel({ chooser, isByLoad }: { chooser: ComponentChildren; isByLoad: boolean }) {
  const listed = isByLoad ? loads.value.toSorted((a, b) => Math.round(b.users) - Math.round(a.users)) : loads.value;
  const { rows, finder, pager } = usePages(listed, "cell", { perPage, isLong: listed.length > perPage });
  return (
    <Panel name="list" title="Cells" heading={chooser} tools={finder}>
      <div class="rows">
        <table>
          <thead>
            <tr>
              <Head name="Id" />
              <Head name="Users" />
              <Head name="Rate" unit="bit/s/Hz" />
              <Head name="Power" unit="dBm" />
              <Head name="Offset" unit="dB" />
            </tr>
          </thead>
          <tbody>
            {rows.map(({ id, cell, users, rateBpsHz }) => (
              <tr key={id}>
                <th scope="row">
                  <button type="button" aria-label={`Cell ${id}`} onClick={() => chooseCell(id)}>
                    <Id id={id} />
                  </button>
                </th>
                <td>{fixed(users, 0)}</td>
                <td>{fixed(rateBpsHz)}</td>
                <td>{cell.asleep ? <span class="note">asleep</span> : brief(cell.settings.powerDbm)}</td>
                <td>{brief(cell.offsetDb)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="list-foot note">
        {describeBasis(averages.value)}
        {pager}
      </div>
    </Panel>
  );
}
