import { computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import { addUser, isMoving, placeUser, removeUser } from "../model/actions.js";
import { beams } from "../model/beams.js";
import { nearestCells } from "../model/cells.js";
import { chooseCell, widenSelection } from "../model/selection.js";
import { canCommand, cell, cells, isNetwork, selectedId, site, twin } from "../model/state.js";
import { distanceM, type Point } from "../model/trails.js";
import { isInFocus, mapUsers, type UserView } from "../model/users.js";
import { beginDrawing, type Size } from "../ui/canvas.js";
import { sinrRangeDb, theme } from "../ui/colours.js";
import { CoverageLayer } from "./coverage.js";
import { drawMap } from "./draw.js";
import { layOut, sectorAt } from "./sectors.js";
import { approach, cornersOf, fit, roundLengthM, toMetres, toPixels, type Viewport, zoom } from "./viewport.js";

interface Drag {
  startX: number;
  startY: number;
  startView: Viewport;
  /** Without one, the map itself is dragged. */
  user?: UserView;
  /** Chosen if the pointer stays where it is. */
  cellId?: string;
  wasMoving: boolean;
  /** Where the user has been dragged to. */
  place?: Point;
  hasBegun: boolean;
}

const dragSlackPx = 4;
/** With a chosen cell, the map shows the sites of this many cells around it. */
const surroundingCells = 12;
const arrows: Record<string, [east: number, north: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

const layout = computed(() => (isNetwork.value ? layOut(cells.value) : undefined));
const sitesToShow = computed(() =>
  (cell.value ? nearestCells(cells.value, cell.value.site, surroundingCells) : cells.value).map(({ site }) => site),
);

/** A line of sight may bring a cell a user from afar for a moment, which must not make the map jump. */
function isWorthFitting(user: UserView): boolean {
  if (!layout.value || !cell.value || user.id === selectedId.value) return true;
  return distanceM(user, cell.value.site) < layout.value.spacingM;
}

/** The map's view and its drawing, and what pointers and keys do to it. */
export class MapController {
  /** A view that the user chose. Without one the map follows the users. */
  readonly chosenView = signal<Viewport>();
  readonly coverage = new CoverageLayer();
  /** Where the pointer is. */
  readonly pointed = signal<Point>();
  readonly #hoveredId = signal<string>();
  readonly #hoveredCellId = signal<string>();
  readonly #size: ReadonlySignal<Size>;
  #view: Viewport | undefined;
  #fitted: Viewport | undefined;
  /** What the fitted view holds, and for which run and cell. */
  #held = { subject: "", corners: [] as Point[] };
  #drag: Drag | undefined;
  /** The last two, where they were on bare ground. A double click's first may set the map moving. */
  #presses: (Point | undefined)[] = [];

  constructor(size: ReadonlySignal<Size>) {
    this.#size = size;
  }

  /** @param handle A button that is kept over the selected user, for the keyboard. */
  attach(canvas: HTMLCanvasElement, handle: HTMLElement): () => void {
    let request = 0;
    const paint = () => {
      request = this.#paint(canvas, handle) ? requestAnimationFrame(paint) : 0;
    };
    const stop = effect(() => {
      for (const input of [mapUsers, beams, cells, cell, theme, selectedId]) input.value;
      for (const input of [this.#size, this.#hoveredId, this.#hoveredCellId, this.chosenView]) input.value;
      for (const input of [this.coverage.grid, this.coverage.isShown]) input.value;
      request ||= requestAnimationFrame(paint);
    });
    const stopCoverage = this.coverage.follow(this.#size);
    const listeners = new AbortController();
    const options = { signal: listeners.signal, passive: false };
    canvas.addEventListener("pointerdown", (event) => this.#press(canvas, event), options);
    canvas.addEventListener("pointermove", (event) => this.#move(canvas, event), options);
    canvas.addEventListener(
      "pointercancel",
      () => this.#drag && Object.assign(this.#drag, { hasBegun: true }),
      options,
    );
    canvas.addEventListener("lostpointercapture", () => this.#release(handle), options);
    canvas.addEventListener("pointerleave", () => this.#hover(canvas, undefined), options);
    canvas.addEventListener("dblclick", () => this.#addAtFirstPress(), options);
    canvas.addEventListener("wheel", (event) => this.#wheel(event), options);
    // A finger on a user drags it; anywhere else it scrolls the page.
    canvas.addEventListener("touchstart", (event) => this.#drag?.user && event.preventDefault(), options);
    handle.addEventListener("keydown", (event) => this.#key(event), options);
    return () => {
      stop();
      stopCoverage();
      listeners.abort();
      cancelAnimationFrame(request);
    };
  }

  zoomBy(factor: number, fixed?: Point): void {
    const view = this.chosenView.value ?? this.#view;
    if (view) this.chosenView.value = zoom(view, factor, fixed);
  }

  /** Of a few places in view, the one farthest from the mast and the users. */
  freePlace(): Point {
    const [view, size] = [this.#view ?? { xM: 0, yM: 0, pixelsPerM: 10 }, this.#size.value];
    const shares = [0.25, 0.5, 0.75];
    const places = shares.flatMap((x) => shares.map((y) => toMetres(view, size, x * size.width, y * size.height)));
    const room = (place: Point) =>
      mapUsers.value.reduce((least, user) => Math.min(least, distanceM(place, user)), distanceM(place, site.value));
    return places.reduce((best, place) => (room(place) > room(best) ? place : best));
  }

  /** Returns whether the view is still on its way. */
  #paint(canvas: HTMLCanvasElement, handle: HTMLElement): boolean {
    const [size, users] = [this.#size.value, mapUsers.value];
    const context = beginDrawing(canvas, size);
    if (!context) return false;
    const inFocus = users.filter(isInFocus);
    if ((users.length > 0 || layout.value) && !this.#drag) this.#fit(inFocus, size);
    const target = this.chosenView.value ?? this.#drag?.startView ?? this.#fitted ?? fit([site.value], size);
    const jumps = this.#drag || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const view = this.#view && !jumps ? approach(this.#view, target, 0.2) : target;
    this.#view = view;
    if (this.#fitted || this.chosenView.value) this.coverage.view.value = target;
    this.coverage.draw(context, view, size, theme.value);
    drawMap({
      context,
      size,
      view,
      colour: theme.value,
      sinrRangeDb: sinrRangeDb(site.value),
      cell: cell.value,
      layout: layout.value,
      users: inFocus,
      otherUsers: users.filter((user) => !isInFocus(user)),
      beams: beams.value,
      notedIds: [selectedId.value, this.#hoveredId.value],
      hoveredCellId: this.#hoveredCellId.value,
    });
    const selected = users.find(({ id }) => id === selectedId.value);
    handle.hidden = !selected;
    if (selected) handle.style.translate = `${toPixels(view, size, selected).join("px ")}px`;
    return view !== target;
  }

  /** A network's view only grows, or every car that turns round would move it. */
  #fit(users: readonly UserView[], size: Size): void {
    const subject = `${twin.value?.epoch} ${cell.value?.id}`;
    const isSame = subject === this.#held.subject;
    const earlier = isSame && layout.value ? this.#held.corners : [];
    this.#held = { subject, corners: cornersOf([...earlier, ...sitesToShow.value, ...users.filter(isWorthFitting)]) };
    if (!this.#fitted) this.#view = undefined;
    this.#fitted = fit(this.#held.corners, size, isSame ? this.#fitted : undefined);
  }

  /** Follows the users again, from where they are now. */
  fitAgain(): void {
    this.#held.corners = [];
    this.chosenView.value = undefined;
  }

  #pointOf({ offsetX, offsetY }: MouseEvent): Point {
    return this.#view ? toMetres(this.#view, this.#size.value, offsetX, offsetY) : { xM: 0, yM: 0 };
  }

  #userAt(event: MouseEvent, reachPx: number): UserView | undefined {
    const point = this.#pointOf(event);
    let nearest: UserView | undefined;
    let minM = reachPx / (this.#view?.pixelsPerM ?? 1);
    for (const user of mapUsers.value) {
      if (distanceM(user, point) <= minM) [nearest, minM] = [user, distanceM(user, point)];
    }
    return nearest;
  }

  /** A sector goes before a user who is only near it. */
  #targetAt(event: MouseEvent, isFinger = false): Pick<Drag, "user" | "cellId"> {
    const [point, scale] = [this.#pointOf(event), this.#view?.pixelsPerM ?? 1];
    const sector = layout.value && sectorAt(layout.value, scale, point, isFinger ? 8 : 2);
    const user = this.#userAt(event, sector ? 5 : isFinger ? 24 : 14);
    return user && (!sector || (cell.value && isInFocus(user))) ? { user } : { cellId: sector?.cell.id };
  }

  #press(canvas: HTMLCanvasElement, event: PointerEvent): void {
    if (event.button !== 0 || !event.isPrimary || !this.#view) return;
    const { user, cellId } = this.#targetAt(event, event.pointerType === "touch");
    this.#presses = [this.#presses[1], user || cellId !== undefined ? undefined : this.#pointOf(event)];
    if (user) selectedId.value = user.id;
    else if (event.pointerType === "touch" && !this.chosenView.value && cellId === undefined) return;
    canvas.setPointerCapture(event.pointerId);
    const [startX, startY, wasMoving] = [event.offsetX, event.offsetY, user !== undefined && isMoving(user.id)];
    this.#drag = { startX, startY, startView: this.#view, user, cellId, wasMoving, hasBegun: false };
  }

  #move(canvas: HTMLCanvasElement, event: PointerEvent): void {
    const drag = this.#drag;
    if (!drag) {
      this.#hover(canvas, event);
      return;
    }
    const [right, down] = [event.offsetX - drag.startX, event.offsetY - drag.startY];
    drag.hasBegun ||= Math.hypot(right, down) > dragSlackPx;
    if (!drag.hasBegun) return;
    if (drag.user && canCommand.value) {
      drag.place = this.#pointOf(event);
      void placeUser(drag.user, drag.place, false);
    } else {
      const { xM, yM, pixelsPerM } = drag.startView;
      this.chosenView.value = { xM: xM - right / pixelsPerM, yM: yM + down / pixelsPerM, pixelsPerM };
    }
  }

  #release(handle: HTMLElement): void {
    const drag = this.#drag;
    this.#drag = undefined;
    if (drag?.user && drag.place) void placeUser(drag.user, drag.place, drag.wasMoving);
    if (drag?.user) handle.focus({ preventScroll: true });
    else if (!drag || drag.hasBegun) return;
    else if (drag.cellId !== undefined) chooseCell(drag.cellId);
    else widenSelection();
  }

  #hover(canvas: HTMLCanvasElement, event: MouseEvent | undefined): void {
    const { user, cellId } = event ? this.#targetAt(event) : {};
    this.pointed.value = event && this.#pointOf(event);
    [this.#hoveredId.value, this.#hoveredCellId.value] = [user?.id, cellId];
    canvas.style.cursor = user && canCommand.value ? "grab" : user || cellId !== undefined ? "pointer" : "";
  }

  #addAtFirstPress(): void {
    const [place] = this.#presses;
    if (canCommand.value && place) void addUser(place);
  }

  /** A plain wheel scrolls the page. A trackpad's pinch arrives with the control key. */
  #wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), this.#pointOf(event));
  }

  #key(event: KeyboardEvent): void {
    const user = mapUsers.value.find(({ id }) => id === selectedId.value);
    const arrow = arrows[event.key];
    if (event.key === "Escape") selectedId.value = undefined;
    if (!user || !canCommand.value) return;
    if (event.key === "Delete" || event.key === "Backspace") void removeUser(user.id);
    if (!arrow) return;
    event.preventDefault();
    const stepM = roundLengthM(6 / (this.#view?.pixelsPerM ?? 1)) * (event.shiftKey ? 5 : 1);
    void placeUser(user, { xM: user.xM + arrow[0] * stepM, yM: user.yM + arrow[1] * stepM }, isMoving(user.id));
  }
}
