"""The real server, as a process, and a link to it that can be made to fail."""

import os
import socket
import struct
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TWIN = os.environ.get("TWIN", str(ROOT / "artifacts/bin/Twin.Cli/release/twin"))


class Server:
    def __init__(self, *arguments: str, program: str = TWIN, command: str = "serve", **environment: str) -> None:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
        self._process = subprocess.Popen(
            [program, command, "--port", "0", "--http-port", "0", *arguments],
            cwd="/",
            env=inherited | environment,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self._process.stdout
        urls: dict[str, str] = {}
        for line in self._process.stdout:
            name, _, url = line.strip().partition(": ")
            urls[name] = url
            if "gRPC" in urls and "HTTP" in urls:
                break
        self.url, self.http_url = urls["gRPC"], urls["HTTP"]
        self.port = int(self.url.rsplit(":", 1)[1])

    def kill(self) -> None:
        self._process.kill()
        self._process.__exit__(None, None, None)

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *exception: object) -> None:
        self.kill()


class Link:
    """Forwards a loopback port to the server's."""

    def __init__(self, port: int, bytes_per_connection: Callable[[], int] = lambda: 2**62) -> None:
        self.port = port
        self.lose_next_reply_with: bytes | None = None
        self.heartbeat_s = 5.0
        """What the server's limits are made to say, so that a test need not sit through three real heartbeats."""
        self._bytes_per_connection = bytes_per_connection
        self._sockets: list[socket.socket] = []
        self._frozen: set[socket.socket] = set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def freeze(self) -> None:
        """The connections so far stay open, and carry nothing more."""
        self._frozen.update(self._sockets)

    def cut(self) -> None:
        _shut(*self._sockets)

    def __enter__(self) -> "Link":
        return self

    def __exit__(self, *exception: object) -> None:
        _shut(self._listener, *self._sockets)
        for each in (self._listener, *self._sockets):
            each.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                server = socket.socket()
                self._sockets += [client, server]
                if server.connect_ex(("127.0.0.1", self.port)):
                    _shut(client)
                    continue
                for ends in ((client, server, 2**62, False), (server, client, self._bytes_per_connection(), True)):
                    threading.Thread(target=self._forward, args=ends, daemon=True).start()

    def _forward(self, source: socket.socket, sink: socket.socket, bytes_left: int, is_reply: bool) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while bytes_left and (data := source.recv(min(bytes_left, 65536))):
                if source in self._frozen:
                    return
                if is_reply and self.lose_next_reply_with and self.lose_next_reply_with in data:
                    self.lose_next_reply_with = None
                    break
                sink.sendall(data.replace(_heartbeat_field(5), _heartbeat_field(self.heartbeat_s)))
                bytes_left -= len(data)
        # gRPC drops what it has not yet handed over when a connection ends, so it gets a moment to hand over some.
        time.sleep(0.05)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_WR)


def _heartbeat_field(seconds: float) -> bytes:
    return struct.pack("<Bd", 9 << 3 | 1, seconds)


def _shut(*sockets: socket.socket) -> None:
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
