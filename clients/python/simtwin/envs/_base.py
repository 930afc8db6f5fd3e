"""What the environments share: a server, lockstep twins on it, and the course of an episode."""

import os
import threading
import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import v1
from .._client import TwinClient
from .._errors import TwinError
from .._launch import LocalClient
from .._scenario_files import ScenarioLike
from .._server import PrivateServer

Observation = NDArray[np.float32]
Info = dict[str, Any]

# One server for each process. It stops when the last environment lets go of it.
_servers: "weakref.WeakValueDictionary[int, PrivateServer]" = weakref.WeakValueDictionary()
_servers_lock = threading.Lock()


class LockstepEnv(gymnasium.Env, ABC):
    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, scenario: ScenarioLike, server: str | None, token: str | None, render_mode: str | None) -> None:
        if render_mode is not None:
            # Callers such as Stable-Baselines3 take a TypeError to mean that they should try without.
            raise TypeError(f"there is no render_mode {render_mode!r}: watch the twin in the server's dashboard")
        self._resources = ExitStack()
        self._is_running = False
        with self._closing_on_error():
            client = TwinClient(server, token=token or os.environ.get("TWIN_TOKEN")) if server else _local_client()
            self.client = self._resources.enter_context(client)
            """With `twin_id`, for commands and subscriptions of your own."""
            twin = self._create_twin(scenario)
        self.twin_id = twin.id
        self.scenario = twin.scenario

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        """A seed is the twin's. An episode with none draws one from `np_random`."""
        super().reset(seed=seed)
        self._is_running = False
        twin_seed = int(self.np_random.integers(2**63)) if seed is None else seed
        observation = self._begin(self.client.reset(twin_id=self.twin_id, seed=twin_seed))
        self._is_running = True
        return observation, {}

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, Info]:
        """An action is clipped to its space. The scenario's end is a time limit, so nothing is ever terminated."""
        if not self._is_running:
            raise gymnasium.error.ResetNeeded("no episode is running: call reset()")
        values = np.asarray(action)
        if values.shape != self.action_space.shape:
            raise ValueError(f"an action has the shape {self.action_space.shape}, not {values.shape}")
        if values.dtype.kind not in "fiu" or not np.isfinite(values).all():
            raise ValueError("an action is finite real numbers, from -1 to 1")
        observation, reward, has_ended, info = self._advance(values.astype(np.float64).clip(-1.0, 1.0))
        self._is_running = not has_ended
        return observation, reward, False, has_ended, info

    def close(self) -> None:
        self._is_running = False
        self._resources.close()

    @abstractmethod
    def _begin(self, twin: v1.TwinInfo) -> Observation:
        """The first observation of a twin that has just been reset."""

    @abstractmethod
    def _advance(self, action: NDArray[np.float64]) -> tuple[Observation, float, bool, Info]:
        """The next observation, the reward, whether the scenario has ended, and the info."""

    def _create_twin(self, scenario: ScenarioLike | None = None, fork_of: str | None = None) -> v1.TwinInfo:
        twin = self.client.create_twin(scenario, fork_of=fork_of, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
        self._resources.callback(_delete, self.client, twin.id)
        return twin

    @contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise


def to_shares(action: NDArray[np.float64]) -> list[float]:
    """-1 is nothing and 1 everything. Shares that add up to more than 1 are scaled down together."""
    levels = [(value + 1) / 2 for value in action.tolist()]
    total = max(sum(levels) * (1 + 1e-12), 1)  # Rounding must not take the sum past 1.
    return [level / total for level in levels]


def _local_client() -> LocalClient:
    with _servers_lock:
        server = _servers.get(os.getpid())
        if server is None or server.has_ended():
            server = _servers[os.getpid()] = PrivateServer()
    return LocalClient(server)


def _delete(client: TwinClient, twin_id: str) -> None:
    with suppress(TwinError):  # The twin or its server has gone already.
        client.delete_twin(twin_id)
