"""How well the optimum is determined: intervals, R0 and warnings."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri, stdtrit

from ..algebra.curves import Array
from ..analysis.threshold.reproduction import reproduction_numbers
from ..model.changes import with_values
from ..problems import InputError
from ..session.analysis import AnalysisChoices
from .objectives import SMALLEST_MEAN
from .prediction import Predictor
from .result import CONFIDENCE, Estimate, Fit
from .search import FINE, Optimum, slopes
from .uncertainty import Uncertainty
from .unknowns import Unknowns


class Appraisal:
    def __init__(
        self, predictor: Predictor, unknowns: Unknowns, optimum: Optimum, is_poisson: bool
    ) -> None:
        self._predictor, self._unknowns = predictor, unknowns
        self._optimum, self._is_poisson = optimum, is_poisson
        self._predicted = predictor.predict(optimum.values[None], FINE)[0]
        freedom = len(self._predicted) - len(unknowns.names)
        self._variance = optimum.cost / freedom if freedom else np.nan
        tail = (1 + CONFIDENCE) / 2
        self._quantile = float(ndtri(tail) if is_poisson else stdtrit(freedom, tail))
        weights = np.maximum(self._predicted, SMALLEST_MEAN) ** (-0.5 if is_poisson else 0)
        self._uncertainty = Uncertainty(
            slopes(predictor.predict, unknowns, optimum.values, FINE) * weights[:, None],
            np.maximum(abs(optimum.values), unknowns.scale),
            float(np.linalg.norm(self._predicted * weights)),
            1.0 if is_poisson else np.sqrt(self._variance),
        )

    def fit(self, ends: list[Optimum], choices: AnalysisChoices | None) -> Fit:
        optimum, observed = self._optimum, self._predictor.observed
        estimates = tuple(map(self._estimate_of, range(len(optimum.values))))
        margin = optimum.cost * 1.001 + 1e-10 * float(observed @ observed)
        return Fit(
            estimates=estimates,
            r0=self._r0(choices),
            tracks=self._predictor.tracks(optimum.values),
            sse=float(((observed - self._predicted) ** 2).sum()),
            deviance=float(optimum.cost) if self._is_poisson else None,
            starts=len(ends),
            agreeing_starts=max(1, sum(end.cost <= margin for end in ends)),
            warnings=tuple(self._warnings(estimates)),
            notes=tuple(self._predictor.notes),
        )

    def _estimate(
        self, name: str, value: float, gradient: Array, lower: float, upper: float
    ) -> Estimate:
        error = self._uncertainty.error_of(gradient)
        if error is None:
            return Estimate(name, value)
        reach = self._quantile * error
        interval = (max(value - reach, float(lower)), min(value + reach, float(upper)))
        return Estimate(name, value, error, interval)

    def _estimate_of(self, index: int) -> Estimate:
        unknowns, values = self._unknowns, self._optimum.values
        unit = np.eye(len(values))[index]
        name = unknowns.names[index]
        bounds = unknowns.lower[index], unknowns.upper[index]
        estimate = self._estimate(name, float(values[index]), unit, *bounds)
        return replace(estimate, is_start=name in self._predictor.model.names)

    def _r0(self, choices: AnalysisChoices | None) -> Estimate | None:
        names, values = self._unknowns.names, self._optimum.values
        try:
            model = with_values(
                self._predictor.model, dict(zip(names, values.tolist(), strict=True))
            )

            def numbers(trials: Array, tolerance: float) -> Array:
                return reproduction_numbers(model, names, trials, choices)[:, None]

            value = float(numbers(values[None], FINE)[0, 0])
            gradient = slopes(numbers, self._unknowns, values, FINE)[0]
        except InputError:
            return None
        if not np.isfinite(value):
            return None
        return self._estimate("R0", value, gradient, 0, np.inf)

    def _warnings(self, estimates: tuple[Estimate, ...]) -> list[str]:
        found = self._uncertainty.warnings([estimate.label for estimate in estimates])
        unknowns, observed = self._unknowns, self._predictor.observed
        for estimate, *bounds, scale in zip(
            estimates, unknowns.lower, unknowns.upper, unknowns.scale, strict=True
        ):
            for bound in bounds:
                if abs(estimate.value - bound) < 1e-6 * min(scale, abs(bound) or scale):
                    where = f"{estimate.label} ended on its bound {bound:g}"
                    found.append(f"{where}, so the intervals are only rough.")
        if not self._optimum.has_converged:
            found.append("The search stopped before it had settled. Fit again from these values.")
        if np.mean((observed - self._predicted) ** 2) > 1.1 * observed.var() > 0:
            found.append("The fit is worse than a flat line. Check the start values and the units.")
        if self._is_poisson and self._variance > 2:
            found.append(
                f"The counts scatter {np.sqrt(self._variance):.2g} times as widely as Poisson "
                "counts would, so the intervals are too narrow by about that factor."
            )
        if np.isnan(self._variance):
            found.append("There are only as many observations as free values: any model would fit.")
        return found
