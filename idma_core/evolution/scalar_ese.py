"""The single-antenna ESE in density evolution: Gaussian given each symbol's variance."""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from ..theory.single_antenna import SingleAntenna
from .spectrum import SIZE, gaussian_spectra, mix_rows
from .variance_grid import VarianceGrid, others, variance_grid


class ScalarEse(NamedTuple):
    """`channels[group, node]` is the ESE's spectrum at that node's variance."""

    counts: np.ndarray
    grid: VarianceGrid
    channels: Floats


def scalar_ese(channel: SingleAntenna) -> ScalarEse:
    powers = channel.powers / channel.layers
    grid, counts = variance_grid(powers, channel.noise), channel.layers.astype(np.int64)
    return ScalarEse(counts, grid, gaussian_spectra(powers[:, None] / grid.totals))


@njit(cache=True, nogil=True)
def scalar_spectra(ese: ScalarEse, extrinsic: Floats) -> Floats:
    """The spectrum of each group's ESE output, given the densities that the decoders feed back."""
    layers = np.empty((len(extrinsic), len(ese.grid.totals), 1))
    for k in range(len(extrinsic)):
        layers[k, :, 0] = mix_rows(extrinsic[k], ese.grid.layer[k])
    variances = others(ese.grid, layers, ese.counts)
    channel = np.empty((len(extrinsic), SIZE))
    for k in range(len(extrinsic)):
        channel[k] = mix_rows(variances[k].ravel(), ese.channels[k])
    return channel
