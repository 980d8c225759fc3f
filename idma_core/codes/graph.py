"""The Tanner graph of one code."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

MIN_LENGTH, MAX_LENGTH = 2, 2_000_000  # of a frame


@dataclass(frozen=True, eq=False)
class TannerGraph:
    """Edge e joins variable node `variables[e]` to check node `checks[e]`.

    The edges are distinct and in any order. A node may have no edge.

    >>> TannerGraph.from_matrix([[1, 1, 0], [0, 1, 1]]).variable_degrees.tolist()
    [1, 2, 1]
    """

    length: int
    check_count: int
    variables: NDArray[np.int32]
    checks: NDArray[np.int32]

    @classmethod
    def from_matrix(cls, matrix: ArrayLike | sparse.sparray) -> Self:
        """The graph of a dense or sparse parity-check matrix, with a row for each check."""
        entries = sparse.csr_array(matrix)
        checks, variables = entries.nonzero()
        rows, columns = entries.shape
        return cls(columns, rows, variables.astype(np.int32), checks.astype(np.int32))

    def matrix(self) -> sparse.csr_array:
        """The parity-check matrix."""
        ones = np.ones(self.edge_count, dtype=np.uint8)
        shape = (self.check_count, self.length)
        return sparse.csr_array((ones, (self.checks, self.variables)), shape=shape)

    @property
    def edge_count(self) -> int:
        return len(self.variables)

    @property
    def variable_degrees(self) -> NDArray[np.int64]:
        """The degree of each variable node."""
        return np.bincount(self.variables, minlength=self.length)

    @property
    def check_degrees(self) -> NDArray[np.int64]:
        """The degree of each check node."""
        return np.bincount(self.checks, minlength=self.check_count)
