"""Clients of a private server."""

import os
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from typing import Any, Literal

from . import v1
from ._client import TwinClient
from ._errors import TwinError
from ._scenario_files import ScenarioLike
from ._server import PrivateServer
from ._web import WebCalls

_CLOCKS = {
    "real_time": v1.CLOCK_MODE_REAL_TIME,
    "unpaced": v1.CLOCK_MODE_UNPACED,
    "lockstep": v1.CLOCK_MODE_LOCKSTEP,
}


def launch(
    scenario: ScenarioLike | None = None,
    *,
    preset: v1.Preset = v1.PRESET_UNSPECIFIED,
    clock: Literal["real_time", "unpaced", "lockstep"] | v1.ClockState | None = None,
    program: str | os.PathLike[str] | None = None,
    arguments: Sequence[str] = (),
) -> "LaunchedClient":
    """Starts a server with one twin, on free loopback ports. It stops with the client, or with this process.

    scenario: a path, the name of a shipped scenario, a dict or a message. Default: the paper's set-up.
    preset: replaces the scenario's.
    clock: by default the twin waits. The first step puts it in lockstep, or the first subscriber sets it running,
        unpaced. With a clock of your own it starts at once.
    program: the `twin` command. Default: $TWIN, or else the one on the PATH or among .NET's tools.
    arguments: more flags for `twin serve`.
    """
    if isinstance(clock, str):
        if clock not in _CLOCKS:
            raise ValueError(f"clock is one of {', '.join(_CLOCKS)}, not {clock!r}")
        clock = v1.ClockState(mode=_CLOCKS[clock])
    client = LaunchedClient(PrivateServer(program, arguments), is_waiting=clock is None)
    try:
        client.create_twin(
            scenario,
            preset=preset,
            twin_id=client.twin_id,
            clock=v1.ClockState(mode=v1.CLOCK_MODE_UNPACED) if clock is None else clock,
            wait_for_subscriber=clock is None,
        )
    except BaseException:
        client.close()
        raise
    return client


class LocalClient(TwinClient):
    """Keeps a private server alive until it is closed."""

    def __init__(self, server: PrivateServer) -> None:
        super().__init__(server.address, token=server.token)
        self._server: PrivateServer | None = server
        self._web = WebCalls(server.http_address, server.token)
        self.address = server.address
        """For other clients, with `token`."""
        self.dashboard_url = server.http_address
        """It asks for `token`."""
        self.token = server.token
        self.pid = server.pid

    def close(self) -> None:
        self._server = None
        self._web.close()
        super().close()

    def _call(self, method: str, request: Any, reply_type: Any, *arguments: Any, **options: Any) -> Any:
        if server := self._server:
            with suppress(OSError):  # Such as a connection that was idle for too long.
                return reply_type.FromString(self._web.call(method, request.SerializeToString()))
            server.raise_if_ended()
        try:
            return super()._call(method, request, reply_type, *arguments, **options)
        except TwinError:
            if server:
                server.raise_if_ended()
            raise


class LaunchedClient(LocalClient):
    """What `launch` returns. Closing it stops its server."""

    twin_id = "default"

    def __init__(self, server: PrivateServer, is_waiting: bool) -> None:
        super().__init__(server)
        self._stop = server.stop
        self._is_waiting = is_waiting

    def control(self, requests: Iterable[v1.ControlRequest]) -> Generator[v1.ControlResponse, None, None]:
        self._take_clock()
        return super().control(requests)

    def close(self) -> None:
        super().close()
        self._stop()

    def __enter__(self) -> "LaunchedClient":
        return self

    def _call(self, method: str, request: Any, *arguments: Any, **options: Any) -> Any:
        if self._is_waiting and method in ("Step", "SetClock") and request.twin_id in ("", self.twin_id):
            self._is_waiting = method == "Step"
            self._take_clock()
        return super()._call(method, request, *arguments, **options)

    def _take_clock(self) -> None:
        if self._is_waiting:
            self._is_waiting = False
            if self.get_twin().status == v1.TWIN_STATUS_WAITING:
                self.set_clock(v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP, paused=False))
