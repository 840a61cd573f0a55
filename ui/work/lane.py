"""A queue of requests for one solver process."""

import math
from typing import Protocol

from PySide6.QtCore import QObject, QTimer, Slot

from solver.progress import Progress

from .driver import Driver, Request
from .messages import Call

STOP_PATIENCE_MS = 80


class Client(Protocol):
    def take_progress(self, progress: Progress) -> None: ...

    def take_outcome(self, outcome: object) -> None: ...


class Lane(QObject):
    """Serves its clients in turn, one request each.

    An abandoned request ends at its next progress report. If none comes within `patience_ms`,
    the process is killed. With `idle_ms`, a process that rests so long gives its memory back,
    and so does one that has answered a request with more than `spent_bytes`.
    """

    def __init__(
        self, patience_ms: int, idle_ms: int | None = None, spent_bytes: float = math.inf
    ) -> None:
        super().__init__()
        self._patience_ms = patience_ms
        self._idle_ms = idle_ms
        self._waiting: dict[Client, Call] = {}
        self._running: Request | None = None
        self._client: Client | None = None
        self._is_compiling = False
        self._is_closed = False
        self._driver = Driver(spent_bytes)
        self._driver.progressed.connect(self._pass_progress)
        self._driver.ended.connect(self._pass_outcome)
        self._kill_timer = QTimer(self, singleShot=True)
        self._kill_timer.timeout.connect(self._kill)

    @property
    def pid(self) -> int | None:
        return self._driver.pid

    @property
    def is_idle(self) -> bool:
        return self._running is None

    def submit(self, client: Client, call: Call) -> None:
        self.withdraw(client)
        self._waiting[client] = call
        self._run_next()

    def withdraw(self, client: Client) -> None:
        self._waiting.pop(client, None)
        if self._running and client is self._client:
            self._running.is_abandoned = True
            self._client = None
            self._kill_timer.start(self._patience_ms)

    def hurry(self) -> None:
        """The user pressed Stop: wait no longer for an abandoned request."""
        if self._running and self._running.is_abandoned:
            self._is_compiling = False
            self._kill_timer.start(STOP_PATIENCE_MS)

    def close(self) -> None:
        self._is_closed = True
        self._client = None
        self._kill_timer.stop()
        self._driver.close()

    def _run_next(self) -> None:
        if self._running or self._is_closed:
            return
        self._kill_timer.stop()
        if self._waiting:
            self._client = next(iter(self._waiting))
            self._running = Request(self._waiting.pop(self._client))
            self._driver.submit(self._running)
        elif self._idle_ms:
            self._kill_timer.start(self._idle_ms)

    @Slot()
    def _kill(self) -> None:
        # The next request would only have to start compiling again.
        if not self._is_compiling:
            self._driver.kill()

    @Slot(object, object)
    def _pass_progress(self, request: Request, progress: Progress) -> None:
        self._is_compiling = progress.text.startswith("Compiling")
        if self._client and request is self._running:
            self._client.take_progress(progress)

    @Slot(object, object)
    def _pass_outcome(self, request: Request, outcome: object) -> None:
        client, self._client, self._running = self._client, None, None
        self._is_compiling = False
        self._run_next()
        if client:
            client.take_outcome(outcome)
