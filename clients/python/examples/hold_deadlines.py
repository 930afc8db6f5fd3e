"""Holds the deadlines of a slice by giving it as much of the cell as it needs, and no more."""

import argparse
import os
import sys
from collections.abc import Iterator

from simtwin import TwinClient, TwinError, v1

WINDOW_BLOCKS = 20
# The share rises fast while packets come close to their deadline, and is given back slowly.
RISE, FALL, MAX_SHARE = 0.4, 0.01, 0.9


def set_share(client: TwinClient, twin_id: str, slice: v1.Slice) -> None:
    try:
        client.apply([v1.Command(set_slice=slice)], twin_id=twin_id)
    except TwinError:
        # The last windows come after the run has ended.
        if client.get_twin(twin_id).status != v1.TWIN_STATUS_FINISHED:
            raise


def hold_deadlines(
    client: TwinClient, twin_id: str, name: str, max_delay_ms: float
) -> Iterator[tuple[float, float, v1.Kpis]]:
    """Yields the time, the share and the slice's KPIs after each window, until the run ends."""
    share = 0.0
    request = v1.SubscribeRequest(twin_id=twin_id, omit_frames=True, window=v1.WindowOptions(blocks=WINDOW_BLOCKS))
    for message in client.subscribe(request):
        for kpis in (part.kpis for part in message.window.slices if part.name == name):
            is_late = kpis.delay_max_ms > max_delay_ms or (kpis.HasField("deadlines_met") and kpis.deadlines_met < 1)
            before, share = share, min(share + RISE, MAX_SHARE) if is_late else max(share - FALL, 0)
            if share != before:
                set_share(client, twin_id, v1.Slice(name=name, share=share))
            yield message.window.time_s, share, kpis


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--slice", default="video")
    parser.add_argument("--max-delay-ms", type=float, default=7, help="act from this delay on; about half the deadline")
    parser.add_argument("--server", default="http://127.0.0.1:50051")
    parser.add_argument("--twin", default="")
    args = parser.parse_args()
    with TwinClient(args.server, token=os.environ.get("TWIN_TOKEN")) as client:
        if args.slice not in (names := [known.name for known in client.get_twin(args.twin).settings.slices]):
            sys.exit(f"the twin has no slice {args.slice!r}; it has {names}")
        for time_s, share, kpis in hold_deadlines(client, args.twin, args.slice, args.max_delay_ms):
            print(f"{time_s:6.2f} s  share {share:4.2f}  longest delay {kpis.delay_max_ms:5.1f} ms", flush=True)


if __name__ == "__main__":
    try:
        main()
    except TwinError as refusal:
        sys.exit(str(refusal))
    except KeyboardInterrupt:
        sys.exit(130)
