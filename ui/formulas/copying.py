"""The Copy as menus, for iterates and for the model."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QMenu

from solver.algebra.formula import FEWEST_DIGITS, Iterate
from solver.export.formats import FORMATS, export_iterate, export_model
from solver.model.expression import Negative, Number
from solver.problems import InputError

from ..bench import Bench
from ..typeset.clipboard import copy_text

# More terms or digits than this are written in the solver process, or the window would stall.
_QUICK_TERMS = 120
_QUICK_BITS = 2000


class Copier(QObject):
    """Puts an export on the clipboard: at once if it is short, else when it is ready."""

    def __init__(self, bench: Bench, parent: QObject) -> None:
        super().__init__(parent)
        self._bench = bench
        self._what = ""
        self.job = bench.job("tasks")
        self.job.finished.connect(self._put)
        self.job.failed.connect(self._refuse)

    def copy_iterate(self, iterate: Iterate, format: str, decimal: bool) -> None:
        self._what = (
            f"{', '.join(iterate.formulas)} of iterate {iterate.n} as {FORMATS[format].label}"
        )
        if _is_quick(iterate, format):
            self._copy_now(partial(export_iterate, iterate, format, decimal=decimal))
        else:
            self._copy_later(
                "solver.export.formats:export_iterate", iterate, format, decimal=decimal
            )

    def copy_model(self, format: str) -> None:
        document = self._bench.document
        if (model := document.sound_model) is None:
            self._bench.announced.emit("Nothing was copied: mend the model first.")
            return
        self._what = f"the model as {FORMATS[format].label}"
        arguments = (model, format, document.session.settings.until)
        if len(document.session.text) < 5000 and format != "sympy":
            self._copy_now(partial(export_model, *arguments))
        else:
            self._copy_later("solver.export.formats:export_model", *arguments)

    def _copy_now(self, export: Callable[[], str]) -> None:
        self.job.stop()
        try:
            self._put(export())
        except InputError as problem:
            self._refuse(problem)

    def _copy_later(self, target: str, *arguments: object, **keywords: object) -> None:
        self._bench.announced.emit(f"Preparing to copy {self._what}…")
        self.job.start(target, *arguments, **keywords)

    @Slot(object)
    def _put(self, text: str) -> None:
        copy_text(text)
        self._bench.announced.emit(f"Copied {self._what}.")

    @Slot(object)
    def _refuse(self, problem: InputError) -> None:
        self._bench.announced.emit(f"Nothing was copied. {problem.advice}")


def fill_copy_model_menu(menu: QMenu, bench: Bench) -> None:
    copier = Copier(bench, menu)
    for name, format in FORMATS.items():
        menu.addAction(format.label, partial(copier.copy_model, name))


def _is_quick(iterate: Iterate, format: str) -> bool:
    formulas = iterate.formulas.values()
    if sum(len(formula.terms) for formula in formulas) > _QUICK_TERMS:
        return False
    sizes = (
        term.coefficient.operand if isinstance(term.coefficient, Negative) else term.coefficient
        for formula in formulas
        for term in formula.terms
    )
    needs_spline = format == "matlab" and any(
        formula.digits > FEWEST_DIGITS for formula in formulas
    )
    return not needs_spline and all(
        isinstance(size, Number) and size.value.denominator.bit_length() < _QUICK_BITS
        for size in sizes
    )
