import { useLayoutEffect, useRef } from "preact/hooks";
import { Method, type UserFrame } from "simtwin";
import { beams, beamsAreMeans } from "../model/beams.js";
import { directionTo } from "../model/site.js";
import { cell, selectedId, site, snapshot } from "../model/state.js";
import { beamRgb, beamScale } from "../ui/colours.js";
import { Id, Panel, ScaleBar } from "../ui/parts.js";
import { directionAt, gainToward } from "./beams.js";
import { apertureOf, beamPattern, patternSide } from "./pattern.js";

const rangeDb = 15;
const shades = Array.from({ length: 256 }, (_, k) => [...beamRgb(k / 255), 255]);

export function BeamsPanel() {
  if (cell.value?.settings.optimizer?.method === Method.ZERO_FORCING) return null;
  const users = snapshot.value.cellFrame?.users ?? [];
  const scheduled = users.filter((user) => user.antenna !== undefined);
  const antennas = Array.from({ length: cell.value?.scenario?.radio?.antennas ?? 0 }, (_, antenna) => antenna);
  const lacksFields = scheduled.length > 0 && !scheduled.some((user) => user.apertureField);
  const facesDown = site.value.downtiltDeg === 90;
  // Antennas change users faster than anyone can read, so a running twin's tiles stay with users.
  const showsMeans = beamsAreMeans.value;
  // Spare tiles go to those who have an antenna but no beam.
  const ids = [...new Set([...beams.peek(), ...scheduled].map(({ id }) => id))];
  if (ids.indexOf(selectedId.value ?? "") >= antennas.length) ids[0] = selectedId.value ?? "";
  const note = `${showsMeans ? "recent means" : "in this block"}, seen from ${facesDown ? "above" : "the mast"}`;
  return (
    <Panel name="beams" title="Beams" note={lacksFields ? "they come with the next block" : note}>
      <div class="tiles">
        {antennas.map((k) =>
          showsMeans ? (
            <Tile key={k} user={users.find(({ id }) => id === ids[k])} />
          ) : (
            <Tile key={k} antenna={k} user={scheduled.find(({ antenna }) => antenna === k)} />
          ),
        )}
      </div>
      <div class="keys">
        <ScaleBar scale={beamScale} from={`−${rangeDb}`} to="0 dB" />
        <span class="key" title="Under scattered fading, a good beam need not point at its user.">
          <i class="mark bearing" /> user's direction
        </span>
        <span class="key">rim: {facesDown ? "horizon" : "90° off axis"}</span>
      </div>
    </Panel>
  );
}

function patternOf({ id, powerW, apertureField }: UserFrame, side: number): Float32Array | undefined {
  if (site.value.isGeometric) {
    const beam = beams.peek().find((each) => each.id === id);
    return beam?.factor.map((_, k) => gainToward(beam, directionAt(k, side)));
  }
  return powerW > 0 && apertureField ? beamPattern(apertureField, apertureOf(cell.value?.scenario), side) : undefined;
}

function Tile({ antenna, user }: { antenna?: number; user?: UserFrame }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const side = patternSide(apertureOf(cell.value?.scenario));
  const pattern = user && patternOf(user, side);
  useLayoutEffect(() => {
    const image = new ImageData(side, side);
    pattern?.forEach((power, k) => {
      const share = Math.min(1, Math.max(0, 1 + (10 * Math.log10(power)) / rangeDb));
      image.data.set(shades[Math.round(share * 255)] ?? [], 4 * k);
    });
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [pattern, side]);

  const [u, v, ahead] = user?.position ? directionTo(site.value, user.position) : [0, 0, 0];
  const label = antenna === undefined ? `Beam of ${user?.id ?? "nobody"}` : `Beam of antenna ${antenna}`;
  return (
    <figure>
      <div class="beam">
        <canvas ref={canvas} width={side} height={side} role="img" aria-label={label} />
        {pattern && ahead >= 0 && (
          <i class="mark bearing" style={{ left: `${50 + 50 * u}%`, top: `${50 - 50 * v}%` }} />
        )}
        {!pattern && user?.powerW === 0 && <span>no power in this block</span>}
        {pattern && user?.lineOfSight === false && <abbr title="no line of sight">NLOS</abbr>}
      </div>
      <figcaption>
        {antenna !== undefined && `${antenna} → `}
        {user ? <Id id={user.id} /> : "unused"}
        {ahead < 0 && "(behind)"}
      </figcaption>
    </figure>
  );
}
