import json
from datetime import date, timedelta
from math import exp

import pytest

from solver.cli.main import main
from solver.files.session_file import save_session
from solver.files.tables.reading import read_table
from solver.model.reading import parse_model
from solver.session.observations import Free, Observations, Observed
from solver.session.session import Session
from tests.inputs import SIR, shared

DECAY = "x' = -k*x; y' = k*x; x(0) = 1000; y(0) = 0; k = 1"
ROWS = [(date(2020, 1, 10) + timedelta(n), 2500 * exp(-n / 4)) for n in range(6)]


@pytest.fixture
def run(tmp_path, capsys):
    def run(model, table, *flags):
        (tmp_path / "model.txt").write_text(model)
        (tmp_path / "data.csv").write_bytes(table)
        status = main(["fit", str(tmp_path / "model.txt"), str(tmp_path / "data.csv"), *flags])
        return status, *capsys.readouterr()

    return run


def saved(separator=",", dates="%Y-%m-%d", mark=".", title="", encoding="utf-8", end="\n"):
    rows = [f"{day:{dates}}{separator}" + f"{x:.6f}".replace(".", mark) for day, x in ROWS]
    return (title + end.join([f"Date{separator}Fälle", *rows])).encode(encoding)


def test_the_boarding_school(run):
    table = shared("outside/data/boarding_school_1978_sbied.csv").read_bytes()
    flags = "--set S=762,I=1,b=0.005 --free b,g --observe I=Confined --start 1978-01-21 --json"
    status, out, notes = run(SIR, table, *flags.split(), "--method", "jvim", "--tolerance", "1e-9")
    assert status == 0
    assert "the method makes no difference" in notes
    assert json.loads(out)["parameters"] == pytest.approx({"b": 0.00218208, "g": 0.446289}, 2e-6)
    assert json.loads(out)["sse"] == pytest.approx(4484.29, abs=0.005)


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"separator": ";", "mark": ",", "dates": "%d.%m.%Y", "encoding": "cp1252", "end": "\r\n"},
        {"separator": "\t", "dates": "%m/%d/%y", "encoding": "utf-16"},
        {"dates": "%d %b %Y", "title": "Cases, 2020\n\n", "encoding": "utf-8-sig", "end": "\n\n"},
    ],
)
def test_a_file_saved_another_way_gives_the_same_fit(run, how):
    _, out, err = run(DECAY, saved(**how), "--free", "k,x(0)", "--observe", "x=fälle", "--json")
    assert json.loads(out)["parameters"] == pytest.approx({"k": 0.25, "x": 2500})
    assert "t = 0 is the first date, 2020-01-10" in err


def test_an_ambiguous_date_names_the_flag_that_settles_it(run):
    table, flags = b"d,x\n01/02/2020,1000\n01/03/2020,500", ("--free", "k", "--observe", "x")
    status, out, err = run(DECAY, table, *flags)
    assert (status, out) == (2, "")
    assert "data.csv, line 2" in err
    assert "--dates dmy or --dates mdy" in err
    assert run(DECAY, table, *flags, "--dates", "mdy")[1].startswith("k = 0.693147")


@pytest.mark.parametrize(
    "flags",
    [
        ["--observe", "x=a,max(y, 0)=b, all", "--free", "k=0,1,x"],
        ["--observe", "x=a", "--observe", "y = b, all", "--free", "k", "--free", "x"],
    ],
)
def test_several_pairs_and_output_that_is_model_text(run, flags):
    rows = (f"{t};{80 * exp(-t)};{80 - 80 * exp(-t)}" for t in range(4))
    status, out, _ = run(DECAY, "\n".join(["t;a;b, all", *rows]).encode(), *flags)
    model = parse_model("x' = -k*x\n" + out)
    assert status == 0
    assert float(model.compartments[0].start.value) == pytest.approx(80)
    assert "on 8 observations" in out


def test_bounds(run):
    flags = "--free k,x --observe x=Fälle --bounds k=0.3: --json"
    assert json.loads(run(DECAY, saved(), *flags.split())[1])["parameters"]["k"] == pytest.approx(
        0.3
    )


def test_a_session_supplies_its_data_and_choices(tmp_path, capsys):
    links, free = (Observed("Fälle", "x"),), (Free("k"), Free("x"))
    observations = Observations(read_table(saved()).data, observed=links, free=free)
    save_session(Session(DECAY, observations=observations), tmp_path / "fit.epiterate")
    assert main(["fit", str(tmp_path / "fit.epiterate"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"]["k"] == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--observe x=Fälle", "Add --free"),
        ("--free k", "Add --observe"),
        ("--free k --observe x=deaths", "Choose “Fälle”"),
        ("--free k --observe x=Fälle --start soon", "not a date"),
        ("--free k --observe x=Fälle --bounds x=0:1", "not among the free"),
    ],
)
def test_mistakes(run, flags, message):
    status, _, err = run(DECAY, saved(), *flags.split())
    assert status == 2
    assert message in err
