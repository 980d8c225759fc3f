"""Random numbers for the compiled searches."""

import numpy as np

from .jit import kernel


@kernel
def uniform(state: np.ndarray) -> float:
    """Between 0 and 1, by Knuth's linear congruential generator on one int64."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 33 & 0x7FFFFFFF) + 0.5) / 2**31
