"""Curated BioModels and cases of the SBML test suite, against the results that come with them."""

import csv
from fractions import Fraction

import libsbml
import numpy as np
import pytest

from solver.files.sbml.reading import read_sbml
from solver.model.changes import declared
from solver.model.reading import parse_model
from solver.model.writing import model_text
from solver.settings import Settings
from solver.solving.curves import trace
from tests.inputs import SHARED, shared

BIOMODELS = sorted(path.stem for path in SHARED.glob("outside/biomodels/*.xml"))
CASES = sorted(path.parent.name for path in SHARED.glob("outside/sbml-suite/*/*.xml"))


def table(path):
    header, *rows = filter(None, csv.reader(path.read_text().splitlines()))
    columns = np.array(rows, float).T
    return columns[0], dict(zip((name.strip() for name in header[1:]), columns[1:], strict=True))


def solved(content, ids, times):
    """Through the model text, as the window and the command line go."""
    model = read_sbml(content, ids)
    reread = parse_model(model_text(model))
    assert model_text(reread) == model_text(model)
    names = {sid: declared(sid, reread.declared_names) for sid in ids}
    settings = Settings("jvim", tolerance=1e-9, until=Fraction(times[-1]))
    curves = trace(reread, settings, times, show=tuple(names.values()))
    return {sid: curves[name] for sid, name in names.items()}


@pytest.mark.parametrize("name", BIOMODELS)
def test_biomodel_matches_libroadrunner(name):
    times, expected = table(shared(f"outside/biomodels/{name}.expected.csv"))
    found = solved(shared(f"outside/biomodels/{name}.xml").read_bytes(), list(expected), times)
    for sid, column in expected.items():
        scale = np.nanmax(abs(column))
        np.testing.assert_allclose(found[sid], column, rtol=0, atol=1e-5 * scale, err_msg=sid)


@pytest.mark.parametrize("case", CASES)
def test_suite_case_passes_by_the_suites_rule(case):
    folder = shared(f"outside/sbml-suite/{case}")
    lines = (folder / f"{case}-settings.txt").read_text().splitlines()
    rule = {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}
    times, expected = table(folder / f"{case}-results.csv")
    content = (folder / f"{case}-sbml-l3v2.xml").read_bytes()
    document = libsbml.readSBMLFromString(content.decode())
    species = {each.getId(): each for each in document.getModel().getListOfSpecies()}
    spaces = {each.getCompartment() for each in species.values()}
    found = solved(content, [*expected, *(spaces - set(expected))], times)
    for sid, column in expected.items():
        values = found[sid]
        if sid in species:
            wants_amount = sid in rule["amount"].replace(",", " ").split()
            power = wants_amount - species[sid].getHasOnlySubstanceUnits()
            values = values * found[species[sid].getCompartment()] ** power
        tolerances = {"rtol": float(rule["relative"]), "atol": float(rule["absolute"])}
        np.testing.assert_allclose(values, column, **tolerances, err_msg=sid)


def test_a_reaction_heavy_model_reads_as_flows():
    text = model_text(read_sbml(shared("outside/biomodels/BIOMD0000000955.xml").read_bytes()))
    assert "Infected -> Diagnosed : epsilon*Infected " in text
    assert "at t = 4: alpha = 0.422 " in text
