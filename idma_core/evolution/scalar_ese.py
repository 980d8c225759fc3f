"""The single-antenna ESE in density evolution: Gaussian given each symbol's variance."""

from typing import NamedTuple

import numpy as np

from ..theory.arrays import Floats
from ..theory.channels.single_antenna import SingleAntenna
from .spectrum import gaussian_spectra
from .variance_grid import VarianceGrid, others, variance_grid


class ScalarEse(NamedTuple):
    """`channels[group, node]` is the ESE's spectrum at that node's variance."""

    counts: np.ndarray
    grid: VarianceGrid
    channels: Floats


def scalar_ese(channel: SingleAntenna) -> ScalarEse:
    powers = channel.powers / channel.layers
    grid, counts = (
        variance_grid(channel.inflated * powers, channel.noise),
        channel.layers.astype(np.int64),
    )
    return ScalarEse(counts, grid, gaussian_spectra(powers[:, None] / grid.totals))


def scalar_spectra(ese: ScalarEse, extrinsic: Floats) -> Floats:
    """The spectrum of each group's ESE output, given the densities that the decoders feed back."""
    layers = (extrinsic[:, None] @ ese.grid.layer).reshape(len(extrinsic), -1, 1)
    variances = others(ese.grid, layers, ese.counts).reshape(len(extrinsic), 1, -1)
    return (variances @ ese.channels)[:, 0]
