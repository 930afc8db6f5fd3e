import { useState } from "preact/hooks";
import { isMoving, placeUser, removeUser, setWalking, setWeight } from "../model/actions.js";
import { canCommand } from "../model/state.js";
import type { UserView } from "../model/users.js";
import { CheckField, NumberField } from "../ui/fields.js";
import { Button, Id } from "../ui/parts.js";
import { Subbands } from "./subbands.js";
import { TrafficDialog } from "./traffic-dialog.js";

export function UserEditor({ user }: { user: UserView }) {
  const disabled = !canCommand.value;
  const [setsTraffic, setSetsTraffic] = useState(false);
  const coordinate = (key: "xM" | "yM", label: string) => (
    <NumberField
      label={label}
      unit="m"
      value={Number(user[key].toFixed(1))}
      disabled={disabled}
      commit={(value) => placeUser(user, { ...user, [key]: value }, isMoving(user.id))}
    />
  );
  return (
    <fieldset class="editor">
      <legend>
        <Id id={user.id} />
      </legend>
      <NumberField
        label="Weight"
        value={user.weight}
        disabled={disabled}
        commit={(value) => setWeight(user.id, value)}
      />
      {coordinate("xM", "East")}
      {coordinate("yM", "North")}
      <CheckField
        label="Moving"
        value={isMoving(user.id)}
        disabled={disabled}
        commit={(on) => setWalking(user.id, on)}
      />
      <Button disabled={disabled} onClick={() => setSetsTraffic(true)}>
        Traffic…
      </Button>
      <Button icon="trash" disabled={disabled} onClick={() => removeUser(user.id)}>
        Remove
      </Button>
      <Subbands id={user.id} />
      {setsTraffic && <TrafficDialog user={user} onClose={() => setSetsTraffic(false)} />}
    </fieldset>
  );
}
