"""The LMMSE ESE in density evolution, with each antenna and each symbol's variance as they are.

An antenna's SNR depends on the variances of all other symbols in that channel use. Its
distribution is taken over a fixed Sobol set of such uses. Each variance is cut into equally likely
strata that keep its mean, so the result is deterministic and smooth. With one antenna everywhere,
thresholds agree with `scalar_ese` to 0.02 dB.

A density holds the masses of an LLR's magnitude on a grid, and a spectrum is its Fourier transform.
A rail is the I or Q part of a symbol. The filter takes `WIDTH` uses at once, in SIMD vectors, and
`spread` fills such a vector with one number.

The kernels' reference is `test_the_mimo_ese_against_sampled_variances` in
tests/evolution/test_kernels.py.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels import lmmse
from ..kernels.doubles import spread
from ..kernels.jit import entry, kernel
from ..kernels.lanes import WIDTH
from ..theory.arrays import Floats
from ..theory.channels.multi_antenna import MultiAntenna
from .llr_grid import VARIANCES
from .spectrum import gaussian_spectra, mix_rows

# The grid of SNRs, chosen by trial.
_SPACING = 0.06  # of log SNR
_LOWEST_SNR, _HIGHEST_SNR = 1e-8, 200.0


class MimoEse(NamedTuple):
    """All that `mimo_spectra` needs of a channel at one SNR."""

    noise: float
    columns: Floats  # [column, real dimension], with a column for each rail of a transmit antenna
    owners: np.ndarray  # the user of each column
    layers: np.ndarray  # of each user
    strata: np.ndarray  # [layer of a column, use]: the stratum of variance that a symbol has
    batch: lmmse.Batch  # the filter's working memory
    snr: Floats  # the grid
    spectra: Floats  # of a Gaussian LLR at each SNR of the grid


def mimo_ese(channel: MultiAntenna) -> MimoEse:
    """Fix the channel uses, and a grid from the SNRs with no cancellation to those with all."""
    columns = lmmse.real_columns(channel.columns)
    owners = np.repeat(channel.owners, 2)  # each antenna has two rails
    layers = channel.layers.astype(np.int64)
    uses = _uses_for(len(columns))
    ends = channel.antenna_snr(np.array([np.ones(channel.users), np.zeros(channel.users)]))
    low, high = np.log(np.clip([ends.min(), ends.max()], _LOWEST_SNR, _HIGHEST_SNR))
    snr = np.exp(np.arange(low, high + 2 * _SPACING, _SPACING))
    return MimoEse(
        noise=channel.noise,
        columns=columns,
        owners=owners,
        layers=layers,
        strata=_sobol_ranks(int(layers[owners].sum()), uses),
        batch=lmmse.batch_for(*columns.shape),
        snr=snr,
        spectra=gaussian_spectra(snr),
    )


def _uses_for(columns: int) -> int:
    """How many channel uses to take, chosen by trial.

    With many columns, a use costs more and the SNR varies less from use to use.
    """
    if columns <= 8:
        return 512
    if columns <= 32:
        return 128
    return 32


@lru_cache(maxsize=8)
def _sobol_ranks(dimensions: int, points: int) -> np.ndarray:
    """A fixed Sobol set, as [dimension, point] of whole numbers from 0 to `points` − 1."""
    from scipy.stats import qmc  # slow to import

    sample = qmc.Sobol(dimensions, rng=np.random.default_rng(0)).random(points)
    return np.ascontiguousarray((sample.T * points).astype(np.uint32))


@entry(fastmath=True, allocates=True)
def mimo_spectra(ese: MimoEse, extrinsic: Floats) -> Floats:
    """The spectrum of each user's ESE output, given the densities that the decoders feed back.

    In one use, a symbol of variance w on the column g has the SNR 1/(L/gᵀR⁻¹g − w). L is its user's
    layers, and R is σ²I plus g gᵀ times the layers' mean variance, over all columns. The output is
    the mixture of the Gaussian LLRs of those SNRs. `extrinsic` is [user, LLR magnitude].
    """
    uses = ese.strata.shape[1]
    stratum_means = [_stratum_means(density, uses) for density in extrinsic]
    column_variance = np.zeros((len(ese.owners), uses))
    symbol_variance = np.empty_like(column_variance)  # of each column's last layer
    row = 0
    for column, user in enumerate(ese.owners):
        means = stratum_means[user]
        for _ in range(ese.layers[user]):
            for use in range(uses):
                symbol_variance[column, use] = means[ese.strata[row, use]]
                column_variance[column, use] += symbol_variance[column, use] / ese.layers[user]
            row += 1
    strength = np.empty_like(column_variance)
    _filter_uses(ese, column_variance, strength)
    histograms = np.zeros((len(extrinsic), len(ese.snr)))
    grid = ese.snr
    for column, user in enumerate(ese.owners):
        for use in range(uses):
            total_variance = ese.layers[user] / strength[column, use]
            inverse_snr = total_variance - symbol_variance[column, use]
            snr = min(max(1 / max(inverse_snr, ese.noise), grid[0]), grid[-1])
            below = min(int(math.log(snr / grid[0]) / _SPACING), len(grid) - 2)
            upper_share = (snr - grid[below]) / (grid[below + 1] - grid[below])
            histograms[user, below] += 1 - upper_share
            histograms[user, below + 1] += upper_share
    spectra = np.empty((len(extrinsic), ese.spectra.shape[1]))
    for user in range(len(extrinsic)):
        spectra[user] = mix_rows(histograms[user], ese.spectra) / histograms[user].sum()
    return spectra


@kernel
def _filter_uses(ese: MimoEse, variance: Floats, strength: Floats) -> None:
    """Write gᵀR⁻¹g. Both arrays are [column, use], and the uses fill whole vectors."""
    batch, (columns, uses) = ese.batch, variance.shape
    for first in range(0, uses, WIDTH):
        for column in range(columns):
            lmmse.set_column(batch, column, ese.columns[column])
            for lane in range(WIDTH):
                batch.variance[column, lane] = variance[column, first + lane]
        lmmse.apply_filter(batch, columns, len(batch.residual), spread(ese.noise))
        for column in range(columns):
            for lane in range(WIDTH):
                strength[column, first + lane] = batch.strength[column, lane]


@entry(allocates=True)
def _stratum_means(density: Floats, strata: int) -> Floats:
    """The mean variance sech²(L/2) in equally likely strata of the `density` of the LLR's |L|."""
    means = np.zeros(strata)
    stratum = 0
    room = 1.0  # left in the stratum; masses are counted in strata
    for i in range(len(density)):
        mass = density[i] * strata
        while mass > 0 and stratum < strata:
            taken = min(mass, room)
            means[stratum] += taken * VARIANCES[i]
            mass -= taken
            room -= taken
            if room <= 0:
                stratum += 1
                room = 1.0
    return means
