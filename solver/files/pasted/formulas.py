"""The right-hand side of a pasted equation. Factors side by side are multiplied."""

from collections.abc import Callable, Collection, Sequence

from ... import limits
from ...model.expression import (
    ONE,
    ZERO,
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Number,
    Power,
    Quotient,
    add,
    multiply,
    negate,
    substitute,
)
from ...model.parsing import parse_expression
from ...model.spelling import GREEK
from ...problems import InputError, LimitError, Place
from .tokens import BRACKETS, RELATIONS, Token

# A function that the source defines: its arguments' names and its body.
Functions = dict[str, tuple[tuple[str, ...], Expression]]


class FormulaReader:
    """`states` are the compartments, which may be written as functions of the `time` variable."""

    def __init__(
        self, tokens: Sequence[Token], states: Collection[str], time: str, functions: Functions
    ) -> None:
        self._tokens = [*tokens, Token("break", "", tokens[-1].line)]
        self._states = states
        self._time = time
        self._functions = functions
        self._position = 0
        self._depth = 0
        self._in_bars = False

    def whole(self) -> Expression:
        formula = self._sum()
        if self._next.kind != "break":
            raise self._unexpected()
        return formula

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self, *signs: str) -> str:
        """The next token's text if it is one of `signs`, which it then passes; else ""."""
        if self._next.kind != "sign" or self._next.text not in signs:
            return ""
        self._position += 1
        return self._tokens[self._position - 1].text

    def _unexpected(self) -> InputError:
        if self._next.kind == "break":
            return self._next.problem("The formula ends too early.", "Check its brackets.")
        if self._next.text in ("'", "dot", "dv"):
            cause = "A derivative may stand only on the left, alone."
            return self._next.problem(cause, "Write the system as S' = ….")
        return self._next.problem(
            f"“{self._next.text}” is out of place here.", "Check the formula."
        )

    def _condition(self) -> Expression:
        """A condition, or else a plain formula."""
        options = [self._conjunction()]
        while isinstance(options[0], Comparison | Logic) and self._take("or"):
            options.append(self._conjunction(must_compare=True))
        return Logic("or", tuple(options)) if options[1:] else options[0]

    def _conjunction(self, must_compare: bool = False) -> Expression:
        parts: list[Expression] = []
        while not parts or self._take("and"):
            left = self._sum()
            if self._next.text not in RELATIONS:
                if parts or must_compare:
                    raise self._unexpected()
                return left
            while sign := self._take(*RELATIONS):
                right = self._sum()
                parts.append(Comparison(sign, left, right))
                left = right
        return Logic("and", tuple(parts)) if parts[1:] else parts[0]

    def _sum(self) -> Expression:
        terms = [self._product()]
        while self._next.kind == "sign" and self._next.text in "+-":
            terms.append(self._product())
        return add(terms)

    def _signs(self) -> bool:
        """Whether the signs that come next make a minus."""
        is_negative = False
        while sign := self._take("+", "-"):
            is_negative ^= sign == "-"
        return is_negative

    def _signed_power(self) -> Expression:
        return negate(self._power()) if self._signs() else self._power()

    def _product(self) -> Expression:
        is_negative = self._signs()
        formula = self._power()
        while True:
            if self._take("/"):
                formula = Quotient(formula, self._signed_power())
                self._refuse_loose_divisor()
            elif self._take("*"):
                formula = multiply((formula, self._signed_power()))
            elif self._starts_factor():
                formula = multiply((formula, self._power()))
            else:
                return negate(formula) if is_negative else formula

    def _refuse_loose_divisor(self) -> None:
        if self._starts_factor():
            raise self._next.problem(
                "In a/bc it is unclear whether c divides or multiplies.",
                "Write a/(bc) or (a/b)c.",
            )

    def _starts_factor(self) -> bool:
        token = self._next
        if token.kind == "number" and self._tokens[self._position - 1].kind == "number":
            return False
        if token.kind == "sign":
            return token.text in BRACKETS or (token.text == "|" and not self._in_bars)
        return token.kind != "break"

    def _power(self) -> Expression:
        formula = self._deeper(self._atom)
        if self._take("^"):
            formula = Power(formula, self._deeper(self._signed_power))
            self._skip_time_argument()
        return formula

    def _deeper(self, read: Callable[[], Expression]) -> Expression:
        self._depth += 1
        if self._depth > limits.NESTING // 2:
            raise LimitError("The formula is nested too deeply.", "", Place(self._next.line))
        formula = read()
        self._depth -= 1
        return formula

    def _atom(self) -> Expression:
        token = self._next
        if opening := self._take(*BRACKETS):
            return self._closed(self._sum(), BRACKETS[opening])
        if self._take("|"):
            self._in_bars = True
            inside = self._closed(self._sum(), "|")
            self._in_bars = False
            return Call("abs", (inside,))
        if token.kind in ("sign", "break") or (
            token.text not in ("frac", "sqrt") and token.kind == "command"
        ):
            raise self._unexpected()
        self._position += 1
        if token.kind == "number":
            return parse_expression(token.text.removesuffix("."), ())
        if token.kind == "name":
            return self._name(token)
        if token.kind == "function":
            return self._function(token)
        return (
            Quotient(self._argument(), self._argument()) if token.text == "frac" else self._root()
        )

    def _closed(self, formula: Expression, bracket: str) -> Expression:
        if not self._take(bracket):
            raise self._unexpected()
        return formula

    def _argument(self) -> Expression:
        """A TeX argument: without braces it is one character, as in \\frac12."""
        token = self._next
        if token.kind == "number" and token.text.isdecimal() and token.text[1:]:
            digits = (Token("number", text, token.line) for text in (token.text[0], token.text[1:]))
            self._tokens[self._position : self._position + 1] = digits
        if self._take("{"):
            return self._closed(self._sum(), "}")
        return self._deeper(self._atom)

    def _root(self) -> Expression:
        if self._take("["):
            degree = self._closed(self._sum(), "]")
            return Power(self._argument(), Quotient(ONE, degree))
        return Call("sqrt", (self._argument(),))

    def _skip_time_argument(self) -> bool:
        ahead = [token.text for token in self._tokens[self._position : self._position + 3]]
        is_there = ahead == ["(", self._time, ")"]
        self._position += 3 * is_there
        return is_there

    def _name(self, token: Token) -> Expression:
        name = token.text
        if name in self._functions and self._next.text == "(":
            names, body = self._functions[name]
            arguments = self._arguments()
            if len(arguments) != len(names):
                raise token.problem(f"{name} is defined with {len(names)} arguments.")
            return substitute(body, dict(zip(names, arguments, strict=True)))
        if name in GREEK and name not in self._states and self._take("'"):
            return Name(f"{name}_prime")
        if name == self._time or self._skip_time_argument():
            return Name("t" if name == self._time else name)
        ahead = [each.text for each in self._tokens[self._position : self._position + 3]]
        if name in self._states and ahead == ["(", self._time, "-"]:
            raise token.problem(f"{name}(t − …) is a delay, which Epiterate does not support.")
        if name in self._states and ahead == ["(", "0", ")"]:
            raise token.problem(f"{name}(0) cannot stand in a formula.", "Give that value a name.")
        if self._opens_argument_list(name):
            cause = f"{name}(…) is a function that is not defined."
            raise token.problem(cause, f"Add its definition, such as {name}(S, I) = ….")
        return Name(name)

    def _opens_argument_list(self, name: str) -> bool:
        """f(I) and f(S, I) are calls; nobody brackets one compartment to multiply by it."""
        ahead = [each.text for each in self._tokens[self._position : self._position + 3]]
        return (
            len(ahead) == 3
            and ahead[0] == "("
            and (
                ahead[2] == "," or (ahead[2] == ")" and ahead[1] in self._states and name in "fgFG")
            )
        )

    def _arguments(self) -> list[Expression]:
        closing = BRACKETS[self._take(*BRACKETS)]
        arguments = [self._condition()]
        while self._take(","):
            arguments.append(self._condition())
        self._closed(ZERO, closing)
        return arguments

    def _function(self, token: Token) -> Expression:
        exponent = self._argument() if self._take("^") else None
        if self._next.kind == "sign" and self._next.text in BRACKETS:
            arguments = self._arguments()
        else:
            # As in \sin 2\pi t.
            factors = [self._power()]
            while self._next.kind in ("name", "command"):
                factors.append(self._power())
            arguments = [multiply(factors)]
        call = _call(token, arguments)
        if exponent is not None and not isinstance(exponent, Number):
            raise token.problem(f"The power of {token.text} must be a positive number.")
        return Power(call, exponent) if exponent else call


def _call(token: Token, arguments: list[Expression]) -> Expression:
    is_condition = [isinstance(each, Comparison | Logic) for each in arguments]
    if token.text == "piecewise":
        pairs = len(arguments) // 2
        if is_condition != [True, False] * pairs + [False] * (len(arguments) % 2):
            raise token.problem("piecewise needs a condition before each value.")
        formula = arguments[-1] if len(arguments) % 2 else ZERO
        for index in reversed(range(pairs)):
            formula = Choice(arguments[2 * index], arguments[2 * index + 1], formula)
        return formula
    if any(is_condition) or (len(arguments) > 1) != (token.text in ("min", "max")):
        raise token.problem(f"{token.text} cannot take these arguments.")
    if token.text == "Heaviside":
        return Choice(Comparison(">=", arguments[0], ZERO), ONE, ZERO)
    return Call(token.text, tuple(arguments))
