import numpy as np
import pytest

from simtwin import TwinClient, TwinEnv, channels, phases_rad, v1


def test_the_observation_is_the_channel_of_the_coming_block(client: TwinClient, small: v1.Scenario) -> None:
    small.channel.model = v1.CHANNEL_MODEL_BLOCK
    with TwinEnv(client, small) as env:
        env.reset()
        observation, *_ = env.step(None)
        (frame,) = client.step(include=[v1.FRAME_PART_CHANNELS]).frames
        assert observation.shape == env.observation_shape == (2, 12)
        np.testing.assert_allclose(observation, channels(frame, env.user_ids), rtol=1e-5)
    assert client.list_twins() == []


def test_the_optimizers_phases_earn_more_than_random_ones(client: TwinClient) -> None:
    with TwinEnv(client) as env:
        env.reset()
        _, optimized, _, _, info = env.step(None)
        env.reset(seed=env.scenario.seed)
        _, copied, _, _, copy_info = env.step(phases_rad(info["frames"][0].configuration, env.scenario))
        _, guessed, *_ = env.step(np.random.default_rng(0).uniform(0, 2 * np.pi, env.action_shape))
    assert copy_info["frames"][0].solver.outcome == v1.SOLVE_OUTCOME_IMPOSED
    assert copied == pytest.approx(optimized, rel=0.1)
    assert guessed < 0.7 * optimized


def test_a_seed_decides_its_episode_and_those_after_it(client: TwinClient, small: v1.Scenario) -> None:
    with TwinEnv(client, small) as env:
        first, second, first_again, second_again = (env.reset(seed=seed)[0] for seed in (5, None, 5, None))
    assert np.array_equal(first, first_again) and np.array_equal(second, second_again)
    assert not np.array_equal(first, second)


@pytest.mark.parametrize("max_steps, ending", [(2, (False, True)), (None, (True, False))])
def test_episodes_end(
    client: TwinClient, small: v1.Scenario, max_steps: int | None, ending: tuple[bool, bool]
) -> None:
    small.clock.duration_s = 0.005
    with TwinEnv(client, small, blocks_per_step=2, max_steps=max_steps) as env:
        for _ in range(2):
            env.reset()
            steps = [env.step(None) for _ in range(max_steps or 3)]
            assert [step[2:4] for step in steps] == [(False, False)] * (len(steps) - 1) + [ending]
            assert steps[-1][0].shape == env.observation_shape
            with pytest.raises(RuntimeError, match="reset"):
                env.step(None)


def test_weights_as_the_action_pass_over_a_user_who_left(client: TwinClient, small: v1.Scenario) -> None:
    small.events.add(at_s=0.001, command=v1.Command(remove_user=v1.RemoveUser(id="u0")))
    with TwinEnv(client, small, action="weights") as env:
        env.reset()
        assert [user.weight for user in env.step([2, 3])[4]["frames"][0].users] == [2, 3]
        env.step(None)
        observation, _, _, _, info = env.step([4, 5])
        assert [user.weight for user in info["frames"][0].users] == [5]
        assert not observation[0].any() and observation[1].all()
        with pytest.raises(ValueError, match="one weight for each of 2"):
            env.step([1])
