"""What the checker finds. Quick to import."""

from dataclasses import dataclass

from ..model.expression import Expression


@dataclass(frozen=True)
class Difference:
    """One term. `printed` is None if the print lacks it, and `right` if the iterate does."""

    shape: Expression
    printed: Expression | None
    right: Expression | None
    slip: str = ""
    in_denominator: bool = False


@dataclass(frozen=True)
class Verdict:
    """One printed formula against `against`, such as "VIM iterate 2"."""

    name: str
    against: str
    differences: tuple[Difference, ...]
    # How many printed terms were compared, and how many of the iterate's the dots stand for.
    compared: int
    left_out: int = 0
    # Printed terms past the end of a Taylor expansion.
    unchecked: int = 0
    # What else the print matches, if it differs.
    matches: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        return not self.differences
