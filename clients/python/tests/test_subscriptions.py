import itertools
import random
import threading
import time
from collections.abc import Iterable
from pathlib import Path

import grpc
import pytest
from servers import Link, Server

from simtwin import TwinClient, TwinError, v1

FROM_THE_START = v1.SubscribeRequest(start=v1.Cursor(block=0))


def news(messages: Iterable[v1.SubscribeResponse], count: int) -> list[tuple[int, int] | int]:
    """The next frames, as (epoch, block), and discontinuities, as their reasons."""
    wanted = (m for m in messages if m.WhichOneof("kind") in ("frame", "discontinuity"))
    return [
        (m.frame.epoch, m.frame.block) if m.HasField("frame") else m.discontinuity.reason
        for m in itertools.islice(wanted, count)
    ]


@pytest.mark.parametrize("every_nth_block", [1, 3])
def test_each_block_and_window_comes_once_however_often_the_link_is_cut(
    server: Server, client: TwinClient, small: v1.Scenario, every_nth_block: int
) -> None:
    small.clock.duration_s = 0.4
    client.create_twin(small, clock=v1.ClockState(mode=v1.CLOCK_MODE_UNPACED), wait_for_subscriber=True)
    request = v1.SubscribeRequest(every_nth_block=every_nth_block, window=v1.WindowOptions(blocks=10))
    sizes, states = random.Random(every_nth_block), []
    with Link(server.port, lambda: sizes.randrange(4000, 12000)) as link, TwinClient(link.url) as remote:
        messages = list(remote.subscribe(request, on_state=lambda state, error: states.append(state)))

    assert [m.frame.block for m in messages if m.HasField("frame")] == list(range(0, 400, every_nth_block))
    assert [m.window.first_block for m in messages if m.HasField("window")] == list(range(0, 400, 10))
    assert messages[-1].end.reason == v1.END_REASON_FINISHED
    assert states.count("reconnecting") >= 5
    assert (states[0], states[-1]) == ("connecting", "closed")


def test_a_frozen_link_is_noticed_by_its_missing_heartbeats(
    server: Server, client: TwinClient, twin: v1.TwinInfo
) -> None:
    errors = []
    with Link(server.port) as link, TwinClient(link.url) as remote:
        link.heartbeat_s = 0.2
        frames = remote.frames(FROM_THE_START, on_state=lambda state, error: errors.append(str(error)))
        client.step()
        assert next(frames).block == 0
        link.freeze()
        client.step()
        assert next(frames).block == 1
    assert "UNAVAILABLE: no message for 0.6 s" in errors


def test_a_slow_caller_is_not_taken_for_a_dead_link(client: TwinClient, twin: v1.TwinInfo) -> None:
    states = []
    client.step(blocks=2)
    frames = client.frames(FROM_THE_START, silence_s=0.5, on_state=lambda state, error: states.append(state))
    next(frames)
    states.clear()
    time.sleep(0.7)
    assert next(frames).block == 1
    assert not states


def test_a_reset_during_an_outage_is_passed_on(server: Server, client: TwinClient, twin: v1.TwinInfo) -> None:
    with Link(server.port) as link, TwinClient(link.url) as remote:
        messages = remote.subscribe(FROM_THE_START, silence_s=0.5)
        client.step()
        assert news(messages, 1) == [(1, 0)]
        link.freeze()
        client.step()
        client.reset()
        client.step()
        assert news(messages, 3) == [(1, 1), v1.DISCONTINUITY_REASON_RESET, (2, 0)]


def test_the_latest_frame_is_not_repeated_and_a_missed_reset_is_told(
    server: Server, client: TwinClient, twin: v1.TwinInfo
) -> None:
    with Link(server.port) as link, TwinClient(link.url) as remote:
        messages = remote.subscribe(v1.SubscribeRequest(delivery=v1.DELIVERY_LATEST), silence_s=0.5)
        client.step(blocks=5)
        assert news(messages, 1) == [(1, 4)]
        link.cut()
        assert next(messages).HasField("twin")
        client.step()
        assert news(messages, 1) == [(1, 5)]
        link.freeze()
        client.reset()
        client.step()
        assert news(messages, 2) == [v1.DISCONTINUITY_REASON_UNSPECIFIED, (2, 0)]


