import type { Site } from "../model/site.js";
import { type Point, trails } from "../model/trails.js";
import { colourOf, type UserView } from "../model/users.js";
import { fill, stroke, traceCircle } from "../ui/canvas.js";
import { canvasFont, rgbOf, sinrColour } from "../ui/colours.js";
import { describeLength, fixed } from "../ui/format.js";
import { shadeFootprints } from "./footprints.js";
import { drawCellLabels, drawHandovers, drawScale, drawSectors, drawServing } from "./network.js";
import { at, isInView, maxLabels, overlap, type Scene, type Strip, shortened, writeText } from "./scene.js";
import { type Layout, sectorPx } from "./sectors.js";
import { roundLengthM } from "./viewport.js";

const maxOutlines = 600;
const maxNetworkTrails = 100;
const footprintCanvas = document.createElement("canvas");

export function drawMap(scene: Scene): void {
  scene.context.lineCap = scene.context.lineJoin = "round";
  scene.context.textBaseline = "middle";
  if (scene.layout) drawNetwork(scene, scene.layout);
  else if (scene.cell) drawLoneCell(scene, scene.cell.site);
}

function drawNetwork(scene: Scene, layout: Layout): void {
  const { context, cell, users, otherUsers, view } = scene;
  const radius = Math.max(1.5, sectorPx(layout, view.pixelsPerM) / 4);
  if (cell) drawBeams(scene, cell.site);
  drawServing(scene, layout);
  if (cell) drawAim(scene, cell.site);
  if (users.length <= maxNetworkTrails) drawTrails(scene);
  context.globalAlpha = 0.45;
  drawUsers(scene, otherUsers, radius);
  context.globalAlpha = 1;
  drawHandovers(scene, layout);
  if (!cell) drawUsers(scene, users, users.length <= maxLabels ? 6 : radius);
  drawSectors(scene, layout);
  if (cell) drawUsers(scene, users, users.length <= maxLabels ? 6 : 4.5);
  drawLabels(scene, drawCellLabels(scene, layout));
  drawScale(scene);
}

function drawLoneCell(scene: Scene, site: Site): void {
  const isFew = scene.users.length <= maxLabels;
  drawBeams(scene, site);
  const ringLabels = drawRings(scene, site);
  if (!site.isGeometric) drawLinks(scene, site);
  drawAim(scene, site);
  drawTrails(scene);
  drawMast(scene, site);
  drawUsers(scene, scene.users, isFew ? 8 : 4.5);
  // A crowd would bury it, while one of a few users must stay visible at its foot.
  if (!isFew) drawMast(scene, site);
  const taken = drawLabels(scene, [roomOf(scene, site)]);
  scene.context.font = canvasFont(11);
  scene.context.textAlign = "center";
  for (const [text, x, y] of ringLabels) {
    if (!taken.some((strip) => overlap([x - 20, y, 40], strip))) writeText(scene, text, x, y, "muted");
  }
}

type RingLabel = [text: string, x: number, y: number];

/** Returns the rings' labels, which must give way to the users'. */
function drawRings(scene: Scene, site: Site): RingLabel[] {
  const { context, size, view, colour } = scene;
  const [x, y] = at(scene, site);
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
  const labels: RingLabel[] = [];
  // The labels run to the left of the middle, where they are in view and clear of a row of users.
  const angle = centrePx < cornerPx / 3 ? Math.PI : Math.atan2(size.height / 2 - y, size.width / 8 - x);
  for (let ring = Math.max(1, Math.ceil((centrePx - cornerPx) / stepPx)); ring * stepPx < centrePx + cornerPx; ring++) {
    traceCircle(context, x, y, ring * stepPx);
    stroke(context, colour("grid"), 1);
    const text = describeLength(ring * stepM);
    const [textX, textY] = [x + ring * stepPx * Math.cos(angle), y + ring * stepPx * Math.sin(angle)];
    if (textX > 20 && textY > 10 && textX < size.width - 20 && textY < size.height - 10) {
      labels.push([text, textX, textY]);
    }
  }
  return labels;
}

