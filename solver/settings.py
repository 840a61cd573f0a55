"""How to solve a model: everything that the toolbar, the flags and the keywords choose."""

from dataclasses import dataclass, replace
from fractions import Fraction

from . import limits
from .model.renaming import rename_among, rename_formulas
from .problems import InputError, LimitError

_LONGEST_TIME = 10**100


@dataclass(frozen=True)
class Settings:
    """Times are exact, so that stages of 0.1 end where they should.

    A method ignores the options that it lacks, so that switching methods loses no choice.
    """

    method: str = "ivim"
    iterations: int = 4
    until: Fraction = Fraction(10)
    # The step of the output grid; None gives 600 steps.
    every: Fraction | None = None
    stage: Fraction | None = None
    # When given, it replaces `iterations` and `stage`.
    tolerance: float | None = None
    # The step of RK4.
    step: Fraction = Fraction(1, 100)
    pade: tuple[int, int] | None = None
    sequential: bool = False
    highest_power: int | None = None
    # (compartment, formula as typed): IVIM's a_i, and the first guess u_0(t).
    linear_rates: tuple[tuple[str, str], ...] = ()
    first_guess: tuple[tuple[str, str], ...] = ()
    # Parameters, and compartments for their start values, that formulas keep as symbols.
    symbols: tuple[str, ...] = ()
    # The share of a compartment's largest magnitude at which trust in an iterate ends.
    trust: float = 0.01
    # When given, errors are measured against RK4 at this step.
    reference_step: Fraction | None = None

    def checked(self) -> "Settings":
        """These settings, or an InputError if no method could use them."""
        for name in ("until", "every", "stage", "step", "reference_step"):
            time = getattr(self, name)
            if time is not None and not 0 < time.numerator < time.denominator * _LONGEST_TIME:
                raise InputError(f"“{name}” must be above 0 and below 1e100.", "Correct it.")
        pade = self.pade or (0, 0)
        counts = {
            "Padé degree": min(pade) if min(pade) < 0 else sum(pade),
            "iterations": self.iterations,
            "highest power": self.highest_power or 0,
        }
        for name, count in counts.items():
            if not 0 <= count <= limits.ITERATIONS:
                raise (LimitError if count > 0 else InputError)(
                    f"“{name}” is out of range.", f"Choose from 0 to {limits.ITERATIONS}."
                )
        for name, share in (("tolerance", self.tolerance), ("trust", self.trust)):
            if share is not None and not 0 < share < 1:
                raise InputError(f"“{name}” must lie between 0 and 1.", "Correct it.")
        return self

    def renamed(self, old: str, new: str) -> "Settings":
        return replace(
            self,
            linear_rates=rename_formulas(self.linear_rates, old, new),
            first_guess=rename_formulas(self.first_guess, old, new),
            symbols=rename_among(self.symbols, old, new),
        )
