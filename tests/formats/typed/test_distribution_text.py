import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idma_core import InputError
from idma_core.formats.typed.distribution_text import format_distribution, parse_distribution

EXPECTED = {2: 0.52, 3: 0.32, 12: 0.16}


@pytest.mark.parametrize(
    "text",
    [
        "0.52x + 0.32x^2 + 0.16x^11",
        "λ(x) = 0,52·x + 0,32 x² + 0,16 x¹¹",
        r"$\lambda(x) = 0.52\,x + 0.32 \cdot x^{2} + \frac{4}{25} x^{11}$.",
        "0.52*x**1 + 0.32*x**2 + 1.6e-1*x**11",
        "2: 0.52, 3: 0.32, 12: 0.16",
        '{"2": 0.52, "3": 0.32, "12": 0.16}',
        "2\t0,52\r\n3\t0,32\r\n12\t0,16\r\n",
        "2;0,52 3;0,32 12;0,16",
        r"\lambda_2 = 0.52, \lambda_3 = 0.32, \lambda_{12} = 0.16",
    ],
)
def test_forms_of_one_distribution(text):
    reading = parse_distribution(text)
    assert reading.fractions == pytest.approx(EXPECTED)
    assert "0.16 at degree 12" in reading.echo


def test_node_fractions():
    assert parse_distribution("0.5x^2 + 0.5x^6", by_node=True).fractions == {2: 0.25, 6: 0.75}
    text = format_distribution(EXPECTED, by_node=True)
    assert parse_distribution(text, by_node=True).fractions == pytest.approx(EXPECTED, abs=1e-5)


def test_rounding_is_mended_with_a_note():
    reading = parse_distribution("2: 0.33, 3: 0.33, 4: 0.33")
    assert sum(reading.fractions.values()) == pytest.approx(1)
    assert "summed to 0.99" in reading.echo


@pytest.mark.parametrize(
    "text", ["", "0.5x + 0.4x^2", "2: 0.5, 2: 0.5", "0.5 0.5", "1.5x - 0.5x^2", "x +", "0.5 2x"]
)
def test_unreadable_text(text):
    with pytest.raises(InputError):
        parse_distribution(text)


@settings(derandomize=True, database=None, max_examples=300)
@given(st.text("0123.,:x^+-/e {}", max_size=12))
def test_any_text_gives_a_distribution_or_a_message(text):
    with contextlib.suppress(InputError):
        assert sum(parse_distribution(text).fractions.values()) == pytest.approx(1)
