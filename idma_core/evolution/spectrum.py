"""Symmetric LLR densities in the Fourier domain, where variable nodes multiply.

Tilted by e^(−L/2), a symmetric density is even and dies away on both sides (Richardson and
Urbanke, Modern Coding Theory, Appendix B). So its transform is real, and a sum of a hundred
messages does not wrap around. At this size a cosine matrix is as quick as an FFT.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..kernels.jit import entry
from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, LIMIT, MAGNITUDES, POINTS, STEP, split

SIZE = 256
FREQUENCIES = np.pi / STEP * np.arange(SIZE) / (SIZE - 1)
DECAY = 2 * FREQUENCIES**2 + 0.5  # a Gaussian LLR of SNR ρ has the spectrum exp(−ρ·DECAY)
# The upper frequencies mirror the lower, up to sign. Half the table stays in the processor's cache.
_HALF = SIZE // 2
_MANY_ROWS = 16  # from which BLAS repays its packing of the whole table
_COSINES = np.cos(np.outer(MAGNITUDES, FREQUENCIES[:_HALF]))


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


@entry(fastmath=True, allocates=True)
def mix_rows(weights: Floats, rows: Floats) -> Floats:
    """weights @ rows, for as many weights as there are rows."""
    out = np.zeros(rows.shape[1])
    for i in range(len(rows)):
        weight, row = weights[i], rows[i]
        for j in range(len(out)):
            out[j] += weight * row[j]
    return out


def to_spectra(densities: Floats) -> Floats:
    """A row for each row."""
    if len(densities) >= _MANY_ROWS:
        return densities[:, :POINTS] @ transform().forward
    spectra = np.empty((len(densities), SIZE))
    _forward(_COSINES, densities, spectra, np.empty((2, _HALF)))
    return spectra


def to_densities(spectra: Floats) -> Floats:
    """A row for each row. What a spectrum lacks of a whole density is at infinity."""
    densities = np.empty((len(spectra), POINTS + 1))
    if len(spectra) >= _MANY_ROWS:
        np.matmul(spectra, transform().inverse.T, out=densities[:, :POINTS])
    else:
        _inverse(_COSINES, spectra, densities, np.empty((2, _HALF)))
    _complete(densities)
    return densities


@entry(fastmath=True)
def _complete(densities: Floats) -> None:
    for row in range(len(densities)):
        total = 0.0
        for i in range(POINTS):
            total += max(densities[row, i], 0.0)
        for i in range(POINTS):
            densities[row, i] = max(densities[row, i], 0.0) / max(total, 1.0)
        densities[row, POINTS] = max(1 - total, 0.0)


@entry(fastmath=True)
def _forward(cosines: Floats, densities: Floats, spectra: Floats, halves: Floats) -> None:
    """`Transform.forward`, summed over the even and the odd magnitudes apart."""
    even, odd = halves[0], halves[1]
    for row in range(len(densities)):
        for j in range(_HALF):
            even[j], odd[j] = densities[row, 0], 0.0
        for i in range(1, POINTS, 4):
            a, b = (
                densities[row, i] * BHATTACHARYYA[i],
                densities[row, i + 1] * BHATTACHARYYA[i + 1],
            )
            c = densities[row, i + 2] * BHATTACHARYYA[i + 2]
            d = densities[row, i + 3] * BHATTACHARYYA[i + 3]
            for j in range(_HALF):
                odd[j] += a * cosines[i, j] + c * cosines[i + 2, j]
            for j in range(_HALF):
                even[j] += b * cosines[i + 1, j] + d * cosines[i + 3, j]
        for j in range(_HALF):
            spectra[row, j], spectra[row, SIZE - 1 - j] = even[j] + odd[j], even[j] - odd[j]


@entry(fastmath=True)
def _inverse(cosines: Floats, spectra: Floats, densities: Floats, halves: Floats) -> None:
    """`Transform.inverse`, likewise."""
    for row in range(len(spectra)):
        for j in range(_HALF):
            low, high = spectra[row, j], spectra[row, SIZE - 1 - j]
            weight = (2.0 if j else 1.0) / (SIZE - 1)
            halves[0, j], halves[1, j] = (low + high) * weight, (low - high) * weight
        beyond = spectra[row, 0]
        for i in range(POINTS):
            tilted = 0.0
            for j in range(_HALF):
                tilted += cosines[i, j] * halves[i & 1, j]
            tilted = tilted / 2 if i == 0 else beyond if i == POINTS - 1 else tilted
            beyond -= tilted
            densities[row, i] = tilted / BHATTACHARYYA[i]