/** Each beam where it meets the ground, the stronger the more of the power its user has. */
function drawBeams({ context, size, view, colour, users, beams, notedIds }: Scene, site: Site): void {
  if (beams.length === 0) return;
  const owners = new Map(users.map((user) => [user.id, user]));
  const hasNoted = beams.some(({ id }) => notedIds.includes(id));
  const footprints = beams.flatMap((beam) => {
    const user = owners.get(beam.id);
    if (!user) return [];
    const usual = 0.6 * Math.min(1, Math.sqrt(user.powerShare * beams.length));
    const opacity = notedIds.includes(beam.id) ? 0.75 : hasNoted ? usual / 4 : usual;
    return [{ beam, zM: user.zM, rgb: rgbOf(colour(colourOf(beam.id))), opacity }];
  });
  const { data, width, height } = shadeFootprints(footprints, site, view, size);
  Object.assign(footprintCanvas, { width, height });
  footprintCanvas.getContext("2d")?.putImageData(new ImageData(data, width, height), 0, 0);
  context.drawImage(footprintCanvas, 0, 0, size.width, size.height);
}

export const showsAxis = (site: Site) => site.hasDirections && Math.abs(site.downtiltDeg) !== 90;

/** The stack's axis, as far as the height of the users' antennas if it comes down to that. */
function drawAim(scene: Scene, site: Site): void {
  const { context, size, view, colour } = scene;
  if (!showsAxis(site)) return;
  const [east, north, up] = site.axes[2];
  const [x, y] = at(scene, site);
  const pastViewPx = Math.hypot(x - size.width / 2, y - size.height / 2) + size.width + size.height;
  const toGroundPx = ((site.userHeightM - site.zM) / up) * view.pixelsPerM;
  const lengthPx = Math.min(toGroundPx >= 0 ? toGroundPx : Infinity, pastViewPx / Math.hypot(east, north));
  const [toX, toY] = [x + lengthPx * east, y - lengthPx * north];
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(toX, toY);
  context.setLineDash([3, 5]);
  stroke(context, colour("muted"), 1);
  context.setLineDash([]);
  traceCircle(context, toX, toY, 2);
  fill(context, colour("muted"));
}

