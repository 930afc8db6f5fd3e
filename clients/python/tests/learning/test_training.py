import re

import gymnasium
import pytest
from stable_baselines3.common.env_checker import check_env
from stable_baselines3.common.env_util import make_vec_env
from test_manual import examples, run_example
from train_network import main


@pytest.mark.parametrize("name", ["simtwin/Beamforming-v0", "simtwin/Network-v0"])
def test_stable_baselines_takes_the_environment(name: str) -> None:
    with gymnasium.make(name, scenario="slices") as env:
        check_env(env.unwrapped)
        envs = make_vec_env(name, 2, env_kwargs={"scenario": "slices"})
        assert envs.reset().shape == (2, *env.observation_space.shape)
        envs.close()


def test_the_example_trains_and_scores(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setattr("sys.argv", "train_network.py --steps 16 --episodes 2".split())
    main()
    scores = dict(re.findall(r"(\w+) +mean reward (\S+)", capsys.readouterr().out))
    assert list(scores) == ["random", "fixed", "PPO"] and all(0.3 < float(score) < 2 for score in scores.values())


def test_the_manuals_first_example() -> None:
    first = examples("docs/python.md")[0]
    assert len(first.splitlines()) <= 10
    mine, optimizers = map(float, run_example(first).split())
    assert 0 < mine < 5 and optimizers > 15


@pytest.mark.parametrize("page", ["docs/python.md", "clients/python/README.md"])
def test_every_example_with_a_server_of_its_own_runs(page: str) -> None:
    found = [code for code in examples(page) if "50051" not in code]
    assert found and all(run_example(code) for code in found)
