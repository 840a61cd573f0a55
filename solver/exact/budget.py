"""What the exact engine may spend. Flint aborts when memory runs out, so sizes are foreseen."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from .. import limits

# Products of two machine words in one multiplication of formulas: several seconds of work.
_WORD_PRODUCTS = 30_000_000_000
_MONOMIAL_PAIRS = 4_000_000
# With less, one garbage collection could decide whether a small formula is shown.
_LEAST_SECONDS = 1.5


class TooLarge(Exception):
    """The work would pass a limit. The argument completes "The formula …"."""


class Budget:
    """`share` scales every limit down, for work that has a cheaper way out."""

    def __init__(self, share: float = 1) -> None:
        self._share = share
        self._deadline = time.process_time() + max(share * limits.FORMULA_SECONDS, _LEAST_SECONDS)
        self._kept_bits = 0

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Do not count the time that a caller spends on a result."""
        began = time.process_time()
        yield
        self._deadline += time.process_time() - began

    def check_time(self) -> None:
        if time.process_time() > self._deadline:
            raise TooLarge(f"would take more than {limits.FORMULA_SECONDS} seconds")

    def check_size(self, terms: int, bits: int) -> None:
        """Allow a formula of so many terms, with so many bits in all its coefficients."""
        if terms > self._share * limits.FORMULA_TERMS:
            raise TooLarge(f"would have more than {limits.FORMULA_TERMS:,} terms")
        if bits > self._share * 8 * limits.FORMULA_BYTES:
            raise TooLarge(f"would fill more than {limits.FORMULA_BYTES // 10**6} MB")
        self.check_time()

    def check_work(self, word_products: int) -> None:
        if word_products > self._share * _WORD_PRODUCTS:
            raise TooLarge("would take too long to multiply out")

    def check_monomials(self, monomials: int, pairs: int = 0) -> None:
        """Allow a symbolic formula of so many monomials, and a product of so many pairs."""
        most = self._share * limits.FORMULA_MONOMIALS
        if monomials > most or pairs > self._share * _MONOMIAL_PAIRS:
            raise TooLarge(f"would have more than {limits.FORMULA_MONOMIALS:,} symbolic terms")
        self.check_time()

    def keep(self, bits: int) -> None:
        """Count memory that stays in use until the request is answered."""
        self._kept_bits += bits
        if self._kept_bits > self._share * 8 * limits.FORMULAS_BYTES:
            megabytes = limits.FORMULAS_BYTES // 10**6
            raise TooLarge(f"would, with those before it, fill more than {megabytes} MB")
