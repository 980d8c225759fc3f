"""The inverse of a Hermitian positive definite matrix, by Gauss–Jordan elimination in place.

Such a matrix needs no pivoting. It is held as [row, vector, real or imaginary part, lane], where a
vector has `WIDTH` = 8 neighbouring columns in its lanes. `get` and `put` read and write one complex
vector. Cost: n³ complex multiplications for n rows.

Plain twin: tests/kernels/test_doubles.py, which compares it with numpy.
"""

from ..theory.arrays import Floats
from .doubles import add_product, complex_vectors, get, put
from .jit import inlined, kernel
from .lanes import WIDTH
from .memory import padded

_LEAST_PIVOT = 1e-300  # which only rounding can reach


def square_matrix(size: int) -> Floats:
    """A matrix of zeros."""
    return complex_vectors(size, padded(size) // WIDTH)


@inlined
def entry_of(matrix: Floats, row: int, column: int) -> complex:
    vector, lane = divmod(column, WIDTH)
    return complex(matrix[row, vector, 0, lane], matrix[row, vector, 1, lane])


@inlined
def set_entry(matrix: Floats, row: int, column: int, value: complex) -> None:
    vector, lane = divmod(column, WIDTH)
    matrix[row, vector, 0, lane], matrix[row, vector, 1, lane] = value.real, value.imag


@kernel
def invert(matrix: Floats) -> None:
    """Each step clears one column, and writes that column of the inverse in its place."""
    size, vectors = matrix.shape[:2]
    for pivot in range(size):
        scale = 1 / max(entry_of(matrix, pivot, pivot).real, _LEAST_PIVOT)
        for vector in range(vectors):
            put(matrix, (pivot, vector), get(matrix, (pivot, vector)) * scale)
        for row in range(size):
            if row == pivot:
                continue
            factor = -entry_of(matrix, row, pivot)
            for vector in range(vectors):
                value = add_product(
                    get(matrix, (row, vector)), get(matrix, (pivot, vector)), factor
                )
                put(matrix, (row, vector), value)
            set_entry(matrix, row, pivot, factor * scale)
        set_entry(matrix, pivot, pivot, complex(scale))
