"""Bring a parity-check matrix close to triangular form, and work with that form.

This is the greedy method of Richardson and Urbanke, "Efficient encoding of low-density
parity-check codes" (2001). A bit that is left in only one check becomes that check's pivot, and
the check is set aside. When there is no such bit, a check is moved to the gap.

All arithmetic is on words, each bit of which belongs to a different frame or row.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import entry, inlined

Words = NDArray[np.uint32]
WORD = 32


class Rows(NamedTuple):
    """Check c holds the bits `entries[first[c] + stride·j]` for j < `degree[c]`.

    An entry may also be `width`, which stands for a bit that is always 0.
    """

    first: NDArray[np.uint32]
    degree: NDArray[np.uint16]
    stride: int
    entries: NDArray[np.uint32]
    width: int


def triangulate(rows: Rows, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """The checks in the order set aside, with the gap last; their pivots; and the pivots' number.

    Only `allowed` bits become pivots. The sum of a bit's checks and of their squares identify
    its last one or two, so no transposed matrix is needed.
    """
    order, pivots = np.empty((2, len(rows.first)), np.uint32)
    sums, waiting = np.zeros((rows.width + 1, 3), np.int64), np.empty((3, rows.width), np.uint32)
    memory = sums, waiting, np.zeros(3, np.int64), np.zeros(len(order), bool)
    return order, pivots, _triangulate(rows, allowed, order, pivots, *memory)


@entry
def _triangulate(
    rows: Rows,
    allowed: np.ndarray,
    order: np.ndarray,
    pivots: np.ndarray,
    sums: np.ndarray,
    waiting: np.ndarray,
    sizes: np.ndarray,
    gone: np.ndarray,
) -> int:
    """So many `sizes` of bits are `waiting` with one check left, and with two."""
    checks, count, total, squares = len(rows.first), sums[:, 0], sums[:, 1], sums[:, 2]
    for check in range(checks):
        for j in range(rows.degree[check]):
            bit = rows.entries[rows.first[check] + rows.stride * j]
            count[bit] += 1
            total[bit] += check
            squares[bit] += check * check
    for bit in range(rows.width):
        if allowed[bit] and 0 < count[bit] < 3:
            waiting[count[bit], sizes[count[bit]]] = bit
            sizes[count[bit]] += 1
    solved = gap = untouched = 0
    while solved + gap < checks:
        level = 1 if sizes[1] else 2 if sizes[2] else 0
        if level:
            sizes[level] -= 1
            bit = waiting[level, sizes[level]]
            if count[bit] != level:
                continue
            check = total[bit]
            if level == 2:
                check = (check + int(math.sqrt(2 * squares[bit] - check * check) + 0.5)) // 2
        else:
            while gone[untouched]:
                untouched += 1
            check = untouched
        if level == 1:
            order[solved], pivots[solved] = check, bit
            solved += 1
        else:
            gap += 1
            order[checks - gap] = check
        gone[check] = True
        for j in range(rows.degree[check]):
            bit = rows.entries[rows.first[check] + rows.stride * j]
            count[bit] -= 1
            total[bit] -= check
            squares[bit] -= check * check
            if bit < rows.width and allowed[bit] and 0 < count[bit] < 3:
                waiting[count[bit], sizes[count[bit]]] = bit
                sizes[count[bit]] += 1
    return solved


@entry
def substitute(rows: Rows, pivots: np.ndarray, words: Words, syndromes: Words) -> None:
    """Set the pivots of the first rows so that those hold; write the other rows' syndromes."""
    for check in range(len(pivots) - 1, -1, -1):
        words[pivots[check]] ^= _parity(rows, check, words)
    for i in range(len(syndromes)):
        syndromes[i] = _parity(rows, len(pivots) + i, words)


@inlined
def _parity(rows: Rows, check: int, words: Words) -> np.uint32:
    parity = np.uint32(0)
    for j in range(rows.degree[check]):
        parity ^= words[rows.entries[rows.first[check] + rows.stride * j]]
    return parity


@entry
def reduce_gap_rows(rows: Rows, pivots: np.ndarray, chosen: Words, words: Words) -> None:
    """Add the gap rows marked in `chosen` to `words`, with all pivots cancelled by their rows."""
    for step in range(len(rows.first)):
        check = len(pivots) + step if step < len(chosen) else step - len(chosen)
        word = chosen[step] if step < len(chosen) else words[pivots[check]]
        if word:
            for j in range(rows.degree[check]):
                words[rows.entries[rows.first[check] + rows.stride * j]] ^= word


@entry
def eliminate(matrix: np.ndarray, columns: np.ndarray, pivots: np.ndarray) -> int:
    """Reduce rows of packed bits in place on the first independent `columns`, which are the
    `pivots`. Returns their number.
    """
    rank = 0
    for column in columns:
        word, mask = column >> 6, np.uint64(1) << np.uint64(column & 63)
        found = rank
        while found < len(matrix) and not matrix[found, word] & mask:
            found += 1
        if found == len(matrix):
            continue
        for i in range(matrix.shape[1]):
            matrix[found, i], matrix[rank, i] = matrix[rank, i], matrix[found, i]
        tail = matrix[rank]
        for row in range(len(matrix)):
            if row != rank and matrix[row, word] & mask:
                target = matrix[row]
                for i in range(len(tail)):
                    target[i] ^= tail[i]
        pivots[rank] = column
        rank += 1
    return rank


@entry
def multiply(matrix: np.ndarray, words: Words, sums: Words, out: Words) -> None:
    """A matrix of bits, packed in bytes, times a column of words; eight columns at a time.

    `sums` has 256 zeros for each byte of a row, and `out` one for each row.
    """
    for i, word in enumerate(words):
        size = 1 << (i & 7)
        for pattern in range(size):
            sums[i >> 3, size + pattern] = sums[i >> 3, pattern] ^ word
    for row in range(len(matrix)):
        for byte in range(matrix.shape[1]):
            out[row] ^= sums[byte, matrix[row, byte]]
