"""The vectors of float64 against numpy."""

import numpy as np
import pytest
from numba import njit

from idma_core.kernels import doubles as d
from idma_core.kernels.inverse import invert, square_matrix
from idma_core.kernels.lanes import load, store


@njit
def formulas(complexes, reals, floats, scalar):
    a, b = d.get(complexes, (0, 1)), d.get(complexes, (1, 0))
    x, y = d.get(reals, 0), d.widened(load(floats, 0))
    d.put(complexes, (2, 0), d.add_product(a * d.conjugate(b) - x * b, a, scalar) - y)
    d.put(complexes, (2, 1), d.as_complex(d.imaginary_part(a), 2) + b * 0.5)
    d.put(reals, 1, d.larger(x, y) / d.squared_magnitude(a) - d.real_part(b))
    store(floats, 0, d.like(floats, x * d.spread(3)))
    return d.complex_lane_sum(a)


def test_every_operation_is_numpys():
    rng = np.random.default_rng(0)
    complexes, reals = d.complex_vectors(3, 2), d.real_vectors(2)
    complexes[:], reals[:] = rng.normal(size=complexes.shape), rng.normal(size=reals.shape)
    floats, scalar = rng.normal(size=8).astype(np.float32), 0.3 - 2j
    x, y = reals[0], floats.astype(float)
    total = formulas(complexes, reals, floats, scalar)

    values = complexes[..., 0, :] + 1j * complexes[..., 1, :]
    a, b = values[0, 1], values[1, 0]
    assert values[2, 0] == pytest.approx(a * b.conj() - x * b + scalar * a - y, rel=1e-12)
    assert values[2, 1] == pytest.approx(a.imag + 2j + b / 2, rel=1e-12)
    assert reals[1] == pytest.approx(np.maximum(x, y) / abs(a) ** 2 - b.real)
    assert np.array_equal(floats, (3 * x).astype(np.float32))
    assert total == pytest.approx(a.sum(), rel=1e-12)


@njit
def doubled_slice(row):
    d.put_slice(row, 11, 2 * d.get_slice(row, 1))


def test_slices_may_start_anywhere():
    row = np.arange(20.0)
    doubled_slice(row)
    assert row.tolist() == [*range(11), *range(2, 18, 2), 19]


@njit
def inverted(matrix):
    invert(matrix)


def test_the_inverse_is_numpys():
    factor = np.random.default_rng(0).normal(size=(11, 14, 2)) @ [1, 1j]
    plain, matrix = factor @ factor.conj().T, square_matrix(11)
    in_lanes = np.pad(plain, ((0, 0), (0, 5))).reshape(11, 2, 8)
    matrix[:] = np.stack([in_lanes.real, in_lanes.imag], axis=2)
    inverted(matrix)
    found = (matrix[:, :, 0] + 1j * matrix[:, :, 1]).reshape(11, -1)[:, :11]
    assert found == pytest.approx(np.linalg.inv(plain), abs=1e-12)
