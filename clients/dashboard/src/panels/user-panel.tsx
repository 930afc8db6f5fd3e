import { useRef } from "preact/hooks";
import type { UserFrame } from "simtwin";
import { handOver } from "../model/actions.js";
import { nearestCells } from "../model/cells.js";
import { handovers } from "../model/handovers.js";
import { canCommand, cells, cellsById, snapshot } from "../model/state.js";
import type { UserView } from "../model/users.js";
import { brief, fixed } from "../ui/format.js";
import { Button, Head, Id } from "../ui/parts.js";
import { UserEditor } from "./user-editor.js";

/** As many as a user reports. */
const listedCells = 9;

/** A network's selected user: its settings, and the cells that it hears. */
export function UserPanel({ user }: { user: UserView }) {
  const last = handovers.lastOf(user.id);
  return (
    <section class="panel user" aria-label="User">
      <UserEditor user={user} />
      <Neighbours user={user} />
      {last && (
        <p class="note key">
          Came from <Id id={last.fromCell} /> at about {fixed(last.timeS)} s.
        </p>
      )}
    </section>
  );
}

function Neighbours({ user }: { user: UserView }) {
  // They stay while the page changes to the user's next cell, and while a pointer is on its way to a button.
  const measured = useRef<UserFrame["measurements"]>([]);
  const order = useRef<string[]>([]);
  const isHeld = useRef(false);
  const newest = snapshot.value.cellFrame?.users.find(({ id }) => id === user.id)?.measurements;
  if (newest?.length) measured.current = newest;
  const rsrpsDbm = new Map(measured.current.map(({ cell, rsrpDbm }) => [cell, rsrpDbm]));
  if (!isHeld.current) {
    const ids = rsrpsDbm.size > 0 ? [...rsrpsDbm.keys()] : nearestAwake(user);
    order.current = [...new Set([user.cell, ...ids])].filter(Boolean).slice(0, listedCells);
  }
  const hold = (is: boolean) => () => {
    isHeld.current = is;
  };
  return (
    <>
      <table aria-label="Neighbours" onPointerEnter={hold(true)} onPointerLeave={hold(false)}>
        <thead>
          <tr>
            <Head name="Cell" />
            <th scope="col">
              <abbr title="filtered received power, without the offset">RSRP</abbr> <span class="unit">dBm</span>
            </th>
            <Head name="Offset" unit="dB" />
            <td />
          </tr>
        </thead>
        <tbody>
          {order.current.map((id) => (
            <tr key={id}>
              <th scope="row">
                <Id id={id} />
              </th>
              <td>{fixed(rsrpsDbm.get(id))}</td>
              <td>{brief(cellsById.value.get(id)?.offsetDb ?? 0)}</td>
              <td>
                {id === user.cell ? (
                  <span class="note">serving</span>
                ) : (
                  <Button
                    label={`Hand over to ${id}`}
                    disabled={!canCommand.value}
                    onClick={() => handOver(user.id, id)}
                  >
                    Hand over
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {rsrpsDbm.size === 0 && <p class="note">The nearest cells. Measurements come with the next block.</p>}
    </>
  );
}

function nearestAwake(user: UserView): string[] {
  const awake = cells.value.filter(({ asleep }) => !asleep);
  return nearestCells(awake, user, listedCells).map(({ id }) => id);
}
