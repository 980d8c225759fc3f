"""The LDPC codes of 5G NR (3GPP TS 38.212, Sections 5.2.2, 5.3.2 and 5.4.2), as one code block.

The redundancy version is 0, and the circular buffer is whole. Filler bits are known, so their
columns are left out of the graph; so are the blocks of parity bits that are not reached, with their
checks. A bit's `copies` are how often it is sent, so a punctured one has 0.
"""

import math
from functools import lru_cache
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ...errors import InputError
from ...model import Count
from ..edge_types import EdgeTypes
from ..graph import MAX_LENGTH, TannerGraph
from ..graphs.base_graph import Ints, expand_table, standard_table, types_of_base
from ..method import PRESENT, Method
from ..realised import RealisedCode
from .structured import StructuredCode

MIN_K, MAX_K = 12, 8448  # of one code block
MAX_K_OF_GRAPH_2 = 3840
MAX_RATE = 0.95  # above which a receiver may skip decoding (TS 38.214, Section 5.1.3)
_CORE_ROWS = 4  # of a base graph, which are never left out
_PUNCTURED_COLUMNS = 2  # the first ones of a base graph
# Section 7.2.2 takes base graph 2 for short payloads, for medium ones up to a rate, and for all at
# low rates. It tests the payload without its CRC, and our k includes that.
_SHORT_PAYLOAD, _MEDIUM_PAYLOAD, _CRC_BITS = 292, 3824, 16
_LONG_CRC_BITS = 24
_MEDIUM_RATE, _LOW_RATE = 0.67, 0.25
# Table 5.3.2-1: each lifting size, and the set that it belongs to.
_SIZES = {
    base << power: index
    for index, base in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for power in range(8)
    if base << power <= 384
}


def crc_bits(payload_bits: int) -> int:
    """The length of the CRC that Section 7.2.1 adds to a transport block."""
    return _CRC_BITS if payload_bits <= _MEDIUM_PAYLOAD else _LONG_CRC_BITS


def shift_set(lifting: int) -> int | None:
    """The set that a lifting size belongs to, if the standard has that size."""
    return _SIZES.get(lifting)


class NrCode(StructuredCode):
    """`k` information bits, any CRC included, sent as `n` bits.

    >>> code = NrCode(k=256, n=2048)
    >>> code.base_graph, code.lifting, code.rate
    (2, 32, 0.125)
    """

    standard: Literal["5g-nr"] = "5g-nr"
    k: Count
    n: Count

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if not MIN_K <= self.k <= MAX_K:
            raise InputError(
                "k", f"k is {self.k:,}, and a 5G NR code block holds {MIN_K} to {MAX_K:,} bits"
            )
        if not self.k / MAX_RATE <= self.n <= MAX_LENGTH:
            raise InputError(
                "n",
                f"n is {self.n:,}, and 5G NR has rates up to {MAX_RATE}; for k = {self.k:,}, "
                f"use n from {int(np.ceil(self.k / MAX_RATE)):,} to {MAX_LENGTH:,}",
            )
        if self.base_graph == 2 and self.k > MAX_K_OF_GRAPH_2:
            raise InputError(
                "k",
                f"at rates up to 1/4, 5G NR splits more than {MAX_K_OF_GRAPH_2:,} bits into "
                f"several blocks; use a smaller k, or n below {4 * self.k:,} with repetition",
            )
        return self

    @property
    def rate(self) -> float:
        return self.k / self.n

    @property
    def own_length(self) -> int:
        return self.n

    @property
    def base_graph(self) -> int:
        return self.base_graph_by(PRESENT)

    def base_graph_by(self, method: Method) -> int:
        """The base graph that a simulation uses, whose `method` may be an earlier release's."""
        payload = self.k if method.ignores_5g_crc else self.k - _CRC_BITS
        is_medium = payload <= _MEDIUM_PAYLOAD and self.rate <= _MEDIUM_RATE
        return 2 if payload <= _SHORT_PAYLOAD or is_medium or self.rate <= _LOW_RATE else 1

    @property
    def lifting(self) -> int:
        """The size Z of a block."""
        return _lifting(self.k, self.base_graph)

    @property
    def short_name(self) -> str:
        return f"5G ({self.k}, {self.n})"

    def describe(self) -> str:
        return (
            f"the 5G NR LDPC code with k = {self.k:,} and n = {self.n:,}, on base graph "
            f"{self.base_graph} with Z = {self.lifting}"
        )

    def edge_types(self) -> EdgeTypes:
        return _edge_types(self)

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import Circulants, RealisedGraph  # numba is slow to load

        base_graph = self.base_graph_by(method)
        table, kept, copies = _rate_matched(self, base_graph)
        size = _lifting(self.k, base_graph)
        graph = TannerGraph.from_matrix(expand_table(table, size).matrix()[:, kept])
        circulants = Circulants(shifts=table, size=size, bit_counts=np.bincount(kept // size))
        parity = np.arange(len(kept)) >= self.k
        return RealisedGraph(
            tanner_graph=graph, copies=copies, parity=parity, circulants=circulants, method=method
        )

    def edge_count(self, bits: int) -> int:
        table, kept, _ = _rate_matched(self, self.base_graph)
        column_degrees = np.count_nonzero(table >= 0, axis=0)
        return int(column_degrees[kept // self.lifting].sum())


def _lifting(k: int, base_graph: int) -> int:
    """Section 5.2.2: the least Z at which K_b columns hold the k bits."""
    if base_graph == 1:
        columns = 22
    elif k > 640:
        columns = 10
    elif k > 560:
        columns = 9
    else:
        columns = 8 if k > 192 else 6
    return min(size for size in _SIZES if size * columns >= k)


class _RateMatched(NamedTuple):
    """`table` has the shifts of the blocks in use, and −1 for a zero block.

    `bits` are the columns of the full matrix that are kept, and `copies` how often each is sent.
    """

    table: Ints
    bits: Ints
    copies: Ints


@lru_cache(maxsize=32)
def _rate_matched(code: NrCode, base_graph: int) -> _RateMatched:
    """Section 5.4.2.1: the n bits are read from a circular buffer of all but the punctured ones."""
    size = _lifting(code.k, base_graph)
    table = standard_table("5g-nr", section=str(base_graph), shift_set=_SIZES[size])
    all_rows, all_columns = table.shape
    message_columns = all_columns - all_rows
    parity_bits = np.arange(message_columns * size, all_columns * size)
    bits = np.append(np.arange(code.k), parity_bits)  # all but the filler bits
    buffer = np.flatnonzero(bits >= _PUNCTURED_COLUMNS * size)
    copies = np.bincount(buffer[np.arange(code.n) % len(buffer)], minlength=len(bits))
    parity_reached = int(np.flatnonzero(copies)[-1]) + 1 - code.k
    rows = max(math.ceil(parity_reached / size), _CORE_ROWS)
    # The last row's bits that are not reached stay, unsent, so that every row is whole.
    kept = code.k + rows * size
    return _RateMatched(table[:rows, : message_columns + rows], bits[:kept], copies[:kept])


@lru_cache(maxsize=32)
def _edge_types(code: NrCode) -> EdgeTypes:
    table, bits, copies = _rate_matched(code, code.base_graph)
    base = (table >= 0).astype(int)
    return types_of_base(base, copies, columns=bits // code.lifting, size=code.lifting)
