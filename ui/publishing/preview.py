"""A picture of the figure as it will be printed."""

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self._words = ""
        self.setAccessibleName("Preview of the figure")
        self.setMinimumSize(420, 320)

    def show_picture(self, png: bytes) -> None:
        self.image = QImage.fromData(png)
        self.update()

    def show_words(self, words: str) -> None:
        self.image, self._words = QImage(), words
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().midlight())
            if self.image.isNull():
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._words)
                return
            room = QRectF(self.rect()).adjusted(8, 8, -8, -8)
            page = QRectF()
            page.setSize(
                QSizeF(self.image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
            )
            page.moveCenter(room.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(page, self.image)
