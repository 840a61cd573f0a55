"""Edits of model text that leave the rest of the author's layout alone."""

from collections.abc import Iterable, Sequence

from .draft import Kind, Row, Span, compartment_names, lines_of, rows_of
from .writing import flow_text

# The paragraphs of a model text, in their usual order.
_PARAGRAPH = {"derivative": 0, "equation": 1, "flow": 1, "start": 2, "definition": 3, "jump": 4}


def spliced(text: str, edits: Iterable[tuple[Span, str]]) -> str:
    pieces, position = [], 0
    for span, replacement in sorted(edits, key=lambda edit: edit[0].start):
        pieces += [text[position : span.start], replacement]
        position = span.end
    return "".join([*pieces, text[position:]])


def with_formula(text: str, row: Row, formula: str) -> str:
    typed = formula.strip()
    if row.formula.text:
        # An emptied formula takes its leading space along, so that retyping adds no second one.
        start = row.formula.start if typed else len(text[: row.formula.start].rstrip(" \t"))
        return spliced(text, [(Span(text[start : row.formula.end], start), typed)])
    return spliced(text, [(row.formula, f" {typed}".rstrip())])


def with_statement(text: str, row: Row, statement: str) -> str:
    return spliced(text, [(row.statement, statement)])


def with_description(text: str, row: Row, description: str) -> str:
    return _rewritten(text, {row: _line(row.statement.text, " ".join(description.split()))})


def with_title(text: str, title: str) -> str:
    """The title is the first line, if that is a comment."""
    first = next(lines_of(text))
    if not first.text.lstrip().startswith("#"):
        return f"# {title.strip()}\n\n{text.lstrip()}"
    return spliced(text, [(first, f"# {title.strip()}".rstrip())])


def without_rows(text: str, rows: Iterable[Row]) -> str:
    return _rewritten(text, dict.fromkeys(rows, ""))


def with_new_statement(text: str, statement: str) -> str:
    """`statement` on a line of its own, after the others of its kind."""
    rank = _PARAGRAPH[rows_of(statement)[0].kind]
    rows = [row for row in rows_of(text) if row.kind in _PARAGRAPH]
    earlier = [row for row in rows if _PARAGRAPH[row.kind] <= rank]
    if earlier:
        last = max(earlier, key=lambda row: (_PARAGRAPH[row.kind], row.line))
        gap = "\n" if _PARAGRAPH[last.kind] == rank else "\n\n"
        return spliced(text, [(Span("", last.whole_line.end), gap + statement)])
    if rows:
        return spliced(text, [(Span("", rows[0].whole_line.start), statement + "\n\n")])
    return f"{text.rstrip()}\n\n{statement}\n".lstrip()


def with_compartment(text: str, name: str) -> str:
    """A new last compartment that is empty and constant."""
    order = [*compartment_names(rows_of(text)), name]
    text = with_new_statement(with_new_statement(text, f"{name}' = 0"), f"{name}(0) = 0")
    return _keeping_order(text, order)


def without_compartment(text: str, name: str) -> str:
    """Its flows go with it. Formulas that read it are left for the author to mend."""
    rows = rows_of(text)
    order = [other for other in compartment_names(rows) if other != name]
    text = without_rows(text, (row for row in rows if name in (row.name, row.target_name)))
    return _keeping_order(_with_idle_equations(text), order)


def with_flow(
    text: str, source: str | None, target: str | None, rate: str, replacing: Row | None = None
) -> str:
    order = compartment_names(rows_of(text))
    statement = flow_text(source, target, rate.strip())
    text = (
        with_statement(text, replacing, statement)
        if replacing
        else with_new_statement(text, statement)
    )
    idle = (
        row
        for row in rows_of(text)
        if (row.kind, row.formula.text, row.description) == ("equation", "0", "")
        and row.name in (source, target)
    )
    return _keeping_order(_with_idle_equations(without_rows(text, idle)), order)


def without_flow(text: str, row: Row) -> str:
    order = compartment_names(rows_of(text))
    return _keeping_order(_with_idle_equations(without_rows(text, [row])), order)


def with_equation(text: str, name: str, formula: str) -> str:
    """Sets a compartment's equation, adding one if it has flows only."""
    return _with_row(text, "equation", name, f"{name}' =", formula)


def with_start(text: str, name: str, formula: str) -> str:
    return _with_row(text, "start", name, f"{name}(0) =", formula)


def _with_row(text: str, kind: Kind, name: str, left_side: str, formula: str) -> str:
    rows = rows_of(text)
    for row in rows:
        if (row.kind, row.name) == (kind, name):
            return with_formula(text, row, formula)
    added = with_new_statement(text, f"{left_side} {formula.strip()}")
    return _keeping_order(added, compartment_names(rows))


def with_rows_swapped(text: str, first: Row, second: Row) -> str:
    swapped = _rewritten(text, {first: _own_line(second), second: _own_line(first)})
    return _keeping_order(swapped, compartment_names(rows_of(text)))


def with_compartment_order(text: str, order: Sequence[str]) -> str:
    position = {name: index for index, name in enumerate(order)}
    for kind in ("equation", "start"):
        rows = [row for row in rows_of(text) if row.kind == kind]
        wanted = sorted(rows, key=lambda row: position.get(row.name, len(position)))
        moves = zip(rows, wanted, strict=True)
        text = _rewritten(text, {row: _own_line(new) for row, new in moves if row != new})
    rows = rows_of(text)
    if [name for name in compartment_names(rows) if name in position] == list(order):
        return text
    # Flows name the compartments in another order, so the start values must come before them.
    starts = [row for row in rows if row.kind == "start"]
    block = "\n".join(map(_own_line, starts))
    head = block if rows[0] in starts else f"{block}\n\n{_own_line(rows[0])}"
    return _rewritten(text, dict.fromkeys(starts, "") | {rows[0]: head}).replace("\n\n\n", "\n\n")


def _keeping_order(text: str, order: Sequence[str]) -> str:
    present = compartment_names(rows_of(text))
    wanted = [name for name in order if name in present]
    is_kept = [name for name in present if name in order] == wanted
    return text if is_kept else with_compartment_order(text, wanted)


def _with_idle_equations(text: str) -> str:
    rows = rows_of(text)
    changing = set(compartment_names([row for row in rows if row.kind != "start"]))
    for name in compartment_names(rows):
        if name not in changing:
            text = with_new_statement(text, f"{name}' = 0")
    return text


def _line(statement: str, description: str) -> str:
    return f"{statement}  # {description}" if description else statement


def _own_line(row: Row) -> str:
    return _line(row.statement.text, row.description)


def _rewritten(text: str, lines: dict[Row, str]) -> str:
    """Each given row replaced by a whole line, or by none. Its neighbours get their own lines."""
    touched: dict[Span, list[str]] = {row.whole_line: [] for row in lines}
    for row in rows_of(text):
        if row.whole_line in touched and (line := lines.get(row, _own_line(row))):
            touched[row.whole_line].append(line)

    def with_line_end(line: Span) -> Span:
        size = 2 if text.startswith("\r\n", line.end) else 1
        return Span(text[line.start : line.end + size], line.start)

    return spliced(
        text, ((old if new else with_line_end(old), "\n".join(new)) for old, new in touched.items())
    )
