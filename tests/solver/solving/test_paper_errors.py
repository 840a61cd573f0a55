import json
from fractions import Fraction

import numpy as np
import pytest

from solver.algebra.curves import Curves
from solver.solving.curves import reference_curves, trace
from solver.solving.errors import errors_of
from tests.inputs import paper_model, shared
from tests.solving import settings_for, solved


def test_every_error_table_of_the_papers():
    entries = json.loads(shared("papers/expected.json").read_text())["mean_absolute_errors"]
    assert {entry["method"] for entry in entries} == {"vim", "ivim", "jvim"}
    for entry in entries:
        model = paper_model(entry["model"])
        options = {key: entry[key] for key in ("iterations", "stage", "every")}
        settings = settings_for(entry["method"], entry["until"], **options)
        mean = errors_of(trace(model, settings), reference_curves(model, settings)).mean[-1]
        assert dict(zip(model.names, mean, strict=True)) == pytest.approx(entry["mae"], rel=1e-4)


def test_rk4_at_the_papers_step_agrees_with_the_reference():
    model = paper_model("seiqr")
    by_rk4 = reference_curves(model, settings_for("vim", 1, reference_step=Fraction("1e-6")))
    assert np.abs(by_rk4.values - solved(model, "reference", 1).values).max() < 1e-12


def curves(*rows):
    return Curves(("y",), np.arange(4.0), np.array(rows, float)[:, None], np.array([0, 3]), (1,))


def test_summaries_and_trust():
    errors = errors_of(curves([1, 2, 4.5, 6], [1, 2, 4, 10]), curves([1, 2, 4, 10]), trust=0.01)
    assert errors.mean[:, 0].tolist() == [4.5 / 4, 0]
    assert errors.largest[:, 0].tolist() == [4, 0]
    assert errors.rms[:, 0] == pytest.approx([(16.25 / 4) ** 0.5, 0])
    assert errors.trusted_until[:, 0].tolist() == [2, 3]


def test_an_iterate_without_a_value_has_an_infinite_error():
    errors = errors_of(curves([1, np.nan, 1, 1], [1, 1, 1, 1e200]), curves([1, 1, 1, 1]))
    assert errors.mean[0, 0] == errors.largest[0, 0] == errors.rms[0, 0] == np.inf
    assert errors.trusted_until[0, 0] == 1
    assert errors.rms[1, 0] == pytest.approx(5e199)


def test_trust_ends_where_the_reference_does():
    errors = errors_of(curves([1, 1, 5, 5]), curves([1, 1, np.nan, np.nan]))
    assert (errors.mean[0, 0], errors.trusted_until[0, 0]) == (0, 2)
