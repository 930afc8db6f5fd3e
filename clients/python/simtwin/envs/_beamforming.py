from collections import deque
from typing import NamedTuple

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import NDArray

from .. import v1
from .._arrays import cell_settings, phases_rad, stack_shape
from .._scenario_files import ScenarioLike
from ._base import Info, LockstepEnv, Observation, to_shares

# The optimizer's twin runs ahead in batches, which start small for the sake of short episodes.
_FIRST_BATCH_BLOCKS = 8
_MAX_BATCH_BLOCKS = 64
_MAX_BATCH_BYTES = 2**22
_SNR_UNIT_DB = 50


class _Block(NamedTuple):
    """What the optimizer was given in a block, and what it made of it."""

    observation: Observation
    users: list[v1.UserFrame]
    budget_w: float
    result: v1.Frame | v1.CellFrame


class BeamformingEnv(LockstepEnv):
    """The agent replaces the optimizer for one cell: it sets every phase and power, a block at a time.

    A second twin with the same seed runs the optimizer. Its scheduler says who is on which antenna, and the agent sees
    the channel estimates that it saw.

    Observation: for each antenna, the real and then the imaginary parts of its user's row h^H, scaled to a mean power
        of 1, and then the row's SNR at one atom with the whole budget, in units of 50 dB. Zeros with no user.
        With subbands, the row holds each in turn.
    Action: each atom's phase in units of pi, by layer, y and x; then each antenna's power, from none (-1) to the whole
        budget (1), scaled down together if they exceed it.
    Reward: the cell's sum rate in bit/s/Hz. `info["optimizer_reward"]` is the optimizer's in the same block.
    """

    def __init__(
        self,
        scenario: ScenarioLike = "walkers",
        *,
        cell: str = "",
        server: str | None = None,
        token: str | None = None,
        render_mode: str | None = None,
    ) -> None:
        """cell: the agent's, by default the first. server: a gRPC address; by default a private server."""
        super().__init__(scenario, server, token, render_mode)
        with self._closing_on_error():
            self._radio, stack = cell_settings(self.scenario, cell)
            own = next((each for each in self.scenario.cells if cell in ("", each.id)), v1.CellSettings())
            if (own.optimizer.method or self.scenario.optimizer.method) == v1.METHOD_ZERO_FORCING:
                raise ValueError("optimizer.method is zero_forcing, which has no stack to set: choose another")
            self._optimizer_id = self._create_twin(fork_of=self.twin_id).id
        self._cell = own.id
        self._noise_dbm = self._radio.noise_dbm
        if own.radio.HasField("bandwidth_mhz") and not own.radio.HasField("noise_dbm"):
            self._noise_dbm += 10 * np.log10(own.radio.bandwidth_mhz / self.scenario.radio.bandwidth_mhz)
        self._levels = 2**stack.phase_bits
        self._row_size = max(self._radio.subbands, 1) * stack.atoms_x * stack.atoms_y
        self._phases = int(np.prod(stack_shape(stack)))
        self._blocks: deque[_Block] = deque()
        high = np.array(([np.sqrt(self._row_size)] * 2 * self._row_size + [4]) * self._radio.antennas, np.float32)
        self.observation_space = Box(-high, high, dtype=np.float32)
        self.action_space = Box(-1, 1, (self._phases + self._radio.antennas,), np.float32)
        self._high = high
        self.frame = v1.Frame()
        """The result of the last step."""

    def optimizer_action(self) -> NDArray[np.float32]:
        """What Twin's optimizer does with the present observation: a policy to compare with, or to imitate."""
        if not self._is_running:
            raise RuntimeError("no episode is running: call reset()")
        block = self._blocks[0]
        action = np.full(self.action_space.shape, -1, dtype=np.float32)
        if block.users:
            phases = phases_rad(block.result.configuration, self.scenario, cell=self._cell)
            action[: self._phases] = (phases.ravel() / np.pi + 1) % 2 - 1
        for user in block.users:
            action[self._phases + user.antenna] = min(2 * user.power_w / block.budget_w - 1, 1)
        return action

    def _begin(self, twin: v1.TwinInfo) -> Observation:
        self.client.reset(twin_id=self._optimizer_id, seed=twin.settings.seed)
        self._power_dbm = self._radio.power_dbm
        self._batch_blocks = _FIRST_BATCH_BLOCKS
        self._blocks.clear()
        self._run_optimizer()
        return self._blocks[0].observation

    def _advance(self, action: NDArray[np.float64]) -> tuple[Observation, float, bool, Info]:
        block = self._blocks[0]
        command = v1.Command(cell=self._cell)
        configuration, phases = command.impose.configuration, action[: self._phases]
        if self._levels == 1:
            configuration.phases_rad.extend((phases % 2 * np.pi).tolist())
        else:
            configuration.phase_indices.extend((np.rint(phases * self._levels / 2).astype(int) % self._levels).tolist())
        shares = to_shares(action[self._phases:])
        for user in block.users:
            command.impose.powers.add(id=user.id, antenna=user.antenna, power_w=shares[user.antenna] * block.budget_w)
        # With nobody to serve, the last block's users must not keep their powers.
        release = () if block.users else (v1.Command(cell=self._cell, release=v1.Release(powers=True)),)
        reply = self.client.step((command, *release), twin_id=self.twin_id)
        self.frame = reply.frames[0]
        self._blocks.popleft()
        if not self._blocks and not reply.finished:
            self._run_optimizer()
        # No channel follows the scenario's last, which is then the best guess of the next.
        observation = self._blocks[0].observation if self._blocks else block.observation.copy()
        reward = self._own_part(self.frame).sum_rate_bps_hz if block.users else 0.0
        return observation, reward, reply.finished, {"optimizer_reward": block.result.sum_rate_bps_hz}

    def _run_optimizer(self) -> None:
        parts = (v1.FRAME_PART_CHANNELS, v1.FRAME_PART_COMMANDS)
        frames = self.client.step(twin_id=self._optimizer_id, blocks=self._batch_blocks, include=parts).frames
        fitting = max(_MAX_BATCH_BYTES // frames[-1].ByteSize(), 1)
        self._batch_blocks = min(2 * self._batch_blocks, _MAX_BATCH_BLOCKS, fitting)
        rows = np.zeros((len(frames), self._radio.antennas, 2 * self._row_size + 1))
        scheduled, budgets_dbm = [], []
        for frame, own_rows in zip(frames, rows):
            users = [user for user in frame.users if user.HasField("antenna") and user.cell == self._cell]
            for user in users:
                own_rows[user.antenna, : self._row_size] = user.believed_channel.real
                own_rows[user.antenna, self._row_size: -1] = user.believed_channel.imag
            scheduled.append(users)
            budgets_dbm.append(self._follow_budget(frame))
        observations = self._scale(rows, np.array(budgets_dbm))
        for frame, observation, users, dbm in zip(frames, observations, scheduled, budgets_dbm):
            self._blocks.append(_Block(observation, users, 10 ** (dbm / 10 - 3), self._own_part(frame)))

    def _follow_budget(self, frame: v1.Frame) -> float:
        for applied in frame.commands:
            for command in () if applied.error else applied.commands:
                if command.HasField("set_power_budget") and command.cell in ("", self._cell):
                    self._power_dbm = command.set_power_budget.power_dbm
        return self._power_dbm

    def _scale(self, rows: NDArray[np.float64], budgets_dbm: NDArray[np.float64]) -> Observation:
        """Takes [blocks, antennas, values], whose last value is still to be filled in."""
        gains = np.einsum("bav,bav->ba", rows, rows) / self._row_size
        has_user = gains > 0
        gains[~has_user] = 1
        rows /= np.sqrt(gains)[..., None]
        offsets_db = budgets_dbm + self._radio.antenna_gain_dbi + self._radio.user_gain_dbi - self._noise_dbm
        rows[..., -1] = has_user * (10 * np.log10(gains) + offsets_db[:, None]) / _SNR_UNIT_DB
        scaled: Observation = rows.reshape(len(rows), -1).astype(np.float32).clip(-self._high, self._high)
        return scaled

    def _own_part(self, frame: v1.Frame) -> v1.Frame | v1.CellFrame:
        return next((cell for cell in frame.cells if cell.id == self._cell), v1.CellFrame()) if self._cell else frame
