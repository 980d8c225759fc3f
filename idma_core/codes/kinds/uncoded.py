"""No code at all. With repetition, it is the classic IDMA system."""

from typing import ClassVar

import numpy as np
from pydantic import model_serializer

from ...errors import InputError
from ..code import GraphCode
from ..edge_types import EdgeTypes, Side
from ..graph import TannerGraph
from ..method import PRESENT, Method
from ..realised import RealisedCode


class Uncoded(GraphCode):
    """A graph without checks. A scenario file writes it as `"uncoded"`.

    With QPSK and a repetition of 8, a user carries 2/8 bits in a symbol:

    >>> from idma_core import Scenario, User
    >>> Scenario(snr_db=0, users=[User(power=1, code=Uncoded(), repeat=8)]).code_rates().tolist()
    [0.25]
    """

    is_sharp: ClassVar[bool] = False  # its error rate has no threshold

    @model_serializer
    def _as_word(self) -> str:
        return "uncoded"

    @property
    def rate(self) -> float:
        return 1.0

    @property
    def short_name(self) -> str:
        return "uncoded"

    def describe(self) -> str:
        return "uncoded transmission"

    def edge_types(self) -> EdgeTypes:
        """One class of variable nodes, with no edges, and no class of checks."""
        no_edges = np.zeros(0, np.int64)
        # `first` has where each class's entries start in the other arrays, and where the last end.
        variables = Side(
            first=np.array([0, 0]), edge_type=no_edges, edges=no_edges, share=np.zeros(0)
        )
        checks = Side(first=np.array([0]), edge_type=no_edges, edges=no_edges, share=np.zeros(0))
        sent_once = np.ones(1, np.int64)
        return EdgeTypes(variables, checks, nodes=np.ones(1), copies=sent_once, edges=np.zeros(0))

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import RealisedGraph  # numba is slow to load

        no_edges = np.zeros(0, np.int32)
        return RealisedGraph(
            tanner_graph=TannerGraph(bits, check_count=0, variables=no_edges, checks=no_edges),
            copies=np.ones(bits, np.int64),
            method=method,
        )

    def edge_count(self, bits: int) -> int:
        if bits < 1:
            raise InputError("length", "there is no room for one bit; raise the length")
        return 0
