import { computed } from "@preact/signals";
import { Method, Objective, type OptimizerSettings, PowerAllocation, SchedulerPolicy } from "simtwin";
import { apply } from "../model/actions.js";
import type { Cell } from "../model/cells.js";
import { canCommand, cell, cells, isNetwork, site, twin } from "../model/state.js";
import { CheckField, NumberField, SelectField } from "../ui/fields.js";
import { Button, Panel } from "../ui/parts.js";

const methods = [
  [Method.RELAXED, "Relaxed"],
  [Method.ANNEALED, "Annealed"],
  [Method.REFINEMENT, "Refinement"],
  [Method.GRADIENT, "Gradient"],
  [Method.QUANTIZED, "Quantized"],
  [Method.CODEBOOK, "Codebook"],
  [Method.ZERO_FORCING, "Zero-forcing"],
] as const;

const objectives = [
  [Objective.SUM_RATE, "Sum rate"],
  [Objective.PROPORTIONAL_FAIR, "Proportional fair"],
] as const;

const allocations = [
  [PowerAllocation.OPTIMIZED, "Optimized"],
  [PowerAllocation.EQUAL, "Equal"],
] as const;

const policies = [
  [SchedulerPolicy.PROPORTIONAL_FAIR, "Proportional fair"],
  [SchedulerPolicy.QUEUE_AWARE, "Queue-aware"],
  [SchedulerPolicy.MAX_RATE, "Highest rate"],
  [SchedulerPolicy.ROUND_ROBIN, "Round robin"],
] as const;

const sharedOf = ({ settings: { powerDbm, optimizer, scheduler } }: Cell) =>
  JSON.stringify([powerDbm, optimizer, scheduler?.policy]);

const cellsDiffer = computed(() => new Set(cells.value.map(sharedOf)).size > 1);

/** The settings of the only or the chosen cell. With none chosen, those that one command can give to all. */
export function StationPanel() {
  const own = cell.value;
  const { id: shownId, settings } = own ?? cells.value[0] ?? {};
  if (!settings) return null;
  const send = (command: Parameters<typeof apply>[0]) => apply(command, own?.id);
  const disabled = !canCommand.value;
  const optimizer = <Key extends keyof OptimizerSettings>(key: Key) => ({
    disabled,
    value: settings.optimizer?.[key] as NonNullable<OptimizerSettings[Key]>,
    commit: (value: OptimizerSettings[Key]) => send({ case: "setOptimizer", value: { [key]: value } }),
  });
  const aim = (key: "azimuthDeg" | "downtiltDeg") => ({
    disabled,
    value: site.value[key],
    commit: (value: number) => send({ case: "setAim", value: { [key]: value } }),
  });
  const concerned = own ? [own] : cells.value;
  const imposed = [
    concerned.some((each) => each.settings.phasesImposed) && "phases",
    concerned.some((each) => each.settings.powersImposed) && "powers",
  ].filter(Boolean);
  const notes = [!own && cellsDiffer.value && `they differ; as in ${shownId}`, twin.value?.replay && "as recorded"];
  return (
    <Panel name="station" title={own ? "Base station" : "All cells"} note={notes.filter(Boolean).join("; ")}>
      {imposed.length > 0 && (
        <div class="banner warning row">
          A controller has imposed the {imposed.join(" and ")}.
          <Button disabled={disabled} onClick={() => send({ case: "release", value: {} })}>
            Release
          </Button>
        </div>
      )}
      <div class="settings">
        {own && isNetwork.value && (
          <>
            <NumberField
              label="Handover offset"
              unit="dB"
              value={own.offsetDb}
              disabled={disabled}
              commit={(offsetDb) => send({ case: "setCell", value: { offsetDb } })}
            />
            <CheckField
              label="Asleep"
              value={own.asleep}
              disabled={disabled}
              commit={(asleep) => send({ case: "setCell", value: { asleep } })}
            />
          </>
        )}
        {own && site.value.hasDirections && (
          <>
            <NumberField label="Azimuth" unit="° from east" {...aim("azimuthDeg")} />
            <NumberField label="Downtilt" unit="°" {...aim("downtiltDeg")} />
          </>
        )}
        <NumberField
          label="Power budget"
          unit="dBm"
          value={settings.powerDbm}
          disabled={disabled}
          commit={(powerDbm) => send({ case: "setPowerBudget", value: { powerDbm } })}
        />
        <SelectField label="Power split" options={allocations} {...optimizer("powerAllocation")} />
        <SelectField label="Optimizer" options={methods} {...optimizer("method")} />
        <NumberField
          label="Sweeps"
          unit="per block"
          placeholder="default"
          {...optimizer("sweeps")}
          commit={(sweeps) => optimizer("sweeps").commit(Math.min(Math.max(0, Math.round(sweeps)), 2 ** 32 - 1))}
        />
        <SelectField label="Objective" options={objectives} {...optimizer("objective")} />
        <SelectField
          label="Scheduler"
          options={policies}
          value={settings.scheduler?.policy}
          disabled={disabled}
          commit={(policy) => send({ case: "setScheduler", value: { policy } })}
        />
        <CheckField label="Start from the last block's phases" {...optimizer("warmStart")} />
        <CheckField label="Use each block's spare time" {...optimizer("useSpareTime")} />
      </div>
    </Panel>
  );
}
