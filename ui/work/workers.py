"""The solver processes of one window, and the state of all their jobs together."""

from PySide6.QtCore import QObject, Signal, Slot

from solver.problems import InputError
from solver.progress import Progress

from .job import Job
from .lane import Lane
from .messages import SolverFault


class Workers(QObject):
    """Curves have a process to themselves, so that a slider never waits behind algebra."""

    changed = Signal()
    # The traceback of an unexpected exception in a solver process.
    faulted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        # A lane is about as patient as its process is slow to start again.
        self.lanes = {
            "curves": Lane(patience_ms=2000),
            # After a huge formula, the allocator keeps several times its size.
            "formulas": Lane(patience_ms=700, spent_bytes=30e6),
            "tasks": Lane(patience_ms=2000, idle_ms=90_000),
            "compiler": Lane(patience_ms=0, idle_ms=1),
        }
        self._busy: list[Job] = []

    def job(self, lane: str) -> Job:
        job = Job(self.lanes[lane])
        job.changed.connect(self._note_change)
        job.failed.connect(self._note_failure)
        return job

    @property
    def busy(self) -> bool:
        return bool(self._busy)

    @property
    def progress(self) -> Progress | None:
        """That of the job which has been busy for longest, so that quick ones cause no flicker."""
        return next((job.progress for job in self._busy if job.progress), None)

    def abandon(self) -> list[Job]:
        """Drop every request, and give the jobs that had one."""
        jobs = self._busy[::-1]
        for job in jobs:
            job.stop()
        return jobs

    @Slot()
    def stop(self) -> None:
        for job in self.abandon():
            job.stopped.emit()
        for lane in self.lanes.values():
            lane.hurry()

    def close(self) -> None:
        self.abandon()
        for lane in self.lanes.values():
            lane.close()

    @Slot()
    def _note_change(self) -> None:
        job = self.sender()
        assert isinstance(job, Job)
        if job.busy and job not in self._busy:
            self._busy.append(job)
        elif not job.busy and job in self._busy:
            self._busy.remove(job)
        self.changed.emit()

    @Slot(object)
    def _note_failure(self, problem: InputError) -> None:
        if isinstance(problem, SolverFault):
            self.faulted.emit(problem.details)
