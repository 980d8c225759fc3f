"""The grid on which LLR densities live.

A density of |L| is an array of masses at 0, STEP, ..., LIMIT and, last, at infinity. A value
between two points is split so that its Bhattacharyya parameter sech(L/2) is kept. That keeps the
SNR of weak messages and the stability of strong ones, so a coarse step serves where rounding
would need a five times finer one.
"""

import numpy as np
from numpy.typing import NDArray

from ..theory.arrays import Floats

STEP = 0.125
POINTS = 161  # so that `LIMIT` is an LLR of 20
LIMIT = STEP * (POINTS - 1)
MAGNITUDES = STEP * np.arange(POINTS)
BHATTACHARYYA = 1 / np.cosh(MAGNITUDES / 2)
VARIANCES = np.append(BHATTACHARYYA**2, 0)  # of a symbol given its LLR, at each point and infinity


def split(magnitude: Floats) -> tuple[NDArray[np.int64], Floats]:
    """The grid point below each magnitude, and the share of its mass for the point above."""
    below = np.minimum((magnitude / STEP).astype(np.int64), POINTS - 2)
    gap = BHATTACHARYYA[below] - BHATTACHARYYA[below + 1]
    upper_share = (BHATTACHARYYA[below] - 1 / np.cosh(magnitude / 2)) / gap
    return below, np.clip(upper_share, 0, 1)
