from collections.abc import Iterable

import grpc

from . import v1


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


def from_rpc(error: grpc.RpcError) -> TwinError:
    oldest = dict(error.trailing_metadata() or ()).get("twin-oldest-block")
    return TwinError(error.code(), error.details() or "", None if oldest is None else int(oldest))


def _describe(problem: v1.Problem) -> str:
    place = f"{problem.file}:{problem.line}" if problem.line else problem.file
    return ": ".join(part for part in (place, problem.field, problem.message) if part)
