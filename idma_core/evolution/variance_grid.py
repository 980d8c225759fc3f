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
from numba import njit
from numpy.typing import NDArray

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


@njit(cache=True, nogil=True, fastmath=True)
def _add(grid: VarianceGrid, a: Floats, b: Floats) -> Floats:
    out = np.zeros_like(a)
    for i in range(len(a)):
        for j in range(len(b)):
            if abs(a[i, 0] * b[j, 0]) > 1e-18:
                for step in range(4):
                    node, share = grid.first[i, j] + step, grid.shares[i, j, step]
                    for column in range(a.shape[1]):
                        out[node, column] += share * a[i, column] * b[j, column]
    return out


@njit(cache=True, nogil=True)
def others(grid: VarianceGrid, layers: Floats, counts: np.ndarray) -> Floats:
    """For each group, the sum of all layers but one of its own; linear in the number of groups."""
    nothing = np.zeros_like(layers[0])
    nothing[0] = 1.0
    rest, whole = np.empty_like(layers), np.empty_like(layers)
    for k in range(len(layers)):
        rest[k], square, missing = nothing, layers[k], counts[k] - 1
        while missing:
            if missing & 1:
                rest[k] = _add(grid, rest[k], square)
            missing >>= 1
            if missing:
                square = _add(grid, square, square)
        whole[k] = _add(grid, rest[k], layers[k])
    before, after = nothing, nothing
    for k in range(1, len(layers)):
        before, after = _add(grid, before, whole[k - 1]), _add(grid, after, whole[-k])
        rest[k] = _add(grid, rest[k], before)
        rest[-k - 1] = _add(grid, rest[-k - 1], after)
    return rest
