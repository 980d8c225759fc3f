"""A realised code, one of finite length, given by its Tanner graph: an LDPC code, or uncoded bits.

The decoder keeps the graph in an order of its own, the `layout`. In that, a bit has its *place*,
and each edge of a check has a *slot* for its message.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.lanes import WIDTH
from ..graph import TannerGraph
from ..layout import Layout, lay_out
from ..method import Method
from ..realised import RealisedCode
from .matrix_encoder import Encoder
from .triangulation import Rows


class Circulants(NamedTuple):
    """H as blocks of one `size`, each an identity moved right by its entry of `shifts`.

    A shift of −1 marks a block of zeros. The first `bit_counts` bits of each column of blocks are
    in the graph. Others are known zeros.
    """

    shifts: NDArray[np.int64]
    size: int
    bit_counts: NDArray[np.int64]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RealisedGraph(RealisedCode):
    """`parity` marks the bits that should be the parity bits, where the code says which they are.

    `method` is the version of the construction. It decides the places, and through them which bits
    carry the message if `parity` is not given.
    """

    tanner_graph: TannerGraph
    method: Method
    parity: NDArray[np.bool_] | None = None
    circulants: Circulants | None = None  # of a standard code

    @property
    def circulants_in_order(self) -> Circulants | None:
        """The `circulants`, if each one's bits have neighbouring places, or else `None`."""
        return None if self.method.scatters_circulants else self.circulants

    @property
    def graph(self) -> TannerGraph:
        return self.tanner_graph

    @cached_property
    def layout(self) -> Layout:
        """The graph as the decoder keeps it."""
        return lay_out(self.graph, self.method, keeps_order=self.circulants_in_order is not None)

    @property
    def places(self) -> NDArray[np.uint32]:
        return self.layout.places

    @property
    def message_slots(self) -> int:
        return len(self.layout.check_sources)

    @cached_property
    def encoder(self) -> Encoder:
        parity_by_place = None
        if self.parity is not None:
            parity_by_place = np.zeros(self.graph.length, bool)
            parity_by_place[self.places] = self.parity
        return Encoder(_rows_of(self.layout), self.graph.length, parity_by_place)


def _rows_of(layout: Layout) -> Rows:
    """The checks in the layout's own memory, since a long code's are too large to copy.

    Each row of `check_runs` is a degree and a number of blocks. A block holds `WIDTH` checks, whose
    slots are interleaved. Padding leads to `certain_place`, a bit that is always 0.
    """
    block_degrees = np.repeat(*layout.check_runs.T)
    first_slots = (np.cumsum(block_degrees) - block_degrees)[:, None] * WIDTH + np.arange(WIDTH)
    return Rows(
        first=first_slots.ravel().astype(np.uint32),
        degree=np.repeat(block_degrees, WIDTH).astype(np.uint16),
        stride=WIDTH,
        entries=layout.check_sources,  # for each slot, the place of its bit
        width=layout.certain_place,  # the number of columns, since that place follows all others
    )
