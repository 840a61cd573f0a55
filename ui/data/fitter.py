"""Runs the fit, and knows whether its result still belongs to the open model and data."""

from PySide6.QtCore import QObject, Signal, Slot

from solver.fitting.choices import for_model, with_estimates
from solver.fitting.result import Fit, Track
from solver.model.model import Model
from solver.problems import InputError
from solver.progress import Progress
from solver.session.analysis import AnalysisChoices
from solver.session.observations import Observations

from ..bench import Bench

Question = tuple[Model, Observations, AnalysisChoices]


class Fitter(QObject):
    """`tracks` are those of the fit, running or done, or else of the first guesses."""

    changed = Signal()

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._document = bench.document
        self.result: Fit | None = None
        self.tracks: tuple[Track, ...] = ()
        self.problem = ""
        self.is_stopped = False
        self._question: Question | None = None
        # The question that `result` answers, and that question once the result is applied.
        self._answered: list[Question | None] = []
        self.job, self._sketching = bench.job("tasks"), bench.job("tasks")
        self.job.progressed.connect(self._take_progress)
        self.job.finished.connect(self._take_result)
        self.job.stopped.connect(self.stop)
        self._sketching.finished.connect(self._take_tracks)
        self._sketching.failed.connect(self._take_problem)
        self.job.failed.connect(self._take_failure)
        bench.retried.connect(self._retry)

    @property
    def is_current(self) -> bool:
        return self._question is not None and self._question in self._answered

    @property
    def can_fit(self) -> bool:
        return self._question is not None

    @property
    def can_apply(self) -> bool:
        return self.is_current and self._question not in self._answered[1:]

    def _asked(self) -> Question | None:
        session, model = self._document.session, self._document.sound_model
        if model is None or not session.observations.observed:
            return None
        return model, for_model(session.observations, model), session.analysis

    def follow(self) -> None:
        """Catch up with the document."""
        if (question := self._asked()) == self._question:
            return
        if self._answered and not self._document.session.observations.data.series:
            self.result, self._answered = None, []
        self._question, self.problem, self.is_stopped = question, "", False
        self.job.stop()
        self._sketch()

    def _sketch(self) -> None:
        self._sketching.stop()
        if self.is_current and self.result:
            self.tracks = self.result.tracks
        elif self._question:
            self._sketching.start("solver.fitting.fit:first_tracks", *self._question[:2])
        else:
            self.tracks = ()
        self.changed.emit()

    def start(self) -> None:
        if self._question:
            self.problem, self.is_stopped, self._answered = "", False, []
            self._sketching.stop()
            self.job.start("solver.fitting.fit:fit", *self._question)
            self.changed.emit()

    @Slot()
    def stop(self) -> None:
        self.job.stop()
        self.is_stopped = True
        self._sketch()

    def apply(self) -> None:
        if self.result and self.can_apply:
            self._document.edit(
                "Apply fit", with_estimates(self._document.session, self.result.values)
            )
            self._answered.append(self._asked())
            self.follow()
            self._sketch()

    @Slot()
    def _retry(self) -> None:
        if self.problem:
            self.problem = ""
            self._sketch()

    @Slot(object)
    def _take_progress(self, progress: Progress) -> None:
        if isinstance(progress.partial, tuple):
            self._take_tracks(progress.partial)

    @Slot(object)
    def _take_tracks(self, tracks: tuple[Track, ...]) -> None:
        self.tracks = tracks
        self.changed.emit()

    @Slot(object)
    def _take_result(self, result: Fit) -> None:
        self.result, self._answered = result, [self._question]
        self._take_tracks(result.tracks)

    @Slot(object)
    def _take_failure(self, problem: InputError) -> None:
        self.problem = problem.advice
        self._sketch()

    @Slot(object)
    def _take_problem(self, problem: InputError) -> None:
        self.problem = problem.advice
        self._take_tracks(())
