"""The kinds of code, and the graphs that are drawn for them."""

from .code import Code
from .graph import TannerGraph
from .inspection import inspect_matrix, matrix_facts, sparsity
from .kinds.matrix_code import MatrixFacts, set_source_of_matrix_facts
from .kinds.wifi import LENGTHS as WIFI_LENGTHS
from .kinds.wifi import RATES as WIFI_RATES

__all__ = [
    "WIFI_LENGTHS",
    "WIFI_RATES",
    "Code",
    "MatrixFacts",
    "TannerGraph",
    "inspect_matrix",
    "matrix_facts",
    "set_source_of_matrix_facts",
    "sparsity",
]
