from solver.notation.blocks import Display, Table
from solver.notation.math import Fenced, Grid, Symbol, Upright, row
from solver.notation.plain import plain_text
from solver.notation.typesetting import EQUALS
from solver.report.columns import Columns
from solver.report.description import Report, prose
from solver.report.pages import Formulas, laid_out
from tests.solver.report.specimen import long_sum


def pages(*content):
    return laid_out(Report("Title", content))[1:]


def test_a_wide_matrix_is_given_by_its_entries_that_are_not_zero():
    zero, one = Upright("0"), Upright("1")
    wide = Fenced(Grid(((zero, long_sum(8)), (one, zero))))
    narrow = Fenced(Grid(((zero, one), (one, zero))))
    pieces = pages(Display(row(Symbol("J"), EQUALS, wide, EQUALS, narrow)))
    (display,) = (piece for piece in pieces if isinstance(piece, Formulas))
    starts = [plain_text(lines[0]).replace(" ", "") for lines in display.formulas]
    assert starts[0].startswith("J_(1,2)=2234567/7654321")
    assert starts[1:] == ["J_(2,1)=1", "J=(0,1;1,0)"]


def test_a_split_table_loses_no_cell_and_later_mentions_count_its_parts():
    numbers = [1000.5 + k for k in range(30)]
    wide = Table(("Name", *"x" * 30), (("a", *numbers),), "Wide.")
    after = Table(("Name",), (("b",),), "After.")
    mention, *parts, last = pages(prose(after), wide, after)
    assert all(isinstance(part, Columns) and part.groups[0][0][0].lines == ("a",) for part in parts)
    cells = [cell for part in parts for cell in part.groups[0][0][1:]]
    assert [float(plain_text(cell.lines[0])) for cell in cells] == numbers
    assert last.number == len(parts) + 1 > 2
    assert mention.parts == (f"Table\u00a0{last.number}",)
