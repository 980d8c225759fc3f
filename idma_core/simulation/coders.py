"""The table of the families of decoders, with what a simulation needs of each."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..codes.code import Code, GraphCode
from ..codes.encoding.matrix_encoder import Encoder
from ..codes.encoding.trellis_encoder import TrellisEncoder
from ..codes.encoding.triangulation import Rows, Words
from ..codes.graphs.layout import Layout, lay_out, without_checks
from ..codes.kinds.convolutional import Convolutional
from ..codes.method import Method
from ..kernels.bcjr import arrange_trellis


class WordEncoder(Protocol):
    """Encodes 32 frames at once, in the places of a `Layout`."""

    carries_message: NDArray[np.bool_]

    def encode(self, words: Words) -> None: ...


class Coder(NamedTuple):
    """The bit at each place of the `layout` is sent so many `copies`.

    `encoder` takes the receiver's own copy of the checks, since a long code's are large.
    """

    layout: Layout
    copies: NDArray[np.int64]
    encoder: Callable[[Rows], WordEncoder]


class Family(NamedTuple):
    """Both take a code and the most bits that it may send.

    `work` is that of one iteration, in edges of a graph. It raises `InputError` if the code cannot
    be so short.
    """

    build: Callable[[Any, int, np.random.Generator, Method], Coder]
    work: Callable[[Any, int], int]


def _graph_coder(code: GraphCode, bits: int, rng: np.random.Generator, method: Method) -> Coder:
    graph, copies, parity = code.realise(bits, rng, method)
    layout, size = lay_out(graph, method), graph.length
    placed = None if parity is None else layout.placed(parity)
    return Coder(layout, layout.placed(copies), lambda rows: Encoder(rows, size, placed))


def _trellis_coder(
    code: Convolutional, bits: int, rng: np.random.Generator, method: Method
) -> Coder:
    steps, message = bits // len(code.taps), code.message_bits(bits)
    trellis = arrange_trellis(code.taps, steps)
    return Coder(
        without_checks(trellis.places, trellis),
        (np.arange(trellis.places) < steps * len(code.taps)).astype(np.int64),
        lambda rows: TrellisEncoder(code, message, rows.width),
    )


def _trellis_work(code: Convolutional, bits: int) -> int:
    return code.message_bits(bits) * (8 + 2 ** (code.constraint_length - 1))


FAMILIES: dict[type[Code], Family] = {
    GraphCode: Family(_graph_coder, lambda code, bits: code.edge_count(bits)),
    Convolutional: Family(_trellis_coder, _trellis_work),
}


def family_of(code: Code) -> Family:
    return next(family for kind, family in FAMILIES.items() if isinstance(code, kind))
