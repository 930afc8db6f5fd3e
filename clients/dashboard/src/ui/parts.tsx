import type { ButtonHTMLAttributes, ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Scale } from "./colours.js";

const icons = {
  play: "M5 3l8 5-8 5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  step: "M3.5 3.5l6 4.5-6 4.5zM12.5 3.5v9",
  reset: "M2.8 2.8v3.4h3.4M3 6.2A5.3 5.3 0 1 1 3 9.8",
  open: "M8 10V2.5M5 5.5l3-3 3 3M2.5 10v3.5h11V10",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  left: "M10 3.5L5.5 8l4.5 4.5",
  right: "M6 3.5L10.5 8 6 12.5",
  close: "M4 4l8 8M12 4l-8 8",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
};

interface ButtonProps extends Pick<ButtonHTMLAttributes, "onClick" | "disabled" | "type"> {
  icon?: keyof typeof icons;
  /** For a button that shows only its icon. */
  label?: string;
  look?: "primary" | "quiet";
  children?: ComponentChildren;
}

export function Button({ icon, label, look, children, ...rest }: ButtonProps) {
  return (
    <button type="button" class={`button ${look ?? ""}`} aria-label={label} title={label} {...rest}>
      {icon && (
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <path d={icons[icon]} />
        </svg>
      )}
      {children && <span>{children}</span>}
    </button>
  );
}

interface PanelProps {
  name: string;
  title: string;
  /** Stands in the place of the title, which screen readers still get. */
  heading?: ComponentChildren;
  note?: ComponentChildren;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ name, title, heading, note, tools, children }: PanelProps) {
  const id = useId();
  return (
    <section class={`panel ${name}`} aria-labelledby={id}>
      <div class="panel-head">
        <h2 id={id} class={heading ? "unseen" : undefined}>
          {title}
        </h2>
        {heading}
        {note && <span class="note">{note}</span>}
        {tools && <div class="tools">{tools}</div>}
      </div>
      {children}
    </section>
  );
}

/** Too long an id loses its middle, since ids often differ only at the end. */
export function Id({ id }: { id: string }) {
  const letters = [...id];
  const cut = letters.length > 5 ? letters.length - 3 : letters.length;
  return (
    <bdi class="id" title={id}>
      <span>{letters.slice(0, cut).join("")}</span>
      {letters.slice(cut).join("")}
    </bdi>
  );
}

export function Head({ name, unit, ...rest }: { name: string; unit?: string; class?: string }) {
  return (
    <th scope="col" {...rest}>
      {name} {unit && <span class="unit">{unit}</span>}
    </th>
  );
}

export function ScaleBar({ scale, from, to }: { scale: Scale; from: string; to: string }) {
  const stops = Array.from({ length: 17 }, (_, k) => scale(k / 16));
  return (
    <span class="key">
      {from}
      <i class="scale-bar" style={{ background: `linear-gradient(to right, ${stops})` }} />
      {to}
    </span>
  );
}

export function Dialog({ title, onClose, children }: { title: string; onClose(): void; children: ComponentChildren }) {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => dialog.current?.showModal(), [dialog]);
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <div class="panel-head">
        <h2 id={id}>{title}</h2>
        <div class="tools">
          <Button icon="close" label="Close" look="quiet" onClick={() => dialog.current?.close()} />
        </div>
      </div>
      {children}
    </dialog>
  );
}
