import math
import secrets
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from typing import TypeVar

import grpc

from . import _run, _scenario_files, v1
from ._connection import Backoff, Connections, is_transient
from ._errors import TwinError, from_rpc, warn_of
from ._scenario_files import LoadedScenario, ScenarioLike
from ._subscription import OnState, Subscription

_Reply = TypeVar("_Reply")


class TwinClient:
    """A server, or the nodes of a cluster. Threads may share it.

    Each method is the call of that name in service.proto, and raises TwinError. An empty `twin_id` means the first
    twin. A call whose connection fails is sent again, to the next address, and is carried out once.
    """

    def __init__(
        self,
        addresses: str | Sequence[str],
        *,
        token: str | None = None,
        ca: bytes | None = None,
        retry_for_s: float = 10,
        timeout_s: float = 30,
    ) -> None:
        """The first call connects.

        addresses: URLs of gRPC ports, as a list or with commas between them.
        token: the reader's or the controller's bearer token.
        ca: the PEM certificates to trust for `https` addresses, in place of gRPC's own.
        retry_for_s: how long a call goes on trying after its first failure.
        timeout_s: how long one attempt waits for its reply. `calibrate` waits without limit.
        """
        self._connections = Connections(addresses, token, ca)
        self.retry_for_s = retry_for_s
        self._timeout_s = timeout_s

    def subscribe(
        self,
        request: v1.SubscribeRequest | None = None,
        *,
        retry_for_s: float | None = None,
        silence_s: float | None = None,
        on_state: OnState | None = None,
    ) -> Generator[v1.SubscribeResponse, None, None]:
        """The twin's descriptions, frames, windows and discontinuities, and the stream's end.

        It connects when it is first read, reconnects by itself, and resumes so that each block comes once.
        Heartbeats and kinds that this version does not know are left out.

        retry_for_s: how long to try in each outage. Default: the client's at first, and once connected for ever.
        silence_s: the silence after which a connection counts as dead. Default: three of the server's heartbeats.
        on_state: told of each change of state, and of each failed attempt with its error.
        """
        request = request or v1.SubscribeRequest()
        return Subscription(self._connections, request, self.retry_for_s, retry_for_s, silence_s, on_state).follow()

    def frames(
        self,
        request: v1.SubscribeRequest | None = None,
        *,
        retry_for_s: float | None = None,
        silence_s: float | None = None,
        on_state: OnState | None = None,
    ) -> Generator[v1.Frame, None, None]:
        """The frames of `subscribe`. A discontinuity shows as a new `epoch`."""
        with closing(self.subscribe(request, retry_for_s=retry_for_s, silence_s=silence_s, on_state=on_state)) as each:
            yield from (message.frame for message in each if message.HasField("frame"))

    def run(
        self,
        *,
        duration_s: float | None = None,
        blocks: int | None = None,
        window_blocks: int = 100,
        include: Iterable["v1.FramePart | str"] = (),
        twin_id: str = "",
    ) -> _run.Run:
        """Steps a lockstep or paused twin, by default to its end, and returns its frames and its windows of KPIs."""
        return _run.run(self, twin_id, blocks, duration_s, window_blocks, include)

    def load_scenario(self, path: ScenarioLike, *, preset: v1.Preset = v1.PRESET_UNSPECIFIED) -> LoadedScenario:
        """Reads a scenario or a trace, with the files that it names, or raises ScenarioError.

        path: a file, the name of a shipped scenario, or a dict or a message, whose files are relative to the
            working directory.
        preset: such as `v1.PRESET_STREET`. It replaces the scenario's.
        """
        return _scenario_files.load(path, self.check_scenario, preset)

    def get_server(self) -> v1.GetServerResponse:
        return self._call("GetServer", v1.GetServerRequest(), v1.GetServerResponse)

    def check_scenario(self, request: v1.CheckScenarioRequest) -> v1.CheckScenarioResponse:
        return self._call("CheckScenario", request, v1.CheckScenarioResponse)

    def create_twin(
        self,
        scenario: ScenarioLike | None = None,
        *,
        preset: v1.Preset = v1.PRESET_UNSPECIFIED,
        twin_id: str = "",
        fork_of: str | None = None,
        clock: v1.ClockState | None = None,
        wait_for_subscriber: bool = False,
    ) -> v1.TwinInfo:
        """Takes what `load_scenario` does, and warns as a ScenarioWarning. But a message is sent as it is.

        With an id of your own, ALREADY_EXISTS may mean that an attempt whose reply was lost made the twin.
        """
        if (scenario is not None or preset) and fork_of is not None:
            raise ValueError("give a scenario or fork_of, not both")
        if preset or not (scenario is None or isinstance(scenario, (v1.Scenario, LoadedScenario))):
            scenario = self.load_scenario({} if scenario is None else scenario, preset=preset)
            warn_of(scenario.warnings)
        request = v1.CreateTwinRequest(
            twin_id=twin_id or f"twin-{secrets.token_hex(6)}",
            scenario=scenario.scenario if isinstance(scenario, LoadedScenario) else scenario,
            fork_of=fork_of,
            clock=clock,
            wait_for_subscriber=wait_for_subscriber,
        )
        found = grpc.StatusCode.ALREADY_EXISTS, lambda: v1.CreateTwinResponse(twin=self.get_twin(request.twin_id))
        return self._call("CreateTwin", request, v1.CreateTwinResponse, None if twin_id else found).twin

    def get_twin(self, twin_id: str = "") -> v1.TwinInfo:
        return self._call("GetTwin", v1.GetTwinRequest(twin_id=twin_id), v1.GetTwinResponse).twin

    def list_twins(self) -> list[v1.TwinInfo]:
        return list(self._call("ListTwins", v1.ListTwinsRequest(), v1.ListTwinsResponse).twins)

    def delete_twin(self, twin_id: str) -> None:
        gone = grpc.StatusCode.NOT_FOUND, v1.DeleteTwinResponse
        self._call("DeleteTwin", v1.DeleteTwinRequest(twin_id=twin_id), v1.DeleteTwinResponse, gone)

    def set_clock(self, clock: v1.ClockState, *, twin_id: str = "") -> v1.TwinInfo:
        return self._call("SetClock", v1.SetClockRequest(twin_id=twin_id, clock=clock), v1.SetClockResponse).twin

    def reset(self, *, twin_id: str = "", seed: int | None = None, request_id: str = "") -> v1.TwinInfo:
        request = v1.ResetRequest(twin_id=twin_id, seed=seed, request_id=_or_new(request_id))
        return self._call("Reset", request, v1.ResetResponse).twin

    def seek(self, time_s: float, *, twin_id: str = "") -> v1.TwinInfo:
        return self._call("Seek", v1.SeekRequest(twin_id=twin_id, time_s=time_s), v1.SeekResponse).twin

    def apply(
        self,
        commands: Iterable[v1.Command],
        *,
        twin_id: str = "",
        at_block: int | None = None,
        request_id: str = "",
        expected_revision: int | None = None,
    ) -> v1.ApplyResponse:
        request = v1.ApplyRequest(
            twin_id=twin_id,
            commands=commands,
            at_block=at_block,
            request_id=_or_new(request_id),
            expected_revision=expected_revision,
        )
        return self._call("Apply", request, v1.ApplyResponse)

    def step(
        self,
        commands: Iterable[v1.Command] = (),
        *,
        twin_id: str = "",
        blocks: int = 1,
        include: Iterable["v1.FramePart | str"] = (),
        include_next_csi: bool = False,
        request_id: str = "",
        expected_revision: int | None = None,
    ) -> v1.StepResponse:
        request = v1.StepRequest(
            twin_id=twin_id,
            commands=commands,
            blocks=blocks,
            include=include,
            include_next_csi=include_next_csi,
            request_id=_or_new(request_id),
            expected_revision=expected_revision,
        )
        return self._call("Step", request, v1.StepResponse)

    def evaluate(
        self,
        configuration: v1.Configuration | None = None,
        powers: Iterable[v1.UserPower] = (),
        *,
        twin_id: str = "",
        cell: str = "",
    ) -> v1.EvaluateResponse:
        request = v1.EvaluateRequest(twin_id=twin_id, configuration=configuration, powers=powers, cell=cell)
        return self._call("Evaluate", request, v1.EvaluateResponse)

    def get_coverage(self, request: v1.GetCoverageRequest | None = None) -> v1.GetCoverageResponse:
        return self._call("GetCoverage", request or v1.GetCoverageRequest(), v1.GetCoverageResponse)

    def measure_stack(self, request: v1.MeasureStackRequest | None = None) -> v1.MeasureStackResponse:
        return self._call("MeasureStack", request or v1.MeasureStackRequest(), v1.MeasureStackResponse)

    def calibrate(self, request: v1.CalibrateRequest) -> v1.CalibrateResponse:
        return self._call("Calibrate", request, v1.CalibrateResponse, timed=False)

    def control(self, requests: Iterable[v1.ControlRequest]) -> Generator[v1.ControlResponse, None, None]:
        """The Control stream as it is: it does not reconnect. gRPC reads `requests` on a thread of its own."""
        with self._connections.take() as connection:
            call = connection.rpc.Control(iter(requests), metadata=self._connections.metadata)
            try:
                yield from call
            except grpc.RpcError as error:
                raise from_rpc(error) from None
            finally:
                call.cancel()

    def close(self) -> None:
        """Ends subscriptions, cancels calls and closes the connection."""
        self._connections.close()

    def __enter__(self) -> "TwinClient":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _call(
        self,
        method: str,
        request: object,
        reply_type: type[_Reply],
        already_done: tuple[grpc.StatusCode, Callable[[], _Reply]] | None = None,
        timed: bool = True,
    ) -> _Reply:
        """already_done: the status by which a retry learns that an earlier attempt succeeded, and the reply then."""
        timeout_s = self._timeout_s if timed and math.isfinite(self._timeout_s) else None
        backoff = Backoff(self._connections, self.retry_for_s)
        is_retry = False
        while True:
            with self._connections.take() as connection:
                try:
                    reply: _Reply = getattr(connection.rpc, method)(request, timeout_s, self._connections.metadata)
                    return reply
                except grpc.RpcError as failure:
                    error: TwinError = from_rpc(failure)
                if is_retry and already_done and error.code == already_done[0]:
                    return already_done[1]()
                if not is_transient(error) or self._connections.closed.is_set():
                    raise error
                self._connections.abandon(connection)
            backoff.pause(connection.address, error)
            is_retry = True


def _or_new(request_id: str) -> str:
    return request_id or secrets.token_hex(16)
