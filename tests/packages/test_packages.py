"""Installs the tool and each client outside the checkout, as docs/install.md says, and runs its example."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pytest
from servers import ROOT, Server

TOKEN = "the-token-of-the-reader"
VERSION = re.findall("<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0]
Word = str | Path


def run(*words: Word, cwd: Path = ROOT) -> str:
    environment = os.environ | {"TWIN_TOKEN": TOKEN, "PYTHONPATH": ""}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def changes(checkout: Path) -> str:
    return run("git", "status", "--porcelain", cwd=checkout)


def assert_follows(*example: Word, cwd: Path) -> None:
    lines = re.findall(r"^block (\d+): (\d+\.\d\d) bit/s/Hz$", run(*example, cwd=cwd), re.MULTILINE)
    first = int(lines[0][0])
    assert [int(block) for block, _ in lines] == list(range(first, first + 10))
    assert all(float(rate) > 0 for _, rate in lines)


@pytest.fixture(scope="module")
def feed(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("feed")
    before = changes(ROOT)
    run("dotnet", "pack", "Twin.sln", "-c", "Release", "--no-build", "-o", folder)
    assert changes(ROOT) == before
    return folder


@pytest.fixture(scope="module")
def tool(feed: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("tool")
    run("dotnet", "tool", "install", "Twin.Cli", "--source", feed, "--tool-path", folder, cwd=folder)
    return folder / "twin"


@pytest.fixture(scope="module")
def server(tool: Path) -> Iterator[Server]:
    """The installed tool serves every example."""
    scenario = tool.with_name("slow.yaml")
    scenario.write_text("clock: {block_ms: 50}")
    with Server(str(scenario), program=str(tool), TWIN_READER_TOKEN=TOKEN, TWIN_CONTROLLER_TOKEN=TOKEN * 2) as started:
        yield started


@pytest.fixture(scope="module")
def repository(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The clients as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    paths = ["clients", "package.json", "package-lock.json", ".gitignore", ".npmrc"]
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *paths).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for words in ("init", "add .", "-c user.name=test -c user.email= -c commit.gpgsign=false commit -m test"):
        run("git", *words.split(), cwd=folder)
    return folder


def test_the_tool_is_small(tool: Path) -> None:
    """With two copies of its package. A stray compiler, or SQLite for every platform, would add tens of megabytes."""
    assert sum(file.stat().st_size for file in tool.parent.rglob("*") if file.is_file()) < 70e6


def test_the_tool_runs_and_watches(tool: Path, server: Server, tmp_path: Path) -> None:
    (tmp_path / "cell.yaml").write_text("seed: 2")
    for words in (["run", "cell.yaml"], ["watch", "--server", server.url]):
        lines = run(tool, *words, "--format", "jsonl", "--blocks", "2", cwd=tmp_path).splitlines()
        assert [len(json.loads(line)["users"]) for line in lines] == [4, 4]


def test_every_package_has_the_tools_version(tool: Path) -> None:
    assert run(tool, "--version").split("+")[0].strip() == VERSION
    assert json.loads((ROOT / "clients/typescript/package.json").read_text())["version"] == VERSION
    assert f'\nversion = "{VERSION}"\n' in (ROOT / "clients/python/pyproject.toml").read_text()


def test_every_nuget_package_has_its_own_readme(feed: Path) -> None:
    for name in ("Twin.Cli", "Twin.Client", "Twin.Core", "Twin.Protocol"):
        with zipfile.ZipFile(feed / f"{name}.{VERSION}.nupkg") as package:
            assert b"<readme>README.md</readme>" in package.read(f"{name}.nuspec")
            assert package.read("README.md").startswith(f"# {name}\n".encode())


def test_csharp_from_its_package(feed: Path, server: Server, tmp_path: Path) -> None:
    shutil.copy(ROOT / "clients/csharp/examples/Follow.cs", tmp_path)
    # Its own package folder, as the user's may hold an earlier build of this version.
    (tmp_path / "Follow.csproj").write_text(f"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <InvariantGlobalization>true</InvariantGlobalization>
            <RestoreAdditionalProjectSources>{feed}</RestoreAdditionalProjectSources>
            <RestorePackagesPath>obj/packages</RestorePackagesPath>
          </PropertyGroup>
          <ItemGroup><PackageReference Include="Twin.Client" Version="{VERSION}" /></ItemGroup>
        </Project>""")
    run("dotnet", "build", "-o", "bin", cwd=tmp_path)
    assert_follows("dotnet", "bin/Follow.dll", server.url, cwd=tmp_path)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_python_installed(source: str, repository: Path, server: Server, tmp_path: Path) -> None:
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    offline = ["--no-index", "--no-build-isolation"]
    package = f"git+{repository.as_uri()}#subdirectory=clients/python"
    if source == "wheel":
        run(python, "-m", "pip", "wheel", *offline, "--no-deps", repository / "clients/python", cwd=tmp_path)
        package = f"simtwin-{VERSION}-py3-none-any.whl"
        with zipfile.ZipFile(tmp_path / package) as wheel:
            assert b"\n# simtwin\n" in wheel.read(f"simtwin-{VERSION}.dist-info/METADATA")
        assert changes(repository) == ""
    run(python, "-m", "pip", "install", *offline, package, cwd=tmp_path)
    shutil.copy(ROOT / "clients/python/examples/follow.py", tmp_path)
    assert_follows(python, "follow.py", server.url, cwd=tmp_path)
    (installed,) = tmp_path.glob("venv/lib/*/site-packages/simtwin")
    assert (installed / "py.typed").exists() and (installed / "v1/frame_pb2.pyi").exists()


def test_the_root_manifest_repeats_the_typescript_client() -> None:
    root = json.loads((ROOT / "package.json").read_text().replace("./clients/typescript/", "./"))
    client = json.loads((ROOT / "clients/typescript/package.json").read_text())
    for key in ("version", "type", "sideEffects", "exports", "dependencies"):
        assert root[key] == client[key], key


@pytest.mark.parametrize("source", ["package", "git"])
def test_typescript_installed(source: str, repository: Path, server: Server, tmp_path: Path) -> None:
    package = f"simtwin@git+{repository.as_uri()}"
    if source == "package":
        run("npm", "ci", "--prefer-offline", cwd=repository)
        run("npm", "pack", "--workspace", "simtwin", "--pack-destination", tmp_path, cwd=repository)
        package = f"./simtwin-{VERSION}.tgz"
        with tarfile.open(tmp_path / package) as archive:
            assert "package/README.md" in archive.getnames()
        assert changes(repository) == ""
    (tmp_path / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--prefer-offline", "--no-audit", package, cwd=tmp_path)
    shutil.copy(ROOT / "clients/typescript/examples/follow.ts", tmp_path)
    types: list[Word] = ["--typeRoots", ROOT / "node_modules/@types", "--types", "node"]
    run(ROOT / "node_modules/.bin/tsc", "--strict", "--module", "nodenext", *types, "follow.ts", cwd=tmp_path)
    assert_follows("node", "follow.js", server.url, cwd=tmp_path)


@pytest.mark.parametrize("language", ["go", "cpp"])
def test_a_subscriber_from_the_protos_alone(language: str, server: Server, tmp_path: Path) -> None:
    run(ROOT / "clients" / language / "build", tmp_path)
    assert_follows(tmp_path / "subscribe", f"127.0.0.1:{server.port}", cwd=tmp_path)
