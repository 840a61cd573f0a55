"""The compartments' colours, each a switch for its curve."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from ..document import Document
from ..theme import legible

_WIDEST = 150


class Legend(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: object = None
        self._colours: dict[str, str] = {}
        self.setAccessibleName("Legend")
        self.setToolTip(
            "Click or Space shows and hides a curve.\nDouble-click or Enter shows it alone."
        )
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(12, 12))
        self.setUniformItemSizes(True)
        self.setSpacing(2)
        self.itemClicked.connect(self._switch)
        self.itemDoubleClicked.connect(self._isolate)

    def show_colours(self, colours: dict[str, str]) -> None:
        hidden = self._document.session.view.hidden
        listed = (list(colours.items()), hidden, self.palette().base().color())
        if listed == self._listed:
            return
        self._listed, self._colours = listed, colours
        if self.count() != len(colours):
            self.clear()
            self.addItems(list(colours))
        for row, (name, colour) in enumerate(colours.items()):
            self._describe(self.item(row), name, colour, name not in hidden)
        widest = max(map(self.fontMetrics().horizontalAdvance, colours), default=0)
        self.setFixedWidth(min(widest + (64 if len(colours) > 10 else 46), _WIDEST))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.currentItem() and event.key() == Qt.Key.Key_Space:
            self._switch(self.currentItem())
        elif self.currentItem() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._isolate(self.currentItem())
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.show_colours(self._colours)

    def _describe(self, item: QListWidgetItem, name: str, colour: str, is_shown: bool) -> None:
        item.setText(name)
        item.setIcon(_swatch(legible(colour, self.palette()), is_shown))
        item.setForeground(self.palette().text() if is_shown else self.palette().placeholderText())
        item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, "shown" if is_shown else "hidden")

    def _switch(self, item: QListWidgetItem) -> None:
        self._hide(set(self._document.session.view.hidden) ^ {item.text()})

    def _isolate(self, item: QListWidgetItem) -> None:
        others = set(self._colours) - {item.text()}
        is_alone = others <= set(self._document.session.view.hidden)
        self._hide(set() if is_alone else others)

    def _hide(self, names: set[str]) -> None:
        self._document.look(hidden=tuple(n for n in self._colours if n in names), value_range=None)


def _swatch(colour: QColor, is_filled: bool) -> QIcon:
    pixmap = QPixmap(24, 24)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 3))
        painter.setBrush(colour if is_filled else Qt.GlobalColor.transparent)
        painter.drawRoundedRect(QRectF(2, 2, 20, 20), 5, 5)
    return QIcon(pixmap)
