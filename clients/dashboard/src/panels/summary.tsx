import { computed } from "@preact/signals";
import { seek } from "../model/actions.js";
import { ofCell, type Sample } from "../model/history.js";
import { deadlineMs } from "../model/plan.js";
import { chooseCell } from "../model/selection.js";
import { averages, blockS, canControl, cell, cells, focusId, isNetwork, snapshot, twin } from "../model/state.js";
import { selectedUser, users } from "../model/users.js";
import { useDraft } from "../ui/fields.js";
import { brief, counted, describeBasis, describeStation, fixed, milliseconds, noValue } from "../ui/format.js";
import { Id } from "../ui/parts.js";

const stations = computed(() => {
  const kinds = new Set((cell.value ? [cell.value] : cells.value).map(({ scenario }) => describeStation(scenario)));
  return kinds.size > 1 ? `${kinds.size} kinds of base station` : [...kinds][0];
});

/** What the twin is, where it has got to, and how it is doing. */
export function Summary() {
  const info = twin.value;
  if (!info?.scenario) return null;
  const { frame } = snapshot.value;
  return (
    <section class="summary" aria-label="Summary">
      <div class="identity">
        <h2>{info.scenario.name || info.id}</h2>
        {isNetwork.value && <Breadcrumbs />}
        <p class="note station-kind">{stations.value}</p>
        <p class="time">
          <b>{fixed(frame?.timeS, 3)} s</b>{" "}
          <span class="note">block {frame?.block.toLocaleString("en") ?? noValue}</span>
        </p>
      </div>
      {info.replay && <TimeSlider {...info.replay} timeS={frame?.timeS ?? Number(info.nextBlock) * blockS.value} />}
      <Figures />
    </section>
  );
}

function Breadcrumbs() {
  const [chosen, user] = [cell.value, selectedUser.value];
  return (
    <nav class="crumbs" aria-label="Selection">
      <button type="button" aria-current={!chosen} onClick={() => chooseCell(undefined)}>
        {counted(cells.value.length, "cell")}
      </button>
      {chosen && (
        <button type="button" aria-current={!user} onClick={() => chooseCell(chosen.id)}>
          cell <Id id={chosen.id} />
        </button>
      )}
      {user && (
        <span aria-current="true">
          user <Id id={user.id} />
        </span>
      )}
    </nav>
  );
}

function TimeSlider({ startS, endS, timeS }: { startS: number; endS: number; timeS: number }) {
  const { shown, edit, send } = useDraft(timeS, seek);
  return (
    <div class="panel timeline">
      <span>{fixed(shown, 2)} s</span>
      <input
        type="range"
        aria-label="Replay time"
        aria-valuetext={`${fixed(shown, 2)} seconds`}
        min={startS}
        max={endS}
        step="any"
        value={shown}
        disabled={!canControl.value}
        onInput={(event) => edit(event.currentTarget.valueAsNumber)}
        onChange={(event) => send(event.currentTarget.valueAsNumber)}
      />
      <span>{fixed(endS, 2)} s</span>
    </div>
  );
}

/** Of the chosen cell of a network, or else of the whole twin. */
function Figures() {
  const { frame, cellFrame, samples } = snapshot.value;
  const window = averages.value;
  const chosenId = focusId.value;
  const isChosen = ({ id }: { id: string }) => id === chosenId;
  const part = chosenId === undefined ? frame : (cellFrame ?? frame)?.cells.find(isChosen);
  const meanRate = chosenId === undefined ? window?.sumRateBpsHz?.mean : window?.cells.find(isChosen)?.meanSumRateBpsHz;
  const total = (value: (sample: Sample) => number | bigint | undefined) =>
    samples.reduce((sum, sample) => sum + Number(value(sample) ?? 0), 0);
  const percent = (key: "lateBlocks" | "cutShortBlocks" | "heldBlocks") =>
    (100 * total(({ window }) => window[key])) / total(({ window }) => window.blocks);
  const span = `in ${brief(total((sample) => sample.durationS))} s`;
  const count = (key: "handovers" | "pingPongs", cellKey: "cellHandovers" | "cellPingPongs") =>
    total((sample) => (chosenId === undefined ? sample.window.kpis?.[key] : ofCell(sample, cellKey, chosenId)));
  const reached = isNetwork.value
    ? users.value.filter((user) => !user.outOfCoverage)
    : frame?.users.filter((user) => user.powerW > 0);
  const newest = samples.at(-1)?.window;
  return (
    <dl class="panel figures">
      <Figure
        name="Sum rate"
        value={fixed(frame && ((window ? meanRate : part?.sumRateBpsHz) ?? 0))}
        unit="bit/s/Hz"
        note={describeBasis(window)}
      />
      <Figure
        name={isNetwork.value ? "In coverage" : "Powered"}
        value={fixed(frame && reached?.length, 0)}
        unit={`of ${counted(users.value.length, "user")}`}
        note="in this block"
      />
      {isNetwork.value ? (
        <Figure
          name={chosenId === undefined ? "Handovers" : "Handovers out"}
          value={fixed(newest && count("handovers", "cellHandovers"), 0)}
          unit={span}
          note={counted(count("pingPongs", "cellPingPongs"), "ping-pong")}
        />
      ) : (
        <Figure
          name="Fairness"
          value={fixed(newest?.fairness, 2)}
          unit="of 1"
          note={`Jain's index, ${counted(newest?.blocks ?? 0, "block")}`}
        />
      )}
      <SolveTime chosenId={chosenId} />
      <Figure
        name="Late blocks"
        value={fixed(percent("lateBlocks"))}
        unit={`% ${span}`}
        note={`${fixed(percent("cutShortBlocks"), 0)} % cut short, ${fixed(percent("heldBlocks"), 0)} % held`}
      />
    </dl>
  );
}

function SolveTime({ chosenId }: { chosenId?: string }) {
  const { frame } = snapshot.value;
  const window = chosenId === undefined ? averages.value : undefined;
  const parts = isNetwork.value ? frame?.cells.filter(({ id }) => id === (chosenId ?? id)) : frame && [frame];
  const solveUs = window?.solveTimeUs?.p50 ?? parts?.reduce((sum, part) => sum + (part.solver?.solveTimeUs ?? 0), 0);
  const deadline = twin.value && deadlineMs(twin.value);
  const limit = deadline
    ? `deadline\u00a0${brief(deadline)}\u00a0ms`
    : twin.value?.replay
      ? "as recorded"
      : "no deadline";
  return (
    <Figure
      name="Solve time"
      value={milliseconds(solveUs && solveUs / 1000)}
      unit={isNetwork.value && chosenId === undefined ? "ms, all cells" : "ms"}
      note={`${window ? "median" : "this block"}; ${limit}`}
    />
  );
}

function Figure({ name, value, unit, note }: Record<"name" | "value" | "unit" | "note", string>) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <b>{value}</b> {unit}
      </dd>
      <dd class="note">{note}</dd>
    </div>
  );
}
