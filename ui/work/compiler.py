"""Compiles the solver's kernel in the background, the first time that Epiterate runs."""

from PySide6.QtCore import QObject, Slot

from .workers import Workers


class Compiler(QObject):
    """Until it is done the other processes run the kernel uncompiled, so curves come at once."""

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self._asking, self._compiling = workers.job("curves"), workers.job("compiler")
        self._is_owed = True
        self._asking.finished.connect(self._compile_unless)
        for job in (self._asking, self._compiling):
            job.stopped.connect(self._owe)

    @Slot()
    def resume(self) -> None:
        """Begin, or go on after Stop."""
        if self._is_owed:
            self._is_owed = False
            self._asking.start("ui.work.child:is_compiled")

    @Slot(object)
    def _compile_unless(self, is_compiled: bool) -> None:
        if not is_compiled:
            self._compiling.start("solver.numeric.compiling:compile_kernels")

    @Slot()
    def _owe(self) -> None:
        self._is_owed = True
