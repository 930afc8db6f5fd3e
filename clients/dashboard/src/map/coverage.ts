import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import { ChannelModel, Code, ConnectError } from "simtwin";
import { client } from "../model/session.js";
import { cells, isNetwork, link, twin } from "../model/state.js";
import type { Point } from "../model/trails.js";
import type { Size } from "../ui/canvas.js";
import { rgbOf } from "../ui/colours.js";
import { fixed } from "../ui/format.js";
import { bordersOf, type CoverageGrid, type Grid, gridFor, placeAt } from "./coverage-grid.js";
import { shortened } from "./scene.js";
import { toPixels, type Viewport } from "./viewport.js";

const places = 160 * 160;
const settleMs = 150;
const retryMs = 3000;
/** The server works on this page's coverage for one part in this many of the time, at most. */
const restFactor = 4;
export const fullSnrDb = 50;

/** All that a command can change of the link budget. */
const budgets = computed(() =>
  cells.value.map((c) => [c.settings.powerDbm, c.site.azimuthDeg, c.site.downtiltDeg, c.offsetDb, c.asleep]).join(),
);

/** The layer under the map: it asks the server for what is in view, again whenever a cell changes. */
export class CoverageLayer {
  /** The user's choice. Without one, a network has the layer and a lone cell does not. */
  readonly chosen = signal<boolean>();
  /** The twin has channels for its users alone. Only the server can tell that of a ray tracer's paths. */
  readonly #isImpossible = signal(twin.peek()?.scenario?.channel?.model === ChannelModel.FILE);
  readonly isOffered = computed(() => !this.#isImpossible.value);
  readonly isShown = computed(() => this.isOffered.value && (this.chosen.value ?? isNetwork.value));
  /** Where the map is going. */
  readonly view = signal<Viewport>();
  readonly grid = signal<CoverageGrid>();
  readonly failure = signal<string>();
  #drawn: { grid: CoverageGrid; colour: unknown; shading: HTMLCanvasElement; borders: Path2D } | undefined;

  follow(size: ReadonlySignal<Size>): () => void {
    const abort = new AbortController();
    const twinId = twin.peek()?.id ?? "";
    let wanted: Grid | undefined;
    let isAsking = false;
    const ask = async () => {
      isAsking = true;
      for (let restMs = settleMs; wanted && !abort.signal.aborted; ) {
        await new Promise((wake) => setTimeout(wake, restMs));
        const [asked, beganMs] = [wanted as Grid | undefined, performance.now()];
        if (!asked) break;
        try {
          const { bestCells, snrDb } = await client.getCoverage({ twinId, ...asked }, abort.signal);
          [this.grid.value, this.failure.value] = [{ ...asked, bestCells, snrDb }, undefined];
          if (wanted === asked) wanted = undefined;
          restMs = Math.min(retryMs, Math.max(settleMs, (restFactor - 1) * (performance.now() - beganMs)));
        } catch (thrown) {
          const { code, rawMessage } = ConnectError.from(thrown);
          this.#isImpossible.value = code === Code.FailedPrecondition;
          // A layer that nobody asked for goes without a word.
          if (this.isOffered.value || this.chosen.value) this.failure.value = rawMessage;
          [this.grid.value, restMs] = [undefined, retryMs];
        }
      }
      isAsking = false;
    };
    const isConnected = computed(() => link.value.kind === "connected");
    const stop = effect(() => {
      void budgets.value;
      const view = this.isShown.value && isConnected.value && size.value.height > 0 && this.view.value;
      wanted = view ? gridFor(view, size.value, places) : undefined;
      if (!wanted) this.failure.value = undefined;
      if (wanted && !isAsking) void ask();
    });
    return () => {
      stop();
      abort.abort();
    };
  }

  /** The best cell and its SNR at a point, in words. */
  describe(point: Point): string | undefined {
    const grid = this.isShown.value ? this.grid.value : undefined;
    const at = grid && placeAt(grid, point);
    if (!grid || at === undefined) return undefined;
    const best = cells.value[grid.bestCells[at] ?? -1];
    return best ? `${isNetwork.value ? `${shortened(best.id)}: ` : ""}SNR ${fixed(grid.snrDb[at], 0)} dB` : "no signal";
  }

  draw(context: CanvasRenderingContext2D, view: Viewport, size: Size, colour: (name: string) => string): void {
    const grid = this.grid.value;
    if (!grid || !this.isShown.value) return;
    if (this.#drawn?.grid !== grid || this.#drawn.colour !== colour) {
      const borders = new Path2D();
      for (const [x, y, toX, toY] of bordersOf(grid)) {
        borders.moveTo(x, y);
        borders.lineTo(toX, toY);
      }
      this.#drawn = { grid, colour, shading: shade(grid, colour), borders };
    }
    const stepPx = grid.stepM * view.pixelsPerM;
    context.save();
    context.translate(...toPixels(view, size, grid.center));
    context.scale(stepPx, -stepPx);
    context.translate((1 - grid.columns) / 2, (1 - grid.rows) / 2);
    context.drawImage(this.#drawn.shading, -0.5, -0.5);
    [context.strokeStyle, context.lineWidth] = [colour("cell-border"), 1 / stepPx];
    context.stroke(this.#drawn.borders);
    context.restore();
  }
}

function shade({ snrDb, columns, rows }: CoverageGrid, colour: (name: string) => string): HTMLCanvasElement {
  const rgb = rgbOf(colour("coverage"));
  const image = new ImageData(columns, rows);
  snrDb.forEach((db, k) => {
    image.data.set(rgb, 4 * k);
    // It fades out over 2 dB, since a hard edge would show the grid.
    image.data[4 * k + 3] = 255 * opacityOf(db / fullSnrDb) * Math.min(1, Math.max(0, (db + 1) / 2));
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** For a share of `fullSnrDb`. */
export const opacityOf = (share: number) => 0.07 + 0.36 * Math.min(Math.max(share, 0), 1) ** 1.5;
