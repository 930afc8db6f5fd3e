import { useEffect, useRef } from "preact/hooks";
import { AtomCondition, type AtomFault, type Configuration, type MetasurfaceSettings, Method } from "simtwin";
import { cell, snapshot } from "../model/state.js";
import { beginDrawing, stroke, traceCircle, useSize } from "../ui/canvas.js";
import { phaseScale, theme } from "../ui/colours.js";
import { counted } from "../ui/format.js";
import { Panel, ScaleBar } from "../ui/parts.js";

const shades = Array.from({ length: 256 }, (_, k) => phaseScale(k / 256));

export function LayersPanel() {
  const { scenario, settings } = cell.value ?? {};
  const stack = scenario?.metasurface;
  const faults = settings?.faults ?? [];
  const countOf = (isStuck: boolean) => faults.filter((f) => (f.condition === AtomCondition.STUCK) === isStuck).length;
  const { cellFrame } = snapshot.value;
  const configuration = cellFrame?.configuration;
  if (settings?.optimizer?.method === Method.ZERO_FORCING && !configuration) return null;
  const layers = Array.from({ length: stack?.layers ?? 0 }, (_, layer) => layer);
  return (
    <Panel
      name="layers"
      title="Metasurface"
      note={cellFrame && !configuration ? "silent, with no users" : "phases in this block; layer 0 is innermost"}
    >
      <div class="tiles">
        {layers.map((layer) => stack && <Layer key={layer} {...{ layer, stack, configuration, faults }} />)}
      </div>
      <div class="keys">
        <ScaleBar scale={phaseScale} from="0" to="2π rad" />
        {countOf(false) > 0 && <span class="key">✕ {counted(countOf(false), "dead atom")}</span>}
        {countOf(true) > 0 && <span class="key">◯ {counted(countOf(true), "stuck atom")}</span>}
      </div>
    </Panel>
  );
}

interface LayerProps {
  layer: number;
  stack: MetasurfaceSettings;
  configuration?: Configuration;
  faults: AtomFault[];
}

function Layer(props: LayerProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas).value;
  const colour = theme.value;
  useEffect(() => {
    const context = beginDrawing(canvas.current, size);
    if (context) drawLayer(context, size.width, colour, props);
  });
  return (
    <figure>
      <canvas ref={canvas} role="img" aria-label={`Phases of layer ${props.layer}`} />
      <figcaption>Layer {props.layer}</figcaption>
    </figure>
  );
}

function drawLayer(
  context: CanvasRenderingContext2D,
  sidePx: number,
  colour: (name: string) => string,
  { layer, stack, configuration, faults }: LayerProps,
): void {
  const { atomsX = 1, atomsY = 1, phaseBits = 0 } = stack;
  const atomPx = sidePx / Math.max(atomsX, atomsY);
  const snap = (px: number) => Math.round(px * devicePixelRatio) / devicePixelRatio;
  const leftOf = (x: number) => snap(sidePx / 2 + (x - atomsX / 2) * atomPx);
  const topOf = (y: number) => snap(sidePx / 2 + (atomsY / 2 - 1 - y) * atomPx);
  const gap = atomPx > 6 ? 1 : 0;
  const paint = (x: number, y: number, turns: number) => {
    context.fillStyle = shades[Math.round((turns - Math.floor(turns)) * 256) % 256] ?? colour("grid");
    context.fillRect(leftOf(x), topOf(y), leftOf(x + 1) - leftOf(x) - gap, topOf(y - 1) - topOf(y) - gap);
  };
  const [values, perTurn] = phaseBits
    ? [configuration?.phaseIndices, 2 ** phaseBits]
    : [configuration?.phasesRad, 2 * Math.PI];
  for (let atom = 0; atom < atomsX * atomsY; atom++) {
    paint(atom % atomsX, Math.floor(atom / atomsX), (values?.[layer * atomsX * atomsY + atom] ?? Number.NaN) / perTurn);
  }

  for (const { x, y, condition, phaseRad } of faults.filter((fault) => fault.layer === layer)) {
    const isStuck = condition === AtomCondition.STUCK;
    paint(x, y, isStuck ? phaseRad / (2 * Math.PI) : Number.NaN);
    const [centreX, centreY] = [leftOf(x) + (atomPx - gap) / 2, topOf(y) + (atomPx - gap) / 2];
    const reach = Math.max(1.5, atomPx * 0.27);
    if (isStuck) {
      traceCircle(context, centreX, centreY, reach);
    } else {
      context.beginPath();
      for (const slope of [-1, 1]) {
        context.moveTo(centreX - reach, centreY - slope * reach);
        context.lineTo(centreX + reach, centreY + slope * reach);
      }
    }
    stroke(context, colour("panel"), 3.2);
    stroke(context, colour("text"), 1.4);
  }
}
