"""What the window and a solver process say to each other over a pair of pipes.

The window sends a `Call`. The process answers with any number of `Progress` messages, and
waits after each for `GO_ON` or `GIVE_UP`. It ends with a `Result`, an `InputError`, or None if it
gave up.
"""

import pickle
import struct
from dataclasses import dataclass, field
from typing import IO, Any

from solver.problems import InputError

GO_ON, GIVE_UP = b"+", b"-"

_HEADER = struct.Struct("<?Q")


@dataclass(frozen=True, eq=False)
class Call:
    """`target` is "module:function", so that the window need not import the function."""

    target: str
    args: tuple[Any, ...] = ()
    kwargs: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Result:
    value: object


class SolverFault(InputError):
    """A mistake of ours, not the user's. `details` is the traceback, for a bug report."""

    details = ""


def send(pipe: IO[bytes], message: object, awaits_answer: bool = False) -> None:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(_HEADER.pack(awaits_answer, len(body)))
    pipe.write(body)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[bool, bytes]:
    """Whether the sender awaits an answer, and the body for `unpack`."""
    awaits_answer, size = _HEADER.unpack(read_exactly(pipe, _HEADER.size))
    return awaits_answer, read_exactly(pipe, size)


def unpack(body: bytes) -> Any:
    return pickle.loads(body)  # noqa: S301 - both ends of the pipe are this program


def read_exactly(pipe: IO[bytes], size: int) -> bytes:
    data = pipe.read(size)
    if len(data) < size:
        raise EOFError
    return data