/** A wedge from the mast to each user, as wide as its share of the power. */
function drawLinks(scene: Scene, site: Site): void {
  const { context, colour } = scene;
  const [x, y] = at(scene, site);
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
  const isFew = users.length <= maxLabels;
  // In a network a long trail would pass for a line to a cell.
  const shares = scene.layout ? [0.15] : isFew ? [1, 0.6, 0.3] : [0.5];
  // The newer parts are drawn again over the whole, which fades the tail in three strokes for everyone.
  for (const share of shares) {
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

function drawMast(scene: Scene, site: Site): void {
  const { context, colour } = scene;
  const [x, y] = at(scene, site);
  context.save();
  context.translate(x, y);
  context.rotate(((90 - site.azimuthDeg) * Math.PI) / 180);
  context.beginPath();
  context.roundRect(-10, -10, 20, 20, 5);
  fill(context, colour("text"));
  context.beginPath();
  for (const offset of [-4.5, 0, 4.5]) {
    context.moveTo(-5, offset);
    context.lineTo(5, offset);
  }
  stroke(context, colour("panel"), 1.6);
  context.restore();
}

function drawUsers(scene: Scene, everybody: readonly UserView[], radius: number): void {
  const { context, colour } = scene;
  const users = everybody.filter((user) => isInView(scene, at(scene, user), radius));
  const edgePx = radius > 5 ? 1.5 : 0.8;
  const isDense = users.length > maxOutlines;
  for (const user of users.filter(({ sinrDb, outOfCoverage }) => sinrDb === undefined && !outOfCoverage)) {
    const [x, y] = at(scene, user);
    if (isDense) {
      context.fillStyle = colour("edge");
      context.fillRect(x - 1, y - 1, 2, 2);
    } else {
      traceCircle(context, x, y, radius * 0.8);
      fill(context, colour("sunken"));
      stroke(context, colour("muted"), edgePx);
    }
  }
  const beamIds = new Set(scene.beams.map(({ id }) => id));
  for (const user of users) {
    if (user.sinrDb === undefined || user.outOfCoverage) continue;
    const [x, y] = at(scene, user);
    if (beamIds.has(user.id)) {
      traceCircle(context, x, y, radius + 2.5);
      fill(context, colour(colourOf(user.id)));
    }
    context.fillStyle = sinrColour(user.sinrDb, scene.sinrRangeDb);
    if (isDense && radius < 3) {
      context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else {
      traceCircle(context, x, y, radius);
      context.fill();
      if (radius > 4) stroke(context, colour(beamIds.has(user.id) ? "panel" : "marker-edge"), edgePx);
    }
  }
  context.beginPath();
  for (const user of users.filter(({ outOfCoverage }) => outOfCoverage)) {
    const [[x, y], reach] = [at(scene, user), 0.8 * radius];
    for (const slope of [-1, 1]) {
      context.moveTo(x - reach, y - slope * reach);
      context.lineTo(x + reach, y + slope * reach);
    }
  }
  stroke(context, colour("bad"), 1.6);
}

function roomOf(scene: Scene, point: Point): Strip {
  const [x, y] = at(scene, point);
  return [x - 10, y, 20];
}

/** Returns the room that is taken, with that of the labels and their users. */
function drawLabels(scene: Scene, reserved: readonly Strip[]): Strip[] {
  const { context, size, colour, users, otherUsers, notedIds } = scene;
  const isFew = users.length <= maxLabels;
  const noted = [...users, ...otherUsers].filter(({ id }) => notedIds.includes(id));
  const labelled = [...new Set([...noted, ...(isFew ? users : [])])];
  const taken = [...reserved, ...labelled.map((user) => roomOf(scene, user))];
  context.textAlign = "left";
  for (const user of labelled) {
    const name = shortened(user.id);
    const sight = user.lineOfSight === false ? " NLOS" : "";
    const value = user.sinrDb === undefined ? user.state : `${fixed(user.sinrDb, 0)} dB${sight}`;
    const widthOf = (text: string, weight: number) => {
      context.font = canvasFont(12, weight);
      return context.measureText(text).width;
    };
    const nameWidth = widthOf(name, 600) + 5;
    const width = nameWidth + widthOf(value, 400);
    const [x, y] = at(scene, user);
    if (x < 0 || x > size.width) continue;
    // Best is the side away from the mast, where no wedge or beam is.
    const sides: Strip[] = [
      [x + 19, y, width],
      [x - 19 - width, y, width],
    ];
    const middle = Math.min(Math.max(4, x - width / 2), size.width - width - 4);
    const places: Strip[] = [
      ...(user.xM < (scene.cell?.site.xM ?? -Infinity) - 1 ? sides.reverse() : sides),
      [middle, y - 24, width],
      [middle, y + 24, width],
    ];
    const fitting = places.filter(([left]) => left > 0 && left + width < size.width);
    const free = fitting.find((place) => !taken.some((other) => overlap(place, other)));
    const place = free ?? (notedIds.includes(user.id) ? fitting[0] : undefined);
    if (!place) continue;
    taken.push(place);
    const [left, textY] = place;
    if (!isFew || !users.includes(user)) {
      context.beginPath();
      context.roundRect(left - 4, textY - 10, width + 8, 19, 5);
      fill(context, colour("sunken"));
    }
    writeText(scene, value, left + nameWidth, textY, "muted");
    context.font = canvasFont(12, 600);
    writeText(scene, name, left, textY, "text");
  }
  return taken;
}
