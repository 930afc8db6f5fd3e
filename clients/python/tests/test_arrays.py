from pathlib import Path

import numpy as np
import pytest

from simtwin import TwinClient, TwinEnv, channels, phases_rad, to_configuration, to_dataframe, to_vector, v1

PAUSED = v1.ClockState(paused=True)


def test_phases_are_laid_out_by_layer_y_and_x(twin: v1.TwinInfo) -> None:
    phases = np.zeros((2, 3, 4))
    phases[1, 2, 1] = -np.pi / 2 + 0.3
    indices = list(to_configuration(phases, twin.scenario).phase_indices)
    assert indices[1 * 12 + 2 * 4 + 1] == sum(indices) == 3


@pytest.mark.parametrize("bits", [0, 1, 3, 8])
def test_imposed_phases_come_back_to_within_half_a_level(client: TwinClient, small: v1.Scenario, bits: int) -> None:
    small.metasurface.phase_bits = bits
    scenario = client.create_twin(small, clock=PAUSED).scenario
    wanted = np.random.default_rng(bits).uniform(-20, 20, (2, 3, 4))
    (frame,) = client.step([v1.Command(impose=v1.Impose(configuration=to_configuration(wanted, scenario)))]).frames
    error = np.angle(np.exp(1j * (phases_rad(frame.configuration, scenario) - wanted)))
    assert np.abs(error).max() <= (np.pi / 2**bits if bits else 1e-5)


def test_phases_that_do_not_fit_are_refused(twin: v1.TwinInfo) -> None:
    fitting = np.zeros((2, 3, 4))
    for phases, message in ((np.zeros((2, 4, 3)), "shape"), (fitting * np.nan, "finite"), (fitting * 1j, "real")):
        with pytest.raises(ValueError, match=message):
            to_configuration(phases, twin.scenario)
    with pytest.raises(ValueError, match="defaults"):
        to_configuration(fitting, v1.Scenario())


def test_the_channels_of_a_numpy_file_come_back(client: TwinClient, tmp_path: Path) -> None:
    rows = 1e-5 * np.random.default_rng(1).normal(size=(2, 4, 49, 2)) @ np.array([1, 1j])
    np.save(tmp_path / "h.npy", rows)
    (tmp_path / "cell.yaml").write_text("channel: {file: h.npy}")
    client.create_twin(client.load_scenario(tmp_path / "cell.yaml").scenario, clock=PAUSED)
    reply = client.step(include=[v1.FRAME_PART_CHANNELS], include_next_csi=True)
    np.testing.assert_allclose(channels(reply.frames[0]), rows[0], rtol=1e-5)
    np.testing.assert_allclose(channels(reply.next_csi, ["u2", "nobody"]), [rows[1, 2], np.zeros(49)], rtol=1e-5)


def test_a_supplied_channel_is_the_one_used(client: TwinClient, twin: v1.TwinInfo) -> None:
    row = 1e-5 * np.exp(1j * np.arange(12))
    supply = v1.Command(supply_channel=v1.SupplyChannel(id="u1", channel=to_vector(row)))
    (frame,) = client.step([supply], include=[v1.FRAME_PART_CHANNELS]).frames
    np.testing.assert_allclose(channels(frame, believed=True)[1], row, rtol=1e-5)
    with pytest.raises(ValueError, match="FRAME_PART_CHANNELS"):
        channels(client.step().frames[0])


def test_subbands_come_in_turn(client: TwinClient, small: v1.Scenario) -> None:
    small.radio.subbands, small.channel.model = 3, v1.CHANNEL_MODEL_FREE_SPACE
    with TwinEnv(client, small) as env:
        assert env.reset()[0].shape == env.observation_shape == (2, 3 * 12)
        users = to_dataframe(env.step(None)[4]["frames"], "users").dropna(subset="sinr_db")
    rates = np.log2(1 + 10 ** (np.stack(users.subband_sinr_db) / 10))
    assert rates.shape[1] == 3
    np.testing.assert_allclose(rates.mean(axis=1), users.rate_bps_hz, rtol=1e-4)
