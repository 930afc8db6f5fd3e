"""A `twin serve` of this process's own."""

import os
import secrets
import shutil
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import grpc

from ._errors import TwinError

_START_S = 120.0
_STOP_S = 10.0
_INSTALL = """In a checkout of Twin, with the .NET 10 SDK, run
    dotnet pack -c Release -o artifacts/packages
    dotnet tool install --global Twin.Cli --source artifacts/packages
or name the program in the environment variable TWIN."""

_servers: "weakref.WeakSet[PrivateServer]" = weakref.WeakSet()


class PrivateServer:
    """`twin serve` with no twin. It stops when its standard input ends, which needs nothing of a killed Python."""

    def __init__(self, program: str | os.PathLike[str] | None = None, arguments: Sequence[str] = ()) -> None:
        if isinstance(arguments, str):
            raise TypeError(f"arguments is a list of words, such as {arguments.split()}")
        command = [_find(program), "serve", "--empty", "--stop-on-eof", "--port", "0", "--http-port", "0", *arguments]
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
        self.token = secrets.token_hex(16)  # Loopback is open to the machine's other users.
        self._log = tempfile.TemporaryFile("a+b")
        self._process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=inherited | {"TWIN_CONTROLLER_TOKEN": self.token},
            # Interrupting a notebook's cell signals the whole process group, and must not stop the server.
            start_new_session=True,
        )
        self.pid = self._process.pid
        self.stop = weakref.finalize(self, _stop, self._process, self._log)
        _servers.add(self)
        try:
            self.address, self.http_address = self._read_addresses()
        except BaseException:
            self.stop()
            raise

    def has_ended(self) -> bool:
        return self.stop.alive and self._process.poll() is not None

    def raise_if_ended(self) -> None:
        if self.has_ended():
            raise self._failure("has ended") from None

    def leave_to_parent(self) -> None:
        """In a forked process, whose copy of the pipe would keep the server alive."""
        if self.stop.detach() and self._process.stdin:
            self._process.stdin.close()

    def _read_addresses(self) -> tuple[str, str]:
        deadline = threading.Timer(_START_S, self._process.kill)
        deadline.start()
        try:
            addresses = {}
            for line in self._process.stdout or ():
                name, _, address = line.decode(errors="replace").strip().partition(": ")
                addresses[name] = address
                if "gRPC" in addresses and "HTTP" in addresses:
                    return addresses["gRPC"], addresses["HTTP"]
            self._process.wait()
            raise self._failure("did not start" if deadline.is_alive() else f"did not start within {_START_S:g} s")
        finally:
            deadline.cancel()

    def _failure(self, what: str) -> TwinError:
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - 2000, 0))
        said = self._log.read().decode(errors="replace").strip()
        if "'--stop-on-eof'" in said:
            said = f"It is older than this package. {_INSTALL}"
        message = f"the server {what}, with status {self._process.returncode}\n{said}"
        return TwinError(grpc.StatusCode.UNAVAILABLE, message.strip())


def _find(program: str | os.PathLike[str] | None) -> str:
    if named := program or os.environ.get("TWIN"):
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise FileNotFoundError(f"{'program' if program else '$TWIN'} is {os.fspath(named)!r}, which is no program")
    # A notebook's kernel often lacks the PATH of a shell.
    if found := shutil.which("twin") or shutil.which("twin", path=Path.home() / ".dotnet" / "tools"):
        return found
    raise FileNotFoundError(f"the `twin` command is not on the PATH. {_INSTALL}")


def _stop(process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    with log, process:
        try:
            process.communicate(timeout=_STOP_S)
        except subprocess.TimeoutExpired:
            pass
        finally:
            process.kill()


def _after_fork() -> None:
    for server in _servers:
        server.leave_to_parent()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
