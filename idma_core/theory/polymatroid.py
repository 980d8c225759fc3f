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


# Chosen by trial: the relative gain at which to stop, and the most steps for each element.
_TOLERANCE = 1e-13
_WOLFE_STEPS = 40
_NNLS_STEPS = 100


def least_norm_base(prefix_values: Callable[[Order], Floats], size: int) -> Floats:
    """The point of least norm in the base of a submodular function on `size` elements.

    `prefix_values(order)` is the function on each prefix of an order of the elements.
    """

    def greedy_vertex(order: Order) -> Floats:
        return np.diff(prefix_values(order), prepend=0)[np.argsort(order)]

    point = greedy_vertex(np.arange(size))
    vertices = point[None]
    scale = max(np.abs(point).max(), 1e-300)
    for _ in range(_WOLFE_STEPS * size):
        vertex = greedy_vertex(np.argsort(point, kind="stable"))
        if point @ (point - vertex) <= _TOLERANCE * scale * np.linalg.norm(point):
            break
        vertices = np.vstack([vertices, vertex])
        # Find the convex combination of the vertices that is nearest to the origin.
        system = np.vstack([vertices.T / scale, np.ones(len(vertices))])
        weights = nnls(system, np.eye(size + 1)[-1], maxiter=_NNLS_STEPS * size)[0]
        closer = weights @ vertices / weights.sum()
        if np.array_equal(closer, point):
            break
        point = closer
        vertices = vertices[weights > 0]
    return point