@pytest.mark.parametrize("stride", [1, 3])
def test_a_slow_reader_gets_the_newest_frame_and_every_window(
    client: TwinClient, twin: v1.TwinInfo, stride: int
) -> None:
    window = v1.WindowOptions(blocks=10)
    messages = client.subscribe(v1.SubscribeRequest(delivery=v1.DELIVERY_LATEST, every_nth_block=stride, window=window))
    next(messages)
    client.step()
    assert news(messages, 1) == [(1, 0)]
    for _ in range(31):
        client.step()
    time.sleep(0.05)
    frames: list[tuple[int, int]] = []
    windows: list[int] = []
    while not frames or len(windows) < 3:
        message = next(messages)
        if message.HasField("frame"):
            frames.append((message.frame.block, message.skipped_frames))
        elif message.HasField("window"):
            windows.append(message.window.first_block)
    assert (frames, windows) == ([(31 // stride * stride, 31 // stride - 1)], [0, 10, 20])

    client.step(blocks=3)
    client.reset()
    client.step()
    time.sleep(0.05)
    assert news(messages, 2) == [v1.DISCONTINUITY_REASON_RESET, (2, 0)]
    client.delete_twin(twin.id)
    time.sleep(0.05)
    assert list(messages)[-1].end.reason == v1.END_REASON_DELETED


def test_a_twin_restored_at_another_address_is_followed_with_a_discontinuity(tmp_path: Path) -> None:
    arguments = ("--clock", "lockstep", "--data", str(tmp_path))
    with Server(*arguments) as first, Link(first.port) as link, TwinClient(link.url) as client:
        client.step(blocks=2)
        messages = client.subscribe(FROM_THE_START)
        assert news(messages, 2) == [(1, 0), (1, 1)]
        first.kill()
        with Server(*arguments) as second:
            link.port = second.port
            (frame,) = client.step().frames
            assert news(messages, 2) == [v1.DISCONTINUITY_REASON_RESTORED, (2, frame.block)]


def test_another_twin_of_the_same_name_is_not_taken_for_the_first(
    server: Server, client: TwinClient, twin: v1.TwinInfo
) -> None:
    with Link(server.port) as link, TwinClient(link.url) as remote:
        client.step(blocks=3)
        messages = remote.subscribe(FROM_THE_START, silence_s=0.5)
        news(messages, 3)
        link.freeze()
        client.delete_twin(twin.id)
        client.create_twin(twin_id=twin.id, clock=twin.clock)
        with pytest.raises(TwinError) as refusal:
            news(messages, 1)
    assert refusal.value.code == grpc.StatusCode.FAILED_PRECONDITION


def test_deleting_the_twin_ends_the_stream(client: TwinClient, twin: v1.TwinInfo) -> None:
    messages = client.subscribe()
    assert next(messages).twin.id == twin.id
    client.delete_twin(twin.id)
    assert list(messages)[-1].end.reason == v1.END_REASON_DELETED


def test_closing_the_client_ends_a_slow_readers_subscription(server: Server, twin: v1.TwinInfo) -> None:
    with TwinClient(server.url) as remote:
        messages = remote.subscribe(v1.SubscribeRequest(delivery=v1.DELIVERY_LATEST))
        next(messages)
    time.sleep(0.05)
    assert list(messages) == []


def test_closing_the_client_ends_a_waiting_subscription(server: Server, twin: v1.TwinInfo) -> None:
    remote = TwinClient(server.url)
    messages = remote.subscribe()
    next(messages)
    threading.Timer(0.1, remote.close).start()
    assert list(messages) == []
    with pytest.raises(TwinError, match="the client is closed"):
        remote.get_twin()


def test_a_block_that_left_the_history_names_the_oldest(client: TwinClient, twin: v1.TwinInfo) -> None:
    client.step(blocks=7)
    fork = client.create_twin(fork_of=twin.id, clock=twin.clock)
    client.step(twin_id=fork.id)
    with pytest.raises(TwinError) as refusal:
        next(client.frames(v1.SubscribeRequest(twin_id=fork.id, start=v1.Cursor(block=2))))
    assert (refusal.value.code, refusal.value.oldest_block) == (grpc.StatusCode.OUT_OF_RANGE, 7)
