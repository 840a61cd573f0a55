"""A polynomial's coefficients in lowest terms. For VIM 12, one full gcd each takes ten seconds."""

from collections.abc import Iterator
from functools import cache

from flint import fmpq_poly, fmpz

# Below this size a plain gcd is the quicker way.
_LONG_BITS = 1200


def lowest_terms(polynomial: fmpq_poly) -> Iterator[tuple[int, tuple[int, int]]]:
    """(power, (numerator, denominator)) for each coefficient that is not zero.

    The common denominator is a product of small primes, and neighbouring coefficients share
    nearly the same part of it. So each starts from its neighbour's part, and looks for the rest
    with short gcds against those primes.
    """
    common = polynomial.denom()
    primes = _small_primes_of(common) if common.bit_length() > _LONG_BITS else None
    if primes is None:
        yield from ((k, (int(c.p), int(c.q))) for k, c in enumerate(polynomial.coeffs()) if c)
        return
    shared, bottom = common, fmpz(1)
    for k, top in enumerate(polynomial.numer().coeffs()):
        if not top:
            continue
        top, left_over = divmod(top, shared)
        if left_over:
            kept = left_over.gcd(shared)
            lost = shared // kept
            top, bottom, shared = top * lost + left_over // kept, bottom * lost, kept
        probe = primes
        while (probe := top.gcd(probe).gcd(bottom)) != 1:
            top, bottom, shared = top // probe, bottom // probe, shared * probe
            probe *= probe
        yield k, (int(top), int(bottom))


def _small_primes_of(number: fmpz) -> fmpz | None:
    """The product of the primes of `number`, or None if one of them is large."""
    primes = probe = number.gcd(_primorial())
    while probe != 1:
        number //= probe
        probe = (probe * probe).gcd(number)
    return primes if number == 1 else None


@cache
def _primorial() -> fmpz:
    return fmpz.primorial_ui(1 << 15)
