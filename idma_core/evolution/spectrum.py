"""Symmetric LLR densities in the Fourier domain, where variable nodes multiply.

Tilted by e^(−L/2), a symmetric density is even and dies away on both sides (Richardson and
Urbanke, Modern Coding Theory, Appendix B). So its transform is real, and a sum of a hundred
messages does not wrap around. At this size a cosine matrix is as quick as an FFT.

A density holds the masses p_i of the magnitudes x_i of the LLR L, and last the mass at infinity.
Its spectrum is S(ω) = Σ p_i sech(x_i/2) cos(ω x_i). The grid has `POINTS` magnitudes, `STEP` apart,
and `BHATTACHARYYA` holds their sech(x_i/2). tests/evolution/test_kernels.py checks the kernels
against the matrices of `transform`.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..kernels.jit import entry
from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, LIMIT, MAGNITUDES, POINTS, STEP, split

SIZE = 256  # frequencies in a spectrum
FREQUENCIES = np.pi / STEP * np.arange(SIZE) / (SIZE - 1)
DECAY = 2 * FREQUENCIES**2 + 0.5  # a Gaussian LLR of SNR ρ has the spectrum exp(−ρ·DECAY)
# The upper frequencies mirror the lower: as they are at the even magnitudes, and with the other
# sign at the odd ones. That halves the work, and half the table stays in the processor's cache.
_HALF = SIZE // 2
_MANY_ROWS = 16  # from which BLAS repays its packing of the whole table
_COSINES = np.cos(np.outer(MAGNITUDES, FREQUENCIES[:_HALF]))
_NORMAL_NODES = np.linspace(-6, 6, 97)  # a trapezoid rule over a Gaussian, in standard deviations


class Transform(NamedTuple):
    """The transform as matrices, and the vectors that read means off a spectrum.

    `forward` and `inverse` are [magnitude, frequency]. `spectrum @ entropy` is the bit's entropy in
    bits, and `mse` and `ber` are used in the same way.
    """

    forward: Floats
    inverse: Floats
    entropy: Floats
    mse: Floats
    ber: Floats


@cache
def transform() -> Transform:
    """The one `Transform` of the grid, which is built on first use."""
    cosines = np.cos(np.outer(MAGNITUDES, FREQUENCIES))
    weights = np.full(SIZE, 2 / (SIZE - 1))
    weights[[0, -1]] /= 2
    tilted = cosines * weights
    tilted[0] /= 2
    # The last point takes the Bhattacharyya parameter of all that lies beyond it.
    tilted[-1] = np.eye(SIZE)[0] - tilted[:-1].sum(axis=0)
    inverse = tilted / BHATTACHARYYA[:, None]
    ber = 1 / (1 + np.exp(MAGNITUDES))
    entropy = (np.log1p(np.exp(-MAGNITUDES)) + MAGNITUDES * ber) / np.log(2)
    return Transform(
        forward=cosines * BHATTACHARYYA[:, None],
        inverse=inverse,
        entropy=entropy @ inverse,
        mse=BHATTACHARYYA**2 @ inverse,
        ber=ber @ inverse,
    )


def gaussian_spectra(snr: Floats) -> Floats:
    """The spectra of Gaussian LLRs, in a new last axis.

    An LLR narrower than the grid has no sampled form, so quadrature nodes are split onto it.
    """
    spectra = np.exp(-snr[..., None] * DECAY)
    narrow = snr < STEP**2 / 2
    if narrow.any():
        weights = np.exp(-(_NORMAL_NODES**2) / 2)
        weights /= weights.sum()
        llr = 2 * snr[narrow, None] + 2 * np.sqrt(snr[narrow, None]) * _NORMAL_NODES
        below, upper_share = split(np.minimum(np.abs(llr), LIMIT))
        masses = np.zeros((len(llr), POINTS))
        rows = np.arange(len(llr))[:, None]
        np.add.at(masses, (rows, below), weights * (1 - upper_share))
        np.add.at(masses, (rows, below + 1), weights * upper_share)
        spectra[narrow] = masses @ transform().forward
    return spectra


@entry(fastmath=True, allocates=True)
def mix_rows(weights: Floats, rows: Floats) -> Floats:
    """Return weights @ rows, for kernels, in which numpy's product is not at hand."""
    out = np.zeros(rows.shape[1])
    for i in range(len(rows)):
        weight, row = weights[i], rows[i]
        for j in range(len(out)):
            out[j] += weight * row[j]
    return out


