"""Tables as LaTeX (booktabs), and as text for a spreadsheet."""

import csv
import io
import math
import re
from fractions import Fraction

from ..model.expression import Negative, Number
from .blocks import Inline, Table
from .latex import escape, inline_latex, latex
from .math import Math
from .plain import plain_text
from .typesetting import math_of, number_math

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_POWER_OF_TEN = re.compile(r"(-?)(?:([\d.]+) × )?10\^\(?(-?\d+)\)?")


def shown_cell(table: Table, cell: Inline | float) -> Inline:
    """The cell as it is shown: a number is rounded and typeset."""
    if isinstance(cell, str | Math):
        return cell
    size, digits = abs(float(cell)), table.digits
    if not 0 < size < math.inf:
        return number_math(float(cell), digits)
    spelling = f"{size:.{digits - 1}e}" if table.scientific else f"{size:#.{digits}g}".rstrip(".")
    # A zero that rounding leaves at the end is a digit like any other, and keeps columns even.
    if not table.scientific and (
        "e" in spelling or math.isclose(float(spelling), size, rel_tol=1e-14)
    ):
        return number_math(float(cell), digits)
    shown = Number(Fraction(size), spelling)
    return math_of(Negative(shown) if cell < 0 else shown)


def is_numeric_column(table: Table, column: int) -> bool:
    cells = (cells[column] for cells in table.rows if column < len(cells))
    return any(not isinstance(cell, str | Math) for cell in cells)


def latex_rows(table: Table) -> tuple[str, list[str]]:
    """The header and the rows of the table's body, each ending in its line break."""

    def cell_latex(cell: Inline | float, is_bold: bool) -> str:
        shown = shown_cell(table, cell)
        if not is_bold:
            return inline_latex(shown)
        if isinstance(shown, str):
            return rf"\textbf{{{escape(shown)}}}"
        return rf"$\boldsymbol{{{latex(shown)}}}$"

    return " & ".join(map(inline_latex, table.header)) + r" \\", [
        " & ".join(cell_latex(cell, (i, j) in table.bold) for j, cell in enumerate(cells)) + r" \\"
        for i, cells in enumerate(table.rows)
    ]


def latex_columns(table: Table) -> str:
    count = max(map(len, (table.header, *table.rows)))
    return "".join("r" if is_numeric_column(table, j) else "l" for j in range(count))


def table_latex(table: Table) -> str:
    """A `tabular` with booktabs rules, inside a `table` if it has a caption."""
    header, rows = latex_rows(table)
    lines = [rf"\begin{{tabular}}{{{latex_columns(table)}}}", r"\toprule", header, r"\midrule"]
    lines += [*rows, r"\bottomrule", r"\end{tabular}"]
    if table.caption:
        caption = rf"\caption{{{escape(table.caption)}}}"
        lines = [r"\begin{table}", r"\centering", caption, *lines, r"\end{table}"]
    return "\n".join(lines) + "\n"


def table_csv(table: Table, delimiter: str = ",") -> str:
    """The header and rows, with numbers in full."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(spreadsheet_cell, cells) for cells in (table.header, *table.rows))
    return text.getvalue()


def table_tsv(table: Table) -> str:
    """What a spreadsheet takes from the clipboard."""
    return table_csv(table, "\t")


def spreadsheet_cell(cell: Inline | float) -> str:
    """A number in full, or text that no spreadsheet will run as a formula."""
    if not isinstance(cell, str | Math):
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")
    text = " ".join(plain_text(cell).split())
    if not isinstance(cell, str) and (found := _POWER_OF_TEN.fullmatch(text)):
        return f"{found[1]}{found[2] or 1}e{found[3]}"
    is_formula = text.startswith(tuple("=+-@")) and not _PLAIN_NUMBER.fullmatch(text)
    return "'" + text if is_formula else text
