"""A toy graph code: the frame is cut into words of `parity` bits, each with one check."""

import numpy as np

from idma_core.codes.code import GraphCode
from idma_core.codes.edge_types import types_of_graph
from idma_core.codes.encoding.realised_graph import RealisedGraph
from idma_core.codes.graph import TannerGraph
from idma_core.codes.method import PRESENT
from idma_core.formats.typed.code_text import Form


class SingleParity(GraphCode):
    parity: int

    @property
    def rate(self):
        return 1 - 1 / self.parity

    @property
    def short_name(self):
        return "single parity"

    def describe(self):
        return f"the single parity-check code of length {self.parity}"

    def edge_count(self, bits):
        return bits - bits % self.parity

    def edge_types(self):
        return types_of_graph(self._graph(self.parity), np.ones(self.parity, np.int64))

    def realise(self, bits, rng, method=PRESENT):
        graph = self._graph(self.edge_count(bits))
        copies = np.ones(graph.length, np.int64)
        return RealisedGraph(tanner_graph=graph, copies=copies, method=method)

    def _graph(self, length):
        bits = np.arange(length, dtype=np.int32)
        return TannerGraph(length, length // self.parity, bits, bits // self.parity)


FORM = Form(
    "spc",
    read=lambda text, _by_node: SingleParity(parity=int(text)),
    write=lambda code, _by_node: f"spc {code.parity}",
)
