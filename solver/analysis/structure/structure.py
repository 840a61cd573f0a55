"""One model's vector field, terms, populations and contacts, each worked out when first needed."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ... import limits
from ...model.model import Model
from ...model.resolving import system_of
from ...notation.blocks import in_words
from ...problems import LimitError
from .contacts import Contacts
from .dynamics import Dynamics
from .populations import Populations
from .terms import Terms


class Structure:
    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        self.names = dynamics.names
        self.terms = Terms(self.dynamics)

    @cached_property
    def populations(self) -> Populations:
        return Populations(self.dynamics, self.terms)

    @cached_property
    def contacts(self) -> Contacts:
        return Contacts(self.dynamics, self.terms, self.populations.moves)

    def listed(self, compartments: Iterable[int]) -> str:
        """'E, I and Q'"""
        return listed([self.names[i] for i in sorted(compartments)])


def structure_of(model: Model) -> Structure:
    if len(model.names) > limits.ANALYSED_COMPARTMENTS:
        raise LimitError(
            f"The analysis takes at most {limits.ANALYSED_COMPARTMENTS} compartments, "
            f"and this model has {len(model.names)}.",
            "Merge some groups.",
        )
    return Structure(Dynamics(system_of(model)))


def listed(words: Sequence[str], most: int = 12) -> str:
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return in_words(words)
