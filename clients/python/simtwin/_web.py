"""Unary calls to a private server, as gRPC-Web on a plain socket.

A call through grpcio, or through http.client, costs Python more than a block costs the server. A socket also
survives a fork. This speaks only what Twin's own server does on loopback: no TLS, proxy, compression or timeout.
"""

import os
import socket
from typing import BinaryIO
from urllib.parse import unquote, urlsplit

import grpc

from ._errors import TwinError

_CODES = {code.value[0]: code for code in grpc.StatusCode}
_PREFIX_BYTES = 5  # Of each gRPC frame: a flag, and the length.


class WebCalls:
    """Threads may share it: each call takes a connection of its own."""

    def __init__(self, http_address: str, token: str) -> None:
        url = urlsplit(http_address)
        self._address = url.hostname, url.port or 80
        self._headers = f"host: {url.netloc}\r\ncontent-type: application/grpc-web\r\nauthorization: Bearer {token}"
        self._idle: list[tuple[socket.socket, BinaryIO]] = []
        self._pid = os.getpid()

    def call(self, method: str, request: bytes) -> bytes:
        """Returns the reply. Raises TwinError for a refusal, and OSError where the call did not get through."""
        if self._pid != os.getpid():  # These connections are the parent's.
            self._pid = os.getpid()
            self.close()
        try:
            connection, reader = self._idle.pop()
        except IndexError:
            connection = socket.create_connection(self._address, timeout=None)
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            reader = connection.makefile("rb")
        try:
            head = f"POST /simtwin.v1.TwinService/{method} HTTP/1.1\r\n{self._headers}\r\n"
            head += f"content-length: {_PREFIX_BYTES + len(request)}\r\n\r\n\0"
            connection.sendall(head.encode() + len(request).to_bytes(4, "big") + request)
            headers, body = _read_response(reader)
        except BaseException:
            reader.close()
            connection.close()
            raise
        self._idle.append((connection, reader))
        return _unframe(headers, body)

    def close(self) -> None:
        idle, self._idle = self._idle, []
        for connection, reader in idle:
            reader.close()
            connection.close()


def _read_response(reader: BinaryIO) -> tuple[bytes, bytes]:
    if not reader.readline().startswith(b"HTTP/1.1 200"):
        raise ConnectionError("no gRPC-Web reply")
    headers, chunks = b"", []
    while (line := reader.readline()) not in (b"\r\n", b""):
        headers += line
    if b"Transfer-Encoding: chunked" in headers:
        while size := int(reader.readline().strip() or b"0", 16):
            chunks.append(reader.read(size))
            reader.readline()
        reader.readline()
    elif b"Content-Length: 0\r\n" not in headers:
        raise ConnectionError("no gRPC-Web reply")
    return headers, b"".join(chunks)


def _unframe(headers: bytes, body: bytes) -> bytes:
    """The status is in a frame after the reply, or in the headers if there is no body."""
    end = _PREFIX_BYTES + int.from_bytes(body[1:_PREFIX_BYTES], "big") if body.startswith(b"\0") else 0
    trailers = body[end + _PREFIX_BYTES:] or headers
    if b"grpc-status: 0\r\n" in trailers:
        return body[_PREFIX_BYTES:end]
    fields = {name: value for name, _, value in (line.partition(": ") for line in trailers.decode().split("\r\n"))}
    if not fields.get("grpc-status", "").isdigit():
        raise ConnectionError("the reply was cut short")
    raise TwinError(_CODES[int(fields["grpc-status"])], unquote(fields.get("grpc-message", "")))
