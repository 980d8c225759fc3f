import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idma_core import InputError
from idma_core.numbers import parse_count, parse_number, parse_numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [("1/7", 1 / 7), ("0,5", 0.5), ("0,125", 0.125), ("-3 dB", -3), ("1E5", 1e5), (" −.5", -0.5)],
)
def test_numbers_as_typed(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1/0", "1,000", "1 2", "1_0", "two"])
def test_what_is_not_one_clear_number(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize("text", ["100000", "100,000", "100 000", "1e5"])
def test_counts(text):
    assert parse_count(text) == 100_000


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.7,1.0", (0.7, 1)),
        ("0,5; 1,5", (0.5, 1.5)),
        ("0,5 1,5", (0.5, 1.5)),
        ("0, 1, 2", (0, 1, 2)),
        ("1,2,3", (1, 2, 3)),
        ("0,1,2", (0, 1, 2)),
        ("0,10,20", (0, 10, 20)),
        ("-4,-2,0", (-4, -2, 0)),
        ("-3,-1,1", (-3, -1, 1)),
        ("-4,-2,0,2", (-4, -2, 0, 2)),
        ("1,0,-1", (1, 0, -1)),
        ("-1,5; -0,5", (-1.5, -0.5)),
        ("0:2:4,15", (0, 2, 4, 15)),
        ("0,5:1:2,5", (0.5, 1.5, 2.5)),
        ("0,5, 1,5", (0.5, 1.5)),
        ("0,5", (0, 5)),
        ("0:0,5:1", (0, 0.5, 1)),
        ("0:0.1:0.3, 1 dB", (0, 0.1, 0.2, 0.3, 1)),
        ("[1/4 3/4]", (0.25, 0.75)),
    ],
)
def test_lists(text, values):
    assert parse_numbers(text) == values


@settings(derandomize=True, database=None)
@given(
    st.sets(st.integers(-40, 40), min_size=1, max_size=6), st.sampled_from([",", ", ", ";", " "])
)
def test_any_rising_list_of_whole_numbers_is_read_as_typed(values, separator):
    assert list(parse_numbers(separator.join(map(str, sorted(values))))) == sorted(values)


@pytest.mark.parametrize(
    "text", ["", "0:0:1", "1:1:0", "0:1e-9:1", "0:1", "0,15,0,3,0,55", "0,1,0,3", "-1,5,-0,5"]
)
def test_bad_lists(text):
    with pytest.raises(InputError):
        parse_numbers(text)


@pytest.mark.long
@settings(derandomize=True, database=None)
@given(st.text("0123456789.,;:/e-− dB", max_size=14))
def test_any_text_gives_finite_numbers_or_a_message(text):
    with contextlib.suppress(InputError):
        assert all(map(math.isfinite, parse_numbers(text)))
