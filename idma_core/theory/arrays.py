"""The array type that the formulas share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def as_real(gains: np.ndarray, axis: int) -> np.ndarray:
    """Stack the real and the imaginary parts of complex gains along the `axis` of the antennas.

    To a real symbol, each receive antenna is two real dimensions.
    """
    return np.concatenate([gains.real, gains.imag], axis=axis)
