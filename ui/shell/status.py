"""The status bar: how far the iterate is trusted, and the progress of all work, with Stop."""

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from ..bench import Bench
from ..solving.wording import trust_sentence
from ..widgets.basics import plain_label

# Work that is over sooner than this shows no progress.
QUIET_MS = 250
NOTE_MS = 4000
_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._solution, self._workers = bench.solution, bench.workers
        self.stop = QAction("&Stop", self)
        self.stop.setShortcut(Qt.Key.Key_Escape)
        self.stop.setToolTip("Stop all work (Esc)")
        self.trust = plain_label()
        self.trust.setAccessibleName("Trust")
        self.trust.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.activity = plain_label(quiet=True)
        self.activity.setAccessibleName("Work in progress")
        self.activity.setMaximumWidth(560)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedSize(140, 8)
        self.stop_button = QToolButton()
        self.stop_button.setAccessibleName("Stop")
        self.stop_button.setDefaultAction(self.stop)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.stop_button.sizeHint().height() + 6)
        self.addWidget(self.trust, 1)
        for widget in (self.activity, self.bar, self.stop_button):
            self.addPermanentWidget(widget)
        self._quiet = QTimer(self, singleShot=True, interval=QUIET_MS)

        self._quiet.timeout.connect(self._show_work)
        self.stop.triggered.connect(self._workers.stop)
        self._workers.changed.connect(self._follow_work)
        self._solution.changed.connect(self._show_trust)
        bench.announced.connect(self._announce)
        self._show_work()
        self._follow_work()

    @Slot(str)
    def _announce(self, text: str) -> None:
        self.showMessage(text, NOTE_MS)

    @Slot()
    def _show_trust(self) -> None:
        solution = self._solution
        is_coming = solution.curves is not None and not solution.is_settled
        if solution.is_measured or not is_coming:
            self.trust.setText(trust_sentence(solution))
        self.trust.setEnabled(solution.is_measured)

    @Slot()
    def _follow_work(self) -> None:
        self.stop.setEnabled(self._workers.busy)
        if not self._workers.busy:
            self._quiet.stop()
        if not self.bar.isHidden():
            self._show_work()
        elif self._workers.busy and not self._quiet.isActive():
            self._quiet.start()

    @Slot()
    def _show_work(self) -> None:
        progress = self._workers.progress
        for widget in (self.activity, self.bar, self.stop_button):
            widget.setVisible(self._workers.busy)
        self.activity.setText(progress.text if progress else "Working…")
        if progress and progress.total:
            self.bar.setMaximum(_STEPS)
            self.bar.setValue(round(_STEPS * min(1, progress.done / progress.total)))
        else:
            self.bar.setMaximum(0)
