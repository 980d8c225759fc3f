import numpy as np
import pytest
from numba import njit

from idma_core.kernels.lanes import WIDTH, load, store
from idma_core.kernels.powers import exp2, log2


@njit
def replace_by_powers(values):
    for start in range(0, len(values), WIDTH):
        store(values, start, exp2(load(values, start)))


@njit
def replace_by_logarithms(values):
    for start in range(0, len(values), WIDTH):
        store(values, start, log2(load(values, start)))


def test_the_power_of_two_is_numpys():
    values = np.linspace(-125, 125, 1000 * WIDTH, dtype=np.float32)
    expected = np.exp2(values.astype(float))
    replace_by_powers(values)
    assert values == pytest.approx(expected, rel=3e-7, abs=0)


def test_the_logarithm_is_numpys():
    """The relative tolerance is the rounding of the result to float32."""
    values = np.geomspace(1e-30, 1e30, 1000 * WIDTH).astype(np.float32)
    expected = np.log2(values.astype(float))
    replace_by_logarithms(values)
    np.testing.assert_allclose(values, expected, rtol=2**-24, atol=2e-7)
