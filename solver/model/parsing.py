"""The grammar of a formula."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import pairwise

from .. import limits
from ..problems import InputError, LimitError, Place
from .evaluation import evaluate
from .expression import (
    PI,
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    names_in,
)
from .functions import FUNCTIONS
from .juxtaposition import UndeclaredNameError, split_word
from .numerals import decimal_value
from .spelling import AT_START, FUNCTION_ALIASES, RESERVED
from .tokens import CLOSERS, Token, shifted, tokenize

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


def parse_expression(
    text: str,
    names: Collection[str],
    origin: Place | None = None,
    functions: Mapping[str, Collection[str]] | None = None,
    reads_starts: bool = False,
) -> Expression:
    """A formula in `names` and t. `origin` is the place of its first character, for messages.

    `functions` gives what a name varies with, so that S(t - 1) or f(I) is not taken for a product.
    With `reads_starts`, S(0) is given as a name, for `starts.with_starts_held`.
    """
    return _Parser(text, names, origin, functions or {}, reads_starts).formula()


def parse_number(text: str) -> Fraction:
    """A typed number such as 0.1, 0,1, 1/7 or 2e-3."""
    try:
        formula = parse_expression(text, ())
    except UndeclaredNameError:
        formula = Name("t")
    if names_in(formula):
        raise InputError(f"“{text[:40]}” is not a number.", "Write it like 0.25, 1/4 or 2.5e-1.")
    value = evaluate(formula, {})
    if not -1e300 <= value <= 1e300:
        raise LimitError(f"“{text[:40]}” is too large.", "Numbers go up to 1e300.")
    return Fraction(repr(value)) if isinstance(value, float) else value


def _is_condition(node: Expression) -> bool:
    return isinstance(node, Comparison | Logic)


class _Parser:
    def __init__(
        self,
        text: str,
        names: Collection[str],
        origin: Place | None,
        functions: Mapping[str, Collection[str]],
        reads_starts: bool,
    ) -> None:
        self._text, self._names, self._origin = text, names, origin
        self._functions, self._reads_starts = functions, reads_starts
        raw = tokenize(text, names, origin)
        self._tokens: list[Token] = []
        for token, following in pairwise(raw):
            if token.kind == "name":
                self._tokens += split_word(token, following, names, shifted(origin, token.start))
            else:
                self._tokens.append(token)
        self._tokens += raw[-1:] * 3
        self._position = 0
        self._nesting = 0

    def formula(self) -> Expression:
        if self._next.kind == "end":
            raise self._error("The formula is empty.", "Type a number or a formula.")
        node = self._value(self._disjunction)
        if self._next.text:
            remedy = (
                "Remove it." if self._next.text in ")]}" else "Put each statement on its own line."
            )
            raise self._error(f"“{self._next.text}” is not expected here.", remedy)
        level = [node]
        for _ in range(limits.RATE_DEPTH):
            if not (level := [child for part in level for child in children(part)]):
                return node
        raise self._too_deep()

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self, *texts: str) -> str:
        """The next token's text if it is one of `texts`, which moves past it; else ""."""
        if self._next.text not in texts:
            return ""
        self._position += 1
        return self._tokens[self._position - 1].text

    def _error(self, cause: str, remedy: str, token: Token | None = None) -> InputError:
        return InputError(cause, remedy, shifted(self._origin, (token or self._next).start))

    def _too_deep(self) -> LimitError:
        return LimitError(
            f"The formula is nested too deeply (the limit is {limits.NESTING} brackets).",
            "Write it with fewer levels.",
            shifted(self._origin, self._next.start),
        )

    def _nested(self, rule: Callable[[], Expression]) -> Expression:
        self._nesting += 1
        if self._nesting > limits.NESTING:
            raise self._too_deep()
        node = rule()
        self._nesting -= 1
        return node

    def _value(self, rule: Callable[[], Expression]) -> Expression:
        first = self._next
        return self._as_value(rule(), first)

    def _as_value(self, node: Expression, token: Token) -> Expression:
        if _is_condition(node):
            raise self._error(
                "A comparison stands where a value should.",
                "Give each name a statement of its own, or write if(condition, value, otherwise).",
                token,
            )
        return node

    def _as_condition(self, node: Expression, token: Token) -> Expression:
        if not _is_condition(node):
            raise self._error("A condition is needed here.", "Compare, as in t < 20.", token)
        return node

    def _disjunction(self) -> Expression:
        first = self._next
        alternatives: list[list[Expression]] = [[self._negation()]]
        while word := self._take("and", "or"):
            if word == "or":
                alternatives.append([])
            alternatives[-1].append(self._negation())
        return self._joined("or", [self._joined("and", x, first) for x in alternatives], first)

    def _joined(self, word: str, operands: list[Expression], token: Token) -> Expression:
        if len(operands) == 1:
            return operands[0]
        return Logic(word, tuple(self._as_condition(operand, token) for operand in operands))

    def _negation(self) -> Expression:
        first = self._next
        if self._take("not"):
            return Logic("not", (self._as_condition(self._nested(self._negation), first),))
        left = self._sum()
        chain: list[Expression] = []
        while operator := self._take(*_COMPARISONS):
            right = self._value(self._sum)
            chain.append(Comparison(operator, self._as_value(left, first), right))
            left = right
        return self._joined("and", chain, first) if chain else left

    def _sum(self) -> Expression:
        first = self._next
        terms: list[Expression] = []
        while (sign := self._take("+", "-")) or not terms:
            term = self._product()
            terms.append(Negative(self._as_value(term, first)) if sign == "-" else term)
        return Sum(tuple(self._as_value(x, first) for x in terms)) if len(terms) > 1 else terms[0]

    def _product(self) -> Expression:
        first = self._next
        factors = [self._signed()]

        def so_far() -> Expression:
            checked = tuple(self._as_value(factor, first) for factor in factors)
            return Product(checked) if len(checked) > 1 else checked[0]

        while True:
            if self._take("/"):
                start = self._next
                top, bottom = so_far(), self._value(self._signed)
                is_fraction = isinstance(factors[-1], Number) and isinstance(bottom, Number)
                if self._touches_a_factor() and not is_fraction:
                    raise self._unclear_reach("/", start)
                factors[:] = [Quotient(top, bottom)]
            elif self._take("*") or self._starts_a_factor():
                factors.append(self._signed())
            elif self._next.kind == "number":
                raise self._error(
                    f"An operator is missing before “{self._next.text}”.", "Add * or another sign."
                )
            else:
                return so_far() if len(factors) > 1 else factors[0]

    def _starts_a_factor(self) -> bool:
        token = self._next
        return token.text in CLOSERS or (
            token.kind == "name" and token.text not in ("and", "or", "not")
        )

    def _touches_a_factor(self) -> bool:
        return self._starts_a_factor() and self._next.start <= self._tokens[self._position - 1].end

    def _unclear_reach(self, sign: str, start: Token) -> InputError:
        previous = self._tokens[self._position - 1]
        is_one_word = previous.start == self._next.start
        head = self._text[start.start : previous.start] if is_one_word else ""
        head = head + previous.text if is_one_word else self._text[start.start : previous.end]
        tail = "(…)" if self._next.text in CLOSERS else self._next.text
        return self._error(
            f"It is unclear how far “{sign}” reaches.",
            f"Write {sign}({head}*{tail}) or {sign}{head}*{tail}.",
            start,
        )

    def _signed(self) -> Expression:
        if sign := self._take("-", "+"):
            operand = self._nested(lambda: self._value(self._signed))
            return Negative(operand) if sign == "-" else operand
        first = self._next
        base = self._atom()
        if not self._take("^"):
            return base
        start = self._next
        exponent = self._nested(lambda: self._value(self._signed))
        is_euler = base == Name("e") and "e" not in self._names
        is_clear = start.text in CLOSERS or (isinstance(exponent, Number) and not is_euler)
        if self._touches_a_factor() and not is_clear:
            raise self._unclear_reach("^", start)
        return (
            Call("exp", (exponent,)) if is_euler else Power(self._as_value(base, first), exponent)
        )

    def _atom(self) -> Expression:
        token = self._next
        if token.kind == "end":
            raise self._error("The formula ends too early.", "Finish it, or remove the last sign.")
        if not (token.kind == "number" or self._starts_a_factor()):
            raise self._error(f"A value is missing before “{token.text}”.", "Add it.")
        self._position += 1
        if token.kind == "number":
            value = decimal_value(token.text, shifted(self._origin, token.start))
            return Number(value, "" if token.text.isdigit() else token.text)
        if token.text in CLOSERS:
            inside = self._nested(self._disjunction)
            self._close(token)
            return inside
        if token.text in RESERVED and token.text != "t":
            return self._call(token)
        if token.text == "pi" and "pi" not in self._names:
            return PI
        return Name(token.text + self._time_argument(token))

    def _close(self, opener: Token) -> None:
        if not self._take(CLOSERS[opener.text]):
            raise self._error(
                f"This “{opener.text}” is not closed.", f"Add “{CLOSERS[opener.text]}”.", opener
            )

    def _time_argument(self, token: Token) -> str:
        """What it adds to the name. S(t) is S; S(0) and S(t - 1) must not be taken for products."""
        name = token.text
        opener, inside, after = self._tokens[self._position : self._position + 3]
        if opener.text != "(" or name == "t":
            return ""
        arguments = self._functions.get(name, ())
        if inside.text == "t" and after.text == ")":
            self._position += 3
        elif inside.text in arguments and self._is_lone_argument():
            raise self._error(
                f"{name}({inside.text}) can be {name} itself, or its product with {inside.text}.",
                f"Write {name} or {name}*{inside.text}.",
                token,
            )
        elif inside.text == "t" and after.text in ("-", "+") and "t" in arguments:
            raise self._error(
                f"{name}(t {after.text} …) is a delay, which is not supported.",
                f"For a product, write {name}*(t {after.text} …).",
                token,
            )
        elif inside.kind == "number" and after.text == ")":
            is_zero = not inside.text.strip("0.")
            if is_zero and self._reads_starts:
                self._position += 3
                return AT_START
            if is_zero or "t" in arguments:
                remedy = (
                    "Write its value" if is_zero else f"For a product, write {name}*{inside.text}"
                )
                cause = f"This formula cannot read {name} at t = {inside.text}."
                raise self._error(cause, f"{remedy}.", token)
        return ""

    def _is_lone_argument(self) -> bool:
        """As in (I), (I(t)) and (I, …."""
        following = [token.text for token in self._tokens[self._position + 2 : self._position + 6]]
        return following[0] in (")", ",") or following == ["(", "t", ")", ")"]

    def _call(self, token: Token) -> Expression:
        function = FUNCTION_ALIASES.get(token.text, token.text)
        opener = self._next
        if not self._take(*CLOSERS):
            raise self._error(f"{function} needs brackets.", f"Write {function}(…).", token)
        arguments = [self._nested(self._disjunction)]
        may_be_decimal = []
        while self._take(","):
            before, comma, after = self._tokens[self._position - 2 : self._position + 1]
            may_be_decimal.append(
                before.kind == after.kind == "number" and comma.end == after.start
            )
            arguments.append(self._nested(self._disjunction))
        self._close(opener)
        if function == "if" and len(arguments) == 3:
            condition = self._as_condition(arguments[0], token)
            return Choice(condition, *(self._as_value(x, token) for x in arguments[1:]))
        takes_several = function in ("min", "max")
        has_decimal_comma = any(may_be_decimal) and not all(may_be_decimal)
        if (
            function in FUNCTIONS
            and takes_several == (len(arguments) > 1)
            and not has_decimal_comma
        ):
            return Call(function, tuple(self._as_value(x, token) for x in arguments))
        form = (
            "condition, value, otherwise" if function == "if" else "a, b" if takes_several else "x"
        )
        raise self._error(
            f"The arguments of {function} are unclear.",
            f"Write {function}({form}), with points for decimals and a space after each comma.",
            token,
        )
