import copy

import grpc

from . import v1
from ._errors import TwinError


class Bookmark:
    """How far a subscription has got, over all of its connections."""

    def __init__(self, request: v1.SubscribeRequest) -> None:
        self._request = copy.deepcopy(request)
        self._latest_only = request.delivery == v1.DELIVERY_LATEST
        self._epoch = 0  # Until the twin has been seen.
        self._next_block = 0
        self._window_block = 0  # Where the open window starts. A stream resumes there, so that the window is whole.
        self._blocks_run = 0  # Blocks of this epoch up to the last that the caller has seen.

    @property
    def _resume_block(self) -> int:
        return min(self._window_block, self._next_block) if self._request.HasField("window") else self._next_block

    def next_request(self) -> v1.SubscribeRequest:
        request = copy.deepcopy(self._request)
        if self._epoch and not self._latest_only:
            request.start.epoch, request.start.block = self._epoch, self._resume_block
        return request

    def drop_open_window(self) -> bool:
        """Gives up a window whose first blocks have left the history. False if there is none."""
        was_open = not self._latest_only and self._resume_block < self._next_block
        self._window_block = self._next_block
        return was_open

    def begin(self, twin: v1.TwinInfo) -> v1.SubscribeResponse | None:
        """Takes a stream's first message. Returns a discontinuity that the server cannot know of."""
        went_back = (twin.epoch, twin.next_block) < (self._epoch, self._blocks_run)
        if not self._epoch:
            self._request.twin_id = twin.id
            block = self._request.start.block if self._request.HasField("start") else twin.next_block
            self._jump(self._request.start.epoch or twin.epoch, block)
        elif self._latest_only and (went_back or twin.epoch != self._epoch):
            self._jump(twin.epoch, 0)
            after = v1.Cursor(epoch=twin.epoch, block=max(twin.next_block - 1, 0))
            message = "the twin started again while the connection was down"
            return v1.SubscribeResponse(discontinuity=v1.Discontinuity(next=after, message=message))
        elif went_back:
            message = f"twin '{twin.id}' is not the one that was being followed: its server has started it anew"
            raise TwinError(grpc.StatusCode.FAILED_PRECONDITION, message)
        return None

    def advance(self, message: v1.SubscribeResponse) -> bool:
        """Notes a message, and says whether the caller should see it."""
        kind = message.WhichOneof("kind")
        if kind == "frame":
            frame = message.frame
            if frame.epoch == self._epoch and frame.block < self._blocks_run:
                return False
            self._reach(frame.epoch, frame.block + 1)
            # The first frame may be older than the description before it, which set these.
            self._next_block = self._blocks_run = frame.block + 1
            self._window_block = min(self._window_block, frame.block)
        elif kind == "window" and not self._latest_only:
            end = message.window.first_block + message.window.blocks
            self._reach(message.window.epoch, end)
            self._window_block = end
            self._blocks_run = max(self._blocks_run, end)
        elif kind == "discontinuity":
            self._jump(message.discontinuity.next.epoch, message.discontinuity.next.block)
        elif kind in ("heartbeat", "end"):
            after = message.end.next if kind == "end" else message.heartbeat.next
            if after.epoch == self._epoch and not self._latest_only:
                self._reach(after.epoch, after.block)
            return kind == "end" and message.end.reason != v1.END_REASON_UNAVAILABLE
        return kind is not None

    def _reach(self, epoch: int, block: int) -> None:
        if epoch != self._epoch:
            self._jump(epoch, block)
        self._next_block = max(self._next_block, block)

    def _jump(self, epoch: int, block: int) -> None:
        self._epoch = epoch
        self._next_block = self._window_block = block
        self._blocks_run = 0