def to_spectra(densities: Floats) -> Floats:
    """The spectrum of each row of `densities`."""
    spectra = np.empty((len(densities), SIZE))
    if len(densities) < _MANY_ROWS:
        _forward(_COSINES, densities, spectra, np.empty((2, _HALF)))
        return spectra
    forward = transform().forward[:, :_HALF]
    even = densities[:, 0:POINTS:2].copy() @ forward[0::2]
    odd = densities[:, 1:POINTS:2].copy() @ forward[1::2]
    np.add(even, odd, out=spectra[:, :_HALF])
    np.subtract(even, odd, out=spectra[:, : _HALF - 1 : -1])
    return spectra


def to_densities(spectra: Floats) -> Floats:
    """The density of each row of `spectra`. The mass that a spectrum lacks is at infinity."""
    densities = np.empty((len(spectra), POINTS + 1))
    if len(spectra) >= _MANY_ROWS:
        inverse = transform().inverse
        low, high = spectra[:, :_HALF], spectra[:, : _HALF - 1 : -1]
        densities[:, 0 : POINTS - 1 : 2] = (low + high) @ inverse[0:-1:2, :_HALF].T
        densities[:, 1 : POINTS - 1 : 2] = (low - high) @ inverse[1:-1:2, :_HALF].T
        densities[:, POINTS - 1] = spectra @ inverse[-1]  # which has no such symmetry
    else:
        _inverse(_COSINES, spectra, densities, np.empty((2, _HALF)))
    _complete(densities)
    return densities


@entry(fastmath=True)
def _complete(densities: Floats) -> None:
    """Clip each row's negative masses, scale it to at most 1, and put what it lacks at infinity."""
    for row in range(len(densities)):
        total = 0.0
        for i in range(POINTS):
            total += max(densities[row, i], 0.0)
        for i in range(POINTS):
            densities[row, i] = max(densities[row, i], 0.0) / max(total, 1.0)
        densities[row, POINTS] = max(1 - total, 0.0)


@entry(fastmath=True)
def _forward(cosines: Floats, densities: Floats, spectra: Floats, halves: Floats) -> None:
    """Write densities @ `Transform.forward` to `spectra`, from the lower frequencies' `cosines`.

    The even and the odd magnitudes are summed apart, in the two rows of `halves`. Their sum gives a
    lower frequency, and their difference its mirror image.
    """
    even, odd = halves[0], halves[1]
    for row in range(len(densities)):
        for j in range(_HALF):
            even[j] = densities[row, 0]
            odd[j] = 0.0
        for i in range(1, POINTS, 4):
            tilted_0 = densities[row, i] * BHATTACHARYYA[i]
            tilted_1 = densities[row, i + 1] * BHATTACHARYYA[i + 1]
            tilted_2 = densities[row, i + 2] * BHATTACHARYYA[i + 2]
            tilted_3 = densities[row, i + 3] * BHATTACHARYYA[i + 3]
            for j in range(_HALF):
                odd[j] += tilted_0 * cosines[i, j] + tilted_2 * cosines[i + 2, j]
            for j in range(_HALF):
                even[j] += tilted_1 * cosines[i + 1, j] + tilted_3 * cosines[i + 3, j]
        for j in range(_HALF):
            low, high = even[j] + odd[j], even[j] - odd[j]
            spectra[row, j] = low
            spectra[row, SIZE - 1 - j] = high


@entry(fastmath=True)
def _inverse(cosines: Floats, spectra: Floats, densities: Floats, halves: Floats) -> None:
    """Write spectra @ `Transform.inverse`ᵀ to `densities`, from the lower frequencies' `cosines`.

    The even magnitudes read the sum of each frequency and its mirror image, and the odd ones their
    difference. `halves` holds these two rows.
    """
    for row in range(len(spectra)):
        for j in range(_HALF):
            low, high = spectra[row, j], spectra[row, SIZE - 1 - j]
            weight = (2.0 if j > 0 else 1.0) / (SIZE - 1)
            halves[0, j] = (low + high) * weight
            halves[1, j] = (low - high) * weight
        beyond = spectra[row, 0]  # the Bhattacharyya parameter that no point has taken yet
        for i in range(POINTS):
            tilted = 0.0
            for j in range(_HALF):
                tilted += cosines[i, j] * halves[i & 1, j]
            if i == 0:
                tilted = tilted / 2
            elif i == POINTS - 1:
                tilted = beyond
            beyond -= tilted
            densities[row, i] = tilted / BHATTACHARYYA[i]
