"""A systematic encoder for any parity-check matrix, of full rank or not.

Most checks have a *pivot*, a parity bit that follows from the check by substitution (the module
`triangulation`). The g checks that are left, the *gap*, are solved by a dense inverse. Preparing
costs O(g·edges + g³), and g is near 0 for codes with many degree-2 nodes, about 0.02n for (3,6),
and 0.05n for (4,8).

Arithmetic is over GF(2) on `Words`, arrays of uint32. Each of their `WORD` = 32 bits belongs to a
different frame, or to a different sum of rows. `Rows` is a sparse matrix of `width` columns.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..graph import TannerGraph
from .triangulation import (
    WORD,
    Rows,
    Words,
    eliminate,
    multiply,
    reduce_gap_rows,
    substitute,
    triangulate,
)

# These were chosen by trial.
MAX_GAP = 24_000  # it bounds the g³ time and the g² memory of the inverse
_SMALL_GAP = 2_000  # the most that is accepted in order to keep a code's own parity bits
_SPARE_COLUMNS = 64  # tried beyond the number of gap rows
_RANDOM_COLUMNS = 2 * WORD  # added for each `WORD` sums of rows that those columns missed


def rows_of(graph: TannerGraph) -> Rows:
    """Return the graph's parity-check matrix in the form that `Encoder` takes."""
    matrix = graph.matrix()
    return Rows(
        first=matrix.indptr[:-1].astype(np.uint32),
        degree=np.diff(matrix.indptr).astype(np.uint16),
        stride=1,
        entries=matrix.indices.astype(np.uint32),
        width=graph.length,
    )


