"""LDPC ensembles, their analysis, and the graphs drawn from them."""

from .code import Code
from .graph import TannerGraph
from .inspection import inspect_matrix, sparsity

__all__ = ["Code", "TannerGraph", "inspect_matrix", "sparsity"]
