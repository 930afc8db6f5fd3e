import warnings
from collections.abc import Iterable

import grpc

from . import v1

_SIGNS_OF_HTTP_1 = ("Failed parsing HTTP/2", "Trying to connect an http1.x server")


class TwinError(Exception):
    """A call that was refused, or a server that stayed out of reach."""

    def __init__(self, code: grpc.StatusCode, message: str, oldest_block: int | None = None) -> None:
        super().__init__(code, message, oldest_block)
        self.code = code
        self.message = message
        self.oldest_block = oldest_block
        """With OUT_OF_RANGE from a subscription: the oldest block that the twin still holds."""

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"


class ScenarioError(TwinError):
    """A scenario that the server would refuse. The message has one line for each error."""

    def __init__(self, problems: Iterable[v1.Problem]) -> None:
        self.problems = list(problems)
        """All of them, warnings too."""
        errors = [_describe(problem) for problem in self.problems if problem.severity == v1.SEVERITY_ERROR]
        super().__init__(grpc.StatusCode.INVALID_ARGUMENT, "\n".join(errors))
        self.args = (self.problems,)  # What pickle passes to the constructor.


class ScenarioWarning(UserWarning):
    """A scenario that runs, but whose results may mislead."""


def warn_of(problems: Iterable[v1.Problem]) -> None:
    for problem in problems:
        if problem.severity == v1.SEVERITY_WARNING:
            warnings.warn(_describe(problem), ScenarioWarning, stacklevel=3)


def from_rpc(error: grpc.RpcError) -> TwinError:
    oldest = dict(error.trailing_metadata() or ()).get("twin-oldest-block")
    message = error.details() or ""
    if error.code() == grpc.StatusCode.UNAVAILABLE and any(sign in message for sign in _SIGNS_OF_HTTP_1):
        message = "this seems to be an HTTP port, not a gRPC port; use the address on the server's `gRPC:` line"
    return TwinError(error.code(), message, None if oldest is None else int(oldest))


def _describe(problem: v1.Problem) -> str:
    place = f"{problem.file}:{problem.line}" if problem.line else problem.file
    return ": ".join(part for part in (place, problem.field, problem.message) if part)
