"""Power series whose coefficients come one at a time, by recurrence.

With scalars for coefficients these are the rules of the differential transform. With functions
of t they give the Adomian polynomials.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .field import Field, NotSmooth, Scalar
from .varying import Parts, Value, Varying, apply, combination, power, product


class Series(Varying):
    """Σ self[k] p^k. `rule(k)` may read any coefficient of this series below k."""

    rank = 3

    def __init__(self, field: Field, rule: Callable[[int], Value]) -> None:
        self.field = field
        self._rule = rule
        self._known: list[Value] = []

    @staticmethod
    def of(field: Field, coefficients: Sequence[Value]) -> Series:
        """The series that reads from a list, which may still grow, and is zero past its end."""
        return Series(field, lambda k: coefficients[k] if k < len(coefficients) else field.zero)

    def __getitem__(self, k: int) -> Value:
        while len(self._known) <= k:
            self.field.budget.check_time()
            self._known.append(self._rule(len(self._known)))
        return self._known[k]

    def combined(self, parts: Parts) -> Series:
        def rule(k: int) -> Value:
            return combination(self.field, [(w, coefficient(self.field, x, k)) for w, x in parts])

        return Series(self.field, rule)

    def times(self, other: Value) -> Series:
        if not isinstance(other, Series):
            return Series(self.field, lambda k: product(self[k], other))
        return Series(self.field, lambda k: self._convolved(other, k, lambda j: self.field.one, 0))

    def power(self, exponent: Scalar) -> Series:
        """w = a^α obeys a w' = α a' w."""
        field = self.field

        def inverse(_: int) -> Value:
            if not self[0]:
                raise NotSmooth("a root or a reciprocal of something that is zero")
            return power(field, self[0], -field.one)

        def rule(k: int) -> Value:
            if k == 0:
                return power(field, self[0], exponent)

            def weight(j: int) -> Scalar:
                return (exponent * j - field.scalar(k - j)) / k

            return product(self._convolved(result, k, weight, 1), reciprocal[0])

        result, reciprocal = Series(field, rule), Series(field, inverse)
        return result

    def apply(self, function: str) -> Series:
        """w = F(a) obeys w' = F'(a) a', and F'(a) is made of a and w."""
        field = self.field

        def integrated(name: str, slope: Callable[[], Series]) -> Series:
            def rule(k: int) -> Value:
                if k == 0:
                    return apply(field, name, self[0])
                return self._convolved(slope(), k, lambda j: field.scalar(j) / k, 1)

            return Series(field, rule)

        def one_plus(sign: int, base: Series) -> Series:
            return base.combined([(field.one, field.one), (field.scalar(sign), base.times(base))])

        result = integrated(function, lambda: derivative)
        match function:
            case "exp":
                derivative = result
            case "log":
                derivative = self.power(-field.one)
            case "sin":
                falling = result.combined([(-field.one, result)])
                derivative = integrated("cos", lambda: falling)
            case "cos":
                derivative = self.combined([(-field.one, integrated("sin", lambda: result))])
            case "tan" | "tanh":
                derivative = one_plus(1 if function == "tan" else -1, result)
            case "atan":
                derivative = one_plus(1, self).power(-field.one)
            case _:
                raise TypeError(f"{function} has no power series")
        return result

    def _convolved(
        self, other: Series, k: int, weight: Callable[[int], Scalar], first: int
    ) -> Value:
        """Σ weight(j) self[j] other[k - j], for j from `first` to k."""
        pairs = ((j, self[j], other[k - j]) for j in range(first, k + 1))
        return combination(self.field, [(weight(j), product(a, b)) for j, a, b in pairs if a and b])


def coefficient(field: Field, value: Value, k: int) -> Value:
    """The coefficient of p^k in a value that may be free of p."""
    return value[k] if isinstance(value, Series) else field.zero if k else value
