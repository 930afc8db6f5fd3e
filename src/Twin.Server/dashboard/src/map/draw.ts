import { type Point, trails } from "../model/trails.js";
import { type UserView, whyUnserved } from "../model/users.js";
import { fill, type Size, stroke, traceCircle } from "../ui/canvas.js";
import { canvasFont, sinrColour } from "../ui/colours.js";
import { brief, fixed } from "../ui/format.js";
import { roundLengthM, toPixels, type Viewport } from "./viewport.js";

export interface Scene {
  context: CanvasRenderingContext2D;
  size: Size;
  view: Viewport;
  colour(name: string): string;
  users: readonly UserView[];
  /** Labelled even in a crowd. */
  notedIds: readonly (string | undefined)[];
}

const mast = { xM: 0, yM: 0 };
const mostLabels = 12;
const longestLabel = 18;

export function drawMap(scene: Scene): void {
  scene.context.lineCap = scene.context.lineJoin = "round";
  drawRings(scene);
  drawLinks(scene);
  drawTrails(scene);
  drawMast(scene);
  drawUsers(scene);
  // A crowd would bury it, while one of a few users must stay visible at its foot.
  if (scene.users.length > mostLabels) drawMast(scene);
  drawLabels(scene);
}

const at = ({ view, size }: Scene, point: Point) => toPixels(view, size, point);
const radiusPx = ({ users }: Scene) => (users.length <= mostLabels ? 8 : users.length <= 500 ? 4.5 : 2);

function drawRings(scene: Scene): void {
  const { context, size, view, colour } = scene;
  const [x, y] = at(scene, mast);
  const stepM = roundLengthM(55 / view.pixelsPerM);
  const stepPx = stepM * view.pixelsPerM;
  const centrePx = Math.hypot(x - size.width / 2, y - size.height / 2);
  const cornerPx = Math.hypot(size.width, size.height) / 2;
  context.beginPath();
  context.moveTo(0, y);
  context.lineTo(size.width, y);
  context.moveTo(x, 0);
  context.lineTo(x, size.height);
  stroke(context, colour("grid"), 1);
  context.font = canvasFont(11);
  context.textAlign = "center";
  context.textBaseline = "middle";
  // The labels run to the left of the middle, where they are in view and clear of a row of users.
  const angle = centrePx < cornerPx / 3 ? Math.PI : Math.atan2(size.height / 2 - y, size.width / 8 - x);
  for (let ring = Math.max(1, Math.ceil((centrePx - cornerPx) / stepPx)); ring * stepPx < centrePx + cornerPx; ring++) {
    traceCircle(context, x, y, ring * stepPx);
    stroke(context, colour("grid"), 1);
    const text = ring * stepM < 1000 ? `${brief(ring * stepM)} m` : `${brief((ring * stepM) / 1000)} km`;
    const [textX, textY] = [x + ring * stepPx * Math.cos(angle), y + ring * stepPx * Math.sin(angle)];
    if (textX > 20 && textY > 10 && textX < size.width - 20 && textY < size.height - 10) {
      writeText(scene, text, textX, textY, "muted");
    }
  }
}

/** A wedge from the mast to each user, as wide as its share of the power. */
function drawLinks(scene: Scene): void {
  const { context, colour } = scene;
  const [x, y] = at(scene, mast);
  for (const user of scene.users) {
    if (user.powerShare < 0.002) continue;
    const [toX, toY] = at(scene, user);
    const angle = Math.atan2(toY - y, toX - x);
    context.beginPath();
    context.moveTo(x, y);
    context.arc(toX, toY, 26 * Math.sqrt(user.powerShare), angle - Math.PI / 2, angle + Math.PI / 2);
    fill(context, colour("link"));
  }
}

function drawTrails(scene: Scene): void {
  const { context, colour, users } = scene;
  const isFew = users.length <= mostLabels;
  // The newer parts are drawn again over the whole, which fades the tail in three strokes for everyone.
  for (const share of isFew ? [1, 0.6, 0.3] : [0.5]) {
    context.beginPath();
    for (const user of users) {
      const points = trails.of(user.id);
      context.moveTo(...at(scene, user));
      for (let k = points.length - 1; k >= points.length * (1 - share); k -= isFew ? 1 : 3) {
        context.lineTo(...at(scene, points[k] as Point));
      }
    }
    stroke(context, colour("trail"), isFew ? 2 : 1);
  }
}

function drawMast(scene: Scene): void {
  const { context, colour } = scene;
  const [x, y] = at(scene, mast);
  context.beginPath();
  context.roundRect(x - 10, y - 10, 20, 20, 5);
  fill(context, colour("text"));
  context.beginPath();
  for (const offset of [-4.5, 0, 4.5]) {
    context.moveTo(x - 5, y + offset);
    context.lineTo(x + 5, y + offset);
  }
  stroke(context, colour("panel"), 1.6);
}

function drawUsers(scene: Scene): void {
  const { context, colour } = scene;
  const radius = radiusPx(scene);
  for (const user of scene.users) {
    traceCircle(context, ...at(scene, user), user.sinrDb === undefined ? radius * 0.8 : radius);
    fill(context, user.sinrDb === undefined ? colour("sunken") : sinrColour(user.sinrDb));
    stroke(context, colour(user.sinrDb === undefined ? "muted" : "marker-edge"), radius > 5 ? 1.5 : 0.8);
  }
}

function drawLabels(scene: Scene): void {
  const { context, size, colour, users, notedIds } = scene;
  context.textAlign = "left";
  const taken: [x: number, y: number][] = [];
  for (const user of users) {
    const isNoted = notedIds.includes(user.id);
    if (users.length > mostLabels && !isNoted) continue;
    const letters = [...user.id];
    const name = letters.length > longestLabel ? `${letters.slice(0, longestLabel - 1).join("")}…` : user.id;
    const value = user.sinrDb === undefined ? whyUnserved(user) : `${fixed(user.sinrDb, 0)} dB`;
    context.font = canvasFont(12);
    const valueWidth = context.measureText(value).width;
    context.font = canvasFont(12, 600);
    const nameWidth = context.measureText(name).width + 5;
    const [x, y] = at(scene, user);
    const width = nameWidth + valueWidth;
    const left = x + 20 + width < size.width ? x + 20 : x - 20 - width;
    if (!isNoted && taken.some((other) => Math.abs(other[0] - left) < 60 && Math.abs(other[1] - y) < 13)) continue;
    taken.push([left, y]);
    context.beginPath();
    context.roundRect(left - 4, y - 10, width + 8, 19, 5);
    fill(context, colour("sunken"));
    writeText(scene, name, left, y, "text");
    context.font = canvasFont(12);
    writeText(scene, value, left + nameWidth, y, "muted");
  }
}

function writeText({ context, colour }: Scene, text: string, x: number, y: number, ink: string): void {
  context.strokeStyle = colour("sunken");
  context.lineWidth = 4;
  context.strokeText(text, x, y);
  context.fillStyle = colour(ink);
  context.fillText(text, x, y);
}
