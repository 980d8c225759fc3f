"""Simulated annealing of a protograph against one user's ESE curve.

The protograph is raptor-like, as 5G's are: a core, and extension rows that each end in a bit of
degree 1. Every other column has two or more edges in the core, and the columns of degree 2 close no
cycle, so that light codewords are rare. The judge is protograph EXIT analysis with few iterations,
which asks for a wide tunnel. Cost: about 10,000 moves a second for a hundred edges.

`_decodes` is a fast copy of the EXIT recursion, on float32 tables. Its twin is the public
`threshold(model="exit")`, to which tests/code_design/for_length/test_annealing.py holds it.

A base matrix counts the edges between each row and column, and omits the extension's bits. A
message is a Gaussian LLR, given by its SNR. Its dual is the SNR whose entropy is the message's
information: SNRs add at a bit, and their duals add at a check.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.random_numbers import uniform
from ...theory.arrays import Floats
from ...theory.mmse import entropy, entropy_inverse, information, information_inverse, mmse

# Tables are indexed by the leading bits of a float32: 32 entries for each power of two.
_MANTISSA_BITS = 23  # IEEE 754
_EXPONENT_BIAS = 127  # IEEE 754
_DROPPED_BITS = 18
_KEPT_BITS = _MANTISSA_BITS - _DROPPED_BITS
_FIRST_POWER = -40
_LAST_POWER = 7
_FIRST_INDEX = (_EXPONENT_BIAS + _FIRST_POWER) << _KEPT_BITS
_LEAST_SNR = np.float32(2.0**_FIRST_POWER)
_MOST_SNR = np.float32(2.0**_LAST_POWER * 0.99)

_DONE_SNR = 22.0  # of every core bit's belief: a BER of about 1e-6

# The rest were chosen by trial.
_LEAST_GROWTH = 1.0015  # of the beliefs' total SNR in an iteration, or decoding has stalled
_MOST_PARALLEL_EDGES = 3
# Temperatures and steps are shares of the noise.
_FIRST_TEMPERATURE = 0.012
_LAST_TEMPERATURE = 0.0006
_FIRST_NOISE_STEP = 0.05
_LEAST_NOISE = -0.9
_MOST_NOISE = 100
# A uniform draw chooses the first move whose bound it is below. Above the last, two edges trade
# rows.
_ADD = 0.12
_REMOVE = 0.24
_CHANGE_ROW = 0.52
_CHANGE_COLUMN = 0.8


class Shape(NamedTuple):
    """The bounds of the search.

    `copies` says how often each column is sent, and then each extension bit.
    """

    core_rows: int
    max_degree: int
    iterations: int
    copies: np.ndarray


class Curve(NamedTuple):
    """An ESE curve: 1/ρ is `fixed` + t·`by_noise` at even steps of the MSE from 0 to 1.

    ρ is the SNR of one copy of a bit, and t scales the noise.
    """

    fixed: Floats
    by_noise: Floats


class _Memory(NamedTuple):
    """The kernels' tables and working arrays. An entry is a place of the base that has edges."""

    dual_table: np.ndarray
    mse_table: np.ndarray
    ends: np.ndarray  # of each entry: its row and its column
    values: np.ndarray  # its edges, the SNR of its check's message, and the dual of its bit's
    sums: np.ndarray  # of the SNRs by column, and of the duals by row
    as_float: np.ndarray  # one float32
    as_integer: np.ndarray  # the same memory
    components: np.ndarray  # of each row: a label that columns of degree 2 spread
    random: np.ndarray  # the generator's state


