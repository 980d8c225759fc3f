"""Symmetric LLR densities in the Fourier domain, where variable nodes multiply.

Tilted by e^(−L/2), a symmetric density is even and dies away on both sides (Richardson and
Urbanke, Modern Coding Theory, Appendix B). So its transform is real, and a sum of a hundred
messages does not wrap around. At this size a cosine matrix is as quick as an FFT.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, LIMIT, MAGNITUDES, POINTS, STEP, split

SIZE = 256
FREQUENCIES = np.pi / STEP * np.arange(SIZE) / (SIZE - 1)
DECAY = 2 * FREQUENCIES**2 + 0.5  # a Gaussian LLR of SNR ρ has the spectrum exp(−ρ·DECAY)


class Transform(NamedTuple):
    """`forward` and `inverse` are [magnitude, frequency]. The others read a spectrum's means."""

    forward: Floats
    inverse: Floats
    entropy: Floats
    mse: Floats
    ber: Floats


@cache
def transform() -> Transform:
    cosines = np.cos(np.outer(MAGNITUDES, FREQUENCIES))
    weights = np.full(SIZE, 2 / (SIZE - 1))
    weights[[0, -1]] /= 2
    tilted = cosines * weights
    tilted[0] /= 2
    # The last point takes the Bhattacharyya parameter of all that lies beyond it.
    tilted[-1] = np.eye(SIZE)[0] - tilted[:-1].sum(axis=0)
    inverse = tilted / BHATTACHARYYA[:, None]
    wrong = 1 / (1 + np.exp(MAGNITUDES))
    entropy = (np.log1p(np.exp(-MAGNITUDES)) + MAGNITUDES * wrong) / np.log(2)
    means = (entropy @ inverse, BHATTACHARYYA**2 @ inverse, wrong @ inverse)
    return Transform(cosines * BHATTACHARYYA[:, None], inverse, *means)


def gaussian_spectra(snr: Floats) -> Floats:
    """The spectra of Gaussian LLRs, in a new last axis.

    An LLR narrower than the grid has no sampled form, so quadrature nodes are split onto it.
    """
    spectra = np.exp(-snr[..., None] * DECAY)
    narrow = snr < STEP**2 / 2
    if narrow.any():
        nodes = np.linspace(-6, 6, 97)
        weights = np.exp(-(nodes**2) / 2) / np.exp(-(nodes**2) / 2).sum()
        llr = 2 * snr[narrow, None] + 2 * np.sqrt(snr[narrow, None]) * nodes
        below, upper = split(np.minimum(np.abs(llr), LIMIT))
        masses = np.zeros((len(llr), POINTS))
        rows = np.arange(len(llr))[:, None]
        np.add.at(masses, (rows, below), weights * (1 - upper))
        np.add.at(masses, (rows, below + 1), weights * upper)
        spectra[narrow] = masses @ transform().forward
    return spectra


@njit(cache=True, nogil=True, fastmath=True)
def mix_rows(weights: Floats, rows: Floats) -> Floats:
    """weights @ rows, for as many weights as there are rows."""
    out = np.zeros(rows.shape[1])
    for i in range(len(rows)):
        weight, row = weights[i], rows[i]
        for j in range(len(out)):
            out[j] += weight * row[j]
    return out


@njit(cache=True, nogil=True, fastmath=True)
def dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total


@njit(cache=True, nogil=True, fastmath=True)
def to_density(inverse: Floats, spectrum: Floats) -> Floats:
    density = np.zeros(POINTS + 1)
    for i in range(POINTS):
        density[i] = max(dot(inverse[i], spectrum), 0.0)
    density[POINTS] = max(1 - density.sum(), 0.0)
    return density / density.sum()


@njit(cache=True, nogil=True, fastmath=True)
def variable_nodes(
    degrees: np.ndarray, edges: Floats, nodes: Floats, check: Floats
) -> tuple[Floats, Floats]:
    """λ(C) and Λ(C) for the check spectrum C: the sums sent to checks, and to the ESE."""
    to_checks, to_ese, power = np.zeros(SIZE), np.zeros(SIZE), np.ones(SIZE)
    square, inputs = np.empty(SIZE), 0
    for i, degree in enumerate(degrees):
        missing = degree - 1 - inputs
        inputs += max(missing, 0)
        square[:] = check
        while missing > 0:
            for j in range(SIZE):
                factor = square[j] if abs(square[j]) > 1e-60 else 0.0  # denormals are slow
                kept = power[j] if abs(power[j]) > 1e-60 else 0.0
                power[j] = kept * factor if missing & 1 else kept
                square[j] = factor * factor
            missing >>= 1
        for j in range(SIZE):
            to_checks[j] += edges[i] * power[j]
            to_ese[j] += nodes[i] * power[j] * check[j]
    return to_checks, to_ese
