import "@fontsource-variable/inter/wght.css";
import "uplot/dist/uPlot.min.css";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/panels.css";
import "./styles/side.css";
import "./styles/traffic.css";
import "./styles/network.css";
import { computed, effect } from "@preact/signals";
import { render } from "preact";
import { ChartsPanel } from "./charts/charts-panel.js";
import { MapPanel } from "./map/map-panel.js";
import { clearStaleFailures } from "./model/actions.js";
import { followSelectedUser } from "./model/selection.js";
import { runSession } from "./model/session.js";
import { carriesTraffic, focusId, isNetwork, link, twin } from "./model/state.js";
import { selectedUser } from "./model/users.js";
import { NetworkList } from "./panels/cells-panel.js";
import { Banners, FailureToast, Placeholder } from "./panels/notices.js";
import { StationPanel } from "./panels/station-panel.js";
import { Summary } from "./panels/summary.js";
import { TopBar } from "./panels/top-bar.js";
import { TrafficPanel } from "./panels/traffic-panel.js";
import { UserPanel } from "./panels/user-panel.js";
import { UsersPanel } from "./panels/users-panel.js";
import { BeamsPanel } from "./stack/beams-panel.js";
import { LayersPanel } from "./stack/layers-panel.js";
import { canvasFont } from "./ui/colours.js";

const shownId = computed(() => (link.value.kind === "token" ? undefined : twin.value?.id));
const isStale = computed(() => link.value.kind !== "connected");

function App() {
  return (
    <>
      <TopBar />
      <main>
        {shownId.value === undefined ? (
          <Placeholder />
        ) : (
          <>
            <Banners />
            <div
              key={shownId.value}
              class={`board ${isNetwork.value ? "network" : ""} ${isStale.value ? "stale" : ""}`}
            >
              <Summary />
              <MapPanel />
              {isNetwork.value ? <NetworkPanels /> : <LoneCellPanels />}
            </div>
          </>
        )}
        <FailureToast />
      </main>
    </>
  );
}

function LoneCellPanels() {
  return (
    <>
      <ChartsPanel />
      <div class="side">
        <UsersPanel />
        <StationPanel />
      </div>
      <div class="stack">
        {carriesTraffic.value && <TrafficPanel />}
        <LayersPanel />
        <BeamsPanel />
      </div>
    </>
  );
}

/** The network first, then a cell, then a user. Keys keep what was typed for one from reaching the next. */
function NetworkPanels() {
  const id = focusId.value;
  return (
    <>
      <div class="side">
        {id === undefined ? <NetworkList /> : <UsersPanel key={id} />}
        <Settings />
      </div>
      <div class="detail">
        {id !== undefined && <BeamsPanel />}
        {id !== undefined && <LayersPanel />}
        <ChartsPanel />
      </div>
      {carriesTraffic.value && <TrafficPanel />}
    </>
  );
}

function Settings() {
  const user = selectedUser.value;
  return user ? <UserPanel key={user.id} user={user} /> : <StationPanel key={focusId.value} />;
}

effect(() => {
  document.title = shownId.value ? `${shownId.value} · Twin` : "Twin";
});
followSelectedUser();
clearStaleFailures();
void runSession();
// Text on a canvas is not drawn again when its font arrives.
await document.fonts.load(canvasFont(12)).catch(() => undefined);
render(<App />, document.getElementById("app") as HTMLElement);
