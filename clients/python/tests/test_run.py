import random
import subprocess
from pathlib import Path

import numpy as np
import pytest
from servers import TWIN, Server

from simtwin import TwinClient, TwinError, v1


def test_runs_of_any_length_have_their_frames_and_their_whole_windows(client: TwinClient, small: v1.Scenario) -> None:
    small.clock.duration_s = 0.203
    client.create_twin(small, clock=v1.ClockState(paused=True))
    draw, start = random.Random(1), 0
    while start < 203:
        blocks, length = draw.randint(1, 40), draw.randint(1, 12)
        run = client.run(blocks=blocks, window_blocks=length)
        end = min(start + blocks, 203)
        assert [frame.block for frame in run.frames] == list(range(start, end))
        firsts = [first for first in range(start, end) if first % length == 0 and (first + length <= end or end == 203)]
        assert [window.first_block for window in run.windows] == firsts
        for window in run.windows:
            rates = [frame.sum_rate_bps_hz for frame in run.frames[window.first_block - start:][:length]]
            assert window.sum_rate_bps_hz.mean == pytest.approx(np.mean(rates))
        start = end
    client.reset()
    assert len(client.run(duration_s=0.007).frames) == 7
    assert client.run().frames[-1].block == 202
    with pytest.raises(TwinError, match="has ended"):
        client.run()


def test_a_run_that_cannot_work_is_refused(client: TwinClient, twin: v1.TwinInfo) -> None:
    with pytest.raises(ValueError, match="no end"):
        client.run()
    with pytest.raises(ValueError, match="not both"):
        client.run(blocks=1, duration_s=1)
    with pytest.raises(ValueError, match="positive"):
        client.run(duration_s=float("nan"))
    assert client.get_twin().next_block == 0
    client.set_clock(v1.ClockState(mode=v1.CLOCK_MODE_UNPACED))
    with pytest.raises(TwinError, match="lockstep"):
        client.run(blocks=1)


def test_a_replay_is_run_to_its_end(tmp_path: Path) -> None:
    recording = str(tmp_path / "run.db")
    subprocess.run([TWIN, "run", "--blocks", "31", "--record", recording], check=True, capture_output=True)
    with Server(recording, "--paused", command="replay") as server, TwinClient(server.url) as client:
        run = client.run(window_blocks=10)
    assert (len(run.frames), len(run.windows)) == (31, 3)
