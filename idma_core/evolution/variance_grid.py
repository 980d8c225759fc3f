"""The distribution of the variance that the ESE sees, symbol by symbol.

A layer of power g whose extrinsic LLR is L leaves the variance g·sech²(L/2). The other layers'
variances add to the noise. Their distribution is kept as weights on nodes that are evenly spaced
in log(σ² + variance), spread by cubic interpolation: a few weights are negative, but any smooth
mean comes out right to fourth order, however many layers are added.

Weights are shaped [node, column]. A sum of two layers multiplies their columns, which lets the
true-interference model carry a characteristic function along.

A group is the layers that fare alike. `VARIANCES` holds sech²(L/2) on the grid of LLR magnitudes.

The kernels' reference is `test_the_sum_of_the_other_layers_against_every_combination` in
tests/evolution/test_kernels.py.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels.jit import entry, kernel
from ..theory.arrays import Floats
from .llr_grid import VARIANCES

_LARGEST_VARIANCE = 1.6  # all powers sum to 1; the rest is room for interpolation
# Accuracy against time, all chosen by trial.
_FEWEST_NODES = 14
_WIDEST_SPAN = 10  # of log(σ² + variance), past which the nodes move apart
_NEGLIGIBLE_WEIGHT = 1e-18


class VarianceGrid(NamedTuple):
    """The nodes, whose `totals` are σ² plus their variance, and how variances fall on them.

    `layer[group, magnitude]` spreads one layer with that LLR over the nodes. Nodes a and b add up
    to the four nodes from `first[a, b]`, with the weights `shares[a, b]`.
    """

    totals: Floats
    layer: Floats
    first: NDArray[np.int64]
    shares: Floats


def variance_grid(powers: Floats, noise: float, spacing: float = 0.15) -> VarianceGrid:
    """The grid for layers of these `powers`, with nodes about `spacing` apart in the logarithm."""
    span = np.log1p(_LARGEST_VARIANCE / noise)
    nodes = int(np.clip(span / spacing, _FEWEST_NODES, _WIDEST_SPAN / spacing))
    variances = noise * np.expm1(np.linspace(0, span, nodes))

    def interpolation(variance: Floats) -> tuple[NDArray[np.int64], Floats]:
        """The first of the four nodes around each variance, and their Lagrange weights."""
        place = np.log1p(np.minimum(variance, _LARGEST_VARIANCE) / noise) / span * (nodes - 1)
        first = np.clip(place.astype(np.int64) - 1, 0, nodes - 4)
        a, b, c, d = (place - first - i for i in range(4))  # the distances from the four nodes
        weights = [-b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6]
        return first, np.stack(weights, axis=-1)

    first, shares = interpolation(np.outer(powers, VARIANCES))
    layer = np.zeros((*first.shape, nodes))
    np.put_along_axis(layer, first[..., None] + np.arange(4), shares, axis=-1)
    return VarianceGrid(noise + variances, layer, *interpolation(variances[:, None] + variances))


def sum_of_others(grid: VarianceGrid, layers: Floats, counts: np.ndarray) -> Floats:
    """For each group, the distribution of the summed variance of all layers but one of its own.

    Group k has `counts[k]` layers with the weights `layers[k]`. The cost is linear in the groups.
    """
    groups = len(layers)
    memory = np.zeros((2 * groups + 3, *layers.shape[1:]))
    memory[:, 0] = 1.0  # the sum of no layer
    _sum_others(grid.first, grid.shares, layers, counts, memory)
    return memory[:groups]


@kernel(fastmath=True)
def _add(
    first: np.ndarray, shares: Floats, a: Floats, b: Floats, out: Floats, sums: Floats
) -> None:
    """Write to `out`, which may be an input, the weights of the sum of two variances.

    Each pair of nodes i and j puts a[i]·b[j]·shares[i, j] on the four nodes from first[i, j].
    `sums` is working memory.
    """
    nodes, columns = a.shape
    for i in range(nodes):
        for column in range(columns):
            sums[i, column] = 0.0
    for i in range(nodes):
        for j in range(nodes):
            if abs(a[i, 0] * b[j, 0]) > _NEGLIGIBLE_WEIGHT:
                node = first[i, j]
                for column in range(columns):
                    product = a[i, column] * b[j, column]
                    for step in range(4):
                        sums[node + step, column] += shares[i, j, step] * product
    for i in range(nodes):
        for column in range(columns):
            out[i, column] = sums[i, column]


@entry
def _sum_others(
    first: np.ndarray, shares: Floats, layers: Floats, counts: np.ndarray, memory: Floats
) -> None:
    """Write the result of `sum_of_others` to the first rows of `memory`.

    `memory` has each group's result, the sum of each group's layers, and three rows to work in.
    All start as the sum of no layer.
    """
    groups = len(layers)
    before, after, sums = memory[-3], memory[-2], memory[-1]
    for group in range(groups):
        all_but_one, all_layers = memory[group], memory[groups + group]
        # By repeated squaring, which borrows the row of `all_layers`.
        square = layers[group]
        missing = counts[group] - 1
        while missing:
            if missing & 1:
                _add(first, shares, all_but_one, square, all_but_one, sums)
            missing >>= 1
            if missing:
                _add(first, shares, square, square, all_layers, sums)
                square = all_layers
        _add(first, shares, all_but_one, layers[group], all_layers, sums)
    # Each group gets the running sum of the groups before it, and that of those after it.
    for rising in range(1, groups):
        falling = groups - 1 - rising
        _add(first, shares, before, memory[groups + rising - 1], before, sums)
        _add(first, shares, after, memory[groups + falling + 1], after, sums)
        _add(first, shares, memory[rising], before, memory[rising], sums)
        _add(first, shares, memory[falling], after, memory[falling], sums)
