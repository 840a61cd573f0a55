"""The main loop of a solver process. It imports no Qt."""

import contextlib
import importlib
import os
import signal
import sys
import time
import traceback
from typing import IO

from solver.numeric.compiling import interpret_until_cached, is_interpreting
from solver.problems import InputError, LimitError
from solver.progress import Progress, Watcher

from .lifeline import die_with_parent
from .messages import GIVE_UP, Call, Result, SolverFault, read_exactly, receive, send, unpack

REPORT_SECONDS = 0.02


class _GiveUp(BaseException):
    """Not an `Exception`, so that no handler in the solver swallows it."""


class _Reporter:
    """The watcher of one call. It drops a report that is neither due nor holds a result."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._due = 0.0
        self._opening = ""

    def __call__(self, progress: Progress) -> None:
        # A new opening word marks a new phase, which may be long and report nothing more.
        opening = progress.text.partition(" ")[0]
        if progress.partial is None and opening == self._opening and time.monotonic() < self._due:
            return
        send(self._outgoing, progress, awaits_answer=True)
        if read_exactly(self._incoming, 1) == GIVE_UP:
            raise _GiveUp
        self._due, self._opening = time.monotonic() + REPORT_SECONDS, opening


def serve(parent: int) -> None:
    die_with_parent(parent)
    # Ctrl+C in a terminal reaches the whole group, and is the window's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Pickling recurses several frames for each level of a formula.
    sys.setrecursionlimit(5000)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # flint prints on stdout, which must not reach the pipe.
    os.dup2(2, 1)
    interpret_until_cached()
    with contextlib.suppress(EOFError, OSError):
        while True:
            _answer(receive(incoming)[1], incoming, outgoing)
    os._exit(0)


def is_compiled(*, watch: Watcher) -> bool:
    return not is_interpreting()


def _answer(body: bytes, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    try:
        send(outgoing, Result(_run(unpack(body), _Reporter(incoming, outgoing))))
    except _GiveUp:
        send(outgoing, None)
    except InputError as problem:
        send(outgoing, problem)
    except MemoryError:
        remedy = "Ask for fewer iterations, stages or output rows."
        send(outgoing, LimitError("The solver ran out of memory.", remedy))
    except Exception as error:
        fault = SolverFault(
            f"The solver met an error of its own ({type(error).__name__}).",
            "Your work is safe. Try another method or setting.",
        )
        fault.details = traceback.format_exc()
        send(outgoing, fault)


def _run(call: Call, watch: _Reporter) -> object:
    module, _, name = call.target.partition(":")
    function = getattr(importlib.import_module(module), name)
    return function(*call.args, watch=watch, **call.kwargs)
