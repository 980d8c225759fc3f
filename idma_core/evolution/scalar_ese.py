"""The single-antenna ESE in density evolution: Gaussian given each symbol's variance.

A group is the layers that fare alike. A density holds the masses of an LLR's magnitude on a grid,
and a spectrum is its Fourier transform. A node is one point of the grid of variances.
"""

from typing import NamedTuple

import numpy as np

from ..theory.arrays import Floats
from ..theory.channels.single_antenna import SingleAntenna
from .spectrum import gaussian_spectra
from .variance_grid import VarianceGrid, sum_of_others, variance_grid


class ScalarEse(NamedTuple):
    """All that `scalar_spectra` needs of a channel at one SNR."""

    layers: np.ndarray  # of each group
    grid: VarianceGrid  # of the variance of noise and interference
    spectra: Floats  # [group, node, frequency]: of the ESE's LLR at that node's variance


def scalar_ese(channel: SingleAntenna) -> ScalarEse:
    """Tabulate the ESE's output for each variance that noise and interference may have."""
    powers = channel.powers / channel.layers
    grid = variance_grid(channel.interference_factor * powers, channel.noise)
    spectra = gaussian_spectra(powers[:, None] / grid.totals)
    return ScalarEse(channel.layers.astype(np.int64), grid, spectra)


def scalar_spectra(ese: ScalarEse, extrinsic: Floats) -> Floats:
    """The spectrum of each group's ESE output, given the densities that the decoders feed back."""
    groups = len(extrinsic)
    # Both are distributions of a variance, as weights on the grid's nodes.
    one_layer = (extrinsic[:, None] @ ese.grid.layer).reshape(groups, -1, 1)
    interference = sum_of_others(ese.grid, one_layer, ese.layers).reshape(groups, 1, -1)
    return (interference @ ese.spectra)[:, 0]
