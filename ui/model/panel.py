"""The model's two views, and the message about a mistake that neither shows in place."""

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QPushButton, QTabWidget, QVBoxLayout, QWidget

from solver.problems import Place

from ..bench import Bench
from ..widgets.fields import MISTAKE_PAUSE_MS
from .editor import Editor
from .forms import Forms
from .problem_note import ProblemNote
from .text_view import TextView


class ModelPanel(QWidget):
    def __init__(self, bench: Bench, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = bench.document
        self._editor = Editor(bench.document)
        self._shown: object = None
        self.forms = Forms(self._editor)
        self.text_view = TextView(self._editor)
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setAccessibleName("Model")
        self.tabs.tabBar().setAccessibleName("Views of the model")
        self.tabs.addTab(self.forms, "Model")
        self.tabs.addTab(self.text_view, "Model text")
        self.note = ProblemNote(self._editor)
        self.note.parameters_added.connect(self._go_to_value)
        self.show_button = QPushButton("Show me")
        self.show_button.clicked.connect(self._go_to_problem)
        self.note.buttons.insertWidget(0, self.show_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.note)
        self._pause = QTimer(self, singleShot=True, interval=MISTAKE_PAUSE_MS)
        self._pause.timeout.connect(self._show_problem)
        self.tabs.currentChanged.connect(self._refresh)
        self._document.changed.connect(self._refresh)
        self._refresh()

    def commit(self) -> None:
        """Hands a half-typed name to the document, as before saving."""
        self.forms.commit()

    @Slot()
    def _refresh(self) -> None:
        session = self._document.session
        subject = (session.text, session.appearance.colours, self.tabs.currentIndex())
        if subject == self._shown:
            return
        self._shown = subject
        self._editor.refresh()
        # The hidden forms too, so that none of their rows is left pointing at a lost statement.
        self.forms.refresh()
        if self.text_view is self.tabs.currentWidget():
            self.text_view.refresh()
        self.note.hide()
        self._pause.start()

    @Slot()
    def _show_problem(self) -> None:
        problem = self._document.problem
        if not problem or not self._editor.rows:
            return
        undeclared, statement = self._editor.undeclared_names(), self._editor.faulty_row()
        if self.text_view is self.tabs.currentWidget():
            if problem.place:
                self.text_view.underline(problem.place)
        elif statement and self.forms.show_problem(statement, problem.advice, undeclared):
            # Whether that note is in sight is known only once the layout has run.
            QTimer.singleShot(30, self, self._point_to_hidden_problem)
            return
        self.show_button.setVisible(problem.place is not None)
        self.note.show_message(str(problem), undeclared)

    @Slot()
    def _point_to_hidden_problem(self) -> None:
        problem = self._document.problem
        if problem and not self._pause.isActive() and not self.forms.is_problem_in_sight():
            self.show_button.show()
            self.note.show_message(problem.advice)

    @Slot()
    def _go_to_problem(self) -> None:
        problem = self._document.problem
        if self.forms is self.tabs.currentWidget() and self.forms.go_to_problem():
            self.note.hide()
        elif problem and problem.place:
            self.tabs.setCurrentWidget(self.text_view)
            self.text_view.go_to(problem.place)

    @Slot(str)
    def _go_to_value(self, name: str) -> None:
        if self.forms is self.tabs.currentWidget():
            self.forms.focus_value_of(name)
        else:
            row = self._editor.by_name("definition")[name]
            self.text_view.go_to(Place(row.line, row.column(row.formula)))
