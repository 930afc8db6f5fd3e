from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import v1
from ._arrays import cell_settings, channels, stack_shape, to_configuration
from ._client import TwinClient
from ._scenario_files import ScenarioLike

Observation = NDArray[np.complex128]

_MAX_USERS_IN_CSI = 64


class TwinEnv:
    """A lockstep twin of its own, with Gymnasium's `reset` and `step`. Closing it deletes the twin.

    The observation is what the base station will know in the coming block: the rows h^H of `user_ids`, as a complex
    [users, atoms] array with zeros for a user who is not there. The reward is the mean sum rate of the step's blocks,
    in bit/s/Hz. An episode is terminated when the scenario's run ends, and truncated after `max_steps`.
    """

    def __init__(
        self,
        client: TwinClient,
        scenario: ScenarioLike | None = None,
        *,
        action: Literal["phases", "weights"] = "phases",
        user_ids: Sequence[str] | None = None,
        blocks_per_step: int = 1,
        max_steps: int | None = None,
        cell: str = "",
    ) -> None:
        """Creates the twin.

        action: "phases" in radians, as for `to_configuration`, with the powers left to the twin; or "weights", one
            for each of `user_ids`, with the phases and powers left to the twin.
        user_ids: the users observed. Default: those of the first block, up to 64.
        cell: the one whose users are observed and whose phases are set. Phases need it where there are several.
        """
        if action not in ("phases", "weights"):
            raise ValueError(f"action is 'phases' or 'weights', not {action!r}")
        if blocks_per_step < 1 or (max_steps is not None and max_steps < 1):
            raise ValueError("blocks_per_step and max_steps are at least 1")
        self._client = client
        self._action = action
        self._cell = cell
        self._blocks_per_step = blocks_per_step
        self._max_steps = max_steps
        self._seeds: np.random.Generator | None = None
        self._steps: int | None = None  # None outside an episode.
        self._present: set[str] = set()
        self._is_closed = False
        twin = client.create_twin(scenario, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
        self.twin_id = twin.id
        self.scenario = twin.scenario
        """With its defaults filled in."""
        try:
            radio, stack = cell_settings(self.scenario, cell)
        except ValueError:
            self.close()
            raise
        own = (user.id for user in self._look().users if cell in ("", user.cell))
        self.user_ids = list(own if user_ids is None else user_ids)
        self.observation_shape = (len(self.user_ids), max(radio.subbands, 1) * stack.atoms_y * stack.atoms_x)
        self.action_shape: tuple[int, ...] = stack_shape(stack) if action == "phases" else (len(self.user_ids),)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts an episode. With no seed the first has the scenario's, and later ones follow from the last given."""
        if seed is None and self._seeds is not None:
            seed = int(self._seeds.integers(2**63))
        else:
            seed = self.scenario.seed if seed is None else int(seed)
            self._seeds = np.random.default_rng(seed)
        self._client.reset(twin_id=self.twin_id, seed=seed)
        self._steps = 0
        csi = self._look()
        return self._observe(csi), {"seed": seed, "csi": csi}

    def step(self, action: ArrayLike | None) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Returns the observation, reward, terminated, truncated and info. None changes nothing."""
        if self._steps is None:
            raise RuntimeError("no episode is running: call reset()")
        reply = self._client.step(
            [] if action is None else self._commands(action),
            twin_id=self.twin_id,
            blocks=self._blocks_per_step,
            include_next_csi=True,
        )
        self._steps += 1
        truncated = not reply.finished and self._steps == self._max_steps
        if reply.finished or truncated:
            self._steps = None
        reward = float(np.mean([frame.sum_rate_bps_hz for frame in reply.frames]))
        info = {"frames": list(reply.frames), "csi": reply.next_csi}
        return self._observe(reply.next_csi), reward, reply.finished, truncated, info

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            self._client.delete_twin(self.twin_id)

    def __enter__(self) -> "TwinEnv":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _look(self) -> v1.Csi:
        return self._client.step(twin_id=self.twin_id, blocks=0, include_next_csi=True).next_csi

    def _observe(self, csi: v1.Csi) -> Observation:
        self._present = {user.id for user in csi.users}
        rows = channels(csi, self.user_ids, cell=self._cell)
        return rows if rows.size else np.zeros(self.observation_shape, dtype=np.complex128)

    def _commands(self, action: ArrayLike) -> list[v1.Command]:
        if self._action == "phases":
            configuration = to_configuration(action, self.scenario, cell=self._cell)
            return [v1.Command(impose=v1.Impose(configuration=configuration), cell=self._cell)]
        weights = np.asarray(action, dtype=np.float64)
        if weights.shape != self.action_shape:
            raise ValueError(f"give one weight for each of {len(self.user_ids)} users, not the shape {weights.shape}")
        return [
            v1.Command(set_weight=v1.SetWeight(id=user_id, weight=weight))
            for user_id, weight in zip(self.user_ids, weights.tolist())
            if user_id in self._present or len(self._present) == _MAX_USERS_IN_CSI
        ]
