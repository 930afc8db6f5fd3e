import os
import subprocess
import sys
from contextlib import closing
from itertools import islice

import numpy as np
import pytest
from hold_rate import hold_rate
from servers import ROOT, Server
from stepping import SteppingClient

from simtwin import TwinClient, v1

WINDOW = 25


def far_rate(frames: list[v1.Frame]) -> float:
    return float(np.mean([frame.users[3].rate_bps_hz for frame in frames]))


@pytest.mark.parametrize("target", [2.0, 3.5])
def test_the_far_user_is_held_at_its_target(server: Server, client: TwinClient, target: float) -> None:
    scenario = v1.Scenario(channel=v1.ChannelSettings(model=v1.CHANNEL_MODEL_BLOCK))
    client.create_twin(scenario, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
    left_alone = far_rate(list(client.step(blocks=2 * WINDOW).frames))

    with closing(SteppingClient(server.url)) as stepping:
        assert len(list(islice(hold_rate(stepping, "", "u3", target, WINDOW), 50))) == 50

    assert left_alone < target - 1
    assert far_rate(stepping.stepped[25 * WINDOW:]) == pytest.approx(target, rel=0.1)


def test_the_script_steers_a_running_twin(server: Server, client: TwinClient, small: v1.Scenario) -> None:
    client.create_twin(small, clock=v1.ClockState(speed=0.1))

    def run(user: str) -> subprocess.CompletedProcess[str]:
        script = ROOT / "clients/python/examples/hold_rate.py"
        command = [sys.executable, str(script), user, "30", "--server", server.url, "--window", "5", "--windows", "3"]
        environment = os.environ | {"PYTHONPATH": str(script.parents[1])}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert len(run("u1").stdout.splitlines()) == 3
    assert "no user 'nobody'" in run("nobody").stderr
    client.set_clock(v1.ClockState(paused=True))
    assert client.step().frames[0].users[1].weight > 1
