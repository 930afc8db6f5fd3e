import type { Scenario, WindowStatistics } from "simtwin";

export const noValue = "–";

/** With a true minus sign, and never "−0.0". */
export function fixed(value: number | null | undefined, decimals = 1): string {
  if (value === undefined || value === null || !Number.isFinite(value)) return noValue;
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

/** Three significant digits at most, without an exponent in the usual range. */
export function brief(value: number): string {
  return `${Number(value.toPrecision(3))}`.replace(/^-/, "−");
}

/** A time in milliseconds, with as many decimals as its size deserves. */
export function milliseconds(value: number | null | undefined): string {
  return fixed(value, !value || value < 10 ? 2 : 0);
}

export function counted(count: number | bigint, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

export function describeLength(metres: number): string {
  return metres < 1000 ? `${brief(metres)} m` : `${brief(metres / 1000)} km`;
}

/** Whether figures are a window's or one block's. */
export function describeBasis(window: Pick<WindowStatistics, "blocks"> | undefined): string {
  return window && window.blocks > 1 ? `mean of ${counted(window.blocks, "block")}` : "in this block";
}

export function describeStation({ radio, metasurface, clock }: Scenario): string {
  const { layers = 0, atomsX, atomsY, phaseBits } = metasurface ?? {};
  return [
    `${radio?.carrierGhz} GHz`,
    counted(radio?.antennas ?? 0, "antenna"),
    `${counted(layers, "layer")} of ${atomsX} × ${atomsY} atoms`,
    phaseBits ? `${phaseBits}-bit phases` : "continuous phases",
    `${clock?.blockMs} ms blocks`,
  ]
    .map((part) => part.replaceAll(" ", "\u00a0"))
    .join(" · ");
}
