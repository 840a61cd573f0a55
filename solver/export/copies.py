"""An iterate on its way to another program: its expressions, and what must be said with them."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..algebra.formula import Iterate
from ..model.expression import Expression, Number, Power, names_in, walk
from ..model.numerals import fraction_text
from ..model.writing import expression_text
from ..notation.decimals import leading_power
from ..notation.results import formula_expression
from ..progress import Watcher, unwatched
from .code import Coder, safe_names
from .dialects import Dialect

# A formula that needs more digits than this would keep fewer than ten when summed in doubles.
_SAFE_DIGITS = 14
_DOUBLE_POWERS = 290


@dataclass(frozen=True)
class Copy:
    """Exact, unless `digits` are given or `is_decimal` asks for those that each formula needs."""

    iterate: Iterate
    digits: int | None = None
    is_decimal: bool = False
    watch: Watcher = unwatched

    def digits_of(self, name: str) -> int | None:
        return self.digits or (self.iterate.formulas[name].digits if self.is_decimal else None)

    def expression(self, name: str, digits: int | None = None) -> Expression:
        """One compartment's formula as asked for, or rounded to `digits` if they are given."""
        digits = digits or self.digits_of(name)
        return (
            formula_expression(self.iterate.formulas[name], digits) if digits else self.exact[name]
        )

    @cached_property
    def exact(self) -> dict[str, Expression]:
        return {name: formula.expression() for name, formula in self.iterate.formulas.items()}

    @cached_property
    def symbols(self) -> list[str]:
        """The parameters that the formulas read."""
        return sorted(set().union(*map(names_in, self.exact.values())) - {"t"})

    @property
    def precision(self) -> int:
        """The digits with which a reader of these formulas must compute."""
        return max(self.digits or 0, *(each.digits for each in self.iterate.formulas.values()))

    def coder(self, dialect: Dialect) -> Coder:
        names = safe_names((*self.iterate.formulas, *self.symbols), dialect)
        return Coder(dialect, names, self.precision)

    def function_names(self, coder: Coder) -> dict[str, str]:
        """A compartment's function must not hide a symbol of the same name."""
        taken = set(coder.names.values())
        names = {name: coder.names[name] for name in self.iterate.formulas}
        for name in set(names) & set(self.symbols):
            while names[name] in taken:
                names[name] += "t"
            taken.add(names[name])
        return names

    def fits_doubles(self, name: str) -> bool:
        """Whether its terms can be summed in doubles, without cancellation or overflow."""
        time_power = math.log10(max(self.iterate.end or 1, 1))
        return self.iterate.formulas[name].digits <= _SAFE_DIGITS and not any(
            abs(_power_of_ten(node, time_power)) > _DOUBLE_POWERS for node in walk(self.exact[name])
        )

    def for_doubles(self, name: str) -> Expression:
        """The formula as asked for, but in decimals if a double could not hold its integers."""
        numbers = (node.value for node in walk(self.exact[name]) if isinstance(node, Number))
        is_long = any(max(abs(value.numerator), value.denominator) > 2**53 for value in numbers)
        return self.expression(name, None if self.digits_of(name) or not is_long else 17)

    def remarks(self) -> list[str]:
        iterate = self.iterate
        where = ""
        if iterate.stage > 1 and iterate.end is not None:
            start, end = map(fraction_text, (iterate.start, iterate.end))
            where = f" of stage {iterate.stage}, for {start} <= t <= {end}"
        conditions = ", ".join(map(expression_text, iterate.conditions))
        holds = [f"It holds where {conditions}."] if conditions else []
        return [f"Iterate {iterate.n}{where}.", *iterate.notes, *holds]


def _power_of_ten(node: Expression, time_power: float) -> float:
    match node:
        case Number(value) if value:
            return leading_power(value)
        case Power(_, Number(value)):
            return float(value) * time_power
    return 0
