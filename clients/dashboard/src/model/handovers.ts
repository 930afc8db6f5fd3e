import type { Frame } from "simtwin";

export interface Handover {
  fromCell: string;
  /** Of the first frame that showed it. */
  timeS: number;
  seenMs: number;
}

const freshMs = 3000;

/** Each user's last change of cell. The page gets few of the frames, so it compares them instead of reading events. */
export class Handovers {
  #users = new Map<string, { cell: string; last?: Handover }>();
  #nowMs = 0;

  lastOf(id: string): Handover | undefined {
    return this.#users.get(id)?.last;
  }

  /** From 1 down to 0. Only frames age it, so a paused twin keeps showing it. */
  freshness({ seenMs }: Handover): number {
    return Math.max(0, 1 - (this.#nowMs - seenMs) / freshMs);
  }

  follow({ users, handovers, timeS }: Frame, nowMs: number): void {
    const told = new Map(handovers.map(({ user, fromCell }) => [user, fromCell]));
    const earlier = this.#users;
    [this.#users, this.#nowMs] = [new Map(), nowMs];
    for (const { id, cell } of users) {
      const before = earlier.get(id);
      const fromCell = told.get(id) ?? before?.cell ?? cell;
      this.#users.set(id, { cell, last: fromCell === cell ? before?.last : { fromCell, timeS, seenMs: nowMs } });
    }
  }

  clear(): void {
    this.#users.clear();
  }
}

export const handovers = new Handovers();
