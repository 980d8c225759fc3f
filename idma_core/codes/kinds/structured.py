"""The base of the LDPC codes that are built from a base graph."""

from ..code import GraphCode
from ..degrees import degrees_of
from .ensemble import Ensemble


class StructuredCode(GraphCode):
    """A code whose edge types say more than its degrees do, so the analyses use those types."""

    @property
    def ensemble(self) -> Ensemble:
        """The unstructured ensemble with the same degrees."""
        degrees = degrees_of(self.edge_types())
        assert degrees, "a base graph has edges"
        return Ensemble.unchecked(degrees.variable, degrees.check)
