"""What the forms read from the document, and how they write to it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count

from solver.methods.registry import method_named
from solver.model.draft import Kind, Row, compartment_names, declared_names, rows_of
from solver.model.editing import with_new_statement
from solver.model.juxtaposition import UndeclaredNameError
from solver.model.parsing import parse_number
from solver.model.reading import parse_model, split_derivative
from solver.model.renaming import check_new_name
from solver.model.spelling import canonical
from solver.problems import InputError

from ..document import Document

MOST_NAMES_OFFERED = 12


@lru_cache(maxsize=512)
def plain_number(formula: str) -> Fraction | None:
    """The value of a formula that reads no name."""
    with suppress(InputError):
        return parse_number(formula)
    return None


def with_blank_parameters(text: str, names: Iterable[str]) -> str:
    """Blank, because a made-up value could be overlooked."""
    for name in names:
        text = with_new_statement(text, f"{name} =")
    return text


class Editor:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.text = ""
        self.rows: list[Row] = []
        self.compartments: list[str] = []
        self.names: frozenset[str] = frozenset()
        self.colours: dict[str, str] = {}
        self._by_kind: dict[Kind, list[Row]] = {}
        self.refresh()

    def refresh(self) -> None:
        session = self.document.session
        self.text = session.text
        self.rows = rows_of(self.text)
        self.compartments = compartment_names(self.rows)
        self.names = frozenset(declared_names(self.rows))
        self.colours = session.appearance.colours_of(tuple(self.compartments))
        self._by_kind = {}
        for row in self.rows:
            self._by_kind.setdefault(row.kind, []).append(row)

    def of_kind(self, kind: Kind) -> list[Row]:
        return self._by_kind.get(kind, [])

    def by_name(self, kind: Kind) -> dict[str, Row]:
        return {row.name: row for row in reversed(self.of_kind(kind))}

    def derivative(self) -> tuple[str, str]:
        """The kind, and the order as typed."""
        rows = self.of_kind("derivative")
        return split_derivative(rows[0]) if rows else ("ordinary", "")

    def faulty_row(self) -> Row | None:
        place = self.document.problem and self.document.problem.place
        if not place:
            return None
        on_line = [row for row in self.rows if row.line == place.line]
        reached = [row for row in on_line if row.column(row.statement) <= place.column]
        return reached[-1] if reached else on_line[0] if on_line else None

    def undeclared_names(self) -> list[str]:
        """Those that the parser would report one after another."""
        names: list[str] = []
        problem = self.document.problem
        while isinstance(problem, UndeclaredNameError) and len(names) < MOST_NAMES_OFFERED:
            names.append(problem.name)
            try:
                parse_model(self.text + "".join(f"\n{name} = 1" for name in names))
                break
            except InputError as error:
                problem = error
        return names

    def free_name(self, usual: Iterable[str], stem: str) -> str:
        numbered = (f"{stem}{k}" for k in count(1))
        return next(name for name in chain(usual, numbered) if name not in self.names)

    def write(self, label: str, text: str, gesture: object = None) -> None:
        self.document.edit(label, replace(self.document.session, text=text), gesture)

    def rename(self, old: str, typed: str) -> None:
        """Raises InputError if the name cannot be used."""
        if canonical(typed) != old:
            check_new_name(self.text, typed)
            self.document.edit(
                f"Rename {old}", self.document.session.renamed(old, canonical(typed))
            )

    def change_derivative(self, text: str, is_fractional: bool) -> None:
        """A method without a fractional meaning gives way to VIM in the same step."""
        session = replace(self.document.session, text=text)
        if is_fractional and not method_named(session.settings.method).fractional:
            session = replace(session, settings=replace(session.settings, method="vim"))
        self.document.edit("Change the derivative", session)

    def recolour(self, name: str, colour: str) -> None:
        colours = dict(self.document.session.appearance.colours) | {name: colour}
        self.document.change("appearance", f"Colour {name}", colours=tuple(colours.items()))
