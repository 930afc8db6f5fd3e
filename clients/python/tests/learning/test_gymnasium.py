import math
import subprocess
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from servers import ROOT, Server
from test_cells import TWO_CELLS
from test_launch import is_running

from simtwin import TwinClient, channels, v1

BEAMFORMING, NETWORK = BOTH = "simtwin/Beamforming-v0", "simtwin/Network-v0"
QUICK: dict[str, dict[str, Any]] = {BEAMFORMING: {}, NETWORK: {"step_s": 0.05}}


@pytest.fixture
def make(server: Server, client: TwinClient) -> Iterator[Any]:
    yield lambda name, **options: gymnasium.make(name, server=server.url, **options)
    assert client.list_twins() == []


@pytest.mark.parametrize("name", BOTH)
def test_the_checker_passes_with_no_warning(name: str) -> None:
    with gymnasium.make(name, **QUICK[name]) as env, warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env.unwrapped)
    assert not is_running(env.unwrapped.client.pid)


@pytest.mark.parametrize("name", BOTH)
def test_observations_are_scaled_and_change_until_the_time_limit(make: Any, name: str) -> None:
    with make(name, max_episode_steps=12, **QUICK[name]) as env:
        env.reset(seed=1)
        steps = [env.step(np.zeros(env.action_space.shape)) for _ in range(12)]
        for action, cause in ((np.zeros(1), "shape"), (np.full(env.action_space.shape, np.nan), "finite")):
            with pytest.raises(ValueError, match=cause):
                env.step(action)
    observations = np.array([step[0] for step in steps])
    assert all(env.observation_space.contains(each) for each in observations)
    assert np.diff(observations, axis=0).any(axis=1).all() and 0.2 < observations.std() < 1
    assert [step[2:4] for step in steps] == [(False, False)] * 11 + [(False, True)]


@pytest.mark.parametrize("name, options, steps", [(BEAMFORMING, {}, 25), (NETWORK, {"step_s": 0.01}, 2)])
def test_the_scenarios_end_truncates(make: Any, name: str, options: dict[str, Any], steps: int) -> None:
    scenario = {"clock": {"duration_s": 0.025}, "user_line": {"traffic": {"slice": "all"}}}
    with make(name, scenario=scenario, **options) as env:
        for _ in range(2):
            env.reset()
            endings = [env.step(env.action_space.sample())[2:4] for _ in range(steps)]
            assert endings == [(False, False)] * (steps - 1) + [(False, True)]
            with pytest.raises(gymnasium.error.ResetNeeded):
                env.step(env.action_space.sample())


EVENTS = [
    {"at_s": 0.005, "command": {"set_power_budget": {"power_dbm": 3}}},
    {"at_s": 0.01, "command": {"remove_user": {"id": "u0"}}},
    {"at_s": 0.015, "command": {"add_user": {"id": "late"}}},
]


@pytest.mark.parametrize(
    "options",
    [
        {"scenario": "crowd"},
        {"scenario": "pilots"},
        {"scenario": {"metasurface": {"phase_bits": 0}}},
        {"scenario": {"user_line": {"count": 1}, "events": EVENTS}},
        {"scenario": TWO_CELLS, "cell": "b"},
        {"scenario": {"radio": {"subbands": 3}, "channel": {"model": "free_space"}}},
    ],
)
def test_the_optimizers_action_earns_the_optimizers_reward(make: Any, options: dict[str, Any]) -> None:
    with make(BEAMFORMING, **options) as env:
        env.reset(seed=3)
        copied = [env.step(env.unwrapped.optimizer_action()) for _ in range(30)]
        env.reset(seed=3)
        guessed = [env.step(env.action_space.sample())[1] for _ in range(30)]
    rewards = [step[1] for step in copied]
    assert rewards == pytest.approx([step[4]["optimizer_reward"] for step in copied], rel=1e-4)
    assert np.mean(guessed) < 0.8 * np.mean(rewards)