class Encoder:
    """The encoder of the code whose n bits are the first `bits` columns of `rows`, or else all.

    The decoder's own matrix, which is used without a copy, has padding columns after the code's.
    `carries_message` marks the k = n − `rank` information bits.

    The bits that `parity` marks become the parity bits, if they can and leave a gap of at most
    `_SMALL_GAP`. Standards put them last, and their published error rates count the bits before.

    >>> Encoder(rows_of(TannerGraph.from_matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))).rank
    2
    """

    def __init__(
        self, rows: Rows, bits: int | None = None, parity: NDArray[np.bool_] | None = None
    ) -> None:
        in_code = np.arange(rows.width) < (bits or rows.width)
        if parity is not None:
            parity = np.pad(parity, (0, rows.width - len(parity)))
        order, self._pivots = _triangular_form(rows, in_code, parity)
        self._gap = len(order) - len(self._pivots)
        if self._gap > MAX_GAP:
            raise InputError(
                "length",
                f"this code leaves {self._gap:,} checks to a dense encoder, and "
                f"{MAX_GAP:,} is the most; use a shorter one, or one with degree-2 nodes",
            )
        self._rows = rows._replace(first=rows.first[order], degree=rows.degree[order])

        is_free = in_code.copy()
        is_free[self._pivots] = False
        self._gap_bits, self._inverse = self._invert_gap(is_free, parity)
        is_free[self._gap_bits] = False
        self.carries_message = is_free
        self.rank = len(self._pivots) + len(self._gap_bits)

    def encode(self, words: Words) -> None:
        """Overwrite the parity bits of 32 frames: bit f of `words[i]` is bit i of frame f.

        `words` has an entry for each column of the matrix, and then one more that must be 0.
        """
        words[self._gap_bits] = 0
        syndromes = np.empty(self._gap, np.uint32)
        substitute(self._rows, self._pivots, words, syndromes)
        if len(self._gap_bits):
            words[self._gap_bits] = multiply(self._inverse, syndromes)
            substitute(self._rows, self._pivots, words, syndromes)

    def _invert_gap(
        self, is_free: NDArray[np.bool_], parity: NDArray[np.bool_] | None
    ) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        """Return free bits that span the gap rows, and the matrix from the syndromes to those bits.

        A few more random columns than rows nearly always do. Sums of rows that vanish on them are
        then tried on all columns: they are dependent rows, or they show which columns to add.
        """
        rng = np.random.default_rng(0)
        columns = rng.permutation(np.flatnonzero(is_free))
        if parity is not None:
            columns = columns[np.argsort(~parity[columns], kind="stable")]
        columns = columns[: self._gap + _SPARE_COLUMNS]
        while True:
            independent, row_sums = self._eliminate_gap(columns)
            rank = len(independent)
            missed = self._columns_reached(row_sums[rank:], rng)
            if not missed:
                return independent, row_sums[:rank].copy()
            columns = np.append(independent, np.unique(missed))

    def _eliminate_gap(self, columns: np.ndarray) -> tuple[np.ndarray, NDArray[np.uint8]]:
        """Reduce [A | I] by Gauss–Jordan elimination, where A is the gap rows on these `columns`.

        Returns the independent columns, and what became of I: for each new row, as packed bits, the
        gap rows of which it is the sum. The rows beyond A's rank vanish on all the `columns`.
        """
        gap = self._gap
        left_bytes = _bytes_in_whole_uint64(len(columns))
        augmented = np.zeros((gap, left_bytes + _bytes_in_whole_uint64(gap)), np.uint8)
        row_sums = augmented[:, left_bytes:]
        if not gap:
            return columns[:0], row_sums
        diagonal = np.arange(gap)
        row_sums[diagonal, diagonal // 8] = 1 << (diagonal % 8)
        for first in range(0, gap, WORD):
            block = slice(first, first + WORD)
            words = self._sums_without_pivots(row_sums[block])[columns]
            packed = np.packbits(unpack_words(words), axis=1, bitorder="little")
            augmented[block, : packed.shape[1]] = packed[: gap - first]
        leading_columns = np.empty(gap, np.int64)
        rank = eliminate(augmented.view(np.uint64), np.arange(len(columns)), leading_columns)
        return columns[leading_columns[:rank]], row_sums

    def _columns_reached(self, row_sums: NDArray[np.uint8], rng: np.random.Generator) -> list[int]:
        """Return random columns in which these sums of gap rows have ones, some for every sum."""
        columns: list[int] = []
        for first in range(0, len(row_sums), WORD):
            words = self._sums_without_pivots(row_sums[first : first + WORD])
            reached = rng.permutation(np.flatnonzero(words))
            if len(reached):
                first_for_each_sum = unpack_words(words[reached]).argmax(axis=1)
                columns.extend(reached[:_RANDOM_COLUMNS])
                columns.extend(reached[first_for_each_sum])
        return columns

    def _sums_without_pivots(self, row_sums: NDArray[np.uint8]) -> Words:
        """Write out up to 32 sums of gap rows, with the pivots cancelled by their own rows.

        Each of `row_sums` marks its gap rows, as packed bits. Bit s of the result's entry i is
        column i of sum s.
        """
        marks = np.unpackbits(row_sums, axis=1, count=self._gap, bitorder="little")
        bit_of_sum = np.arange(len(row_sums), dtype=np.uint32)[:, None]
        chosen = (marks.astype(np.uint32) << bit_of_sum).sum(axis=0).astype(np.uint32)
        words = np.zeros(self._rows.width + 1, np.uint32)
        reduce_gap_rows(self._rows, self._pivots, chosen, words)
        return words[:-1]


def unpack_words(words: Words) -> NDArray[np.uint8]:
    """Return the words' zeros and ones, shaped [bit of the word, word]."""
    return np.unpackbits(words.view(np.uint8).reshape(-1, WORD // 8), axis=1, bitorder="little").T


def _triangular_form(
    rows: Rows, in_code: NDArray[np.bool_], parity: NDArray[np.bool_] | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the checks' order and their pivots: `parity` bits, if those leave a small gap."""
    if parity is not None:
        order, pivots = triangulate(rows, parity)
        if len(order) - len(pivots) <= _SMALL_GAP:
            return order, pivots
    return triangulate(rows, in_code)


def _bytes_in_whole_uint64(bits: int) -> int:
    return 8 * math.ceil(bits / 64)
