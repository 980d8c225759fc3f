"""Bring a parity-check matrix close to triangular form, and work with that form.

This is the greedy method of Richardson and Urbanke, "Efficient encoding of low-density
parity-check codes" (2001). A bit that is left in only one check becomes that check's pivot, and
the check is set aside. When there is no such bit, a check is moved to the gap.

All arithmetic is over GF(2), on words, each bit of which belongs to a different frame or row.

Plain twin of every kernel here: tests/codes/encoding/test_matrix_encoder.py, which multiplies the
codewords by the matrix, and finds the rank in Python's integers.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.jit import entry, inlined

Words = NDArray[np.uint32]
WORD = 32  # bits

# The columns of `_Peeling.moments`: how many checks a bit is still in, and the sum of those checks'
# numbers and of their squares. They identify its last one or two, with no transposed matrix.
_COUNT, _SUM, _SUM_OF_SQUARES = range(3)


class Rows(NamedTuple):
    """A sparse matrix: check c holds the bits `entries[first[c] + stride·j]` for j < `degree[c]`.

    There are `width` bits. An entry may also be `width`, which stands for a bit that is always 0.
    """

    first: NDArray[np.uint32]
    degree: NDArray[np.uint16]
    stride: int
    entries: NDArray[np.uint32]
    width: int


class _Peeling(NamedTuple):
    """The working memory of `_triangulate`."""

    moments: np.ndarray  # [bit, column]
    stacks: np.ndarray  # rows 1 and 2 hold the bits that were left in 1 and 2 checks
    heights: np.ndarray  # of each stack
    is_set_aside: np.ndarray  # [check]


def triangulate(rows: Rows, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the checks in the order set aside, with the gap last, and the pivots of the others.

    Only bits that are marked as `allowed` become pivots.
    """
    check_count = len(rows.first)
    order = np.empty(check_count, np.uint32)
    pivots = np.empty(check_count, np.uint32)
    peeling = _Peeling(
        moments=np.zeros((rows.width + 1, 3), np.int64),
        stacks=np.empty((3, rows.width), np.uint32),
        heights=np.zeros(3, np.int64),
        is_set_aside=np.zeros(check_count, bool),
    )
    pivot_count = _triangulate(rows, allowed, order, pivots, peeling)
    return order, pivots[:pivot_count].copy()


@entry
def _triangulate(
    rows: Rows, allowed: np.ndarray, order: np.ndarray, pivots: np.ndarray, peeling: _Peeling
) -> int:
    """Fill in `order` and the start of `pivots`, and return the number of pivots."""
    moments, stacks, heights, is_set_aside = peeling
    check_count = len(rows.first)
    for check in range(check_count):
        for position in range(rows.degree[check]):
            bit = _bit_at(rows, check, position)
            moments[bit, _COUNT] += 1
            moments[bit, _SUM] += check
            moments[bit, _SUM_OF_SQUARES] += check * check
    for bit in range(rows.width):
        if allowed[bit]:
            _stack_if_nearly_free(peeling, bit)

    pivot_count = gap = 0
    first_remaining = 0
    while pivot_count + gap < check_count:
        # Take a bit with one check left. Failing that, move a check to the gap: one that leaves
        # such a bit, if possible.
        checks_left = 0
        if heights[1]:
            checks_left = 1
        elif heights[2]:
            checks_left = 2
        if checks_left:
            heights[checks_left] -= 1
            bit = stacks[checks_left, heights[checks_left]]
            if moments[bit, _COUNT] != checks_left:
                continue  # it has lost another check since it was stacked
            check = moments[bit, _SUM]
            if checks_left == 2:
                check = _larger_of_two(moments[bit, _SUM], moments[bit, _SUM_OF_SQUARES])
        else:
            while is_set_aside[first_remaining]:
                first_remaining += 1
            check = first_remaining

        if checks_left == 1:
            order[pivot_count] = check
            pivots[pivot_count] = bit
            pivot_count += 1
        else:
            gap += 1
            order[check_count - gap] = check
        is_set_aside[check] = True
        for position in range(rows.degree[check]):
            bit = _bit_at(rows, check, position)
            moments[bit, _COUNT] -= 1
            moments[bit, _SUM] -= check
            moments[bit, _SUM_OF_SQUARES] -= check * check
            if bit < rows.width and allowed[bit]:
                _stack_if_nearly_free(peeling, bit)
    return pivot_count


@inlined
def _bit_at(rows: Rows, check: int, position: int) -> int:
    return rows.entries[rows.first[check] + rows.stride * position]


