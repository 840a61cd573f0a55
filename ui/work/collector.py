"""Python's cycle collector, run on the window's thread only.

Left to itself it also runs on a driver's thread, where destroying a widget crashes Qt.
"""

import gc

from PySide6.QtCore import QObject, QTimer, Slot

_YOUNG_OBJECTS = 2000
_ROUNDS_PER_GENERATION = 20


class Collector(QTimer):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        gc.disable()
        self.timeout.connect(self._collect)
        self.start(250)

    @Slot()
    def _collect(self) -> None:
        young, *rounds = gc.get_count()
        if young > _YOUNG_OBJECTS:
            middle, old = (count >= _ROUNDS_PER_GENERATION for count in rounds)
            gc.collect(2 if old else 1 if middle else 0)
