"""Steps a second of each environment, and the processor time that Python and the server spend on one. Linux only."""

import os
import time
from pathlib import Path

import gymnasium

import simtwin  # noqa: F401 (it registers the environments)

WARM_UP_S, TIMED_S = 8, 8


def processor_s(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def play(env: "gymnasium.Env", duration_s: float) -> int:
    """Resets count toward the time, and drawing the actions does not."""
    actions = [env.action_space.sample() for _ in range(100)]
    steps, end_s = 0, time.monotonic() + duration_s
    while time.monotonic() < end_s:
        env.reset()
        truncated = False
        while not truncated:
            truncated = env.step(actions[steps % len(actions)])[3]
            steps += 1
    return steps


def main() -> None:
    for name in ("simtwin/Beamforming-v0", "simtwin/Network-v0"):
        with gymnasium.make(name) as env:
            server_pid = env.unwrapped.client.pid
            play(env, WARM_UP_S)
            before = time.monotonic(), time.process_time(), processor_s(server_pid)
            steps = play(env, TIMED_S)
            after = time.monotonic(), time.process_time(), processor_s(server_pid)
        wall_us, python_us, server_us = (1e6 * (end - start) / steps for start, end in zip(before, after))
        print(
            f"{name}: {1e6 / wall_us:.0f} steps/s; Python {python_us:.0f} µs, server {server_us:.0f} µs, "
            f"ratio {python_us / server_us:.2f}"
        )


if __name__ == "__main__":
    main()