@inlined
def _stack_if_nearly_free(peeling: _Peeling, bit: int) -> None:
    """Put the bit on stack 1 or 2 if it is left in 1 or 2 checks."""
    count = peeling.moments[bit, _COUNT]
    if 1 <= count <= 2:
        peeling.stacks[count, peeling.heights[count]] = bit
        peeling.heights[count] += 1


@inlined
def _larger_of_two(total: int, squares: int) -> int:
    """Return the larger of integers a and b, from `total` = a + b and `squares` = a² + b²."""
    difference = int(math.sqrt(2 * squares - total * total) + 0.5)
    return (total + difference) // 2


@entry
def substitute(rows: Rows, pivots: np.ndarray, words: Words, syndromes: Words) -> None:
    """Set the pivots in `words` so that their rows hold, and write the gap rows' `syndromes`.

    The `rows` are in the order of `triangulate`. Bit f of `words[i]` is bit i of frame f.
    """
    for check in range(len(pivots) - 1, -1, -1):
        words[pivots[check]] ^= _parity(rows, check, words)
    for gap_row in range(len(syndromes)):
        syndromes[gap_row] = _parity(rows, len(pivots) + gap_row, words)


@inlined
def _parity(rows: Rows, check: int, words: Words) -> np.uint32:
    """Return the sum of the check's bits, for each frame."""
    parity = np.uint32(0)
    for position in range(rows.degree[check]):
        parity ^= words[_bit_at(rows, check, position)]
    return parity


@entry
def reduce_gap_rows(rows: Rows, pivots: np.ndarray, chosen: Words, words: Words) -> None:
    """Add up 32 sums of gap rows in `words`, and cancel each pivot in them by adding its row.

    The `rows` are in the order of `triangulate`. Bit s of `chosen[r]` says whether sum s includes
    gap row r, and bit s of `words[i]` is column i of sum s.
    """
    for gap_row in range(len(chosen)):
        _add_row(rows, len(pivots) + gap_row, chosen[gap_row], words)
    for check in range(len(pivots)):
        _add_row(rows, check, words[pivots[check]], words)


@inlined
def _add_row(rows: Rows, check: int, sums: np.uint32, words: Words) -> None:
    """Add the check's row to those sums in `words` whose bits are set in `sums`."""
    if sums:
        for position in range(rows.degree[check]):
            words[_bit_at(rows, check, position)] ^= sums


@entry
def eliminate(matrix: np.ndarray, columns: np.ndarray, pivots: np.ndarray) -> int:
    """Reduce the matrix in place by Gauss–Jordan elimination, and return the number of pivots.

    Its rows are bits packed in uint64, the first bit lowest. The `columns` are tried in their
    order, and those that are independent of the earlier ones are written to `pivots`.
    """
    rank = 0
    for column in columns:
        word = column >> 6  # 2^6 bits to a word
        mask = np.uint64(1) << np.uint64(column & 63)
        row_with_one = rank
        while row_with_one < len(matrix) and not matrix[row_with_one, word] & mask:
            row_with_one += 1
        if row_with_one == len(matrix):
            continue
        for i in range(matrix.shape[1]):
            matrix[row_with_one, i], matrix[rank, i] = matrix[rank, i], matrix[row_with_one, i]
        pivot_row = matrix[rank]
        for row in range(len(matrix)):
            if row != rank and matrix[row, word] & mask:
                target = matrix[row]
                for i in range(len(pivot_row)):
                    target[i] ^= pivot_row[i]
        pivots[rank] = column
        rank += 1
    return rank


def multiply(matrix: np.ndarray, words: Words) -> Words:
    """Return a matrix of bits, packed in bytes from the low end, times a column of words."""
    product = np.zeros(len(matrix), np.uint32)
    _multiply(matrix, words, np.zeros((matrix.shape[1], 2**8), np.uint32), product)
    return product


@entry
def _multiply(matrix: np.ndarray, words: Words, sums: Words, product: Words) -> None:
    """Add matrix·words to `product`, eight columns at a time (the method of the Four Russians).

    `sums` starts as zeros. Its entry [b, p] becomes the sum of those words from 8b to 8b + 7 that
    the bits of p select.
    """
    for column, word in enumerate(words):
        byte = column >> 3
        bit_value = 1 << (column & 7)
        for pattern in range(bit_value):
            sums[byte, bit_value + pattern] = sums[byte, pattern] ^ word
    for row in range(len(matrix)):
        for byte in range(matrix.shape[1]):
            product[row] ^= sums[byte, matrix[row, byte]]
