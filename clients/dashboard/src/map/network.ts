import { handovers } from "../model/handovers.js";
import type { UserView } from "../model/users.js";
import { fill, stroke, traceCircle } from "../ui/canvas.js";
import { canvasFont } from "../ui/colours.js";
import { describeLength } from "../ui/format.js";
import { at, isInView, maxLabels, overlap, type Scene, type Strip, shortened, writeText } from "./scene.js";
import { type Layout, type Sector, sectorPx } from "./sectors.js";
import { roundLengthM } from "./viewport.js";

/** Smaller sectors than this leave no room for a line to each user. */
const minLinkedSectorPx = 6;
/** With more users, lines that do not concern the chosen cell would bury it. */
const maxLinkedUsers = 60;

/** The point of a sector's axis that is a share of the way through it. */
function along(scene: Scene, layout: Layout, sector: Sector, share: number, beyondPx = 0): [number, number] {
  const [x, y] = at(scene, sector.cell.site);
  const reachPx = (sector.ring + share) * sectorPx(layout, scene.view.pixelsPerM) + beyondPx;
  return [x + reachPx * Math.cos(sector.angleRad), y - reachPx * Math.sin(sector.angleRad)];
}

function traceLink(scene: Scene, layout: Layout, cellId: string, user: UserView): void {
  const sector = layout.sectors.get(cellId);
  if (!sector) return;
  const [from, to] = [along(scene, layout, sector, 0.7), at(scene, user)];
  if (!isInView(scene, from) && !isInView(scene, to)) return;
  scene.context.moveTo(...from);
  scene.context.lineTo(...to);
}

/** A line from each user to the sector that serves it. */
export function drawServing(scene: Scene, layout: Layout): void {
  const { context, colour, cell, hoveredCellId, notedIds } = scene;
  const everybody = [...scene.users, ...scene.otherUsers];
  const isNoted = (user: UserView) =>
    user.cell === cell?.id || user.cell === hoveredCellId || notedIds.includes(user.id);
  const draw = (users: UserView[], ink: string) => {
    context.beginPath();
    for (const user of users) traceLink(scene, layout, user.cell, user);
    stroke(context, colour(ink), 1);
  };
  const hasRoom = !cell && sectorPx(layout, scene.view.pixelsPerM) >= minLinkedSectorPx;
  const isFew = everybody.length <= maxLinkedUsers;
  if (hasRoom || isFew) draw(everybody, isFew && !cell ? "muted" : "serving");
  draw(everybody.filter(isNoted), "accent");
}

/** A ring around a user who has just changed cell, and where there is room a dashed line to the cell that it left. */
export function drawHandovers(scene: Scene, layout: Layout): void {
  const { context, colour, cell } = scene;
  const everybody = [...scene.users, ...scene.otherUsers];
  for (const user of everybody) {
    const last = handovers.lastOf(user.id);
    if (!last || handovers.freshness(last) === 0 || !isInView(scene, at(scene, user))) continue;
    const isNoted = everybody.length <= maxLinkedUsers || cell?.id === user.cell || cell?.id === last.fromCell;
    if (cell && !isNoted) continue;
    context.globalAlpha = Math.min(1, 2 * handovers.freshness(last));
    traceCircle(context, ...at(scene, user), isNoted ? 11 : 2 + sectorPx(layout, scene.view.pixelsPerM) / 3);
    stroke(context, colour("handover"), 1.6);
    if (!isNoted) continue;
    context.beginPath();
    traceLink(scene, layout, last.fromCell, user);
    context.setLineDash([3, 4]);
    stroke(context, colour("handover"), 1.2);
    context.setLineDash([]);
  }
  context.globalAlpha = 1;
}

export function drawSectors(scene: Scene, layout: Layout): void {
  const { context, colour, cell: chosen, hoveredCellId } = scene;
  const depthPx = sectorPx(layout, scene.view.pixelsPerM);
  for (const { cell, angleRad, halfWidthRad, ring } of layout.sectors.values()) {
    const [x, y] = at(scene, cell.site);
    if (!isInView(scene, [x, y], (ring + 1) * depthPx)) continue;
    context.beginPath();
    context.arc(x, y, (ring + 1) * depthPx, -angleRad - halfWidthRad, -angleRad + halfWidthRad);
    context.arc(x, y, ring * depthPx, -angleRad + halfWidthRad, -angleRad - halfWidthRad, true);
    context.closePath();
    const ink = cell.id === chosen?.id || cell.id === hoveredCellId ? "accent" : "sector";
    fill(context, colour(cell.asleep ? "panel" : ink));
    if (cell.asleep || depthPx > 8) stroke(context, colour(cell.asleep ? ink : "panel"), 1);
  }
}

/** The sectors' ids, where few are in view. Returns the room that they and the sectors take. */
export function drawCellLabels(scene: Scene, layout: Layout): Strip[] {
  const { context, cell, hoveredCellId } = scene;
  const inView = [...layout.sectors.values()].filter((sector) => isInView(scene, at(scene, sector.cell.site)));
  const isNoted = ({ cell: { id } }: Sector) => id === cell?.id || id === hoveredCellId;
  const others = inView.length <= 2 * maxLabels ? inView.filter((sector) => !isNoted(sector)) : [];
  const labels: Strip[] = [];
  context.textAlign = "left";
  for (const sector of [...inView.filter(isNoted), ...others]) {
    const text = shortened(sector.cell.id);
    context.font = canvasFont(11, isNoted(sector) ? 650 : 500);
    const { width } = context.measureText(text);
    const [x, y] = along(scene, layout, sector, 1, 9);
    const strip: Strip = [x + (width / 2 - 4) * Math.cos(sector.angleRad) - width / 2, y, width];
    if (labels.some((other) => overlap(strip, other))) continue;
    labels.push(strip);
    writeText(scene, text, strip[0], y, isNoted(sector) ? "accent" : "muted");
  }
  const marks = inView.map((sector): Strip => {
    const [x, y] = along(scene, layout, sector, 0.5);
    return [x - 9, y, 18];
  });
  return [...labels, ...marks];
}

export function drawScale(scene: Scene): void {
  const { context, size, view, colour } = scene;
  const lengthM = roundLengthM(40 / view.pixelsPerM);
  const [left, right, y] = [12, 12 + lengthM * view.pixelsPerM, size.height - 12];
  context.beginPath();
  context.moveTo(left, y - 4);
  context.lineTo(left, y);
  context.lineTo(right, y);
  context.lineTo(right, y - 4);
  stroke(context, colour("muted"), 1);
  context.font = canvasFont(11);
  context.textAlign = "left";
  writeText(scene, describeLength(lengthM), right + 6, y - 2, "muted");
}
