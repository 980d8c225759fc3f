"""The grid on which LLR densities live, and the check-node rule on it.

A density of |L| is an array of masses at 0, STEP, ..., LIMIT and, last, at infinity. A value
between two points is split so that its Bhattacharyya parameter sech(L/2) is kept. That keeps the
SNR of weak messages and the stability of strong ones, so a coarse step serves where rounding
would need a five times finer one.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ..theory.arrays import Floats

STEP = 0.125
POINTS = 161
LIMIT = STEP * (POINTS - 1)
MAGNITUDES = STEP * np.arange(POINTS)
BHATTACHARYYA = 1 / np.cosh(MAGNITUDES / 2)
_BAND = 72  # steps apart, past which the larger input changes the smaller by under 2e-4


class BoxPlus(NamedTuple):
    """Inputs i and i + d put `lower[i, d]` of their mass at `index[i, d]`, and `upper` above it."""

    below: NDArray[np.uint32]
    lower: Floats
    upper: Floats


def split(magnitude: Floats) -> tuple[NDArray[np.int64], Floats]:
    """The grid point below each magnitude, and the share of its mass for the point above."""
    below = np.minimum((magnitude / STEP).astype(np.int64), POINTS - 2)
    gap = BHATTACHARYYA[below] - BHATTACHARYYA[below + 1]
    return below, np.clip((BHATTACHARYYA[below] - 1 / np.cosh(magnitude / 2)) / gap, 0, 1)


@cache
def box_plus_table(odd: bool = False) -> BoxPlus:
    """For p(L) + p(−L); or, if `odd`, for p(L) − p(−L), such that symmetric densities stay so."""
    small, extra = MAGNITUDES[:, None], STEP * np.arange(_BAND)
    result = np.maximum(small + np.log1p(np.exp(-2 * small - extra)) - np.log1p(np.exp(-extra)), 0)
    below, upper = split(result)
    lower = 1 - upper
    if odd:
        mean = np.maximum(np.tanh(result / 2), 1e-300)
        lower = lower * np.tanh(MAGNITUDES[below] / 2) / mean
        upper = upper * np.tanh(MAGNITUDES[below + 1] / 2) / mean
    return BoxPlus(below.astype(np.uint32), lower, upper)


@njit(cache=True, nogil=True, fastmath=True)
def box_plus(table: BoxPlus, a: Floats, b: Floats) -> Floats:
    """The density of 2 atanh(tanh(A/2) tanh(B/2))."""
    out = np.zeros(POINTS + 1)
    out[POINTS] = a[POINTS] * b[POINTS]
    far_a, far_b = a[POINTS], b[POINTS]
    for i in range(POINTS - 1, -1, -1):
        if i + _BAND < POINTS:
            far_a += a[i + _BAND]
            far_b += b[i + _BAND]
        out[i] += a[i] * far_b + b[i] * far_a
        below, lower, upper = table.below[i], table.lower[i], table.upper[i]
        at = np.int64(below[0])
        low, high = a[i] * b[i] * lower[0], a[i] * b[i] * upper[0]
        near_a, near_b = a[i:POINTS], b[i:POINTS]
        for d in range(1, min(_BAND, POINTS - i)):
            if below[d] != at:
                out[at] += low
                out[at + 1] += high
                at, low, high = np.int64(below[d]), 0.0, 0.0
            mass = near_a[0] * near_b[d] + near_b[0] * near_a[d]
            low += mass * lower[d]
            high += mass * upper[d]
        out[at] += low
        out[at + 1] += high
    return out


@njit(cache=True, nogil=True)
def check_nodes(table: BoxPlus, degrees: np.ndarray, fractions: Floats, message: Floats) -> Floats:
    """The check nodes' output, mixed over ascending `degrees`, by repeated squaring."""
    mixed, power = np.zeros(POINTS + 1), np.zeros(POINTS + 1)
    power[POINTS] = 1.0
    squares, inputs = [message], 0
    for j, degree in enumerate(degrees):
        bit = 0
        missing = degree - 1 - inputs
        while missing > 0:
            if bit == len(squares):
                squares.append(box_plus(table, squares[-1], squares[-1]))
            if missing & 1:
                power = box_plus(table, power, squares[bit]) if inputs else squares[bit]
                inputs += 1 << bit
            missing, bit = missing >> 1, bit + 1
        mixed += fractions[j] * power
    return mixed
