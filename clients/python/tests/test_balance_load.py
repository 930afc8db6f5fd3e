import pytest
from balance_load import follow
from load_balancing import measure

from simtwin import TwinClient, v1


def test_the_controller_beats_plain_a3(client: TwinClient) -> None:
    scenario = client.load_scenario("hotspot").scenario
    scenario.clock.duration_s = 4
    client.create_twin(scenario, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
    plain, balanced = (measure(client, client.reset(), is_balanced) for is_balanced in (False, True))
    assert balanced["p5_mbps"] > 1.1 * plain["p5_mbps"] and balanced["median_mbps"] > 1.2 * plain["median_mbps"]
    assert balanced["mean_mbps"] > 0.9 * plain["mean_mbps"]  # Its gain shows only over several seeds.
    assert plain["most_users"] > 24 and balanced["most_users"] < 18 and balanced["ping_pongs"] < 3


def test_it_follows_a_twin_to_its_end(client: TwinClient, capsys: pytest.CaptureFixture[str]) -> None:
    scenario = client.load_scenario("hotspot").scenario
    scenario.clock.duration_s = 1
    clock = v1.ClockState(mode=v1.CLOCK_MODE_UNPACED)
    follow(client, client.create_twin(scenario, clock=clock, wait_for_subscriber=True).id)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 3 and float(lines[-1].partition("west")[2].split()[2]) < -2


def test_it_refuses_a_single_cell(client: TwinClient, twin: v1.TwinInfo) -> None:
    with pytest.raises(SystemExit, match="one cell"):
        follow(client, twin.id)
