"""The point of least norm in the base of a submodular function (Fujishige and Wolfe).

For the function C(S) − Σ_S R_k, that point is the most even slack of the rates R. Its negative
entries, if it has any, are the users of the constraint that R breaks the most. So no subset is
ever listed. Cost: a few times K greedy vertices.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from .arrays import Floats

Order = NDArray[np.intp]


def least_norm_base(prefix_values: Callable[[Order], Floats], size: int) -> Floats:
    """`prefix_values(order)` is the function on each prefix of an order of the `size` elements."""

    def vertex(order: Order) -> Floats:
        return np.diff(prefix_values(order), prepend=0)[np.argsort(order)]

    point = vertex(np.arange(size))
    kept, scale = point[None], max(np.abs(point).max(), 1e-300)
    for _ in range(40 * size):
        new = vertex(np.argsort(point, kind="stable"))
        if point @ (point - new) <= 1e-13 * scale * np.linalg.norm(point):
            break
        kept = np.vstack([kept, new])
        system = np.vstack([kept.T / scale, np.ones(len(kept))])
        weights = nnls(system, np.eye(size + 1)[-1], maxiter=100 * size)[0]
        closer = weights @ kept / weights.sum()
        if np.array_equal(closer, point):
            break
        point, kept = closer, kept[weights > 0]
    return point
