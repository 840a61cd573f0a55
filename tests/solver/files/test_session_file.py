import errno
import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from types import UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.files.opening import open_session
from solver.files.records import from_record, to_record
from solver.files.session_file import (
    VERSION,
    NewerSessionError,
    parse_session,
    save_session,
    session_text,
)
from solver.model.reading import parse_model
from solver.problems import InputError
from solver.session.comparison import Comparison
from solver.session.session import Session
from solver.settings import Settings
from tests.inputs import ROOT, SIR

SAVED = session_text(Session(SIR))


def instances(kind):
    origin, arguments = get_origin(kind), get_args(kind)
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return st.builds(kind, **{f.name: instances(hints[f.name]) for f in fields(kind)})
    if origin in (Union, UnionType):
        return st.one_of(*map(instances, arguments))
    if origin is tuple and arguments[-1] is Ellipsis:
        return st.lists(instances(arguments[0]), max_size=2).map(tuple)
    if origin is tuple:
        return st.tuples(*map(instances, arguments))
    if origin is Literal:
        return st.sampled_from(arguments)
    return st.floats(allow_nan=False) if kind is float else st.from_type(kind)


@given(instances(Session))
def test_any_session_survives_the_file(session):
    assert from_record(Session, to_record(session)) == session
    # Opening a file also checks the settings, which random ones seldom pass.
    usable = Settings(stage=Fraction(1, 3))
    comparison = replace(session.comparison, runs=(usable,))
    session = replace(session, settings=usable, comparison=comparison)
    assert parse_session(session_text(session)) == session


@given(st.integers(0, len(SAVED)), st.integers(0, 9), st.text('{}[]",:-.019enul\\', max_size=4))
def test_a_mutated_file_gives_a_session_or_our_error(start, length, inserted):
    with suppress(InputError):
        session = parse_session(SAVED[:start] + inserted + SAVED[start + length :])
        assert parse_session(session_text(session)) == session


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SAVED[: len(SAVED) // 2], "cut short"),
        (SAVED.replace('"ivim"', "ivim"), "not valid JSON"),
        (SAVED.replace('"iterations": 4', '"iterations": "four"'), "settings.iterations"),
        (SAVED.replace('"iterations": 4', '"iterations": -4'), "iterations"),
        (SAVED.replace('"iterations"', '"iteratoins"'), "iteratoins” is not a known"),
        (SAVED.replace('"ivim"', '"magic"'), "no method “magic”"),
        (SAVED.replace('"until": "10"', '"until": "1e999999999"'), "settings.until"),
        ('{"cells": []}', "not an Epiterate session"),
        ("[" * 200_000, "nests"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_session_names_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        parse_session(text)


def test_a_newer_session_is_neither_opened_nor_replaced(tmp_path):
    path = tmp_path / "newer.epiterate"
    newer = json.dumps(json.loads(SAVED) | {"version": 2, "novelty": 1})
    path.write_text(newer)
    with pytest.raises(NewerSessionError, match="newer"):
        open_session(path)
    with pytest.raises(NewerSessionError):
        save_session(Session(), path)
    assert path.read_text() == newer


@pytest.mark.parametrize(
    ("call", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EACCES), ("replace", errno.EROFS)]
)
def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch, call, code):
    path = tmp_path / "work.epiterate"
    save_session(Session(SIR), path)

    def fail(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, call, fail)
    with pytest.raises(InputError, match=os.strerror(code)):
        save_session(Session("x"), path)
    assert open_session(path).text == SIR
    assert list(tmp_path.iterdir()) == [path]


def test_death_in_the_middle_of_a_save_leaves_the_old_file(tmp_path):
    path = tmp_path / "work.epiterate"
    save_session(Session(SIR), path)
    dying = (
        "import os, sys; from solver.files.atomic import write_atomically;"
        "os.fsync = lambda _: os._exit(9); write_atomically(sys.argv[1], b'new')"
    )
    assert subprocess.run([sys.executable, "-c", dying, path], cwd=ROOT).returncode == 9
    assert open_session(path).text == SIR


def test_the_sample_of_version_1_opens_whole():
    path = ROOT / "tests" / "samples" / "version-1.epiterate"
    session = open_session(path)
    saved_again = json.loads(session_text(session))
    for part, entries in json.loads(path.read_text("utf-8")).items():
        if isinstance(entries, dict):
            assert entries.items() <= saved_again[part].items()
    assert parse_model(session.text).names == ("S", "I", "R")
    assert (session.settings.stage, session.view.step) == (Fraction(1, 3), 2)
    assert session.observations.data.series[0].values == (3, None, 40)


def test_the_sample_of_this_version_has_every_entry():
    """Fails when an entry is added without a new version, which older programs would refuse."""
    path = ROOT / "tests" / "samples" / f"version-{VERSION}.epiterate"
    assert json.loads(session_text(open_session(path))) == json.loads(path.read_text("utf-8"))


def test_a_pinned_run_is_checked_like_the_settings():
    pinned = Session(comparison=Comparison(runs=(Settings("magic"),)))
    with pytest.raises(InputError, match="no method “magic”"):
        parse_session(session_text(pinned))