def anneal(
    base: np.ndarray, shape: Shape, curve: Curve, moves: int, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The best base found from `base`, and the factor on the noise up to which it decodes.

    The first of the `moves` only measures `base`.
    """
    count = (_LAST_POWER - _FIRST_POWER) << _KEPT_BITS
    bit_patterns = (np.arange(count + 1, dtype=np.int32) + _FIRST_INDEX) << _DROPPED_BITS
    snr = bit_patterns.view(np.float32).astype(float)
    dual = np.where(snr < 1, entropy_inverse(information(snr)), information_inverse(entropy(snr)))
    one_float = np.zeros(1, np.float32)
    longer_side = max(base.shape)
    memory = _Memory(
        dual_table=dual.astype(np.float32),
        mse_table=mmse(snr).astype(np.float32),
        ends=np.zeros((2, base.size), np.uint32),
        values=np.zeros((3, base.size), np.float32),
        sums=np.zeros((2, longer_side), np.float32),
        as_float=one_float,
        as_integer=one_float.view(np.int32),
        components=np.zeros(longer_side, np.int64),
        random=np.array([rng.integers(2**62)]),
    )
    present = base.astype(np.int64)
    best = present.copy()
    noise = _anneal(present, best, present.copy(), shape, curve, memory, moves)
    return best, noise


@inlined(fastmath=True)
def _look_up(table: np.ndarray, snr: np.float32, memory: _Memory) -> np.float32:
    """The table's value at `snr`: the float's leading bits index it, and the rest interpolate."""
    memory.as_float[0] = min(max(snr, _LEAST_SNR), _MOST_SNR)
    i = np.uint32((memory.as_integer[0] >> _DROPPED_BITS) - _FIRST_INDEX)
    dropped = np.float32(memory.as_integer[0] & ((1 << _DROPPED_BITS) - 1))
    fraction = dropped * np.float32(2.0**-_DROPPED_BITS)
    return table[i] + fraction * (table[i + np.uint32(1)] - table[i])


@kernel(fastmath=True)
def _decodes(base: np.ndarray, shape: Shape, curve: Curve, memory: _Memory, noise: float) -> bool:
    """Whether every column's belief reaches `_DONE_SNR` in time, with the noise scaled by `noise`.

    In each iteration, the ESE gives each copy the SNR ρ that `curve` has at the present MSE, and
        belief of a column = its copies × ρ + Σ messages of its checks,
        message of a check = dual(Σ over its other edges of dual(belief − that edge's message)),
        MSE = the mean of mmse(belief − ρ) over all copies that are sent.
    """
    rows, columns = base.shape
    copies, dual_table, mse_table = shape.copies, memory.dual_table, memory.mse_table
    row_of, column_of = memory.ends[0], memory.ends[1]
    belief, row_dual = memory.sums[0], memory.sums[1]
    edges, message, dual = memory.values[0], memory.values[1], memory.values[2]
    entries = 0
    for i in range(rows):
        for j in range(columns):
            if base[i, j]:
                row_of[entries], column_of[entries] = i, j
                edges[entries] = base[i, j]
                message[entries] = 0
                entries += 1
    all_copies = 0.0
    for j in range(len(copies)):
        all_copies += copies[j]
    mse = 1.0
    last_total = -1.0
    steps = len(curve.fixed) - 1
    for _ in range(shape.iterations):
        # The ESE.
        k = min(int(mse * steps), steps - 1)
        low = curve.fixed[k] + noise * curve.by_noise[k]
        high = curve.fixed[k + 1] + noise * curve.by_noise[k + 1]
        snr = np.float32(1 / (low + (mse * steps - k) * (high - low)))

        # The bits. That of an extension row tells its check only what the ESE gave it.
        for j in range(columns):
            belief[j] = copies[j] * snr
        for i in range(rows):
            bit_snr = copies[columns + i - shape.core_rows] * snr
            row_dual[i] = _look_up(dual_table, bit_snr, memory) if i >= shape.core_rows else 0
        for e in range(entries):
            belief[column_of[e]] += edges[e] * message[e]
        mse = 0.0
        weakest = _DONE_SNR
        total = 0.0
        for j in range(columns):
            weakest = min(weakest, belief[j])
            total = total + min(belief[j], _DONE_SNR)
            mse += copies[j] * _look_up(mse_table, belief[j] - snr, memory)
        if weakest >= _DONE_SNR or total < last_total * _LEAST_GROWTH:
            return weakest >= _DONE_SNR

        # The checks.
        for e in range(entries):
            dual[e] = _look_up(dual_table, belief[column_of[e]] - message[e], memory)
        for e in range(entries):
            row_dual[row_of[e]] += edges[e] * dual[e]
        for e in range(entries):
            message[e] = _look_up(dual_table, row_dual[row_of[e]] - dual[e], memory)

        # What the extension's bits feed back.
        for i in range(shape.core_rows, rows):
            bit_snr = copies[columns + i - shape.core_rows] * snr
            others_dual = row_dual[i] - _look_up(dual_table, bit_snr, memory)
            from_check = _look_up(dual_table, others_dual, memory)
            extrinsic = from_check + max(bit_snr - snr, np.float32(0))
            mse += bit_snr / snr * _look_up(mse_table, extrinsic, memory)
        mse = mse / all_copies
        last_total = total
    return False


@kernel
def _is_allowed(base: np.ndarray, shape: Shape, components: np.ndarray) -> bool:
    """Whether the degrees are within bounds, and the columns of degree 2 close no cycle."""
    for i in range(len(base)):
        components[i] = i
        degree = 0
        for j in range(base.shape[1]):
            degree += base[i, j]
        least_degree = 2 if i < shape.core_rows else 1
        if degree < least_degree:
            return False
    for j in range(base.shape[1]):
        core_degree = degree = 0
        first = last = -1  # the components of the column's first and last rows
        for i in range(len(base)):
            if not 0 <= base[i, j] <= _MOST_PARALLEL_EDGES:
                return False
            degree += base[i, j]
            if i < shape.core_rows:
                core_degree += base[i, j]
            if base[i, j]:
                last = components[i]
                if first < 0:
                    first = last
        if core_degree < 2 or degree > shape.max_degree:
            return False
        if degree == 2:
            if first == last:
                return False
            for i in range(len(base)):
                if components[i] == last:
                    components[i] = first
    return True


@kernel
def _random_place(base: np.ndarray, needs_edge: bool, random: np.ndarray) -> tuple[int, int]:
    rows, columns = base.shape
    while True:
        row = int(uniform(random) * rows)
        column = int(uniform(random) * columns)
        if base[row, column] or not needs_edge:
            return row, column


@kernel
def _move(base: np.ndarray, random: np.ndarray) -> None:
    """Add an edge, or remove one, or move it along its row or column, or trade two edges' rows."""
    kind = uniform(random)
    is_trade = kind >= _CHANGE_COLUMN
    row, column = _random_place(base, True, random)
    other_row, other_column = _random_place(base, is_trade, random)
    if kind < _ADD:
        base[other_row, other_column] += 1
        return
    base[row, column] -= 1
    if is_trade:
        base[other_row, other_column] -= 1
        base[other_row, column] += 1
        base[row, other_column] += 1
    elif kind >= _CHANGE_ROW:
        base[row, other_column] += 1
    elif kind > _REMOVE:
        base[other_row, column] += 1


@kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


@entry
def _anneal(
    base: np.ndarray,
    best: np.ndarray,
    tried: np.ndarray,
    shape: Shape,
    curve: Curve,
    memory: _Memory,
    moves: int,
) -> float:
    """Anneal `base`, leave the best in `best`, and return the factor on the noise that it bears.

    By Metropolis's rule, a move is accepted if it decodes at the present noise plus T·ln(u), with T
    the temperature and u uniform. That is drawn first, so most moves take one run of `_decodes`.
    The noise may be negative, so that a code which the interference alone stops can still improve.
    """
    noise = best_noise = -1e3  # below any that is borne
    for move in range(moves):
        _copy(base, tried)
        if move > 0:
            _move(tried, memory.random)
            if not _is_allowed(tried, shape, memory.components):
                continue
        cooling = (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** (move / moves)
        temperature = _FIRST_TEMPERATURE * cooling
        borne = noise + temperature * math.log(uniform(memory.random))
        if move == 0:
            borne = 1.0
            while borne > _LEAST_NOISE and not _decodes(tried, shape, curve, memory, borne):
                borne -= _FIRST_NOISE_STEP
        elif not _decodes(tried, shape, curve, memory, borne):
            continue

        # The move is accepted. Bracket the noise that it bears, and bisect.
        step = 2 * temperature
        while borne < _MOST_NOISE and _decodes(tried, shape, curve, memory, borne + step):
            borne += step
            step *= 2
        while step > temperature / 2:
            step /= 2
            if _decodes(tried, shape, curve, memory, borne + step):
                borne += step
        noise = borne + step / 2
        _copy(tried, base)
        if noise > best_noise:
            best_noise = noise
            _copy(tried, best)
    return best_noise
