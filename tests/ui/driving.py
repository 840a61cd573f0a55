"""Using the real window as a person would."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMenuBar,
    QMessageBox,
    QTabBar,
    QWidget,
)

from ui.controls.stepper import Stepper

SLOW = 60_000


def settle(qtbot, bench):
    """Wait for the curves and the errors, and for the plots to show them."""
    qtbot.waitUntil(lambda: bench.solution.is_settled, timeout=SLOW)
    QApplication.processEvents()


def type_into(field, text):
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def choose(box, text):
    index = box.findText(text)
    assert index >= 0, f"{text} is not offered"
    box.setCurrentIndex(index)
    box.activated.emit(index)


def menu_item(window, *path):
    """The action whose menus and own text begin with the words of `path`."""
    holder, action = window.menuBar(), None
    for words in path:
        if action:
            holder = next(m for m in window.findChildren(QMenu) if m.menuAction() is action)
            holder.aboutToShow.emit()
        action = next(a for a in holder.actions() if a.text().replace("&", "").startswith(words))
    return action


def spoken_name(widget):
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def tab_stops(window):
    """What the Tab key comes to in one round. It stays in a page while that has links."""
    stops = [QApplication.focusWidget()]
    while len(stops) < 300 and (stops[-1] is not stops[0] or len(set(stops)) == 1):
        QTest.keyClick(stops[-1], Qt.Key.Key_Tab)
        stops.append(QApplication.focusWidget())
    return stops


def audit_controls(window):
    """The controls on show that have no name, and those that the Tab key does not come to."""
    nameless, unreached, reached = set(), set(), tab_stops(window)
    for widget in window.findChildren(QWidget):
        takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        # The stepper's buttons, and the arrows of a bar, have keys of their own.
        has_keys = isinstance(widget.parent(), Stepper | QTabBar | QMenuBar)
        is_control = takes_keys or (isinstance(widget, QAbstractButton) and not has_keys)
        if is_control and widget.isVisible():
            what = f"{type(widget).__name__} in {type(widget.parent()).__name__}"
            if not spoken_name(widget):
                nameless.add(what)
            if widget.isEnabled() and widget not in reached:
                unreached.add(f"{what}: {spoken_name(widget)}")
    return nameless, unreached


class Answers(QTimer):
    """Answers each modal dialog with the next of `given`: a path, or a message box's button.

    Without one it dismisses the dialog. `asked` collects what the message boxes said.
    """

    def __init__(self):
        super().__init__()
        self.given, self.asked = [], []
        self.timeout.connect(self._answer)
        self.start(5)

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self.asked.append(dialog.text())
            button = dialog.button(self.given.pop(0)) if self.given else dialog.escapeButton()
            (button or dialog.defaultButton()).click()
        elif isinstance(dialog, QFileDialog):
            if self.given and isinstance(self.given[0], Path):
                dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.given.pop(0)))
                dialog.accept()
            else:
                dialog.reject()
