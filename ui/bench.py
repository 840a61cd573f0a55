"""What every panel is handed: the document, its solution, and a way to get slow work done."""

from functools import cached_property

from PySide6.QtCore import QObject, Signal

from .document import Document
from .solving.solution import Solution
from .work.job import Job
from .work.workers import Workers


class Bench(QObject):
    # The user asked to solve again, after Stop or after a solver process died.
    retried = Signal()
    # A short confirmation for the status bar.
    announced = Signal(str)

    def __init__(self, document: Document, workers: Workers) -> None:
        super().__init__()
        self.document = document
        self.workers = workers

    def job(self, lane: str) -> Job:
        """A new job on the "curves", "formulas" or "tasks" process."""
        return self.workers.job(lane)

    @cached_property
    def solution(self) -> Solution:
        solution = Solution(self.document, self.job("curves"), self.job("curves"))
        self.retried.connect(solution.retry)
        return solution
