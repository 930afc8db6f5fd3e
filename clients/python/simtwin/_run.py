"""Many blocks of a lockstep twin, with their statistics."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

import grpc

from . import v1
from ._errors import TwinError

if TYPE_CHECKING:
    from ._client import TwinClient

# A Step grows until it is near either, which keeps it far from a message's limit and a call's timeout.
_STEP_BYTES = 2**21
_STEP_S = 0.5
_MAX_STEP_BLOCKS = 1024


@dataclass(frozen=True, repr=False)
class Run:
    frames: list[v1.Frame]
    windows: list[v1.WindowStatistics]
    """Those that began and ended within the run. They end at multiples of their length, and with the scenario."""

    def __repr__(self) -> str:
        return f"<Run of {len(self.frames)} frames and {len(self.windows)} windows>"


class Windows:
    """The windows of a twin that the caller steps, from its coming block on."""

    def __init__(self, client: "TwinClient", twin: v1.TwinInfo, blocks: int) -> None:
        request = v1.SubscribeRequest(
            twin_id=twin.id,
            start=v1.Cursor(epoch=twin.epoch, block=twin.next_block),
            omit_frames=True,
            window=v1.WindowOptions(blocks=blocks),
        )
        self._blocks = blocks
        # A replay only pauses at its end, and so leaves its last window open.
        self._min_last_blocks = blocks if twin.HasField("replay") else 1
        self._next_block = -(-twin.next_block // blocks) * blocks
        self._messages = client.subscribe(request, retry_for_s=client.retry_for_s)
        next(self._messages)  # Connects.

    def until(self, step: v1.StepResponse) -> Iterator[v1.WindowStatistics]:
        """Those that the step has completed."""
        end = step.frames[-1].block + 1
        while self._next_block + (self._min_last_blocks if step.finished else self._blocks) <= end:
            message = next(self._messages, None)
            if message is None or message.HasField("discontinuity"):
                raise TwinError(grpc.StatusCode.ABORTED, "the twin was reset, restored or deleted during the run")
            if message.HasField("window"):
                self._next_block = message.window.first_block + message.window.blocks
                yield message.window

    def close(self) -> None:
        self._messages.close()


def run(
    client: "TwinClient",
    twin_id: str,
    blocks: int | None,
    duration_s: float | None,
    window_blocks: int,
    include: Iterable["v1.FramePart | str"],
) -> Run:
    if window_blocks < 1:
        raise ValueError("window_blocks is at least 1")
    client.step(twin_id=twin_id, blocks=0)  # Refused unless the twin can be stepped.
    twin = client.get_twin(twin_id)
    wanted, parts = _count_blocks(twin, blocks, duration_s), list(include)
    result, size = Run([], []), 1
    with closing(Windows(client, twin, window_blocks)) as windows:
        while len(result.frames) < wanted:
            began_s = time.monotonic()
            step = client.step(twin_id=twin.id, blocks=int(min(size, wanted - len(result.frames))), include=parts)
            if not step.frames:
                raise TwinError(grpc.StatusCode.FAILED_PRECONDITION, "the run has ended: reset the twin, or seek")
            if time.monotonic() - began_s < _STEP_S and size * step.frames[-1].ByteSize() < _STEP_BYTES:
                size = min(2 * size, _MAX_STEP_BLOCKS)
            result.frames.extend(step.frames)
            result.windows.extend(windows.until(step))
            if step.finished:
                break
    return result


def _count_blocks(twin: v1.TwinInfo, blocks: int | None, duration_s: float | None) -> float:
    clock = twin.scenario.clock
    if blocks is not None and duration_s is not None:
        raise ValueError("give blocks or duration_s, not both")
    if (given := duration_s if blocks is None else blocks) is None:
        if not clock.duration_s and not twin.HasField("replay"):
            raise ValueError("the scenario has no end: give blocks or duration_s")
        return math.inf
    if not 0 < given < math.inf:
        raise ValueError(f"blocks and duration_s are positive and finite, not {given}")
    return math.ceil(given if duration_s is None else round(1000 * given / clock.block_ms, 6))
