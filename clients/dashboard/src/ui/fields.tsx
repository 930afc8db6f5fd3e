import type { Signal } from "@preact/signals";
import { useEffect, useId, useRef, useState } from "preact/hooks";

interface FieldProps<T> {
  label: string;
  value: T;
  disabled?: boolean;
  /** Gives undefined if the server refused. */
  commit(value: T): Promise<unknown>;
}

const echoPatienceMs = 1500;

/** Shows what the user chose until the twin has had time to confirm it, and the twin's value again if it refuses. */
export function useDraft<T>(value: T, commit: (value: T) => Promise<unknown>) {
  const [draft, setDraft] = useState<{ value: T }>();
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const edit = (next: T) => {
    const own = { value: next };
    setDraft(own);
    return () => setDraft((present) => (present === own ? undefined : present));
  };
  const send = async (next: T) => {
    const drop = edit(next);
    if ((await commit(next)) === undefined) drop();
    else timer.current = setTimeout(drop, echoPatienceMs);
  };
  return { shown: draft ? draft.value : value, edit, send };
}

interface NumberProps extends FieldProps<number> {
  unit?: string;
  placeholder?: string;
}

/** Commits on Enter or on leaving. While it has the focus, the twin does not overwrite it. */
export function NumberField({ label, unit, value, placeholder, disabled, commit }: NumberProps) {
  const { shown, send } = useDraft(value, commit);
  const [typed, setTyped] = useState<string>();
  const text = placeholder && shown === 0 ? "" : `${Number(shown.toFixed(6))}`;
  return (
    <label class="field">
      <span>
        {label} {unit && <span class="unit">{unit}</span>}
      </span>
      <input
        type="number"
        step="any"
        value={typed ?? text}
        placeholder={placeholder}
        disabled={disabled}
        onFocus={() => setTyped(text)}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onBlur={() => setTyped(undefined)}
        onChange={async ({ currentTarget: input }) => {
          const entered = input.value;
          const number = placeholder && entered === "" ? 0 : input.valueAsNumber;
          if (Number.isFinite(number)) await send(number);
          setTyped((present) => (present === entered ? undefined : present));
        }}
      />
    </label>
  );
}

interface SelectProps<T> extends FieldProps<T> {
  options: readonly (readonly [T, string])[];
}

export function SelectField<T>({ label, value, options, disabled, commit }: SelectProps<T>) {
  const { shown, send } = useDraft(value, commit);
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={`${shown}`}
        disabled={disabled}
        onChange={({ currentTarget }) => send(options[currentTarget.selectedIndex]?.[0] ?? value)}
      >
        {options.map(([option, text]) => (
          <option key={`${option}`} value={`${option}`}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

/** A choice of view. It is kept outside its panel, which comes and goes with the selection. */
export function Chooser({ label, options, chosen }: { label: string; options: string[]; chosen: Signal<string> }) {
  const choose = (option: string) => {
    chosen.value = option;
  };
  return (
    <select aria-label={label} value={chosen.value} onChange={(event) => choose(event.currentTarget.value)}>
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

export function CheckField({ label, value, disabled, commit }: FieldProps<boolean>) {
  const { shown, send } = useDraft(value, commit);
  return (
    <label class="check">
      <input type="checkbox" checked={shown} disabled={disabled} onChange={(e) => send(e.currentTarget.checked)} />
      {label}
    </label>
  );
}
