"""Padé approximants by Euclid's algorithm, which needs no special case for a singular system."""

from .field import Field, Polynomial
from .functions import Quotient


def approximant(field: Field, series: Polynomial, degrees: tuple[int, int]) -> Quotient:
    """The [L/M] approximant in lowest terms, with a denominator that is 1 at τ = 0.

    Every remainder r of τ^(L+M+1) and the series has a cofactor q with r ≡ q · series. The first
    of degree at most L is the solution of least degree.
    """
    length = sum(degrees) + 1
    one = field.polynomial([field.one])
    before = (_monomial(field, length), field.polynomial([]))
    top, bottom = series.truncate(length), one
    while top.degree() > degrees[0]:
        lead = top[top.degree()]
        divisor = top / lead, bottom / lead
        top, bottom = before
        while (gap := top.degree() - divisor[0].degree()) >= 0:
            factor = _monomial(field, gap) * top[top.degree()]
            top, bottom = top - factor * divisor[0], bottom - factor * divisor[1]
            field.weigh((top, bottom))
        before = divisor
    # The only factor that the two can share is a power of τ.
    over, under = top.coeffs(), bottom.coeffs()
    shared = next(k for k, coefficient in enumerate(under) if coefficient)
    top, bottom = (field.polynomial(part[shared:]) / under[shared] for part in (over, under))
    return top, bottom


def matches(series: Polynomial, quotient: Quotient, degrees: tuple[int, int]) -> bool:
    """Whether the approximant has all L + M + 1 coefficients of the series. Some cannot."""
    return not (series * quotient[1] - quotient[0]).truncate(sum(degrees) + 1)


def real_roots(polynomial: Polynomial) -> list[float]:
    """Of a polynomial with rational coefficients. Flint proves which roots are real."""
    roots = polynomial.numer().complex_roots()
    return sorted(float(root.real) for root, _ in roots if root.imag.is_zero())


def _monomial(field: Field, power: int) -> Polynomial:
    return field.polynomial([field.zero] * power + [field.one])
