"""A printed number, and the true values that could have been printed so."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Amount:
    """`low` and `high` equal `value` where it is exact.

    `spelling` is the print, without its sign, while the amount is still one printed number.
    """

    value: Fraction
    low: Fraction
    high: Fraction
    spelling: str = ""

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def admits(self, right: Fraction, noise: Fraction = Fraction(0)) -> bool:
        """Whether `right`, which is good to within `noise`, rounds or cuts to this."""
        if self.is_exact:
            return abs(right - self.value) <= noise
        # Cutting 1.5 does not give 1.4, so the far end is open.
        if self.value < 0:
            return (-self).admits(-right, noise)
        return self.low - noise <= right < self.high

    def firm(self) -> Amount:
        """A whole number in a fraction or a product is exact, not rounded."""
        return exactly(self.value) if self.spelling.isdigit() else self

    def __neg__(self) -> Amount:
        return Amount(-self.value, -self.high, -self.low, self.spelling)

    def __add__(self, other: Amount) -> Amount:
        return Amount(self.value + other.value, self.low + other.low, self.high + other.high)

    def __mul__(self, other: Amount) -> Amount:
        for unit, rest in ((self, other), (other, self)):
            if unit.is_exact and abs(unit.value) == 1:
                return rest if unit.value == 1 else -rest
        left, right = self.firm(), other.firm()
        if left.is_exact and right.is_exact:
            return exactly(left.value * right.value)
        ends = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
        return Amount(left.value * right.value, min(ends), max(ends))

    def reciprocal(self) -> Amount:
        firm = self.firm()
        if firm.low <= 0 <= firm.high:
            return exactly(1 / firm.value)
        return Amount(1 / firm.value, 1 / firm.high, 1 / firm.low)


def exactly(value: Fraction) -> Amount:
    return Amount(value, value, value)


def as_printed(spelling: str) -> Amount:
    """Rounding may have raised it by half of its last digit, and cutting lowered it by one."""
    decimal = Decimal(spelling)
    value, unit = Fraction(decimal), Fraction(10) ** int(decimal.as_tuple().exponent)
    if not value:
        return exactly(value) if unit >= 1 else Amount(value, -unit, unit, spelling)
    return Amount(value, value - unit / 2, value + unit, spelling)
