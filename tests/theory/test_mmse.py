"""The tables of J and f_Q against reference values, each other, and their inverses."""

import numpy as np
import pytest
from scipy.integrate import quad

from idma_core.theory import mmse as m


def test_j_function_reference_values():
    sigma = np.array([0.1, 0.5, 1, 2, 4, 8])
    expected = [0.001801, 0.043730, 0.160747, 0.485944, 0.912822, 0.999865]
    assert m.information(sigma**2 / 4) == pytest.approx(expected, abs=6e-7)


def test_mmse_reference_values():
    expected = [0.990098, 0.908659, 0.449600, 0.068597, 0.002411]
    assert m.mmse([0.01, 0.1, 1, 4, 10]) == pytest.approx(expected, abs=6e-7)


@pytest.mark.parametrize("snr", [0.3, 5, 40, 150])
def test_entropy_is_the_remaining_area_under_the_mmse(snr):
    """The I-MMSE relation of Guo, Shamai and Verdú ties the two tables together, tails included."""
    area = quad(m.mmse, snr, snr + 80, epsabs=0, epsrel=1e-7, limit=200)[0]
    assert m.entropy(snr) == pytest.approx(area / (2 * np.log(2)), rel=1e-5, abs=0)


def test_inverses_hold_in_both_tails():
    snr = np.geomspace(1e-7, 300, 200)
    assert m.mmse_inverse(m.mmse(snr)) == pytest.approx(snr, rel=1e-6)
    assert m.entropy_inverse(m.entropy(snr)) == pytest.approx(snr, rel=1e-6)
    small = np.geomspace(1e-30, 10, 200)
    assert m.information_inverse(m.information(small)) == pytest.approx(small, rel=1e-6, abs=0)


def test_ends():
    assert (m.mmse(0), m.information(0), m.mmse_inverse(1.0)) == (1, 0, 0)
    assert m.mmse(m.mmse_inverse(0.0)) < 1e-100


def test_an_infinite_snr_leaves_no_error():
    assert m.mmse(np.inf) < 1e-100 and m.information(np.inf) == 1
