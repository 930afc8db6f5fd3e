import { computed, useComputed } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { ChannelModel } from "simtwin";
import { addUser } from "../model/actions.js";
import { edits } from "../model/edits.js";
import { isOverloaded } from "../model/history.js";
import { deadlineMs } from "../model/plan.js";
import {
  averages,
  canCommand,
  cell,
  frame,
  isNetwork,
  isRunning,
  selectedId,
  site,
  snapshot,
  twin,
} from "../model/state.js";
import { mapUsers } from "../model/users.js";
import { useSize } from "../ui/canvas.js";
import { sinrRangeDb, sinrScale } from "../ui/colours.js";
import { fixed } from "../ui/format.js";
import { Button, Panel, ScaleBar } from "../ui/parts.js";
import { MapController } from "./controller.js";
import { fullSnrDb, opacityOf } from "./coverage.js";
import { showsAxis } from "./draw.js";
import { footprintRangeDb } from "./footprints.js";

export function MapPanel() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const handle = useRef<HTMLButtonElement>(null);
  const size = useSize(canvas);
  const map = useMemo(() => new MapController(size), [size]);
  useEffect(() => (canvas.current && handle.current ? map.attach(canvas.current, handle.current) : undefined), [map]);
  const { coverage } = map;
  const message = useComputed(() =>
    coverage.failure.value ? `No coverage: ${coverage.failure.value}` : explainMap(),
  ).value;
  const reading = useComputed(() => map.pointed.value && coverage.describe(map.pointed.value)).value;
  const isChosen = useComputed(() => map.chosenView.value !== undefined).value;
  return (
    <Panel
      name="map"
      title={isNetwork.value ? "Network" : "Cell"}
      note={
        isNetwork.value && !cell.value
          ? "choose a cell for its beams"
          : canCommand.value
            ? "drag a user to move it"
            : "from above"
      }
      tools={
        <>
          {coverage.isOffered.value && (
            <label class="check">
              <input
                type="checkbox"
                checked={coverage.isShown.value}
                onChange={(event) => {
                  coverage.chosen.value = event.currentTarget.checked;
                }}
              />
              Coverage
            </label>
          )}
          <Button icon="minus" label="Zoom out" look="quiet" onClick={() => map.zoomBy(1 / 1.5)} />
          <Button icon="plus" label="Zoom in" look="quiet" onClick={() => map.zoomBy(1.5)} />
          <Button icon="fit" label="Fit the view" look="quiet" disabled={!isChosen} onClick={() => map.fitAgain()} />
          <Button disabled={!canCommand.value} onClick={() => addUser(map.freePlace())}>
            Add user
          </Button>
        </>
      }
    >
      <div class="map-view">
        <canvas ref={canvas} class={isChosen ? "pans" : ""} role="img" aria-label="Map of the masts and the users" />
        <button
          ref={handle}
          type="button"
          class="map-handle"
          aria-label={`User ${selectedId.value} on the map. Arrow keys move it, and Delete removes it.`}
        />

        {message && <p class="map-message">{message}</p>}
        {reading && <p class="map-reading">{reading}</p>}
      </div>
      <MapKeys hasCoverage={coverage.isShown.value} />
    </Panel>
  );
}

const coverageScale = (share: number) =>
  `color-mix(in srgb, var(--coverage) ${100 * opacityOf(share)}%, var(--sunken))`;
const areMeans = computed(() => averages.value !== undefined);

/** They do not depend on what is chosen, or choosing would change the map's size. */
function MapKeys({ hasCoverage }: { hasCoverage: boolean }) {
  const [minDb, maxDb] = sinrRangeDb(site.value);
  const hasNlos = twin.value?.scenario?.channel?.model === ChannelModel.TR38901;
  const keys: [shown: unknown, mark: string, text: string][] = [
    [true, "waiting", "no power"],
    [isNetwork.value, "uncovered", "out of coverage"],
    [isNetwork.value, "sector", "cell"],
    [isNetwork.value, "sector asleep", "asleep"],
    [isNetwork.value, "line serving", "serves"],
    [isNetwork.value, "handover", "handover"],
    [site.value.isGeometric, "footprint", `beam, to −${footprintRangeDb} dB`],
    [!isNetwork.value && !site.value.isGeometric, "wedge", "power"],
    [!isNetwork.value, "mast", "mast"],
    [isNetwork.value ? site.value.hasDirections : showsAxis(site.value), "line dashed", "aim"],
  ];
  return (
    <div class="keys">
      <ScaleBar
        scale={sinrScale}
        from={`${areMeans.value ? "Mean" : "Block's"} SINR ${fixed(minDb, 0)}`}
        to={`${maxDb} dB`}
      />
      {hasCoverage && <ScaleBar scale={coverageScale} from="Median SNR 0" to={`${fullSnrDb} dB`} />}
      {keys.map(
        ([shown, mark, text]) =>
          shown && (
            <span key={mark} class="key">
              <i class={`mark ${mark}`} /> {text}
            </span>
          ),
      )}
      {hasNlos && !isNetwork.value && <span class="key">NLOS: no line of sight; beam aims at a scatterer</span>}
    </div>
  );
}

/** Why the map is not what one would expect. */
function explainMap(): string | undefined {
  if (!frame.value) return isRunning.value ? undefined : "Users appear with the next block.";
  if (isRunning.value && twin.value && isOverloaded(snapshot.value.samples, deadlineMs(twin.value))) {
    return "This machine cannot keep up. Lower the speed, or choose Unpaced.";
  }
  if (edits.value.size > 0 && !isRunning.value) return "Your changes take effect in the next block.";
  return mapUsers.value.length === 0 ? "There is no user." : undefined;
}
