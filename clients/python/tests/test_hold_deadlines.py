import os
import subprocess
import sys
from contextlib import closing
from itertools import islice

from hold_deadlines import WINDOW_BLOCKS, hold_deadlines
from servers import ROOT, Server
from stepping import SteppingClient

from simtwin import TwinClient, v1

SCENARIO = ROOT / "scenarios/slices.yaml"


def in_time_while_blocked(frames: list[v1.Frame]) -> float:
    users = [user for frame in frames[200:1400] for user in frame.users]
    met, missed = sum(user.deadlines_met for user in users), sum(user.deadlines_missed for user in users)
    return float(met / (met + missed))


def test_the_controller_holds_deadlines_that_are_missed_without_it(server: Server, client: TwinClient) -> None:
    scenario = client.load_scenario(SCENARIO).scenario
    for event in scenario.events:  # Sooner and shorter, to save blocks.
        event.at_s, event.command.set_blockage.duration_s = 0.2, 1.2
    client.create_twin(scenario, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
    alone = client.run(blocks=1400).frames
    client.reset()
    with closing(SteppingClient(server.url)) as stepping:
        shares = [share for _, share, _ in islice(hold_deadlines(stepping, "", "video", 7), 2600 // WINDOW_BLOCKS)]

    assert in_time_while_blocked(alone) < 0.5
    assert in_time_while_blocked(stepping.stepped) > 0.95
    assert max(shares) > 0.8 and min(shares[-20:]) < 0.5


def test_the_script_follows_a_twin_to_its_end(server: Server, client: TwinClient) -> None:
    scenario = client.load_scenario(SCENARIO).scenario
    scenario.clock.duration_s = 0.1
    client.create_twin(scenario, clock=v1.ClockState(mode=v1.CLOCK_MODE_UNPACED), wait_for_subscriber=True)

    def script(*words: str) -> subprocess.CompletedProcess[str]:
        path = ROOT / "clients/python/examples/hold_deadlines.py"
        environment = os.environ | {"PYTHONPATH": str(path.parents[1])}
        command = [sys.executable, str(path), "--server", server.url, *words]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert "no slice 'audio'" in script("--slice", "audio").stderr
    done = script("--max-delay-ms", "0")
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 5), done.stderr


def test_a_trigger_reaches_the_caller(client: TwinClient, small: v1.Scenario) -> None:
    small.user_line.traffic.constant.rate_mbps = 20
    small.clock.duration_s = 0.03
    client.create_twin(small, clock=v1.ClockState(mode=v1.CLOCK_MODE_UNPACED), wait_for_subscriber=True)
    trigger = v1.Trigger(kpi="arrived_bits", above=0, for_s=0.02)
    request = v1.SubscribeRequest(omit_frames=True, window=v1.WindowOptions(blocks=10), triggers=[trigger])

    assert [m.trigger.time_s for m in client.subscribe(request) if m.HasField("trigger")] == [0.02]
