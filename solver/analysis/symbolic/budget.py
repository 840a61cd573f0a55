"""Work under a time limit that holds even inside one call of a C library, on every platform."""

import faulthandler
import importlib
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any

from ...progress import Progress, Watcher, unwatched

# ("module:function" within this package, its argument)
Task = tuple[str, object]


def within(seconds: float, tasks: Sequence[Task], watch: Watcher = unwatched) -> list[Any]:
    """The results of the tasks that another process finished in time; None for one that gave up."""
    # Files, because a full pipe would block one side or the other.
    with TemporaryFile() as request, TemporaryFile() as answers:
        pickle.dump((seconds, tasks), request)
        request.seek(0)
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=request,
            stdout=answers,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        try:
            deadline = time.monotonic() + seconds
            while child.poll() is None and time.monotonic() < deadline:
                watch(Progress("Deriving formulas"))
                time.sleep(0.01)
        finally:
            child.kill()
            child.wait()
        answers.seek(0)
        return _results(answers)


def _results(stream: IO[bytes]) -> list[Any]:
    results = []
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            results.append(pickle.load(stream))  # noqa: S301 - from our own child process
    return results


def _serve() -> None:
    seconds, tasks = pickle.load(sys.stdin.buffer)  # noqa: S301 - from our own parent
    # This watchdog needs no interpreter lock, so it ends the process even if the parent is gone.
    faulthandler.dump_traceback_later(seconds + 1, exit=True)
    answers = os.fdopen(os.dup(1), "wb")
    # FLINT prints its last words on stdout.
    os.dup2(2, 1)
    for target, argument in tasks:
        module, function = target.split(":")
        try:
            result = getattr(importlib.import_module(f".{module}", __package__), function)(argument)
        except (ArithmeticError, MemoryError, RecursionError):
            result = None
        answers.write(pickle.dumps(result))
        answers.flush()


if __name__ == "__main__":
    _serve()
