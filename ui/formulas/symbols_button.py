"""The menu of parameters and start values that the formulas keep as symbols."""

from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QMenu, QToolButton

from solver.model.resolving import typed_parameters

from ..document import Document


class SymbolsButton(QToolButton):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setAccessibleName("Symbols")
        self.setToolTip("Keep parameters and start values as symbols in the formulas")
        document.changed.connect(self._show_count)
        self._show_count()

    @Slot()
    def _show_count(self) -> None:
        count = len(self._document.session.settings.symbols)
        self.setText(f"Symbols ({count})  " if count else "Symbols  ")

    @Slot()
    def _fill(self) -> None:
        self._menu.clear()
        model, kept = self._document.model, self._document.session.settings.symbols
        parameters, starts = (typed_parameters(model), model.names) if model else ((), ())
        choices = {
            "None": (),
            "All parameters": parameters,
            "Start values too": parameters + starts,
        }
        for label, symbols in choices.items():
            self._menu.addAction(label, partial(self._keep, symbols))
        self._menu.addSeparator()
        for name in parameters + starts:
            toggled = tuple(n for n in parameters + starts if (n in kept) != (n == name))
            label = f"{name}(0)" if name in starts else name
            action = self._menu.addAction(label, partial(self._keep, toggled))
            action.setCheckable(True)
            action.setChecked(name in kept)

    def _keep(self, symbols: tuple[str, ...]) -> None:
        self._document.change("settings", "Choose symbols", symbols=symbols)
