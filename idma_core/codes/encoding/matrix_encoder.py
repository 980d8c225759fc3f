"""A systematic encoder for any parity-check matrix, of full rank or not.

`triangulation` solves most checks by substitution. The g that are left, the gap, are solved by a
dense inverse. Preparing costs O(g·edges + g³), and g is near 0 for codes with many degree-2 nodes,
about 0.02n for (3,6), and 0.05n for (4,8).
"""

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

MAX_GAP = 24_000
_SMALL_GAP = 2_000
_SPARE_COLUMNS = 64


def rows_of(graph: TannerGraph) -> Rows:
    matrix = graph.matrix()
    first, degree = matrix.indptr[:-1].astype(np.uint32), np.diff(matrix.indptr).astype(np.uint16)
    return Rows(first, degree, 1, matrix.indices.astype(np.uint32), graph.length)


class Encoder:
    """`carries_message` marks the k = n − rank information bits among the `bits` in use.

    If `parity` marks bits that can serve as the parity bits, and cheaply, they do. Standards put
    them last, and their published error rates count the bits before them.

    >>> Encoder(rows_of(TannerGraph.from_matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))).rank
    2
    """

    def __init__(
        self, rows: Rows, bits: int | None = None, parity: NDArray[np.bool_] | None = None
    ) -> None:
        used = np.arange(rows.width) < (bits or rows.width)
        if parity is not None:
            parity = np.pad(parity, (0, rows.width - len(parity)))
        order, pivots, solved = triangulate(rows, used if parity is None else parity)
        if parity is not None and len(order) - solved > _SMALL_GAP:
            order, pivots, solved = triangulate(rows, used)
        if len(order) - solved > MAX_GAP:
            raise InputError(
                "length",
                f"this code leaves {len(order) - solved:,} checks to a dense encoder, and "
                f"{MAX_GAP:,} is the most; use a shorter one, or one with degree-2 nodes",
            )
        self._rows = rows._replace(first=rows.first[order], degree=rows.degree[order])
        self._pivots = pivots[:solved].copy()
        used[self._pivots] = False
        self._gap_bits, self._inverse = self._invert_gap(used, parity)
        used[self._gap_bits] = False
        self.carries_message = used
        self.rank = solved + len(self._gap_bits)

    def encode(self, words: Words) -> None:
        """Overwrite the parity bits of 32 frames: bit f of `words[i]` is bit i of frame f.

        `words` has one more entry than the matrix has columns, which must be 0.
        """
        words[self._gap_bits] = 0
        syndromes = np.empty(len(self._rows.first) - len(self._pivots), np.uint32)
        substitute(self._rows, self._pivots, words, syndromes)
        if len(self._gap_bits):
            solved = np.zeros(len(self._gap_bits), np.uint32)
            multiply(
                self._inverse, syndromes, np.zeros((self._inverse.shape[1], 256), np.uint32), solved
            )
            words[self._gap_bits] = solved
            substitute(self._rows, self._pivots, words, syndromes)

    def _invert_gap(
        self, free: NDArray[np.bool_], parity: NDArray[np.bool_] | None
    ) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        """Free bits that span the gap rows, and the matrix from those rows' syndromes to them.

        A few more random columns than rows nearly always do. Sums of rows that vanish on them are
        then tried on all columns: they are dependent rows, or they show which columns to add.
        """
        gap, rng = len(self._rows.first) - len(self._pivots), np.random.default_rng(0)
        columns = rng.permutation(np.flatnonzero(free))
        if parity is not None:
            columns = columns[np.argsort(~parity[columns], kind="stable")]
        columns = columns[: gap + _SPARE_COLUMNS]
        while True:
            left = -(-len(columns) // 64) * 8
            table = np.zeros((gap, left + -(-gap // 64) * 8), np.uint8)
            row = np.arange(gap)
            table[row, left + row // 8] = 1 << (row % 8)
            for block in range(0, gap, WORD):
                words = self._reduced(table[block : block + WORD, left:])[columns]
                packed = np.packbits(_unpack(words), axis=1, bitorder="little")
                table[block : block + WORD, : packed.shape[1]] = packed[: gap - block]
            found = np.empty(gap, np.int64)
            if gap:
                found = found[: eliminate(table.view(np.uint64), np.arange(len(columns)), found)]
            missed: list[int] = []
            for block in range(len(found), gap, WORD):
                words = self._reduced(table[block : block + WORD, left:])
                seen = rng.permutation(np.flatnonzero(words))
                missed += (
                    [*seen[: 2 * WORD], *seen[_unpack(words[seen]).argmax(axis=1)]]
                    if len(seen)
                    else []
                )
            if not missed:
                return columns[found], table[: len(found), left:].copy()
            columns = np.append(columns[found], np.unique(missed))

    def _reduced(self, sums: NDArray[np.uint8]) -> Words:
        """Up to 32 sums of gap rows, given as packed bits, over all columns."""
        gap = len(self._rows.first) - len(self._pivots)
        bits = np.unpackbits(sums, axis=1, count=gap, bitorder="little")
        chosen = (bits.astype(np.uint32) << np.arange(len(sums), dtype=np.uint32)[:, None]).sum(0)
        words = np.zeros(self._rows.width + 1, np.uint32)
        reduce_gap_rows(self._rows, self._pivots, chosen.astype(np.uint32), words)
        return words[:-1]


def _unpack(words: Words) -> NDArray[np.uint8]:
    """Shaped [bit of the word, word]."""
    return np.unpackbits(words.view(np.uint8).reshape(-1, 4), axis=1, bitorder="little").T
