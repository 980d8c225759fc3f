"""The LMMSE ESE in density evolution, with each antenna and each symbol's variance as they are.

An antenna's SNR depends on the variances of all other symbols in that channel use. Its
distribution is taken over a fixed Sobol set of such uses. Each variance is cut into equally likely
strata that keep its mean, so the result is deterministic and smooth. With one antenna everywhere,
thresholds agree with `scalar_ese` to 0.02 dB.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..kernels import lmmse
from ..kernels.jit import entry
from ..theory.arrays import Floats
from ..theory.channels.multi_antenna import MultiAntenna
from .llr_grid import BHATTACHARYYA
from .spectrum import gaussian_spectra, mix_rows

_SPACING = 0.06  # of log ρ
_LOWEST_SNR, _HIGHEST_SNR = 1e-8, 200.0
_VARIANCES = np.append(BHATTACHARYYA**2, 0)


class MimoEse(NamedTuple):
    """`strata` has a row for each layer of each column. `spectra` belong to the SNRs in `snr`."""

    noise: float
    columns: Floats
    owners: np.ndarray
    counts: np.ndarray
    strata: np.ndarray
    batch: lmmse.Batch
    snr: Floats
    spectra: Floats


def mimo_ese(channel: MultiAntenna) -> MimoEse:
    columns, owners = lmmse.real_columns(channel.columns), np.repeat(channel.owners, 2)
    counts = channel.layers.astype(np.int64)
    # Many columns average by themselves, and cost more.
    uses = 512 if len(columns) <= 8 else 128 if len(columns) <= 32 else 32
    ends = channel.antenna_snr(np.array([np.ones(channel.users), np.zeros(channel.users)]))
    low, high = np.log(np.clip([ends.min(), ends.max()], _LOWEST_SNR, _HIGHEST_SNR))
    snr = np.exp(np.arange(low, high + 2 * _SPACING, _SPACING))
    strata, batch = _sobol_ranks(int(counts[owners].sum()), uses), lmmse.batch_for(columns, uses)
    return MimoEse(
        channel.noise, columns, owners, counts, strata, batch, snr, gaussian_spectra(snr)
    )


@lru_cache(maxsize=8)
def _sobol_ranks(dimensions: int, points: int) -> np.ndarray:
    from scipy.stats import qmc  # slow to import

    sample = qmc.Sobol(dimensions, rng=np.random.default_rng(0)).random(points)
    return np.ascontiguousarray((sample.T * points).astype(np.uint32))


@entry(fastmath=True, allocates=True)
def mimo_spectra(ese: MimoEse, extrinsic: Floats) -> Floats:
    """The spectrum of each user's ESE output, given the densities that the decoders feed back."""
    uses, batch = ese.strata.shape[1], ese.batch
    means = [_stratum_means(density, uses) for density in extrinsic]
    own, row = np.empty_like(batch.variance), 0
    batch.variance[:] = 0
    for column, k in enumerate(ese.owners):
        mean = means[k]
        for _ in range(ese.counts[k]):
            for use in range(uses):
                own[column, use] = mean[ese.strata[row, use]]
                batch.variance[column, use] += own[column, use] / ese.counts[k]
            row += 1
    lmmse.apply_filter(ese.columns, ese.noise, batch, uses)
    weights, grid = np.zeros((len(extrinsic), len(ese.snr))), ese.snr
    for column, k in enumerate(ese.owners):
        for use in range(uses):
            inverse = ese.counts[k] / batch.strength[column, use] - own[column, use]
            snr = min(max(1 / max(inverse, ese.noise), grid[0]), grid[-1])
            i = min(int(math.log(snr / grid[0]) / _SPACING), len(grid) - 2)
            upper = (snr - grid[i]) / (grid[i + 1] - grid[i])
            weights[k, i] += 1 - upper
            weights[k, i + 1] += upper
    channel = np.empty((len(extrinsic), ese.spectra.shape[1]))
    for k in range(len(extrinsic)):
        channel[k] = mix_rows(weights[k], ese.spectra) / weights[k].sum()
    return channel


@entry(allocates=True)
def _stratum_means(density: Floats, strata: int) -> Floats:
    means, stratum, room = np.zeros(strata), 0, 1.0
    for i in range(len(density)):
        mass = density[i] * strata
        while mass > 0 and stratum < strata:
            taken = min(mass, room)
            means[stratum] += taken * _VARIANCES[i]
            mass, room = mass - taken, room - taken
            if room <= 0:
                stratum, room = stratum + 1, 1.0
    return means
