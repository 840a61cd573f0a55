"""Putting formulas and tables on the clipboard."""

from PySide6.QtGui import QGuiApplication

from solver.notation.blocks import Table
from solver.notation.latex import display_latex
from solver.notation.math import Math
from solver.notation.mathml import mathml
from solver.notation.plain import plain_text
from solver.notation.tables import table_latex, table_tsv

from .sheet import Command


def copy_text(text: str) -> None:
    QGuiApplication.clipboard().setText(text)


def formula_commands(math: Math) -> list[Command]:
    return [
        ("Copy as LaTeX", lambda: copy_text(display_latex(math))),
        ("Copy for Word", lambda: copy_text(mathml([math]))),
        ("Copy as plain text", lambda: copy_text(plain_text(math))),
    ]


def table_commands(table: Table) -> list[Command]:
    return [
        ("Copy for a spreadsheet", lambda: copy_text(table_tsv(table))),
        ("Copy as LaTeX", lambda: copy_text(table_latex(table))),
    ]
