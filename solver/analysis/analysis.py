"""One model's analysis. Each result is found when first asked for; no number needs a formula."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..fractional.order import has_memory
from ..model.expression import add
from ..model.model import Model
from ..progress import Watcher, unwatched
from ..session.analysis import AnalysisChoices
from ..session.appearance import Appearance
from ..settings import Settings
from .steady.equilibria import Equilibria, Equilibrium
from .structure.region import Total, totals_of
from .structure.structure import structure_of
from .symbolic import answers, questions
from .symbolic.budget import Task
from .symbolic.problems import Balance, BalanceProblem, GenerationProblem, Solution
from .threshold.reproduction import Reproduction, reproduction_of
from .threshold.sensitivity import sensitivity_indices

_MOST_TOTALS = 12


class Analysis:
    def __init__(
        self,
        model: Model,
        choices: AnalysisChoices | None = None,
        settings: Settings | None = None,
        appearance: Appearance | None = None,
        watch: Watcher = unwatched,
    ) -> None:
        self.model = model
        self.names = model.names
        choices = choices or AnalysisChoices()
        # A session may still name a compartment that has since been deleted.
        self.choices = replace(
            choices, infected=tuple(n for n in choices.infected if n in self.names)
        )
        self.until = float((settings or Settings()).until)
        self.colours = (appearance or Appearance()).colours_of(self.names)
        self.watch = watch
        self.structure = structure_of(model)
        self.dynamics = self.structure.dynamics
        self.has_memory = has_memory(self.dynamics.system)
        self.has_formulas = questions.is_small(self.dynamics)

    @cached_property
    def reproduction(self) -> Reproduction:
        return reproduction_of(self.structure, self.choices)

    @property
    def infected(self) -> tuple[int, ...]:
        generation = self.reproduction.generation
        return generation.infection.infected if generation else ()

    @cached_property
    def indices(self) -> dict[str, float]:
        return sensitivity_indices(self.reproduction, self.watch)

    @cached_property
    def totals(self) -> list[Total]:
        return totals_of(self.structure)

    @cached_property
    def _searched(self) -> Equilibria:
        return Equilibria(self.structure, self.reproduction, self.watch)

    def equilibria(self) -> Equilibria:
        """Those of the numeric search, and of the exact solution once that is known."""
        equilibria, census = self._searched, answers.known(self._census_task)
        if census and not equilibria.is_complete:
            states = np.zeros((len(census.points), len(self.names)))
            states[:, equilibria.search.live] = np.reshape(
                census.points, (len(states), len(equilibria.search.live))
            )
            families = [frozenset(map(self.names.index, family)) for family in census.families]
            equilibria.confirm(list(states), families)
        return equilibria

    def r0_formula(self) -> answers.R0Formula | None:
        found = self.reproduction
        if found.value is None or not (candidates := answers.known(self._r0_task)):
            return None
        return answers.r0_formula(
            candidates, self.dynamics.bound(found.state), self.names, found.value
        )

    def solution_for(self, equilibrium: Equilibrium) -> Solution | None:
        values, scale = self.dynamics.bound(equilibrium.state), equilibrium.state.max()
        solutions = [] if equilibrium.dimension else answers.known(self._equilibrium_task) or []
        fitting = [solution for solution in solutions if answers.fits(solution, values, scale)]
        return min(fitting, key=lambda solution: len(solution.coefficients), default=None)

    def balance_of(self, total: Total) -> Balance | None:
        return answers.known(self._balance_task(total))

    def tasks(self, topics: Sequence[str]) -> list[Task | None]:
        """The algebra for "region", "r0" and "equilibria", the quickest first."""
        tasks = list(map(self._balance_task, self.totals)) if "region" in topics else []
        tasks += [self._r0_task] if "r0" in topics else []
        return tasks + (
            [self._census_task, self._equilibrium_task] if "equilibria" in topics else []
        )

    def derive(self, topics: Sequence[str] = ("region", "r0", "equilibria")) -> None:
        """Find the formulas, as far as the time budget allows."""
        answers.work_out(self.tasks(topics), self.watch)

    @cached_property
    def _generation_problem(self) -> GenerationProblem | None:
        found = self.reproduction
        if (
            not self.has_formulas
            or not found.generation
            or found.value is None
            or found.state is None
        ):
            return None
        return questions.generation_problem(found.generation, found.state, found.regime)

    @property
    def _r0_task(self) -> Task | None:
        problem = self._generation_problem
        return ("formulas:generation_formulas", problem) if problem else None

    @cached_property
    def _census_task(self) -> Task | None:
        if not self.has_formulas or self._searched.is_complete or not self._searched.search.live:
            return None
        return "census:census_of", questions.census_problem(
            self.structure, self._searched.linearisation
        )

    @cached_property
    def _equilibrium_task(self) -> Task | None:
        if not self.has_formulas or all(each.dimension for each in self._searched.found):
            return None
        problem = questions.equilibrium_problem(self.structure, self._searched.linearisation)
        return "formulas:equilibrium_formulas", replace(problem, threshold=self._generation_problem)

    def _balance_task(self, total: Total) -> Task | None:
        if not self.has_formulas or total.is_conserved or len(self.totals) > _MOST_TOTALS:
            return None
        rate = add(self.dynamics.rates[i] for i in total.members)
        slowest = "" if total.slowest is None or total.is_fed else self.names[total.slowest]
        members = tuple(self.names[i] for i in total.members)
        return "balance:balance_of", BalanceProblem(
            questions.folded(rate), members, slowest, self.names
        )
