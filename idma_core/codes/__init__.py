"""LDPC ensembles, their analysis, and the graphs drawn from them."""

from .graph import TannerGraph
from .inspection import inspect_matrix, sparsity
from .kinds import Code

__all__ = ["Code", "TannerGraph", "inspect_matrix", "sparsity"]
