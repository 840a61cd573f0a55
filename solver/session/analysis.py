"""What the user chose in the Analysis tab."""

from dataclasses import dataclass, replace

from ..model.renaming import rename_among, rename_formulas

# (compartment, a term of its equation as text)
TermKeys = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Sweep:
    """A parameter and its range. What is left out, or no longer in the model, gets a default."""

    parameter: str = ""
    low: float | None = None
    high: float | None = None

    def renamed(self, old: str, new: str) -> "Sweep":
        return replace(self, parameter=new) if self.parameter == old else self


@dataclass(frozen=True)
class AnalysisChoices:
    """An empty name means the default. A report holds the figures named in `reported`."""

    # When empty, they are found from the model's structure.
    infected: tuple[str, ...] = ()
    # The terms that the user moved into F, and those moved into V.
    new_infections: TermKeys = ()
    transitions: TermKeys = ()
    # The compartment that bifurcations, families and uncertainty bands show.
    shown: str = ""
    bifurcation: Sweep = Sweep()
    plane: tuple[str, str] = ("", "")
    family: Sweep = Sweep()
    family_size: int = 5
    family_of_all: bool = False
    map_x: Sweep = Sweep()
    map_y: Sweep = Sweep()
    # When empty, every parameter is sampled.
    uncertain: tuple[Sweep, ...] = ()
    # The half-width of a sampled range that was not typed, as a share of the parameter's value.
    spread: float = 0.2
    samples: int = 1000
    seed: int = 1
    reported: tuple[str, ...] = ()

    def renamed(self, old: str, new: str) -> "AnalysisChoices":
        shown, across, up = rename_among((self.shown, *self.plane), old, new)
        return replace(
            self,
            infected=rename_among(self.infected, old, new),
            new_infections=rename_formulas(self.new_infections, old, new),
            transitions=rename_formulas(self.transitions, old, new),
            shown=shown,
            bifurcation=self.bifurcation.renamed(old, new),
            plane=(across, up),
            family=self.family.renamed(old, new),
            map_x=self.map_x.renamed(old, new),
            map_y=self.map_y.renamed(old, new),
            uncertain=tuple(sweep.renamed(old, new) for sweep in self.uncertain),
        )
