import math
from collections.abc import Callable

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from .. import v1
from .._run import Windows
from .._scenario_files import ScenarioLike
from ._base import Info, LockstepEnv, Observation, to_shares


def default_reward(window: v1.WindowStatistics) -> float:
    """The mean over users of log10(1 + delivered Mbit/s), less the share of deadlines that were missed."""
    rates = [math.log10(1 + user.kpis.delivered_bps / 1e6) for user in window.users]
    return sum(rates) / max(len(rates), 1) - _missed(window.kpis)


class NetworkEnv(LockstepEnv):
    """The agent is a network controller: it sets slices' shares and cells' offsets, and sees and earns by KPIs.

    Observation, each from 0 to 1. For each of `slices`: its share as set, the share of the power that it got, its
        rate, the share of its deadlines that were missed, and its mean delay. For each of `cells`: its offset, its
        share of the users, its rate, and the share of its deadlines that were missed.
    Action: each slice's share, from none (-1) to all (1), scaled down together if they exceed 1; then each cell's
        offset in units of `max_offset_db`.
    Reward: `reward` of the step's window of statistics.
    """

    def __init__(
        self,
        scenario: ScenarioLike = "hotspot",
        *,
        step_s: float = 0.4,
        max_offset_db: float = 10,
        reward: Callable[[v1.WindowStatistics], float] = default_reward,
        server: str | None = None,
        token: str | None = None,
        render_mode: str | None = None,
    ) -> None:
        """step_s: to the nearest block. server: a gRPC address; by default a private server."""
        if not (0 < step_s < math.inf and 0 < max_offset_db <= 100):
            raise ValueError("step_s is positive, and max_offset_db is above 0 and at most 100")
        super().__init__(scenario, server, token, render_mode)
        with self._closing_on_error():
            settings = self.client.get_twin(self.twin_id).settings
            self.slices = [each.name for each in settings.slices]
            self.cells = [each.id for each in settings.cells] if len(settings.cells) > 1 else []
            self._step_blocks = max(round(1000 * step_s / self.scenario.clock.block_ms), 1)
            self._check(settings)
        self._max_offset_db = max_offset_db
        self._reward = reward
        self._windows: Windows | None = None
        self._initial_shares = [each.share for each in settings.slices]
        self._initial_offsets_db = [each.offset_db for each in settings.cells][: len(self.cells)]
        self.observation_space = Box(0, 1, (5 * len(self.slices) + 4 * len(self.cells),), np.float32)
        self.action_space = Box(-1, 1, (len(self.slices) + len(self.cells),), np.float32)
        self.window = v1.WindowStatistics()
        """The statistics of the last step."""

    def close(self) -> None:
        if windows := getattr(self, "_windows", None):
            windows.close()
        super().close()

    def _check(self, settings: v1.LiveSettings) -> None:
        clock, limit = self.scenario.clock, self.client.get_server().limits.blocks_per_step
        if not self.slices and not self.cells:
            raise ValueError("the scenario has nothing to set: give its traffic a `slice`, or give it several `cells`")
        if not settings.carries_traffic:
            raise ValueError("the scenario has no KPIs of data: give its users `traffic`, such as {full_buffer: {}}")
        if self._step_blocks > limit:
            raise ValueError(f"step_s is at most {limit} blocks, which is {limit * clock.block_ms / 1000:g} s")
        if clock.duration_s and round(1000 * clock.duration_s / clock.block_ms, 6) <= self._step_blocks:
            raise ValueError(f"the scenario ends after {clock.duration_s:g} s, within one step: lower step_s")

    def _begin(self, twin: v1.TwinInfo) -> Observation:
        """KPIs need a past, so one step's time runs as the scenario has it."""
        if self._windows:
            self._windows.close()
        self._windows = Windows(self.client, twin, self._step_blocks)
        self._run([])
        return self._observe(self._initial_shares, self._initial_offsets_db)

    def _advance(self, action: NDArray[np.float64]) -> tuple[Observation, float, bool, Info]:
        shares = to_shares(action[: len(self.slices)])
        offsets_db = (action[len(self.slices):] * self._max_offset_db).tolist()
        # Shares may at no point add up to more than 1, so all are taken back first.
        slices = [v1.Slice(name=name) for name in self.slices]
        slices += [v1.Slice(name=name, share=share) for name, share in zip(self.slices, shares)]
        commands = [v1.Command(set_slice=each) for each in slices]
        commands += [v1.Command(cell=c, set_cell=v1.SetCell(offset_db=db)) for c, db in zip(self.cells, offsets_db)]
        has_ended = self._run(commands)
        kpis = self.window.kpis
        info = {"delivered_bps": kpis.delivered_bps, "deadlines_missed": _missed(kpis), "handovers": kpis.handovers}
        return self._observe(shares, offsets_db), float(self._reward(self.window)), has_ended, info

    def _run(self, commands: list[v1.Command]) -> bool:
        assert self._windows
        reply = self.client.step(commands, twin_id=self.twin_id, blocks=self._step_blocks)
        *_, self.window = self._windows.until(reply)
        return reply.finished

    def _observe(self, shares: list[float], offsets_db: list[float]) -> Observation:
        slices = {each.name: each.kpis for each in self.window.slices}
        cells = {each.id: each for each in self.window.cells}
        users = max(sum(each.mean_users for each in cells.values()), 1)
        values: list[float] = []
        for name, share in zip(self.slices, shares):
            kpis = slices.get(name, v1.Kpis())
            values += [share, kpis.power_share, _rate(kpis), _missed(kpis), math.log10(1 + kpis.delay_mean_ms) / 4]
        for name, offset_db in zip(self.cells, offsets_db):
            cell = cells.get(name, v1.CellStatistics())
            offset = (offset_db / self._max_offset_db + 1) / 2
            values += [offset, cell.mean_users / users, _rate(cell.kpis), _missed(cell.kpis)]
        return np.array(values, dtype=np.float32).clip(0, 1)


def _rate(kpis: v1.Kpis) -> float:
    """On a logarithmic scale, with 1 at 100 Gbit/s."""
    return math.log10(1 + kpis.delivered_bps / 1e6) / 5


def _missed(kpis: v1.Kpis) -> float:
    return 1 - kpis.deadlines_met if kpis.HasField("deadlines_met") else 0.0
