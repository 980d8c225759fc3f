"""Arrays that the vector kernels of the module `lanes` may read past the end of."""

import math

import numpy as np
from numpy.typing import DTypeLike

from .lanes import SPARE_BYTES, WIDTH

_CACHE_LINE = 64


def padded(length: int) -> int:
    """`length`, rounded up to a multiple of the vector width."""
    return math.ceil(length / WIDTH) * WIDTH


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two, with spare zeros after."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE + SPARE_BYTES, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def aligned_copy(values: np.ndarray, dtype: DTypeLike = np.float32) -> np.ndarray:
    """The values in an array like that of `aligned_zeros`."""
    copy = aligned_zeros(values.shape, dtype)
    copy[:] = values
    return copy
