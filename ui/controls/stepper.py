"""Stepping through the iterates: buttons, a slider, play, and the keys for each."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, QTimer, Slot
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from ..bench import Bench
from ..widgets.basics import plain_label
from .glyphs import glyph
from .step_slider import StepSlider

# Play lingers on each iterate, but gets through many of them in about this time.
BEAT_MS = 800
SHORTEST_BEAT_MS = 120
PLAY_MS = 10_000
_STEPPING_TABS = ("Trajectories", "Errors")


class Stepper(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._document = bench.document
        self._solution = solution = bench.solution
        self._plain_keys: dict[int, QAction] = {}
        key = Qt.Key
        self.first = self._action("&First iterate", key.Key_Home, lambda: self._go(0))
        self.back = self._action("&Back", key.Key_Left, lambda: self._go(solution.step - 1))
        self.forward = self._action("F&orward", key.Key_Right, lambda: self._go(solution.step + 1))
        self.last = self._action("&Last iterate", key.Key_End, lambda: self._go(solution.last_step))
        self.play = self._action("&Play", key.Key_Space, self._play_or_pause)
        # Alt+Space belongs to the window manager.
        self.play.setShortcut(QKeySequence("Ctrl+Return"))
        self.earlier = self._action("P&revious stage", key.Key_PageUp, lambda: self._turn(-1))
        self.later = self._action("&Next stage", key.Key_PageDown, lambda: self._turn(1))
        self.slider = StepSlider()
        self.position = plain_label()
        self.position.setAccessibleName("Step")
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance("n = 00 of 00") + 4)
        self._beat = QTimer(self)
        self._lay_out()

        self._beat.timeout.connect(self._advance)
        self.slider.valueChanged.connect(self._go)
        self.slider.valueChanged.connect(self._bring_steps_on_show)
        solution.changed.connect(self._follow)
        self._follow()
        self._draw_icons()

    @property
    def is_playing(self) -> bool:
        return self._beat.isActive()

    @property
    def _are_steps_on_show(self) -> bool:
        return self._document.session.view.tab in _STEPPING_TABS

    def take_key(self, event: QKeyEvent) -> bool:
        """Act on a key that no widget wanted; there the keys need no Alt."""
        action = self._plain_keys.get(event.key())
        if action is None or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return False
        if not (self._are_steps_on_show or self.slider.hasFocus()):
            return False
        action.trigger()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(self.take_key(event))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()

    def _action(self, text: str, key: Qt.Key, act: Callable[[], None]) -> QAction:
        action = self._plain_keys[key] = QAction(text, self)
        name = QKeySequence(key).toString()
        action.setShortcut(QKeySequence(f"Alt+{name}"))
        action.setToolTip(f"{text.replace('&', '')} ({name})")
        action.setIconVisibleInMenu(False)
        action.triggered.connect(self._bring_steps_on_show)
        action.triggered.connect(lambda: act())
        return action

    def _lay_out(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        row.setSpacing(0)
        for action in (self.first, self.back, self.play, self.forward, self.last):
            button = QToolButton(autoRaise=True)
            button.setIconSize(QSize(20, 20))
            button.setDefaultAction(action)
            button.setAccessibleName(action.text().replace("&", ""))
            # Focus would jump to a text field whenever the button that has it is disabled.
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.pressed.connect(self.slider.setFocus)
            row.addWidget(button)
        row.addSpacing(8)
        row.addWidget(self.slider)
        row.addSpacing(8)
        row.addWidget(self.position)

    def _draw_icons(self) -> None:
        for name in ("first", "back", "forward", "last"):
            getattr(self, name).setIcon(glyph(name, self.palette()))
        self.play.setIcon(glyph("pause" if self.is_playing else "play", self.palette()))
        self.play.setText("&Pause" if self.is_playing else "&Play")

    @Slot()
    def _follow(self) -> None:
        solution = self._solution
        step, last = solution.step, solution.last_step
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, last)
            self.slider.setValue(step)
        self.position.setText(f"n = {step} of {last}" if last else "")
        self.slider.setEnabled(last > 0)
        for actions, is_possible in (
            ((self.first, self.back), step > 0),
            ((self.forward, self.last), step < last),
            ((self.play,), last > 0),
            ((self.earlier,), solution.stage > 1),
            ((self.later,), solution.stage < solution.stage_count),
        ):
            for action in actions:
                action.setEnabled(is_possible)

    @Slot()
    def _bring_steps_on_show(self) -> None:
        if not self._are_steps_on_show:
            self._document.look(tab=_STEPPING_TABS[0])

    @Slot(int)
    def _go(self, step: int) -> None:
        self._pause()
        self._solution.go_to(step)

    def _turn(self, by: int) -> None:
        self._document.look(stage=self._solution.stage + by)

    def _play_or_pause(self) -> None:
        if self.is_playing:
            self._pause()
            return
        solution = self._solution
        self._beat.start(max(SHORTEST_BEAT_MS, min(BEAT_MS, PLAY_MS // solution.last_step)))
        self._draw_icons()
        if solution.step == solution.last_step:
            solution.go_to(0)
        else:
            self._advance()

    @Slot()
    def _advance(self) -> None:
        self._solution.go_to(self._solution.step + 1)
        if self._solution.step == self._solution.last_step:
            self._pause()

    def _pause(self) -> None:
        if self.is_playing:
            self._beat.stop()
            self._draw_icons()
