"""The distribution of the variance that the ESE sees, symbol by symbol.

A layer of power g whose extrinsic LLR is L leaves the variance g·sech²(L/2). The other layers'
variances add to the noise. Their distribution is kept as weights on nodes that are evenly spaced
in log(σ² + variance), spread by cubic interpolation: a few weights are negative, but any smooth
mean comes out right to fourth order, however many layers are added.

Weights are shaped [node, column]. A sum of two layers multiplies their columns, which lets the
true-interference model carry a characteristic function along.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import entry, kernel
from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA

_TOP = 1.6  # all powers sum to 1; the rest is room for interpolation


class VarianceGrid(NamedTuple):
    """`totals` is σ² plus each node's variance.

    `layer[group, magnitude]` spreads one layer over the nodes. Nodes a and b add up to the four
    nodes from `first[a, b]`, with the weights `shares[a, b]`.
    """

    totals: Floats
    layer: Floats
    first: NDArray[np.int64]
    shares: Floats


def variance_grid(powers: Floats, noise: float, spacing: float = 0.15) -> VarianceGrid:
    span = np.log1p(_TOP / noise)
    nodes = int(np.clip(span / spacing, 14, 10 / spacing))
    variances = noise * np.expm1(np.linspace(0, span, nodes))

    def spread(variance: Floats) -> tuple[NDArray[np.int64], Floats]:
        place = np.log1p(np.minimum(variance, _TOP) / noise) / span * (nodes - 1)
        first = np.clip(place.astype(np.int64) - 1, 0, nodes - 4)
        a, b, c, d = (place - first - i for i in range(4))
        return first, np.stack([-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6], -1)

    first, shares = spread(np.outer(powers, np.append(BHATTACHARYYA**2, 0)))
    layer = np.zeros((*first.shape, nodes))
    np.put_along_axis(layer, first[..., None] + np.arange(4), shares, axis=-1)
    return VarianceGrid(noise + variances, layer, *spread(variances[:, None] + variances))


def others(grid: VarianceGrid, layers: Floats, counts: np.ndarray) -> Floats:
    """For each group, the sum of all layers but one of its own; linear in the number of groups."""
    groups, memory = len(layers), np.zeros((2 * len(layers) + 3, *layers.shape[1:]))
    memory[:, 0] = 1.0  # the sum of no layer
    _sum_others(grid.first, grid.shares, layers, counts, memory)
    return memory[:groups]


@kernel(fastmath=True)
def _add(
    first: np.ndarray, shares: Floats, a: Floats, b: Floats, out: Floats, sums: Floats
) -> None:
    """`out` may be an input."""
    nodes, columns = a.shape
    for i in range(nodes):
        for column in range(columns):
            sums[i, column] = 0.0
    for i in range(nodes):
        for j in range(nodes):
            if abs(a[i, 0] * b[j, 0]) > 1e-18:
                node = first[i, j]
                for column in range(columns):
                    both = a[i, column] * b[j, column]
                    for step in range(4):
                        sums[node + step, column] += shares[i, j, step] * both
    for i in range(nodes):
        for column in range(columns):
            out[i, column] = sums[i, column]


@entry
def _sum_others(
    first: np.ndarray, shares: Floats, layers: Floats, counts: np.ndarray, memory: Floats
) -> None:
    """`memory` has each group's result, each group's own sum, and three rows to work in."""
    groups, before, after, sums = len(layers), memory[-3], memory[-2], memory[-1]
    for k in range(groups):
        rest, whole, square, missing = memory[k], memory[groups + k], layers[k], counts[k] - 1
        while missing:
            if missing & 1:
                _add(first, shares, rest, square, rest, sums)
            missing >>= 1
            if missing:
                _add(first, shares, square, square, whole, sums)
                square = whole
        _add(first, shares, rest, layers[k], whole, sums)
    for k in range(1, groups):
        last = groups - 1 - k
        _add(first, shares, before, memory[groups + k - 1], before, sums)
        _add(first, shares, after, memory[groups + last + 1], after, sums)
        _add(first, shares, memory[k], before, memory[k], sums)
        _add(first, shares, memory[last], after, memory[last], sums)
