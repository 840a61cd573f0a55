"""A panel's handle on slow work."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from solver.progress import Progress

from .lane import Lane
from .messages import Call, Result


class Job(QObject):
    """One request at a time. Signals come on the window's thread, never for an older request."""

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(object)
    # The user pressed Stop. `stop()` itself is silent.
    stopped = Signal()
    # `busy` or `progress` changed.
    changed = Signal()

    def __init__(self, lane: Lane) -> None:
        super().__init__()
        self._lane = lane
        self.busy = False
        self.progress: Progress | None = None

    def start(self, target: str, /, *args: Any, **kwargs: Any) -> None:
        """Call "module:function" with these arguments and `watch` in the solver process."""
        self._lane.submit(self, Call(target, args, kwargs))
        self._set_busy(True)

    def stop(self) -> None:
        if self.busy:
            self._lane.withdraw(self)
            self._set_busy(False)

    def take_progress(self, progress: Progress) -> None:
        self.progress = progress
        self.changed.emit()
        self.progressed.emit(progress)

    def take_outcome(self, outcome: object) -> None:
        self._set_busy(False)
        if isinstance(outcome, Result):
            self.finished.emit(outcome.value)
        else:
            self.failed.emit(outcome)

    def _set_busy(self, busy: bool) -> None:
        self.busy, self.progress = busy, None
        self.changed.emit()
