"""A polynomial's coefficients in lowest terms. For VIM 12, one full gcd each takes ten seconds."""

from collections.abc import Iterator
from functools import cache

from flint import fmpq_poly, fmpz

# Below this size a plain gcd is the quicker way.
_LONG_BITS = 1000
# A factor up to this size is not worth cutting down to its primes.
_SHORT_BITS = 128


def lowest_terms(polynomial: fmpq_poly) -> list[tuple[int, tuple[int, int]]]:
    """(power, (numerator, denominator)) for each coefficient that is not zero."""
    if polynomial.denom().bit_length() > _LONG_BITS:
        return list(_from_neighbours(polynomial))
    # Indexing takes a quarter of the time of `coeffs` on a short polynomial.
    return [(k, (int(c.p), int(c.q))) for k in range(len(polynomial)) if (c := polynomial[k])]


def _from_neighbours(polynomial: fmpq_poly) -> Iterator[tuple[int, tuple[int, int]]]:
    """Neighbouring coefficients share nearly the same part of the common denominator.

    So each starts from its neighbour's part, `shared`, and finds the difference with short gcds.
    `bottom` is the rest of the denominator, and every prime of it divides the far shorter `seen`.
    """
    shared, bottom, seen = polynomial.denom(), fmpz(1), fmpz(1)
    for k, top in enumerate(polynomial.numer().coeffs()):
        if not top:
            continue
        top, left_over = divmod(top, shared)
        kept = left_over.gcd(shared)
        lost = shared // kept
        top, shared, probe = top * lost + left_over // kept, kept, seen
        while (probe := top.gcd(probe)) != 1 and (probe := probe.gcd(bottom)) != 1:
            top, bottom, shared = top // probe, bottom // probe, shared * probe
            probe *= probe
        bottom *= lost
        if seen % lost:
            seen = seen.lcm(_with_same_primes(lost))
        yield k, (int(top), int(bottom))


def _with_same_primes(number: fmpz) -> fmpz:
    """A divisor of `number` that has all its primes. It is short if they are small."""
    if number.bit_length() <= _SHORT_BITS:
        return number
    primes = probe = number.gcd(_primorial())
    while probe != 1:
        number //= probe
        probe = (probe * probe).gcd(number)
    return primes * number


@cache
def _primorial() -> fmpz:
    return fmpz.primorial_ui(1 << 15)
