from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.compare.numbers import parse_numbers
from solver.compare.runs import number_text
from solver.problems import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("3, 2; 1  0.5,", "3 2 1 1/2"),
        ("1,2,3", "1 2 3"),
        ("0.5,1", "1/2 1"),
        ("0,5; 1,5", None),
        ("1 / 3, 1e-2", "1/3 1/100"),
        ("0.1 : 0.1 : 0.3", "1/10 1/5 3/10"),
        ("1:3, 2", "1 2 3"),
        ("0", None),
        ("-1", None),
        ("one", None),
        ("1:0:2", None),
        ("3:1", None),
        ("1:1e-9:2", None),
        ("1e400", None),
    ],
)
def test_lists_as_people_type_them(text, expected):
    if expected is None:
        with pytest.raises(InputError):
            parse_numbers(text)
    else:
        assert parse_numbers(text) == tuple(map(Fraction, expected.split()))


@given(st.text("0123456789.,;:/ e-+−x^(") | st.text())
def test_any_text_gives_numbers_that_read_back_or_our_own_error(text):
    try:
        numbers = parse_numbers(text, may_be_zero=True)
    except InputError:
        return
    assert parse_numbers(", ".join(map(number_text, numbers)), may_be_zero=True) == numbers
