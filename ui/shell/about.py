"""The About box: versions, and how to cite."""

import platform
from importlib import metadata

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

from solver.methods.registry import METHODS
from solver.version import VERSION

from ..widgets.basics import plain_label
from .home import ICON

_LIBRARIES = ("PySide6-Essentials", "pyqtgraph", "numpy", "scipy", "sympy", "python-flint", "numba")


def _version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(version unknown)"


def versions_text() -> str:
    libraries = ", ".join(f"{name} {_version_of(name)}" for name in _LIBRARIES)
    system = f"Python {platform.python_version()} on {platform.system()} {platform.release()}"
    return f"Epiterate {VERSION}, {system}, with {libraries}."


def citation(method_name: str) -> str:
    program = (
        "Epiterate: a workbench for solving compartment models by variational iteration."
        f" Version {VERSION} [computer software]."
    )
    method = METHODS.get(method_name)
    return f"{program}\n\n{method.title}: {method.source}." if method else program


class AboutBox(QDialog):
    def __init__(self, method_name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Epiterate")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        icon = QLabel()
        icon.setPixmap(QIcon(str(ICON)).pixmap(72, 72))
        title = plain_label(f"Epiterate {VERSION}")
        font = title.font()
        font.setPointSizeF(font.pointSizeF() * 1.7)
        title.setFont(font)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for text, copied in (
            ("Copy citation", citation(method_name)),
            ("Copy versions", versions_text()),
        ):
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
            button.clicked.connect(lambda _=False, c=copied: QGuiApplication.clipboard().setText(c))
        paragraphs = (
            plain_label(
                "Free software under the MIT licence. It uses Qt (LGPL) and STIX Two Math (OFL).",
                wraps=True,
            ),
            plain_label(
                f"Please cite the program and your method:\n\n{citation(method_name)}", wraps=True
            ),
            plain_label(versions_text(), wraps=True, quiet=True),
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(20, 20, 20, 14)
        grid.setSpacing(14)
        grid.addWidget(icon, 0, 0, 3, 1, Qt.AlignmentFlag.AlignTop)
        grid.setColumnMinimumWidth(1, 440)
        for row, widget in enumerate((title, *paragraphs, buttons)):
            grid.addWidget(widget, row, 1)
