"""A printed formula against a computed one, coefficient by coefficient."""

from bisect import bisect_left, bisect_right
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..algebra.formula import Formula
from ..model.expression import (
    ONE,
    TIME,
    Call,
    Expression,
    Negative,
    Number,
    Power,
    Sum,
    multiply,
    number,
)
from ..model.numerals import decimal_text
from ..notation.decimals import decimal_number, leading_power
from .amounts import Amount
from .expansion import CONSTANT, Expander, Origins, OtherShape, Shape, Terms, collected
from .reading import Expanded
from .slips import likely_slip
from .taylor import as_expansions
from .verdicts import Difference, Verdict

# The share by which a computed coefficient may be off: from π and the like, or from rounding.
_EXACT_NOISE = Fraction(1, 10**45)
_ROUNDED_NOISE = Fraction(1, 10**12)
_LONGEST_FRACTION_BITS = 200
# Misplaced terms are looked for only while few are missing.
_MOST_MISPLACED = 50

EXPANSION = "the Taylor expansion of "
Right = dict[Shape, Fraction]


def compare(
    series: Expanded, formula: Formula, name: str, against: str, start: Fraction = Fraction(0)
) -> Verdict:
    """`start` is that of the formula's stage."""
    if series.terms:
        with suppress(OtherShape):
            return _term_by_term(series, formula, name, against)
    expansions = as_expansions(series, formula, start)
    return _term_by_term(*expansions, name, EXPANSION + against)


def _term_by_term(series: Expanded, formula: Formula, name: str, against: str) -> Verdict:
    share = _EXACT_NOISE if formula.kind == "exact" else _ROUNDED_NOISE
    right = _right_terms(series, formula)
    shapes = _matched_shapes({shape for shape, _ in series.terms}, right)
    terms = [(shapes[shape], amount) for shape, amount in series.terms]
    checked = _within_expansion(terms, right) if formula.kind == "taylor" else terms
    checked, differences = _with_misplaced_moved(checked, right, share, series.origins)
    printed = collected(checked)
    absent = right.keys() - printed.keys()
    dots = "end" if formula.kind == "taylor" and series.dots == "none" else series.dots
    missing = _not_behind_dots(absent, set(printed), dots)
    for shape in sorted({*printed, *missing}, key=_reading_order):
        amount, value = printed.get(shape), right.get(shape, Fraction(0))
        if amount is None or not amount.admits(value, abs(value) * share):
            slip = _slip(amount, value, shape, printed, share)
            differences.append(_difference(shape, amount, value, slip, series.origins))
    counts = (len(printed), len(absent) - len(missing), len(terms) - len(checked))
    return Verdict(name, against, tuple(differences), *counts)


def _right_terms(series: Expanded, formula: Formula) -> Right:
    sums = collected(Expander(series.origins, False).fraction(formula.expression()))
    # A ratio may be printed with both its halves scaled.
    leading = replace(CONSTANT, in_denominator=True)
    shown = collected(series.terms).get(leading)
    scale = shown.value / sums[leading].value if shown and shown.value and leading in sums else 1
    return {shape: amount.value * scale for shape, amount in sums.items() if amount.value}


def _matched_shapes(printed: set[Shape], right: Right) -> dict[Shape, Shape]:
    """Each printed shape's true one, of which its exponents may be roundings."""
    free = right.keys() - printed
    by_rate = sorted(free, key=lambda shape: shape.rate)
    rates = [shape.rate for shape in by_rate]
    matched = {shape: shape for shape in printed}
    for shape in sorted(printed - right.keys()):
        reach = shape.rate_slack + 2 * _ROUNDED_NOISE * abs(shape.rate)
        first, end = bisect_left(rates, shape.rate - reach), bisect_right(rates, shape.rate + reach)
        near = [each for each in by_rate[first:end] if each in free and _may_round_to(each, shape)]
        if near:
            matched[shape] = min(near, key=lambda other: sum(_gaps(other, shape)))
            free.remove(matched[shape])
    return matched


def _gaps(true: Shape, shown: Shape) -> tuple[Fraction, Fraction, Fraction]:
    rate, frequency = abs(true.rate - shown.rate), abs(true.frequency - shown.frequency)
    return abs(true.power - shown.power), rate, frequency


def _may_round_to(true: Shape, shown: Shape) -> bool:
    def fits(value: Fraction, printed: Fraction, unit: Fraction) -> bool:
        excess = (value - printed) * (-1 if printed < 0 else 1)
        return abs(excess) <= _ROUNDED_NOISE * abs(value) or (
            bool(printed) and -unit / 2 <= excess < unit
        )

    return (
        (true.wave, true.in_denominator) == (shown.wave, shown.in_denominator)
        and fits(true.power, shown.power, shown.power_slack)
        and fits(true.rate, shown.rate, shown.rate_slack)
        and fits(true.frequency, shown.frequency, shown.rate_slack)
    )


