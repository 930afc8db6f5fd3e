import { useId, useState } from "preact/hooks";
import { fromJson, type Traffic, TrafficSchema } from "simtwin";
import { apply } from "../model/actions.js";
import { canCommand, failure } from "../model/state.js";
import type { UserView } from "../model/users.js";
import { Button, Dialog } from "../ui/parts.js";

const sources = {
  fullBuffer: "Full buffer",
  constant: "Constant",
  poisson: "Poisson",
  files: "Files",
  video: "Video",
  external: "External",
};
type Kind = keyof typeof sources | "";

const fileBytes = 500_000;
const hasRate = (kind: Kind) => kind !== "" && kind !== "fullBuffer" && kind !== "external";

function sourceOf(kind: Kind, rateMbps: number | undefined): Traffic["source"] | undefined {
  if (kind === "") return undefined;
  if (rateMbps === undefined) return fromJson(TrafficSchema, { [kind]: {} }).source;
  const rate: Record<string, number> =
    kind === "files" ? { fileBytes, meanIntervalS: (8 * fileBytes) / (1e6 * rateMbps) } : { rateMbps };
  return fromJson(TrafficSchema, { [kind]: rate }).source;
}

/** The twin does not tell a user's traffic, other than its slice, so the fields start empty. */
export function TrafficDialog({ user, onClose }: { user: UserView; onClose(): void }) {
  const [kind, setKind] = useState<Kind>("");
  const [refusal, setRefusal] = useState<string>();
  const [firstSlice] = useState(user.slice ?? "");
  const id = useId();
  const submit = async (form: FormData) => {
    const number = (name: string) => (form.get(name) ? Number(form.get(name)) : undefined);
    const traffic = {
      source: sourceOf(kind, number("rate")),
      deadlineMs: number("deadline"),
      guaranteedRateMbps: number("guarantee"),
      slice: form.get("slice") === firstSlice ? undefined : `${form.get("slice")}`,
    };
    if (await apply({ case: "setTraffic", value: { id: user.id, traffic } })) return onClose();
    // The page's own notice would be behind the dialog.
    setRefusal(failure.value);
    failure.value = undefined;
  };
  return (
    <Dialog title={`Traffic of ${user.id}`} onClose={onClose}>
      <form
        class="settings"
        onInput={() => setRefusal(undefined)}
        onSubmit={(event) => {
          event.preventDefault();
          void submit(new FormData(event.currentTarget));
        }}
      >
        <div class="field">
          <label for={id}>Source</label>
          <select id={id} value={kind} onChange={(event) => setKind(event.currentTarget.value as Kind)}>
            <option value="">Unchanged</option>
            {Object.entries(sources).map(([value, text]) => (
              <option key={value} value={value}>
                {text}
              </option>
            ))}
          </select>
        </div>
        <Entry
          name="rate"
          label="Mean rate"
          unit="Mbit/s"
          min={0.001}
          placeholder="default"
          disabled={!hasRate(kind)}
        />
        <Entry name="deadline" label="Deadline" unit="ms; 0 for none" />
        <Entry name="guarantee" label="Guaranteed rate" unit="Mbit/s" />
        <label class="field">
          Slice
          <input name="slice" defaultValue={firstSlice} placeholder="none" autocomplete="off" />
        </label>
        <Button type="submit" look="primary" disabled={!canCommand.value}>
          Apply
        </Button>
      </form>
      <div role="alert">{refusal && <p class="banner bad">{refusal}</p>}</div>
    </Dialog>
  );
}

type EntryProps = Record<"name" | "label" | "unit", string> & {
  min?: number;
  placeholder?: string;
  disabled?: boolean;
};

function Entry({ label, unit, ...input }: EntryProps) {
  return (
    <label class="field">
      <span>
        {label} <span class="unit">{unit}</span>
      </span>
      <input type="number" step="any" placeholder="unchanged" {...input} />
    </label>
  );
}
