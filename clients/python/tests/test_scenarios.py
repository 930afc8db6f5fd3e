from pathlib import Path

import numpy as np
import pytest
from servers import ROOT

from simtwin import ScenarioError, ScenarioLike, ScenarioWarning, TwinClient, TwinEnv, v1

PAUSED = v1.ClockState(paused=True)


def test_every_form_gives_the_same_twin(client: TwinClient, tmp_path: Path) -> None:
    path = tmp_path / "cell.yaml"
    path.write_text("{seed: 7, channel: {model: block}, users: [{id: é, position: [1, 2.5]}]}", encoding="utf-8")
    message = v1.Scenario(
        seed=7,
        channel=v1.ChannelSettings(model=v1.CHANNEL_MODEL_BLOCK),
        users=[v1.User(id="é", position=v1.Position(x_m=1, y_m=2.5))],
    )
    keys = {"seed": np.int64(7), "channel": message.channel, "users": [{"id": "é", "position": np.array([1, 2.5])}]}
    expected = client.create_twin(message, clock=PAUSED).scenario
    forms: list[ScenarioLike] = [path, str(path), keys, message, client.load_scenario(path)]
    for form in forms:
        assert client.load_scenario(form).scenario == expected
        with TwinEnv(client, form) as env:
            assert env.scenario == expected


def test_a_shipped_name_is_that_file_with_the_files_that_it_names(client: TwinClient) -> None:
    for name in ("street", "calibration"):
        assert client.load_scenario(name).scenario == client.load_scenario(ROOT / f"scenarios/{name}.yaml").scenario
    with pytest.raises(FileNotFoundError, match="did you mean 'slices'"):
        client.create_twin("slics")
    both = client.check_scenario(v1.CheckScenarioRequest(example="paper", content=b"seed: 2"))
    assert [problem.field for problem in both.problems] == ["example"]


def test_files_are_found_in_the_working_directory(
    client: TwinClient, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("paper").write_text("seed: 9")
    Path("slices").mkdir()
    np.save("h.npy", np.full((3, 2, 49), 1e-5 + 0j))
    assert client.load_scenario("paper").scenario.seed == 9
    assert client.load_scenario("slices").scenario.link.model == v1.LINK_MODEL_NR
    assert client.create_twin({"channel": {"file": Path("h.npy")}}, clock=PAUSED).user_count == 2


def test_a_preset_applies_to_every_form(client: TwinClient) -> None:
    forms: list[ScenarioLike] = [{}, v1.Scenario(), "crowd"]
    for form in forms:
        assert client.load_scenario(form, preset=v1.PRESET_INDOOR).scenario.radio.power_dbm == 24
    assert client.create_twin(preset=v1.PRESET_INDOOR, clock=PAUSED).scenario.radio.power_dbm == 24


def test_a_dict_is_refused_and_warned_of_by_key(client: TwinClient) -> None:
    with pytest.raises(ScenarioError, match="^INVALID_ARGUMENT: radio.power_dbm: "):
        client.create_twin({"radio": {"power_dbm": float("nan")}})
    with pytest.raises(TypeError, match="no complex"):
        client.create_twin({"seed": 1j})
    with pytest.warns(ScenarioWarning, match="out of reach"):
        client.create_twin({"radio": {"power_dbm": -60}}, clock=PAUSED)
