import itertools

import numpy as np
import pytest

from simtwin import TwinClient, TwinEnv, channels, phases_rad, to_configuration, v1

TWO_CELLS = {
    "radio": {"antennas": 2},
    "metasurface": {"layers": 2, "atoms_x": 4, "atoms_y": 3},
    "cells": [{"id": "a"}, {"id": "b", "position": [40, 0], "metasurface": {"atoms_x": 5, "phase_bits": 3}}],
    "users": [{"id": "near-a", "position": [2, 0]}, {"id": "near-b", "position": [38, 0]}],
}


@pytest.fixture
def scenario(client: TwinClient) -> v1.Scenario:
    return client.create_twin(TWO_CELLS, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP)).scenario


def test_phases_are_imposed_on_and_scored_for_a_cell_with_its_own_stack(
    client: TwinClient, scenario: v1.Scenario
) -> None:
    wanted = np.random.default_rng(1).integers(8, size=(2, 3, 5)) * np.pi / 4
    configuration = to_configuration(wanted, scenario, cell="b")
    (optimized,) = client.step().frames
    assert phases_rad(optimized.configuration, scenario).shape == (2, 3, 4)
    score = client.evaluate(configuration, cell="b")
    (frame,) = client.step([v1.Command(cell="b", impose=v1.Impose(configuration=configuration))]).frames
    np.testing.assert_allclose(phases_rad(frame.cells[1].configuration, scenario, cell="b"), wanted)
    assert [user.id for user in score.users] == ["near-b"]
    assert score.sum_rate_bps_hz == pytest.approx(frame.cells[1].sum_rate_bps_hz, rel=0.1)
    assert score.sum_rate_bps_hz < optimized.cells[1].sum_rate_bps_hz
    with pytest.raises(ValueError, match="no cell 'c'; it has a, b"):
        to_configuration(wanted, scenario, cell="c")


def test_channels_are_those_of_one_cell(client: TwinClient, scenario: v1.Scenario) -> None:
    reply = client.step(include=[v1.FRAME_PART_CHANNELS], include_next_csi=True)
    assert channels(reply.frames[0], cell="a").shape == channels(reply.frames[0], ["near-a"]).shape == (1, 12)
    assert channels(reply.next_csi, cell="b").shape == (1, 15)
    with pytest.raises(ValueError, match="choose a cell"):
        channels(reply.frames[0])


def test_one_cell_is_calibrated(client: TwinClient, scenario: v1.Scenario) -> None:
    measured = client.measure_stack(v1.MeasureStackRequest(cell="b", configurations=20))
    client.calibrate(v1.CalibrateRequest(cell="b", measurements=measured.measurements))
    assert [cell.calibrated for cell in client.get_twin().settings.cells] == [False, True]


def test_a_subscriber_chooses_a_cell_and_gets_its_users_measurements(client: TwinClient, scenario: v1.Scenario) -> None:
    client.set_clock(v1.ClockState(mode=v1.CLOCK_MODE_UNPACED))
    (frame,) = itertools.islice(client.frames(v1.SubscribeRequest(cell_ids=["b"], every_nth_block=100)), 1, 2)
    assert [cell.id for cell in frame.cells] == ["b"]
    assert [(user.id, [each.cell for each in user.measurements]) for user in frame.users] == [("near-b", ["b", "a"])]


def test_the_environment_sets_the_phases_of_a_cell(client: TwinClient) -> None:
    with TwinEnv(client, TWO_CELLS, cell="b") as env:
        assert (env.user_ids, env.reset()[0].shape, env.action_shape) == (["near-b"], (1, 15), (2, 3, 5))
        (frame,) = env.step(np.zeros(env.action_shape))[4]["frames"]
    assert [cell.solver.outcome for cell in frame.cells] == [v1.SOLVE_OUTCOME_COMPLETE, v1.SOLVE_OUTCOME_IMPOSED]
    with pytest.raises(ValueError, match="no cell"):
        TwinEnv(client, TWO_CELLS, cell="c")
    assert client.list_twins() == []
