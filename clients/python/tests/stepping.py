"""A client that paces a twin by its controller."""

from collections.abc import Generator
from typing import Any

from simtwin import TwinClient, v1


class SteppingClient(TwinClient):
    """Steps a lockstep twin by a window whenever its subscriber has dealt with the last, however long that takes."""

    def subscribe(self, request: Any = None, **options: Any) -> Generator[v1.SubscribeResponse, None, None]:
        self.stepped: list[v1.Frame] = []
        for message in super().subscribe(request, **options):
            yield message
            if message.HasField("window") or not self.stepped:
                self.stepped += self.step(blocks=request.window.blocks).frames
