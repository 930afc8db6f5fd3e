import { computed } from "@preact/signals";
import type { Frame } from "simtwin";
import { type Beam, followBeams } from "../stack/beams.js";
import { apertureOf } from "../stack/pattern.js";
import { averages, cell, cellFrame, selectedId, site } from "./state.js";

/** When the figures are means too. A twin that is stepped slowly shows each block as it is. */
export const beamsAreMeans = computed(() => site.value.isGeometric && averages.value !== undefined);

let last = { beams: [] as readonly Beam[], frame: undefined as Frame | undefined, course: "", wallS: 0, ageS: 0 };

/** Under a geometric channel model: recent means, or those of the frame. */
export const beams = computed(() => {
  const [now, { isGeometric, azimuthDeg, downtiltDeg }] = [cellFrame.value, site.value];
  if (!now || !isGeometric) {
    last.beams = [];
    return last.beams;
  }
  const [course, wallS] = [`${now.epoch} ${cell.value?.id} ${azimuthDeg} ${downtiltDeg}`, performance.now() / 1000];
  // By the faster clock, so that beams keep up with the users of a fast twin.
  const ageS = last.ageS + Math.max(wallS - last.wallS, now.timeS - (last.frame?.timeS ?? 0));
  const earlier = beamsAreMeans.value && course === last.course ? last.beams : [];
  const next = followBeams(earlier, now, apertureOf(cell.value?.scenario), ageS, selectedId.value);
  // A new aim may be known before its first frame, and the frame at hand must not start its mean.
  last = { beams: next, frame: now, course: now === last.frame ? last.course : course, wallS, ageS };
  return last.beams;
});
