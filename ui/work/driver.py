"""The thread that drives one solver process: every wait and every large copy happens here."""

import contextlib
import logging
import os
import queue
import subprocess
import sys
import threading
import traceback
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QThread, Signal

from solver.problems import InputError

from .lifeline import adopt
from .messages import GIVE_UP, GO_ON, Call, SolverFault, receive, send, unpack

_ROOT = str(Path(__file__).resolve().parents[2])
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]);"
    "from ui.work.child import serve; serve(int(sys.argv[2]))"
)


@dataclass(eq=False)
class Request:
    call: Call
    # Set by the window's thread once nobody wants the answer.
    is_abandoned: bool = False


class Driver(QThread):
    """Runs one request at a time, and starts a process whenever there is none."""

    # Both carry the request first.
    progressed = Signal(object, object)
    ended = Signal(object, object)

    def __init__(self, spent_bytes: float) -> None:
        super().__init__()
        self._spent_bytes = spent_bytes
        self._received = 0
        self._requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._is_killed = False
        self._is_closed = False
        self._lock = threading.Lock()

    @property
    def pid(self) -> int | None:
        process = self._process
        return process.pid if process and process.poll() is None else None

    def submit(self, request: Request) -> None:
        self._requests.put(request)
        if not self.isRunning():
            self.start()

    def kill(self) -> None:
        with self._lock:
            if self._process:
                self._is_killed = True
                self._process.kill()

    def close(self) -> None:
        self._is_closed = True
        self._requests.put(None)
        self.kill()
        self.wait()

    def run(self) -> None:
        while (request := self._requests.get()) and not self._is_closed:
            self.ended.emit(request, self._outcome(request))
            if self._received > self._spent_bytes:
                self._bury()
        self._bury()

    def _outcome(self, request: Request) -> object:
        try:
            return self._converse(request)
        except (EOFError, OSError) as error:
            status = self._bury()
            if request.is_abandoned or self._is_closed:
                return None
            logging.warning("The solver process ended (%s, %r)", status, error)
            return InputError(
                "The solver process ended: it was killed, or it ran out of memory.",
                "Your work is safe. Solve again (F5), or ask for less.",
            )
        except Exception:
            fault = SolverFault("The window could not talk to the solver.", "Your work is safe.")
            fault.details = traceback.format_exc()
            self._bury()
            return fault

    def _converse(self, request: Request) -> object:
        self._received = 0
        process = self._live_process()
        assert process.stdin
        assert process.stdout
        send(process.stdin, request.call)
        while True:
            awaits_answer, body = receive(process.stdout)
            self._received += len(body)
            if not awaits_answer:
                return None if request.is_abandoned else unpack(body)
            process.stdin.write(GIVE_UP if request.is_abandoned else GO_ON)
            process.stdin.flush()
            if not request.is_abandoned:
                self.progressed.emit(request, unpack(body))

    def _live_process(self) -> subprocess.Popen[bytes]:
        if self._process and not self._is_killed and self._process.poll() is None:
            return self._process
        self._bury()
        process = subprocess.Popen(
            # -P keeps a user's own numpy.py in the working folder from being imported.
            [sys.executable, "-P", "-c", _START, _ROOT, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # The matrices are small, and each idle BLAS thread costs memory and start-up time.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        adopt(process.pid)
        with self._lock:
            self._process, self._is_killed = process, False
        if self._is_closed:
            raise EOFError
        return process

    def _bury(self) -> int | None:
        """End the process, and give its exit status."""
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        # Leaving the block closes the pipes, and flushing one to a dead process fails.
        with contextlib.suppress(OSError), process:
            pass
        return process.wait()
