"""The DEC curves of graph codes in which some bits hear nothing from their checks."""

import pytest

from idma_core import Protograph, Scenario, User
from idma_core.analysis import de_verdict, exit_verdict
from idma_core.evolution.curves import code_curve


def alone(code):
    return Scenario(snr_db=25, users=[User(power=1, code=code)])


@pytest.mark.parametrize(
    ("rows", "punctured"),
    [
        ([[3, 3, 3]], [0]),
        ([[2, 1, 1, 1, 0], [2, 0, 1, 1, 1]], [0]),  # where a rounding error would grow
        ([[1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 1], [1, 1, 1, 1, 0, 1]], [0, 1]),
    ],
)
def test_punctured_bits_that_form_a_stopping_set_decode_at_no_snr(rows, punctured):
    """Every check has two or more punctured bits, so all its messages stay 0."""
    code = Protograph(protograph=rows, punctured=punctured)
    verdict = exit_verdict(alone(code))
    assert (verdict.threshold_db, verdict.decodes) == (None, False)
    assert verdict.ber == pytest.approx(len(punctured) / len(rows[0]) / 2)
    assert de_verdict(alone(code)).threshold_db is None
    assert code_curve(code)([1, 30, 1000]) == pytest.approx(1)
    assert exit_verdict(alone(code).replace(receiver={"iterations": 100})).threshold_db is None


def test_a_bit_that_no_check_protects_has_no_feedback_at_any_snr():
    """The third column's only check is spent on a punctured bit, which it does recover."""
    code = Protograph(protograph=[[3, 3, 0, 0], [1, 0, 1, 1]], punctured=[3])
    assert code_curve(code)([30, 1000]) == pytest.approx(1 / 3)
    assert exit_verdict(alone(code)).decodes
