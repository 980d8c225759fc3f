"""Random numbers for the compiled searches, from a linear congruential generator.

    state ← (a·state + c) mod 2^64

The caller keeps the state, as an array of one int64. Only its top 31 bits are used, since the low
bits of such a generator have short periods. Seeded graphs rest on these very draws.
Plain twin: tests/kernels/test_random_numbers.py, which makes the same draws in Python's integers.
"""

import numpy as np

from .jit import inlined, kernel

_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407  # Knuth's a and c
_BITS = 31


@kernel
def uniform(state: np.ndarray) -> float:
    """Draw a number strictly between 0 and 1."""
    return (_next_bits(state) + 0.5) / 2**_BITS


@kernel
def integer_below(state: np.ndarray, count: int) -> int:
    """Draw an integer from 0 to `count` − 1."""
    return (_next_bits(state) * count) >> _BITS


@inlined
def _next_bits(state: np.ndarray) -> int:
    """Advance the state, and return its top bits as an integer that is not negative."""
    state[0] = state[0] * _MULTIPLIER + _INCREMENT
    return (state[0] >> (64 - _BITS)) & ((1 << _BITS) - 1)
