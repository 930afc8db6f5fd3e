import { useRef } from "preact/hooks";
import { snapshot, twin } from "../model/state.js";
import { fixed } from "../ui/format.js";

const stepDb = 10;

/** A user's SINR in each subband, from the last frame in which the page saw it have power. */
export function Subbands({ id }: { id: string }) {
  const last = useRef<{ block: bigint; sinrsDb: number[] } | undefined>(undefined);
  const { frame } = snapshot.value;
  const newest = frame?.users.find((user) => user.id === id)?.subbandSinrDb;
  if (frame && newest?.length) last.current = { block: frame.block, sinrsDb: newest };
  if ((twin.value?.scenario?.radio?.subbands ?? 1) < 2) return null;
  const { block, sinrsDb = [] } = last.current ?? {};
  const [minDb, maxDb] = [Math.min(...sinrsDb), Math.max(...sinrsDb)];
  const [bottomDb, topDb] = [stepDb * Math.ceil(minDb / stepDb - 1), stepDb * Math.floor(maxDb / stepDb + 1)];
  const bars = sinrsDb.map((db, k) => ({ k, db, height: `${(100 * (db - bottomDb)) / (topDb - bottomDb)}%` }));
  return (
    <figure class="subbands">
      <div role="img" aria-label="SINR in each subband, lowest frequency first">
        {bars.map(({ k, db, height }) => (
          <i key={k} title={`${fixed(db)} dB`} style={{ height }} />
        ))}
      </div>
      <figcaption class="note">
        {block === undefined
          ? "Subbands: no power yet"
          : `Subbands: ${fixed(minDb)} to ${fixed(maxDb)} dB in block ${block.toLocaleString("en")}`}
      </figcaption>
    </figure>
  );
}
