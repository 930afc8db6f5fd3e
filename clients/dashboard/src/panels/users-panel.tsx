import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { PowerChart } from "../charts/power-chart.js";
import { averages, carriesTraffic, cell, isNetwork, selectedId, site, slices, snapshot } from "../model/state.js";
import { colourOf, colourSlots, isCrowd, selectedUser, type UserView, users } from "../model/users.js";
import { Chooser } from "../ui/fields.js";
import { describeBasis, fixed, noValue } from "../ui/format.js";
import { KpiCells, KpiHeads, kpiColumns } from "../ui/kpis.js";
import { usePages } from "../ui/pages.js";
import { Head, Id, Panel } from "../ui/parts.js";
import { UserEditor } from "./user-editor.js";

const perPage = 8;
const unmet = "guaranteed rate given up";
const trafficColumns = [kpiColumns.delivered, kpiColumns.delay, kpiColumns.queue];
const columns = signal("Traffic");

/** @param chooser Chooses between this list and others. */
export function UsersPanel({ chooser }: { chooser?: ComponentChildren }) {
  const showsTraffic = carriesTraffic.value && columns.value === "Traffic";
  const paging = { perPage, isLong: isCrowd.value, shownId: selectedId.value };
  const { rows, finder, pager } = usePages(users.value, "user", paging);
  const hasPathLoss = users.value.some(({ pathLossDb }) => pathLossDb !== undefined);
  const columnChooser = <Chooser label="Columns" options={["Traffic", "Radio"]} chosen={columns} />;
  const tools = (carriesTraffic.value || isCrowd.value) && (
    <>
      {carriesTraffic.value && columnChooser}
      {finder}
    </>
  );
  return (
    <Panel name="list users" title="Users" heading={chooser} tools={tools}>
      <div class="rows">
        <table>
          <thead>
            <tr>
              <Head name="Id" />
              {showsTraffic ? (
                <>
                  {slices.value.length > 0 && <Head name="Slice" class="slice" />}
                  <KpiHeads columns={trafficColumns} />
                </>
              ) : (
                <RadioHeads hasPathLoss={hasPathLoss} />
              )}
            </tr>
          </thead>
          <tbody>
            {rows.map((user) => (
              <UserRow key={user.id} user={user}>
                {showsTraffic ? <TrafficCells user={user} /> : <RadioCells user={user} hasPathLoss={hasPathLoss} />}
              </UserRow>
            ))}
          </tbody>
        </table>
      </div>
      {rows.some((user) => user.guaranteeUnmet) && (
        <p class="key note">
          <i class="mark unmet" />
          {unmet}
        </p>
      )}
      <div class="list-foot note">
        {describeBasis(showsTraffic ? snapshot.value.window : averages.value)}
        {pager}
      </div>
      {!isNetwork.value && <LoneCellDetails />}
    </Panel>
  );
}

/** The editor takes the chart's room too, which would otherwise leave none for the table. */
function LoneCellDetails() {
  const user = selectedUser.value;
  if (user) return <UserEditor key={user.id} user={user} />;
  return (
    <>
      {!isCrowd.value && <PowerChart />}
      <p class="note hint">Select a user, here or on the map, for its weight, position and traffic.</p>
    </>
  );
}

function UserRow({ user, children }: { user: UserView; children: ComponentChildren }) {
  const isSelected = user.id === selectedId.value;
  const hasColour = (site.value.isGeometric && cell.value) || colourSlots.value.includes(user.id);
  const select = () => {
    selectedId.value = isSelected ? undefined : user.id;
  };
  return (
    <tr class={isSelected ? "selected" : ""} style={{ "--own": `var(--${hasColour ? colourOf(user.id) : "edge"})` }}>
      <th scope="row">
        <button type="button" aria-pressed={isSelected} aria-label={user.id} onClick={select}>
          <i class="mark dot" />
          <Id id={user.id} />
        </button>
        {user.guaranteeUnmet && <i class="mark unmet" role="img" aria-label={unmet} title={unmet} />}
      </th>
      {children}
    </tr>
  );
}

function RadioHeads({ hasPathLoss }: { hasPathLoss: boolean }) {
  return (
    <>
      <Head name="SINR" unit="dB" />
      <Head name="Rate" unit="bit/s/Hz" class="rate" />
      {hasPathLoss && <Head name="Path loss" unit="dB" class="loss" />}
      <Head name="Power" unit="%" />
    </>
  );
}

function RadioCells({ user, hasPathLoss }: { user: UserView; hasPathLoss: boolean }) {
  return (
    <>
      <td>{user.sinrDb === undefined ? <span class="note">{user.state}</span> : fixed(user.sinrDb)}</td>
      <td>{fixed(user.rateBpsHz, 2)}</td>
      {hasPathLoss && (
        <td>
          {user.lineOfSight !== undefined && (
            <abbr class="sight" title={user.lineOfSight ? "line of sight" : "no line of sight"}>
              {user.lineOfSight ? "LOS" : "NLOS"}
            </abbr>
          )}{" "}
          {fixed(user.pathLossDb, 0)}
        </td>
      )}
      <td>
        <span class="share">
          <i style={{ "--share": `${user.powerShare}` }} />
          <span>{fixed(100 * user.powerShare, isCrowd.value ? 1 : 0)}</span>
        </span>
      </td>
    </>
  );
}

function TrafficCells({ user }: { user: UserView }) {
  return (
    <>
      {slices.value.length > 0 && <td class="slice">{user.slice ? <Id id={user.slice} /> : noValue}</td>}
      <KpiCells columns={trafficColumns} kpis={user.kpis} />
    </>
  );
}
