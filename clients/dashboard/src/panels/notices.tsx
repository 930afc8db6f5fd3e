import { Severity, TwinStatus } from "simtwin";
import { cellFailure, failure, hasLostEdits, isController, link, twin, twins } from "../model/state.js";
import { counted } from "../ui/format.js";
import { Button } from "../ui/parts.js";
import { ProblemList } from "./problems.js";
import { TokenForm } from "./sign-in.js";

/** In place of the panels, while there is no twin to show. */
export function Placeholder() {
  const state = link.value;
  const [title, text] = describeAbsence();
  return (
    <div class="panel placeholder">
      <h2>{title}</h2>
      <p>{text}</p>
      {state.kind === "token" && <TokenForm />}
    </div>
  );
}

function describeAbsence(): [title: string, text: string] {
  const state = link.value;
  switch (state.kind) {
    case "token":
      return state.wasRefused
        ? ["That token was refused", "Enter the reader's or the controller's token that the server was started with."]
        : ["This server needs a token", "The reader's token lets you watch, and the controller's lets you steer."];
    case "absent": {
      const remedy = isController.value
        ? "Load a scenario or a trace to start one."
        : "It appears here once it is created.";
      const title = state.id ? `There is no twin “${state.id}”` : "This server has no twin";
      const cause = state.id ? "It may have been deleted, or lost in a restart of the server. " : "";
      return [title, cause + (twins.value.length > 0 ? "Choose another above." : remedy)];
    }
    case "reconnecting":
      return ["The server does not answer", `Trying again. (${state.reason})`];
    case "refused":
      return ["The server refused", state.reason];
    default:
      return ["Connecting…", ""];
  }
}

/** What a viewer must know before trusting the panels. */
export function Banners() {
  const [state, info] = [link.value, twin.value];
  const warnings = info?.warnings.filter(({ severity }) => severity === Severity.WARNING) ?? [];
  const notes = info?.warnings.filter(({ severity }) => severity !== Severity.WARNING) ?? [];
  return (
    <>
      {state.kind === "reconnecting" && (
        <p class="banner warning">The server does not answer. This is the last that it sent; trying again.</p>
      )}
      {state.kind === "refused" && <p class="banner bad">The server refused: {state.reason}</p>}
      {cellFailure.value && <p class="banner bad">The server refused this cell's frames: {cellFailure.value}</p>}
      {hasLostEdits.value && <LostEdits />}
      {info?.omittedFields.includes("cells") && (
        <p class="banner warning">
          The cells are too large to describe, so their places and stacks are not known here.
        </p>
      )}
      {info?.status === TwinStatus.FINISHED && <p class="banner">The run has ended. Reset starts it again.</p>}
      {info?.status === TwinStatus.FAILED && <p class="banner bad">A fault stopped the twin: {info.failure}</p>}
      {warnings.length > 0 && (
        <details class="banner warning" open>
          <summary>
            <b>{counted(warnings.length, "warning")} about this scenario, as it was loaded</b>{" "}
            <span>{warnings[0]?.message}</span>
          </summary>
          <ProblemList problems={warnings} />
        </details>
      )}
      {notes.length > 0 && (
        <details class="banner">
          <summary>
            <b>{counted(notes.length, "note")} on this scenario</b> <span>{notes[0]?.message}</span>
          </summary>
          <ProblemList problems={notes} />
        </details>
      )}
    </>
  );
}

function LostEdits() {
  const dismiss = () => {
    hasLostEdits.value = false;
  };
  return (
    <div class="banner warning dismissable" role="alert">
      <p>
        The server has restarted, and your changes to this twin are lost. <code>twin serve --data FOLDER</code> keeps
        them.
      </p>
      <Button icon="close" label="Dismiss" look="quiet" onClick={dismiss} />
    </div>
  );
}

export function FailureToast() {
  const dismiss = () => {
    failure.value = undefined;
  };
  return (
    <div role="alert">
      {failure.value && (
        <div class="toast banner bad">
          <p>{failure.value}</p>
          <Button icon="close" label="Dismiss" look="quiet" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
