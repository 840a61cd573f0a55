from fractions import Fraction
from math import exp, log

import numpy as np
import pytest
from scipy.special import erfcx
from scipy.stats import rankdata

from solver.analysis.analysis import Analysis
from solver.analysis.pages import analysis_blocks, written
from solver.analysis.studies.outbreak import outbreak_of
from solver.analysis.studies.sampling import latin_hypercube, prcc
from solver.files.sbml.reading import read_sbml
from solver.model.changes import with_derivative
from solver.model.reading import parse_model
from solver.notation.figures import Figure
from solver.notation.plain import blocks_text
from solver.problems import InputError
from solver.progress import unwatched
from solver.session.analysis import AnalysisChoices, Sweep
from solver.settings import Settings
from tests.inputs import SHARED, SIR

DECAY = "y' = -k*y; k = 1; y(0) = 1"


def page(title, model, until=10, **choices):
    model = parse_model(model) if isinstance(model, str) else model
    return written(
        title, Analysis(model, AnalysisChoices(**choices), Settings(until=Fraction(until)))
    )


def test_peak_and_final_size_of_sir_lie_past_the_interval():
    analysis = Analysis(parse_model(SIR))
    outbreak = outbreak_of(analysis.model, analysis.structure, analysis.infected, 10, unwatched)
    assert outbreak.ends[0] == pytest.approx(0.0587974, abs=1e-7)
    assert outbreak.peaks[1] == pytest.approx(1 - (1 + log(3 * 0.99)) / 3, rel=1e-7)
    # The time to fall from S = 0.99 to 1/3, by quadrature of dt = −dS / (bSI).
    s = np.linspace(1 / 3, 0.99, 200_001)
    time = np.trapezoid(1 / (0.3 * s * (1 - s + np.log(s / 0.99) / 3)), s)
    assert outbreak.peak_times[1] == pytest.approx(time, rel=1e-4)
    assert "0.931203" in blocks_text(written("Outbreak", analysis).blocks)


@pytest.mark.parametrize(("more", "until"), [("", 1e9), ("; -> R : 1e-3; -> S : 1e-12", 10)])
def test_the_peak_is_found_in_a_long_interval_and_in_a_model_that_never_settles(more, until):
    analysis = Analysis(parse_model(SIR + more))
    outbreak = outbreak_of(analysis.model, analysis.structure, analysis.infected, until, unwatched)
    assert outbreak.peaks[1] == pytest.approx(1 - (1 + log(3 * 0.99)) / 3, rel=1e-7)


def test_a_cycle_is_followed_for_a_few_turns_only():
    analysis = Analysis(parse_model("x' = y; y' = -x; x(0) = 0; y(0) = 1"))
    outbreak = outbreak_of(analysis.model, analysis.structure, (), 1, unwatched)
    assert outbreak.until == 25
    assert outbreak.peaks[0] == pytest.approx(1)


def test_the_effective_number_follows_the_state_and_the_rates():
    model = SIR.replace("b = 0.3", "b = if(t < 5, 0.3, 0.05)")
    line = page("Outbreak", model).figure.plots[0].marks[0]
    assert line.y[0] == pytest.approx(2.97)
    assert 0.45 < line.y[-1] < 0.495
    sis = page("Outbreak", "I' = 3*(1 - I)*I - I; I(0) = 0.1", until=30).figure.plots[0].marks[0]
    assert (sis.y[0], sis.y[-1]) == pytest.approx((2.7, 1))


@pytest.mark.parametrize("b", ["0.001", "9"])
def test_the_map_takes_in_the_threshold_by_default(b):
    values = page("R0 map", SIR.replace("b = 0.3", f"b = {b}")).figure.plots[0].marks[0].values
    assert values.min() < 1 < values.max()


def test_a_family_over_a_parameter():
    figure = page("Family", DECAY, until=1, family=Sweep("k", 1, 3), family_size=3).figure
    assert [line.y[-1] for line in figure.plots[0].marks] == pytest.approx(
        [exp(-k) for k in (1, 2, 3)], rel=1e-5
    )


def test_a_family_over_the_order():
    model = with_derivative(parse_model(DECAY), "caputo", 0.9)
    figure = page("Family", model, until=1, family=Sweep("alpha", 0.5), family_size=2).figure
    assert [line.y[-1] for line in figure.plots[0].marks] == pytest.approx(
        [erfcx(1), exp(-1)], rel=1e-5
    )
    with pytest.raises(InputError, match="at most 1"):
        page("Family", model, family=Sweep("alpha", 0.5, 1.2))


def test_the_map_of_r0():
    field = page("R0 map", SIR).figure.plots[0].marks[0]
    assert field.values == pytest.approx(field.x[None, :] / field.y[:, None])
    assert field.levels == (1,)


def test_the_phase_plane_has_the_nullclines():
    marks = page("Phase plane", SIR, until=100).figure.plots[0].marks
    (nullcline,) = (mark for mark in marks if mark.label == "I′ = 0")
    assert nullcline.x[np.isfinite(nullcline.x)] == pytest.approx(1 / 3)


def test_prcc_is_the_correlation_of_rank_residuals():
    samples = latin_hypercube([0, 0, 0], [1, 2, 3], 300, seed=4)
    assert sorted((samples[:, 1] * 150).astype(int)) == list(range(300))
    output = np.exp(samples @ [2, -1, 0]) + np.sin(99 * samples[:, 2])
    ranks = rankdata(np.column_stack([samples, output]), axis=0)
    others = np.column_stack([ranks[:, 1:3], np.ones(300)])
    residuals = ranks[:, [0, 3]] - others @ np.linalg.lstsq(others, ranks[:, [0, 3]])[0]
    assert prcc(samples, output)[0] == pytest.approx(np.corrcoef(residuals.T)[0, 1])


def test_uncertainty_bands_are_the_quantiles_and_repeat():
    first, second = (page("Uncertainty", DECAY, until=1, samples=400, spread=0.5) for _ in range(2))
    band = first.figure.plots[0].marks[0]
    assert (band.low[-1], band.high[-1]) == pytest.approx((exp(-1.475), exp(-0.525)), rel=5e-3)
    assert first.blocks == second.blocks


def test_a_report_has_the_figures_that_were_asked_for():
    blocks = analysis_blocks(parse_model(SIR), AnalysisChoices(reported=("R0 map",)))
    titles = [block.title for block in blocks if isinstance(block, Figure)]
    assert titles == ["Sensitivity of R0", "Effective reproduction number", "Map of R0"]


def test_choices_follow_a_new_name_and_survive_a_lost_one():
    choices = AnalysisChoices(("I",), (("I", "b*S*I"),), shown="I", family=Sweep("b", 0, 1))
    renamed = choices.renamed("I", "J").renamed("b", "c")
    assert renamed == AnalysisChoices(("J",), (("J", "c*S*J"),), shown="J", family=Sweep("c", 0, 1))
    analysis = Analysis(parse_model(SIR), renamed)
    assert analysis.reproduction.value == pytest.approx(3)
    assert written("Family", analysis).used.family == Sweep("b", 0.15, 0.45)


@pytest.mark.parametrize(
    "path", sorted(SHARED.glob("outside/biomodels/*.xml")), ids=lambda p: p.stem[-4:]
)
def test_published_models_have_r0_or_a_reason(path):
    found = Analysis(read_sbml(path.read_bytes())).reproduction
    # A mosquito's life cycle has no infection, and the dead of the zombie model rise unbitten.
    assert bool(found.reason) == (path.stem[-4:] in ("0882", "0922"))
    assert found.reason or found.value > 0
