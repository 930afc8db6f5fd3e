"""Compares examples/balance_load.py with plain A3 on the scenario hotspot, in lockstep, on the same seeds."""

import numpy as np
import pandas
from balance_load import Balancer

import simtwin
from simtwin import v1

SEEDS = range(1, 11)


def measure(client: simtwin.TwinClient, twin: v1.TwinInfo, is_balanced: bool) -> dict[str, float]:
    """Over the whole run of a twin that is at its start. Throughput is that of the users who download."""
    balancer, step = Balancer(twin), v1.StepResponse()
    frames: list[v1.Frame] = []
    while not step.finished:
        commands = balancer.decide(frames[-1]) if is_balanced and frames else []
        step = client.step(commands, blocks=balancer.period_blocks, include=[v1.FRAME_PART_MEASUREMENTS])
        frames += step.frames
    users = simtwin.to_dataframe(frames, "users")
    mbps = users[users["slice"] == "data"].groupby("id").throughput_bps.mean() / 1e6
    handovers = simtwin.to_dataframe(frames, "handovers")
    return {
        "p5_mbps": np.percentile(mbps, 5),
        "median_mbps": mbps.median(),
        "mean_mbps": mbps.mean(),
        "video_in_time": users.deadlines_met.sum() / (users.deadlines_met + users.deadlines_missed).sum(),
        "handovers": len(handovers),
        "ping_pongs": handovers.ping_pong.sum(),
        "most_users": max(cell.user_count for cell in frames[-1].cells),
    }


def compare(scenario: v1.Scenario) -> str:
    with simtwin.launch(scenario, clock="lockstep") as client:
        plain, balanced = (
            pandas.DataFrame([measure(client, client.reset(seed=seed), is_balanced) for seed in SEEDS])
            for is_balanced in (False, True)
        )
    gain = balanced - plain
    columns = {"A3": plain.mean(), "balanced": balanced.mean(), "standard error of the difference": gain.sem()}
    return str(pandas.DataFrame(columns | {"seeds with more": (gain > 0).sum()}).round(2).to_string())


def main() -> None:
    with simtwin.launch() as client:
        scenario = client.load_scenario("hotspot").scenario
    print("A carrier for each cell", compare(scenario), sep="\n", flush=True)
    for cell in scenario.cells:
        cell.ClearField("radio")
    print("One carrier", compare(scenario), sep="\n")


if __name__ == "__main__":
    main()
