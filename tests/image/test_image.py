"""Builds the real Dockerfile on stand-ins for its bases, and runs the image as docs/install.md says."""

import json
import os
import re
import shutil
import signal
import subprocess
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pytest
from stand_ins import APP_UID, NPM_CACHE, NUGET_CACHE, Buildah, make_node, make_runtime, make_sdk, run

ROOT = Path(__file__).resolve().parents[2]
IMAGE, TOKEN = "localhost/twin", "the-token-of-the-controller"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# The container shares this machine's network.
FREE_PORTS = ["--port", "0", "--http-port", "0"]


def fill_caches(folder: Path) -> list[str]:
    """Fetches what the build will ask for with this machine's own settings, and gives the flags that mount it."""
    for name in run("git", "ls-files", "*package*.json", ".npmrc", cwd=ROOT).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
        if name.endswith("package.json"):
            run("npm", "pkg", "delete", "scripts", "--workspaces=false", cwd=(folder / name).parent)
    run("npm", "ci", "--prefer-offline", cwd=folder)
    run("dotnet", "restore", ROOT / "src/Twin.Cli", "--use-current-runtime", f"-p:ArtifactsPath={folder}/artifacts")
    nuget = run("dotnet", "nuget", "locals", "global-packages", "--list").partition(": ")[2]
    return [f"--volume={nuget}:{NUGET_CACHE}:ro", f"--volume={run('npm', 'config', 'get', 'cache')}:{NPM_CACHE}"]


@pytest.fixture(scope="module")
def buildah(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Buildah]:
    folder = tmp_path_factory.mktemp("image")
    tool = Buildah(folder)
    try:
        bases = {"NODE_IMAGE": make_node(tool), "SDK_IMAGE": make_sdk(tool), "RUNTIME_IMAGE": make_runtime(tool)}
        arguments = [f"--build-arg={name}={image}" for name, image in bases.items()]
        caches = fill_caches(folder / "caches")
        tool("build", "--isolation=chroot", "--pull-never", f"--tag={IMAGE}", *arguments, *caches, ROOT)
        yield tool
    finally:
        # Gigabytes, which pytest would keep for three runs.
        shutil.rmtree(folder, ignore_errors=True)


def config_of(buildah: Buildah) -> Any:
    return json.loads(buildah("inspect", "--type=image", IMAGE))["OCIv1"]["config"]


def command(buildah: Buildah, flags: list[str], arguments: list[str]) -> list[str]:
    """As `docker run FLAGS twin ARGUMENTS`, in a new container."""
    container = buildah("from", "--pull-never", IMAGE)
    entrypoint = config_of(buildah)["Entrypoint"]
    return [*buildah.command, "run", "--isolation=chroot", *flags, container, "--", *entrypoint, *arguments]


@contextmanager
def serving(buildah: Buildah, volume: Path) -> Iterator[tuple[str, int]]:
    """Gives the HTTP address and the process of the server, and requires a clean exit on SIGTERM."""
    flags = [f"--env=TWIN_CONTROLLER_TOKEN={TOKEN}", f"--volume={volume}:/data"]
    words = command(buildah, flags, ["serve", "--clock", "lockstep", "--data", "/data", *FREE_PORTS])
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        url = next(line.split()[1] for line in process.stdout if line.startswith("HTTP:"))
        server = process.pid
        while children := [pid for task in Path(f"/proc/{server}/task").glob("*/children")
                           for pid in task.read_text().split()]:
            server = int(children[0])
        try:
            yield url, server
        finally:
            os.kill(server, signal.SIGTERM)
        assert process.wait(60) == 0


def call(url: str, method: str, token: str = TOKEN, **request: object) -> Any:
    headers = {"content-type": "application/json", "authorization": f"Bearer {token}"}
    post = urllib.request.Request(f"{url}/simtwin.v1.TwinService/{method}", json.dumps(request).encode(), headers)
    with HTTP.open(post, timeout=60) as reply:
        return json.load(reply)


@pytest.fixture
def volume(buildah: Buildah, tmp_path: Path) -> Path:
    """An engine starts a new volume as a copy of the image's folder, owner and all."""
    run("cp", "-a", f"{buildah('mount', buildah('from', '--pull-never', IMAGE))}/data", tmp_path / "volume")
    return tmp_path / "volume"


def test_it_serves_frames_and_the_dashboard_as_a_user_who_is_not_root(buildah: Buildah, volume: Path) -> None:
    with serving(buildah, volume) as (url, server):
        assert re.findall(r"^Uid:\s+(\d+)", Path(f"/proc/{server}/status").read_text(), re.MULTILINE) == [f"{APP_UID}"]
        frames = call(url, "Step", blocks=3)["frames"]
        assert [frame["block"] for frame in frames] == ["0", "1", "2"]
        assert all(frame["sum_rate_bps_hz"] > 1 for frame in frames)
        with HTTP.open(url, timeout=60) as page:
            assert b"<script" in page.read()
        with pytest.raises(urllib.error.HTTPError, match="401"):
            call(url, "Step", token="wrong")


def test_a_twin_in_the_volume_outlives_its_container(buildah: Buildah, volume: Path) -> None:
    with serving(buildah, volume) as (url, _):
        call(url, "Step", blocks=5, commands=[{"set_weight": {"id": "u3", "weight": 4}}])
    assert (volume / "default.twin/checkpoint").stat().st_uid == APP_UID
    with serving(buildah, volume) as (url, _):
        (frame,) = call(url, "Step")["frames"]
    assert (frame["epoch"], frame["block"], frame["users"][3]["weight"]) == ("2", "5", 4)


def test_it_records_a_run_in_the_volume(buildah: Buildah, volume: Path) -> None:
    """SQLite is native code, which a build for one platform must bring along."""
    for words in ("init walkers", "run walkers.yaml --blocks 3 --record run.db", "export run.db --out run.csv"):
        run(*command(buildah, [f"--volume={volume}:/data"], words.split()))
    assert len((volume / "run.csv").read_text().splitlines()) > 3


def test_its_own_command_needs_a_token(buildah: Buildah) -> None:
    config = config_of(buildah)
    words = command(buildah, [], config["Cmd"] + FREE_PORTS)
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (2, "") and "token" in done.stderr
    assert set(config["ExposedPorts"]) == {"50051/tcp", "8080/tcp"}
