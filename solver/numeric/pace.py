"""Progress, and the limit on time, for a run through the interval."""

from collections.abc import Callable
from time import perf_counter, process_time

from .. import limits
from ..algebra.curves import Curves
from ..problems import InputError, LimitError
from ..progress import Progress, Watcher, unwatched

_REPORT_SECONDS, _PARTIAL_SECONDS = 0.02, 0.15


class Pace:
    def __init__(self, watch: Watcher, until: float, so_far: Callable[[], Curves]) -> None:
        self._watch, self._until, self._so_far = watch, until, so_far
        self._reported = self._shown = perf_counter()
        self._first_report: float | None = None

    def reached(self, time: float, stage: int = 0, stages: int = 0) -> None:
        now = perf_counter()
        if now - self._reported < _REPORT_SECONDS:
            return
        # Counting from the first report leaves out the time that it takes to compile.
        self._first_report = self._first_report or process_time()
        if process_time() - self._first_report > limits.SOLVING_SECONDS:
            raise self.failed(
                LimitError(
                    f"In {limits.SOLVING_SECONDS} s the solver has only reached t = {time:.6g}.",
                    "Shorten the interval, or use JVIM with a tolerance.",
                )
            )
        partial = None
        if self._watch is not unwatched and now - self._shown > _PARTIAL_SECONDS:
            partial = self._so_far()
            self._shown = perf_counter()
        text = f"Solving at t = {time:.4g}"
        if stage and stages != 1:
            text = f"Stage {stage:,}" + (f" of {stages:,}" if stages >= stage else "")
        self._watch(Progress(text, time, self._until, partial))
        self._reported = perf_counter()

    def failed(self, problem: InputError) -> InputError:
        """Hand over the curves up to where they end, and give back `problem` to be raised."""
        if self._watch is not unwatched:
            self._watch(Progress(problem.cause, partial=self._so_far()))
        return problem