def _within_expansion(terms: Terms, right: Right) -> Terms:
    if any(shape.rate or shape.wave or shape.in_denominator for shape, _ in terms):
        raise OtherShape
    highest = max((shape.power for shape in right), default=0)
    return [(shape, amount) for shape, amount in terms if shape.power <= highest]


def _with_misplaced_moved(
    terms: Terms, right: Right, share: Fraction, origins: Origins
) -> tuple[Terms, list[Difference]]:
    """Puts back each printed term that has the coefficient of an absent one, and says so."""
    sums = collected(terms)
    absent = sorted(right.keys() - sums.keys(), key=_reading_order)[:_MOST_MISPLACED]
    wrong = {
        shape
        for shape, amount in sums.items()
        if not amount.admits(value := right.get(shape, Fraction(0)), abs(value) * share)
    }
    moved, differences = [], []
    for shape, amount in terms:
        homes = [
            home
            for home in (absent if shape in wrong else ())
            if (home.power == shape.power or replace(shape, power=home.power) == home)
            and amount.admits(right[home], abs(right[home]) * share)
        ]
        if homes:
            home = min(homes, key=lambda home: sum(_gaps(home, shape)))
            absent.remove(home)
            shown = multiply((_printed_number(amount), _shape_expression(shape, origins)))
            found = _difference(home, amount, right[home], _misplacement(shape, home), origins)
            whole = multiply((found.right or ONE, found.shape))
            differences.append(replace(found, printed=shown, right=whole))
            shape = home
        moved.append((shape, amount))
    return moved, differences


def _misplacement(shown: Shape, home: Shape) -> str:
    slips: dict[Fraction | int, str] = {
        1: "a lost factor t",
        -1: "an extra factor t",
        0: "wrong exponent",
    }
    return slips.get(home.power - shown.power, "wrong power of t")


def _not_behind_dots(absent: set[Shape], printed: set[Shape], dots: str) -> set[Shape]:
    """Dots at the end of a power series stand for its higher powers only."""
    if dots == "none":
        return absent
    if dots == "inside" or any(shape.rate or shape.wave for shape in printed):
        return set()
    powers = [shape.power for shape in printed]
    return {shape for shape in absent if shape.power < max(powers, default=0)}


def _slip(
    amount: Amount | None,
    value: Fraction,
    shape: Shape,
    printed: dict[Shape, Amount],
    share: Fraction,
) -> str:
    if amount is None:
        is_last = all(other.power < shape.power for other in printed)
        return "missing term, or a missing + ..." if is_last else "missing term"
    if not value:
        return "extra term"
    return likely_slip(amount, value, shape.power, abs(value) * share)


def _reading_order(shape: Shape) -> Shape:
    return replace(shape, rate=abs(shape.rate))


def _difference(
    shape: Shape, amount: Amount | None, value: Fraction, slip: str, origins: Origins
) -> Difference:
    return Difference(
        _shape_expression(shape, origins),
        _printed_number(amount) if amount else None,
        _right_number(value, amount) if value else None,
        slip,
        shape.in_denominator,
    )


def _printed_number(amount: Amount) -> Expression:
    if not amount.spelling:
        return _right_number(amount.value, amount)
    size = Number(abs(amount.value), amount.spelling)
    return Negative(size) if amount.value < 0 else size


def _right_number(value: Fraction, printed: Amount | None) -> Expression:
    """A fraction beside a fraction; else a decimal with more digits than were printed."""
    is_short = (
        value.denominator.bit_length() + value.numerator.bit_length() < _LONGEST_FRACTION_BITS
    )
    if printed and printed.is_exact and is_short:
        return number(value)
    digits = 0
    if printed and printed.value and not printed.is_exact:
        digits = leading_power(printed.value / (printed.high - printed.low)) + 4
    return decimal_number(value, max(digits, 10))


def _shape_expression(shape: Shape, origins: Origins) -> Expression:
    def constant(value: Fraction) -> Expression:
        is_plain = value.denominator < 1000 and len(decimal_text(value) or "") not in range(1, 8)
        return number(value) if is_plain else decimal_number(value, 10)

    base, time = (
        Sum((TIME, Negative(constant(origin)))) if origin else TIME
        for origin in (origins.power, origins.rate)
    )
    power = base if shape.power == 1 else Power(base, constant(shape.power))
    calls = (("exp", shape.rate), (shape.wave, shape.frequency))
    waves = (Call(name, (multiply((constant(rate), time)),)) for name, rate in calls if rate)
    return multiply((power if shape.power else ONE, *waves))
