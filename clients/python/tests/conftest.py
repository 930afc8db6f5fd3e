import os
import signal
from collections.abc import Iterator
from importlib.util import find_spec

import pytest
from servers import TWIN, Server

from simtwin import TwinClient, v1

os.environ["TWIN"] = TWIN  # For `launch`.
# Debian has no Gymnasium, so these are left to `tests/run python-current`.
collect_ignore = [] if find_spec("gymnasium") else ["learning"]


@pytest.fixture(autouse=True)
def fail_rather_than_hang() -> Iterator[None]:
    signal.signal(signal.SIGALRM, lambda *_: pytest.fail("still waiting after three minutes"))
    signal.alarm(180)
    yield
    signal.alarm(0)


@pytest.fixture(scope="session")
def server() -> Iterator[Server]:
    with Server("--empty") as started:
        yield started


@pytest.fixture
def client(server: Server) -> Iterator[TwinClient]:
    with TwinClient(server.url) as connected:
        yield connected
        for twin in connected.list_twins():
            connected.delete_twin(twin.id)


@pytest.fixture
def small() -> v1.Scenario:
    """Quick to solve, and with no two sizes alike, so that axes cannot be mixed up."""
    return v1.Scenario(
        radio=v1.RadioSettings(antennas=2), metasurface=v1.MetasurfaceSettings(layers=2, atoms_x=4, atoms_y=3)
    )


@pytest.fixture
def twin(client: TwinClient, small: v1.Scenario) -> v1.TwinInfo:
    """The server's only twin, in lockstep."""
    return client.create_twin(small, clock=v1.ClockState(mode=v1.CLOCK_MODE_LOCKSTEP))
