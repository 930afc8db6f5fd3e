"""Balances the load of neighbouring cells by their offsets. Event A3 then hands the users over."""

import argparse
import math
import os
import sys
from collections import Counter, defaultdict
from statistics import fmean

from simtwin import TwinClient, TwinError, v1

# Longer than the time to trigger, so that each change has had its effect before the next.
PERIOD_S = 0.4
# Loads within this factor of each other are left alone, or users would go back and forth.
TOLERATED_RATIO = 1.5
GAIN_DB, MAX_OFFSET_DB = 2.0, 10.0


class Balancer:
    def __init__(self, twin: v1.TwinInfo) -> None:
        self.offsets_db = {cell.id: cell.offset_db for cell in twin.settings.cells}
        self.period_blocks = math.ceil(1000 * PERIOD_S / twin.scenario.clock.block_ms)

    def decide(self, frame: v1.Frame) -> list[v1.Command]:
        """Each user compares its cell's load with that of its best neighbour, and pushes their offsets apart."""
        load = Counter(user.cell for user in frame.users)
        pushes = defaultdict(list)
        for user in frame.users:
            if neighbours := user.measurements[1:]:
                _, best = max((each.rsrp_dbm + self.offsets_db[each.cell], each.cell) for each in neighbours)
                ratio = (load[user.cell] + 1) / (load[best] + 1)
                if ratio > TOLERATED_RATIO:
                    pushes[user.cell].append(-math.log(ratio))
                    pushes[best].append(math.log(ratio))
        commands = []
        for cell, own in pushes.items():
            offset_db = min(max(self.offsets_db[cell] + GAIN_DB * fmean(own), -MAX_OFFSET_DB), MAX_OFFSET_DB)
            if offset_db != self.offsets_db[cell]:
                self.offsets_db[cell] = offset_db
                commands.append(v1.Command(cell=cell, set_cell=v1.SetCell(offset_db=offset_db)))
        return commands


def follow(client: TwinClient, twin_id: str) -> None:
    twin = client.get_twin(twin_id)
    if len(twin.settings.cells) < 2:
        sys.exit("the twin has one cell; serve a scenario with several, such as hotspot.yaml")
    balancer, epoch = Balancer(twin), twin.epoch
    parts = [v1.FRAME_PART_MEASUREMENTS]
    request = v1.SubscribeRequest(twin_id=twin.id, every_nth_block=balancer.period_blocks, include=parts)
    for frame in client.frames(request):
        if frame.epoch != epoch:  # A reset has undone the offsets.
            balancer, epoch = Balancer(client.get_twin(twin.id)), frame.epoch
        try:
            if commands := balancer.decide(frame):
                client.apply(commands, twin_id=twin.id)
        except TwinError:
            if client.get_twin(twin.id).status != v1.TWIN_STATUS_FINISHED:
                raise
        cells = (f"{cell.id} {cell.user_count:2} users {balancer.offsets_db[cell.id]:+5.1f} dB" for cell in frame.cells)
        print(f"{frame.time_s:6.2f} s", *cells, sep="   ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", default="http://127.0.0.1:50051")
    parser.add_argument("--twin", default="")
    args = parser.parse_args()
    try:
        with TwinClient(args.server, token=os.environ.get("TWIN_TOKEN")) as client:
            follow(client, args.twin)
    except TwinError as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