def test_the_observation_is_the_channel_on_which_the_action_is_scored(make: Any, client: TwinClient) -> None:
    with make(BEAMFORMING, scenario={"channel": {"model": "block"}}) as env:
        env.reset(seed=2)
        observation = env.step(env.action_space.sample())[0].reshape(4, 99)
        (frame,) = client.step(twin_id=env.unwrapped.twin_id, include=[v1.FRAME_PART_CHANNELS]).frames
    rows = channels(frame)[np.argsort([user.antenna for user in frame.users])]
    gains = np.mean(abs(rows) ** 2, axis=1)
    np.testing.assert_allclose(observation[:, :49] + 1j * observation[:, 49:98], rows / gains[:, None] ** 0.5, 1e-4)
    np.testing.assert_allclose(50 * observation[:, 98], 10 + 5 + 10 * np.log10(gains) + 104, atol=1e-3)


def test_shares_and_offsets_reach_the_twin_and_its_kpis(make: Any, client: TwinClient) -> None:
    with make(NETWORK) as env:
        network = env.unwrapped
        assert (network.slices, network.cells) == (["data", "video"], ["west", "north", "south"])
        env.reset(seed=1)
        _, starved, _, _, starved_info = env.step([1, -1, 0, 0, 0])
        env.reset(seed=1)
        _, balanced, _, _, info = [env.step([0, 9, -0.5, 0.5, 0.25]) for _ in range(2)][-1]
        settings = client.get_twin(network.twin_id).settings
    assert [each.share for each in settings.slices] == pytest.approx([1 / 3, 2 / 3])
    assert [cell.offset_db for cell in settings.cells] == [-5, 5, 2.5]
    assert balanced > starved + 0.1 and info["deadlines_missed"] < starved_info["deadlines_missed"]
    rates = [math.log10(1 + user.kpis.delivered_bits / 0.4e6) for user in network.window.users]
    assert balanced == pytest.approx(np.mean(rates) - 1 + network.window.kpis.deadlines_met)


def test_a_reward_of_your_own(make: Any) -> None:
    with make(NETWORK, scenario="slices", step_s=0.02, reward=lambda window: window.first_block) as env:
        env.reset()
        assert [env.step([0, 0])[1] for _ in range(2)] == [20, 40]


@pytest.mark.parametrize(
    "name, options, cause",
    [
        (BEAMFORMING, {"scenario": {"optimizer": {"method": "zero_forcing"}}}, "no stack"),
        (BEAMFORMING, {"cell": "west"}, "no cell 'west'"),
        (NETWORK, {"scenario": "walkers"}, "nothing to set"),
        (NETWORK, {"scenario": TWO_CELLS}, "give its users `traffic`"),
        (NETWORK, {"step_s": 8}, "within one step"),
        (NETWORK, {"step_s": 1000}, "at most 10000 blocks"),
    ],
)
def test_what_cannot_work_is_refused(make: Any, name: str, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        make(name, **options)


@pytest.mark.parametrize("mode, context", [("sync", None), ("async", "fork"), ("async", "spawn")])
@pytest.mark.parametrize("name", BOTH)
def test_a_vector_gives_what_single_environments_do(make: Any, name: str, mode: str, context: str | None) -> None:
    # In a process of its own, as this one has used gRPC and so cannot fork.
    script = f"""if True:
        import gymnasium, numpy, simtwin
        envs = gymnasium.make_vec({name!r}, 2, {mode!r}, {context and {"context": context}}, max_episode_steps=2,
                                  **{QUICK[name]})
        envs.reset(seed=5)
        steps = [envs.step(numpy.zeros(envs.action_space.shape)) for _ in range(4)]
        envs.close()
        assert [step[3].all() for step in steps] == [False, True, False, False] and steps[3][1].all()
        print(*steps[0][1])
    """
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT / "clients/python")
    with make(name, **QUICK[name]) as env:
        for seed, reward in zip((5, 6), printed.split(), strict=True):
            env.reset(seed=seed)
            assert env.step(np.zeros(env.action_space.shape))[1] == float(reward)
