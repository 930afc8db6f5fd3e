"""Base images made of this machine's Debian, .NET and Node, laid out as the official ones are."""

import os
import re
import shutil
import subprocess
from pathlib import Path

APP_UID = 1654
NUGET_CACHE, NPM_CACHE = "/cache/nuget", "/cache/npm"
PROGRAMS = "sh env cat chmod chown dirname id mkdir readlink rm uname".split()
# .NET opens these by name, so ldd does not list them.
OPENED_LIBRARIES = ("libssl.so.3", "libcrypto.so.3")


def run(*words: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=1500)
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr[-5000:]
    return done.stdout.strip()


class Buildah:
    """With a store of its own, which needs neither a daemon nor a registry."""

    def __init__(self, folder: Path) -> None:
        self.command = ["buildah", f"--root={folder}/store", f"--runroot={folder}/run", "--storage-driver=vfs"]

    def __call__(self, *words: str | Path) -> str:
        return run(*self.command, *words)


def make_node(buildah: Buildah) -> str:
    container, root = _debian(buildah)
    node = _program("node")
    _copy(node, root / "usr/local/bin/node")
    _copy_libraries(root, node)
    shutil.copytree(_program("npm").parents[1], root / "usr/local/lib/node_modules/npm")
    (root / "usr/local/bin/npm").symlink_to("../lib/node_modules/npm/bin/npm-cli.js")
    return _commit(buildah, container, "node")


def make_runtime(buildah: Buildah) -> str:
    container, root = _debian(buildah)
    _copy_dotnet(root, "host", "shared")
    return _commit(buildah, container, "aspnet", f"APP_UID={APP_UID}", "ASPNETCORE_HTTP_PORTS=8080")


def make_sdk(buildah: Buildah) -> str:
    """It takes packages from the caches that are mounted while it runs, and from no registry."""
    container, root = _debian(buildah)
    _copy_dotnet(root, "host", "shared", "sdk", "sdk-manifests", "packs")
    _copy_libraries(root, _program("node"))
    sources = f'<packageSources><clear/><add key="cache" value="{NUGET_CACHE}"/></packageSources>'
    (root / "NuGet.Config").write_text(f"<configuration>{sources}</configuration>")
    return _commit(
        buildah,
        container,
        "sdk",
        "DOTNET_CLI_TELEMETRY_OPTOUT=1",
        "DOTNET_NOLOGO=1",
        "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1",
        f"NUGET_FALLBACK_PACKAGES={NUGET_CACHE}",
        f"npm_config_cache={NPM_CACHE}",
        "npm_config_offline=true",
        # The cache's entries are named after it.
        f"npm_config_registry={run('npm', 'config', 'get', 'registry')}",
    )


def _debian(buildah: Buildah) -> tuple[str, Path]:
    container = buildah("from", "scratch")
    root = Path(buildah("mount", container))
    for folder in ("bin", "lib", "lib64"):
        (root / "usr" / folder).mkdir(parents=True)
        (root / folder).symlink_to(f"usr/{folder}")
    for folder in ("etc", "root", "tmp", "home/app"):
        (root / folder).mkdir(parents=True)
    root.chmod(0o755)
    (root / "tmp").chmod(0o1777)
    os.chown(root / "home/app", APP_UID, APP_UID)
    (root / "etc/passwd").write_text(f"root:x:0:0::/root:/bin/sh\napp:x:{APP_UID}:{APP_UID}::/home/app:/bin/sh\n")
    (root / "etc/group").write_text(f"root:x:0:\napp:x:{APP_UID}:\n")
    _copy(Path("/etc/os-release"), root / "etc/os-release")
    for name in PROGRAMS:
        _copy(_program(name), root / "usr/bin" / name)
    _copy_libraries(root, *map(_program, PROGRAMS))
    return container, root


def _copy_dotnet(root: Path, *folders: str) -> None:
    dotnet, target = _program("dotnet"), root / "usr/share/dotnet"
    for folder in folders:
        shutil.copytree(dotnet.parent / folder, target / folder)
    _copy(dotnet, target / "dotnet")
    (root / "usr/bin/dotnet").symlink_to("../share/dotnet/dotnet")
    _copy_libraries(root, dotnet, *dotnet.parent.glob("shared/*/*/*.so"))
    for path in re.findall(r"=> (/\S+)", run("/sbin/ldconfig", "-p")):
        if Path(path).name in OPENED_LIBRARIES:
            _copy(Path(path), root / path.lstrip("/"))


def _copy_libraries(root: Path, *binaries: Path) -> None:
    for path in set(re.findall(r"(/\S+) \(0x", run("ldd", *binaries))):
        _copy(Path(path), root / path.lstrip("/"))


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def _program(name: str) -> Path:
    path = shutil.which(name)
    assert path, f"{name} is not on PATH"
    return Path(path).resolve()


def _commit(buildah: Buildah, container: str, name: str, *environment: str) -> str:
    variables = ("PATH=/usr/local/bin:/usr/bin:/bin", *environment)
    buildah("config", *(f"--env={variable}" for variable in variables), container)
    buildah("commit", "--quiet", "--rm", container, f"localhost/stand-in-{name}")
    return f"localhost/stand-in-{name}"
