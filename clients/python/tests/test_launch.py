import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from servers import ROOT, TWIN

import simtwin
from simtwin import TwinClient, TwinError, v1

SHORT = {"clock": {"duration_s": 0.02}}


def is_running(pid: int) -> bool:
    """An orphan that has ended may never be reaped."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_for_end(pid: int) -> None:
    while is_running(pid):
        time.sleep(0.02)


def children() -> set[str]:
    return set(Path(f"/proc/self/task/{os.getpid()}/children").read_text().split())


def test_a_launched_twin_can_be_stepped_by_its_owner_alone(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("TWIN_READER_TOKEN", "short")  # A server would refuse to start with it.
    with simtwin.launch(SHORT) as client:
        assert [frame.block for frame in client.step(blocks=2).frames] == [0, 1]
        assert client.get_twin().clock.mode == v1.CLOCK_MODE_LOCKSTEP
        with TwinClient(client.address) as stranger, pytest.raises(TwinError) as refusal:
            stranger.get_twin()
        assert refusal.value.code == grpc.StatusCode.UNAUTHENTICATED
        with TwinClient(client.address, token=client.token) as guest:
            assert guest.get_twin().next_block == 2
    assert not is_running(client.pid)
    client.close()


def test_its_calls_are_answered_as_those_of_any_client() -> None:
    with simtwin.launch(clock="lockstep") as client, TwinClient(client.address, token=client.token) as guest:
        reply = client.step(blocks=100, include=[v1.FRAME_PART_CHANNELS], request_id="once")
        assert guest.step(blocks=100, include=[v1.FRAME_PART_CHANNELS], request_id="once").frames == reply.frames
        large = {"channel": {"content": "A" * 4_000_000}}
        refusals = []
        for caller in (client, guest):
            with pytest.raises(TwinError) as refusal:
                caller.apply([v1.Command(remove_user=v1.RemoveUser(id="é 100%"))])
            with pytest.raises(TwinError) as other:
                caller.load_scenario(large)
            refusals.append((refusal.value.code, refusal.value.message, other.value.message))
        assert refusals[0] == refusals[1] and "é 100%" in refusals[0][1]

        with ThreadPoolExecutor(4) as pool:
            steps = [pool.submit(client.step) for _ in range(40)]
        assert sorted(step.result().frames[0].block for step in steps) == list(range(100, 140))
        for connection, _ in client._web._idle:
            connection.shutdown(socket.SHUT_RDWR)
        assert [client.step().frames[0].block for _ in range(6)] == list(range(140, 146))
    with pytest.raises(TwinError, match="closed"):
        client.step()


def test_a_launched_twin_can_be_followed_and_tells_of_its_servers_end() -> None:
    with simtwin.launch(SHORT) as client:
        assert [frame.block for frame in client.frames()] == list(range(20))
        os.kill(client.pid, signal.SIGKILL)
        os.waitid(os.P_PID, client.pid, os.WEXITED | os.WNOWAIT)
        with pytest.raises(TwinError, match="has ended, with status -9"):
            client.get_twin()


def test_the_server_outlasts_an_interrupt_and_ends_with_a_killed_python_whose_fork_lives_on() -> None:
    script = """if True:
        import os, signal, sys, threading, time, simtwin
        clients = []
        starter = threading.Thread(target=lambda: clients.append(simtwin.launch()))
        starter.start(), starter.join()
        try:
            os.killpg(0, signal.SIGINT), time.sleep(60)
        except KeyboardInterrupt:
            time.sleep(0.2)
        blocks = len(clients[0].step().frames)
        if os.fork():
            print(clients[0].pid, blocks, flush=True)
        sys.stdin.read()
        os._exit(0)
    """
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=ROOT / "clients/python",
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A job in the background ignores it.
    ) as python:
        assert python.stdout
        pid, blocks = map(int, python.stdout.readline().split())
        assert blocks == 1 and is_running(pid)
        python.kill()
        wait_for_end(pid)


def test_a_failed_launch_says_why_and_leaves_nothing() -> None:
    before = children()
    with pytest.raises(simtwin.ScenarioError, match="did you mean 'antennas'"):
        simtwin.launch({"radio": {"antenas": 2}})
    with pytest.raises(TwinError, match="(?s)did not start.*--history-mb"):
        simtwin.launch(arguments=["--history-mb", "many"])
    with pytest.raises(ValueError, match="real_time, unpaced, lockstep"):
        simtwin.launch(clock="fast")  # type: ignore[arg-type]
    assert children() == before


def test_the_program_is_looked_for(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setenv("TWIN", f"{TWIN}-missing")
    with pytest.raises(FileNotFoundError, match=r"\$TWIN is .*-missing"):
        simtwin.launch()
    monkeypatch.delenv("TWIN")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    with pytest.raises(FileNotFoundError, match="dotnet tool install"):
        simtwin.launch()
    for folder in (".dotnet/tools", "bin"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "twin").write_text(f"#!/bin/sh\necho the one in {folder} >&2; exit 3")
        (tmp_path / folder / "twin").chmod(0o700)
        with pytest.raises(TwinError, match=f"status 3\nthe one in {folder}"):
            simtwin.launch()
