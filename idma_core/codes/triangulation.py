"""Bring a parity-check matrix close to triangular form, and work with that form.

This is the greedy method of Richardson and Urbanke, "Efficient encoding of low-density
parity-check codes" (2001). A bit that is left in only one check becomes that check's pivot, and
the check is set aside. When there is no such bit, a check is moved to the gap.

All arithmetic is on words, each bit of which belongs to a different frame or row.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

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


@njit(cache=True, nogil=True)
def triangulate(rows: Rows, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """The checks in the order set aside, with the gap last; their pivots; and the pivots' number.

    Only `allowed` bits become pivots. The sum of a bit's checks and of their squares identify
    its last one or two, so no transposed matrix is needed.
    """
    checks = len(rows.first)
    count = np.zeros(rows.width + 1, np.int32)
    total, squares = np.zeros(rows.width + 1, np.int64), np.zeros(rows.width + 1, np.int64)
    for check in range(checks):
        for j in range(rows.degree[check]):
            bit = rows.entries[rows.first[check] + rows.stride * j]
            count[bit] += 1
            total[bit] += check
            squares[bit] += check * check
    waiting, sizes = np.empty((3, rows.width), np.uint32), np.zeros(3, np.int64)  # by count
    for bit in range(rows.width):
        if allowed[bit] and 0 < count[bit] < 3:
            waiting[count[bit], sizes[count[bit]]] = bit
            sizes[count[bit]] += 1
    order, pivots = np.empty(checks, np.uint32), np.empty(checks, np.uint32)
    gone = np.zeros(checks, np.bool_)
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
                check = (check + round(math.sqrt(2 * squares[bit] - check * check))) // 2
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
    return order, pivots, solved


@njit(cache=True, nogil=True)
def substitute(rows: Rows, pivots: np.ndarray, words: Words) -> Words:
    """Set the pivots of the first rows so that those hold; return the other rows' syndromes."""
    for check in range(len(pivots) - 1, -1, -1):
        words[pivots[check]] ^= _parity(rows, check, words)
    syndromes = np.empty(len(rows.first) - len(pivots), np.uint32)
    for i in range(len(syndromes)):
        syndromes[i] = _parity(rows, len(pivots) + i, words)
    return syndromes


@njit(cache=True, nogil=True, inline="always")
def _parity(rows: Rows, check: int, words: Words) -> np.uint32:
    parity = np.uint32(0)
    for j in range(rows.degree[check]):
        parity ^= words[rows.entries[rows.first[check] + rows.stride * j]]
    return parity


@njit(cache=True, nogil=True)
def reduce_gap_rows(rows: Rows, pivots: np.ndarray, chosen: Words) -> Words:
    """Sums of the gap rows marked in `chosen`, with all pivots cancelled by their own rows."""
    words = np.zeros(rows.width + 1, np.uint32)
    for step in range(len(rows.first)):
        check = len(pivots) + step if step < len(chosen) else step - len(chosen)
        word = chosen[step] if step < len(chosen) else words[pivots[check]]
        if word:
            for j in range(rows.degree[check]):
                words[rows.entries[rows.first[check] + rows.stride * j]] ^= word
    return words[: rows.width]


@njit(cache=True, nogil=True)
def eliminate(matrix: np.ndarray, columns: int) -> np.ndarray:
    """Reduce rows of packed bits in place over their first `columns`; return the pivot columns."""
    pivots, rank = np.empty(len(matrix), np.int64), 0
    for column in range(columns):
        word, mask = column >> 6, np.uint64(1) << np.uint64(column & 63)
        found = rank
        while found < len(matrix) and not matrix[found, word] & mask:
            found += 1
        if found == len(matrix):
            continue
        leading = matrix[found].copy()
        matrix[found] = matrix[rank]
        tail = leading[word:]
        for row in range(len(matrix)):
            if matrix[row, word] & mask:
                target = matrix[row, word:]
                for i in range(len(tail)):
                    target[i] ^= tail[i]
        matrix[rank], pivots[rank] = leading, column
        rank += 1
    return pivots[:rank]


@njit(cache=True, nogil=True)
def multiply(matrix: np.ndarray, words: Words) -> Words:
    """A matrix of bits, packed in bytes, times a column of words; eight columns at a time."""
    sums = np.zeros((matrix.shape[1], 256), np.uint32)
    for i, word in enumerate(words):
        size = 1 << (i & 7)
        for pattern in range(size):
            sums[i >> 3, size + pattern] = sums[i >> 3, pattern] ^ word
    out = np.zeros(len(matrix), np.uint32)
    for row in range(len(matrix)):
        for byte in range(matrix.shape[1]):
            out[row] ^= sums[byte, matrix[row, byte]]
    return out
