"""The grammar of a printed formula, which is looser than that of the model text."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Literal

from .. import limits
from ..model.expression import (
    ONE,
    PI,
    TIME,
    Call,
    Expression,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)
from ..model.numerals import decimal_value
from ..model.tokens import CLOSERS
from ..problems import InputError, LimitError, Place
from .claims import Claim
from .cleaning import ELLIPSIS, FRACTION
from .scanning import Doubt, Reading, Token, scan

_EULER = Call("exp", (ONE,))
_WHOLE_EXPONENT = re.compile(r"\d+( |$)|[{(] \d+ [})]")

# Where dots say that terms were left out.
Dots = Literal["none", "end", "inside"]


def parse_claim(
    claim: Claim, values: Mapping[str, Expression], reading: Reading
) -> tuple[Expression, Dots]:
    """`values` holds the model's constants, by their names without underscores.

    In the result, numbers that were printed have a `spelling`, and those values have none.
    """
    return _Parser(scan(claim.body, claim.line, values, reading), values, reading).printed()


class _Parser:
    def __init__(
        self, tokens: list[Token], values: Mapping[str, Expression], reading: Reading
    ) -> None:
        self._tokens, self._values, self._reading = tokens, values, reading
        self._position = 0
        self._nesting = 0
        self._dots: Dots = "none"

    def printed(self) -> tuple[Expression, Dots]:
        expression = self._sum()
        if self._next.kind != "end":
            raise self._error(f"“{self._next.text}” is not expected here.", "Remove it.")
        return expression, self._dots

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self, *signs: str) -> str:
        if self._next.kind != "sign" or self._next.text not in signs:
            return ""
        self._position += 1
        return self._tokens[self._position - 1].text

    def _error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, Place(self._next.line))

    def _sum(self) -> Expression:
        terms: list[Expression] = []
        while not terms or (self._next.kind == "sign" and self._next.text in "+-" + ELLIPSIS):
            is_negative = self._is_negative()
            if terms and self._take(ELLIPSIS):
                goes_on = self._next.text in ("+", "-")
                self._dots = "inside" if goes_on or self._dots == "inside" else "end"
            else:
                term = self._product()
                terms.append(Negative(term) if is_negative else term)
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def _is_negative(self) -> bool:
        """Reads a run of signs. One that ends a line and starts the next is meant once."""
        is_negative, before = False, None
        while (token := self._next) and self._take("+", "-"):
            is_repeat = before and before.text == token.text and before.line < token.line
            is_negative ^= token.text == "-" and not is_repeat
            before = token
        return is_negative

    def _product(self) -> Expression:
        factors = [self._power()]
        while True:
            # A number with no sign before it stood under a fraction bar that was lost.
            is_under_bar = self._next.kind == "number" and self._next.follows_space
            if self._take("/") or is_under_bar:
                factors.append(Quotient(ONE, self._signed_power()))
            elif self._take("*"):
                factors.append(self._signed_power())
            elif self._next.kind in ("name", "function", "number") or self._opens_group():
                factors.append(self._power())
            else:
                return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    def _opens_group(self) -> bool:
        return self._next.kind == "sign" and self._next.text in (*CLOSERS, FRACTION)

    def _signed_power(self) -> Expression:
        return Negative(self._power()) if self._is_negative() else self._power()

    def _power(self) -> Expression:
        base = self._atom()
        if self._take("!"):
            base = Call("gamma", (Sum((base, ONE)),))
        if base is _EULER and (self._take("^") or self._has_flat_rate()):
            return Call("exp", (self._rate(),))
        if self._take("^"):
            return Power(base, Negative(self._atom()) if self._is_negative() else self._atom())
        has_number = self._next.kind == "number"
        if has_number and (
            base is TIME or (isinstance(base, Sum) and not self._next.follows_space)
        ):
            is_short = len(self._next.text) <= 2 or "." in self._next.text
            if not self._next.follows_space or (
                is_short and not self._reading.takes(Doubt.DIVISOR)
            ):
                return Power(base, self._atom())
        return base

    def _has_flat_rate(self) -> bool:
        """Whether e is followed by what was its exponent, as in e-0.3t."""
        ahead = self._tokens[self._position : self._position + 6]
        for index, token in enumerate(ahead):
            if token.text == "t":
                return True
            is_sign = token.text == "/" or (index == 0 and token.text == "-")
            if not (is_sign or token.kind == "number" or token.text in self._values):
                return False
        return False

    def _rate(self) -> Expression:
        """The exponent of e. Without brackets it runs up to t, and to a divisor after that."""
        if self._next.text in CLOSERS:
            return self._atom()
        is_negative = self._is_negative()
        if not self._has_flat_rate():
            return Negative(self._atom()) if is_negative else self._atom()
        factors = [self._atom()]
        while factors[-1] is not TIME:
            is_divisor = self._take("/") or self._next.kind == "number"
            factors.append(Quotient(ONE, self._atom()) if is_divisor else self._atom())
        if not self._next.follows_space and self._take("/"):
            factors.append(Quotient(ONE, self._atom()))
        return Negative(Product(tuple(factors))) if is_negative else Product(tuple(factors))

    def _atom(self) -> Expression:
        token = self._next
        if token.kind == "end":
            raise self._error("The formula ends too early.", "Finish it, or end it with + …")
        if token.kind == "sign" and not self._opens_group():
            raise self._error(f"A value is missing before “{token.text}”.", "Add it.")
        self._position += 1
        if token.kind == "number":
            return Number(decimal_value(token.text, Place(token.line)), token.text)
        if token.kind == "name":
            return self._named(token.text)
        self._nesting += 1
        if self._nesting > limits.NESTING:
            raise LimitError("The formula is nested too deeply.", "", Place(token.line))
        inside = self._group(token)
        self._nesting -= 1
        return inside

    def _named(self, name: str) -> Expression:
        if name == "t" or (name == "e" and self._next.text == "^" and not self._raises_parameter()):
            return TIME if name == "t" else _EULER
        return self._values.get(name) or (_EULER if name == "e" else PI)

    def _raises_parameter(self) -> bool:
        """In a model that declares e, e^2 is its square, while e^{-t} stays an exponential."""
        ahead = self._tokens[self._position + 1 : self._position + 4]
        exponent = " ".join(token.text for token in ahead)
        return "e" in self._values and bool(_WHOLE_EXPONENT.match(exponent))

    def _group(self, opener: Token) -> Expression:
        if opener.kind == "function":
            argument = self._atom() if opener.text == "sqrt" else self._rate()
            return Call(opener.text, (argument,))
        if opener.text == FRACTION:
            return Quotient(*self._halves())
        inside = self._sum()
        if not self._take(CLOSERS[opener.text]):
            raise self._error(f"A “{opener.text}” is not closed.", f"Add “{CLOSERS[opener.text]}”.")
        return inside

    def _halves(self) -> tuple[Expression, Expression]:
        token = self._next
        if token.kind == "number" and len(token.text) == 2 and token.text.isdigit():
            self._position += 1  # \frac12
            top, bottom = (Number(Fraction(digit), digit) for digit in token.text)
            return top, bottom
        return self._atom(), self._atom()
