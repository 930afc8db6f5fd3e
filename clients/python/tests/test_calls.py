import json
import pickle
import socket
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from servers import Link, Server

from simtwin import ScenarioError, TwinClient, TwinError, _scenario_files, v1


@pytest.fixture
def nobody() -> Iterator[str]:
    """A port that is ours, and takes no connection."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"


def test_a_step_whose_reply_is_lost_runs_once(server: Server, client: TwinClient, twin: v1.TwinInfo) -> None:
    with Link(server.port) as link, TwinClient(link.url) as remote:
        link.lose_next_reply_with = b"newcomer"
        reply = remote.step([v1.Command(add_user=v1.User(id="newcomer"))], blocks=2)
    assert reply.duplicate
    assert [frame.block for frame in reply.frames] == [0, 1]
    assert (client.get_twin().next_block, client.get_twin().revision) == (2, twin.revision + 1)


def test_a_twin_whose_reply_is_lost_is_made_once(server: Server, client: TwinClient) -> None:
    with Link(server.port) as link, TwinClient(link.url) as remote:
        link.lose_next_reply_with = b"only one"
        made = remote.create_twin(v1.Scenario(name="only one"), clock=v1.ClockState(paused=True))
        assert link.lose_next_reply_with is None
    assert [twin.id for twin in client.list_twins()] == [made.id]


def test_a_command_on_a_frozen_link_is_sent_again(server: Server, twin: v1.TwinInfo) -> None:
    with Link(server.port) as link, TwinClient(link.url, timeout_s=0.5, retry_for_s=60) as remote:
        remote.get_server()
        link.freeze()
        assert remote.apply([v1.Command(remove_user=v1.RemoveUser(id="u0"))]).revision == twin.revision + 1


def test_the_next_address_is_tried(server: Server, nobody: str, twin: v1.TwinInfo) -> None:
    with TwinClient([nobody, server.url], retry_for_s=0) as remote:
        assert remote.get_twin().id == twin.id
    with TwinClient(f"{nobody}, {server.url}", retry_for_s=0) as remote:
        assert next(remote.subscribe()).twin.id == twin.id


@pytest.mark.parametrize("variable", ["http_proxy", "https_proxy", "grpc_proxy"])
def test_a_proxy_is_used_for_all_but_loopback(server: Server, monkeypatch: pytest.MonkeyPatch, variable: str) -> None:
    for name in ("http_proxy", "https_proxy", "grpc_proxy", "no_proxy", "no_grpc_proxy"):
        monkeypatch.delenv(name, raising=False)
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        monkeypatch.setenv(variable, f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for host in ("127.0.0.1", "localhost"):
            with TwinClient(f"{host}:{server.port}", retry_for_s=0) as direct:
                assert direct.get_server().version
        with ThreadPoolExecutor() as pool, TwinClient("twin.invalid:1", retry_for_s=0) as remote:
            pool.submit(remote.get_server)
            with proxy.accept()[0] as first:
                assert first.recv(100).startswith(b"CONNECT twin.invalid:1 ")


def test_the_http_port_is_named_as_such(server: Server) -> None:
    with TwinClient(server.http_url, retry_for_s=0) as remote:
        for call in (remote.get_server, remote.subscribe().__next__):
            with pytest.raises(TwinError, match="an HTTP port, not a gRPC port"):
                call()


def test_a_server_out_of_reach_is_named(nobody: str) -> None:
    with TwinClient(nobody, retry_for_s=0.1) as remote:
        for call in (remote.get_server, remote.subscribe().__next__):
            with pytest.raises(TwinError, match=f"UNAVAILABLE: {nobody} is unavailable"):
                call()


@pytest.mark.parametrize("address", ["", "ftp://127.0.0.1", "http://127.0.0.1:port", "http://127.0.0.1/path"])
def test_a_bad_address_is_refused(address: str) -> None:
    with pytest.raises(ValueError, match="http://HOST:PORT"):
        TwinClient(address)


def test_a_refusal_keeps_its_code_and_survives_pickling(client: TwinClient, twin: v1.TwinInfo) -> None:
    with pytest.raises(TwinError) as refusal:
        client.apply([v1.Command(remove_user=v1.RemoveUser(id="u0"))], expected_revision=99)
    assert pickle.loads(pickle.dumps(refusal.value)).code == grpc.StatusCode.ABORTED


def test_the_clock_and_the_control_stream(client: TwinClient, twin: v1.TwinInfo) -> None:
    assert client.set_clock(v1.ClockState(speed=2)).clock.speed == 2
    replies = client.control([v1.ControlRequest(step=v1.StepRequest())] * 3)
    assert [reply.step.frames[0].block for reply in replies] == [0, 1, 2]


def test_tokens_and_tls(tmp_path: Path) -> None:
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    openssl = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*openssl.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    reader, controller = "the-token-of-the-reader", "the-token-of-the-controller"
    arguments = ("--clock", "lockstep", "--tls-cert", str(certificate), "--tls-key", str(key))
    with Server(*arguments, TWIN_READER_TOKEN=reader, TWIN_CONTROLLER_TOKEN=controller) as server:
        ca = certificate.read_bytes()
        with TwinClient(server.url, token=controller, ca=ca) as client:
            client.step()
        with TwinClient(server.url, token=reader, ca=ca) as client:
            assert next(client.frames(v1.SubscribeRequest(start=v1.Cursor(block=0)))).epoch == 1
        refused = (reader, ca, "PERMISSION_DENIED"), (None, ca, "UNAUTHENTICATED"), (controller, None, "UNAVAILABLE")
        for token, trusted, code in refused:
            with TwinClient(server.url, token=token, ca=trusted, retry_for_s=0) as client:
                with pytest.raises(TwinError, match=code):
                    client.step()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_scenario_is_loaded_with_the_files_that_it_names(client: TwinClient, tmp_path: Path, encoding: str) -> None:
    (tmp_path / "städte").mkdir()
    (tmp_path / "städte/walk.csv").write_text("time,id,x,y\n0,walker,0,0\n10,walker,14,0\n")
    (tmp_path / "cell.json").write_text(json.dumps({"trace": {"file": "städte/walk.csv"}}), encoding)
    client.create_twin(client.load_scenario(tmp_path / "cell.json").scenario, clock=v1.ClockState(paused=True))
    assert [user.id for user in client.step().frames[0].users] == ["walker"]


def test_a_preset_replaces_that_of_the_file(client: TwinClient, tmp_path: Path) -> None:
    path = tmp_path / "cell.yaml"
    path.write_text("preset: indoor")
    assert client.load_scenario(path).scenario.radio.power_dbm == 24
    assert client.load_scenario(path, preset=v1.PRESET_STREET).scenario.radio.power_dbm == 35


@pytest.mark.parametrize(
    "text, message", [("seed: 1\nradio: {antenas: 2}", "cell.yaml:2: .*antennas"), ("trace: {file: no.csv}", "no.csv")]
)
def test_a_bad_scenario_says_what_is_wrong(client: TwinClient, tmp_path: Path, text: str, message: str) -> None:
    (tmp_path / "cell.yaml").write_text(text)
    with pytest.raises(ScenarioError, match=message) as refusal:
        client.load_scenario(tmp_path / "cell.yaml")
    assert refusal.value.problems[0].severity == v1.SEVERITY_ERROR


def test_a_file_that_the_scenario_does_not_name_is_not_sent(tmp_path: Path) -> None:
    (tmp_path / "cell.yaml").write_text("seed: 1")
    (tmp_path / "notes.txt").write_text("private")
    with pytest.raises(TwinError, match="PERMISSION_DENIED.*notes.txt"):
        _scenario_files.load(tmp_path / "cell.yaml", lambda _: v1.CheckScenarioResponse(missing_files=["notes.txt"]))
