"""Simulated annealing of a protograph against one user's ESE curve.

The protograph is raptor-like, as 5G's are: a core, and extension rows that each end in a bit of
degree 1. Every other column has two or more edges in the core, and the columns of degree 2 close no
cycle, so that light codewords are rare. The judge is protograph EXIT analysis with few iterations,
which asks for a wide tunnel. Cost: about 10,000 moves a second for a hundred edges.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.random_numbers import uniform
from ...theory.arrays import Floats
from ...theory.mmse import entropy, entropy_inverse, information, information_inverse, mmse

# Tables are indexed by the leading bits of a float32: 32 entries for each power of two.
_SHIFT, _FIRST_POWER, _LAST_POWER = 18, -40, 7
_FIRST = (127 + _FIRST_POWER) << (23 - _SHIFT)
_LEAST, _MOST = np.float32(2.0**_FIRST_POWER), np.float32(2.0**_LAST_POWER * 0.99)
_DONE_SNR = 22.0  # of every core bit's belief: a BER of about 1e-6
_MOST_PARALLEL = 3
_HOT, _COLD = 0.012, 0.0006  # as shares of the noise


class Shape(NamedTuple):
    """`heard` says how many copies are sent of each column, and then of each extension bit."""

    core_rows: int
    max_degree: int
    iterations: int
    heard: np.ndarray


class Curve(NamedTuple):
    """1/ρ is `fixed` + t·`by_noise` at even steps of the MSE, where t scales the noise."""

    fixed: Floats
    by_noise: Floats


class _Work(NamedTuple):
    dual: np.ndarray
    mse: np.ndarray
    ends: np.ndarray  # of each entry: its row and its column
    values: np.ndarray  # its edges, the SNR of its check's message, and the dual of its bit's
    sums: np.ndarray  # by column, and by row
    cell: np.ndarray  # one float32
    bits: np.ndarray  # the same memory, as an integer
    groups: np.ndarray
    random: np.ndarray


def anneal(
    base: np.ndarray, shape: Shape, curve: Curve, moves: int, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The best found from `base`, which lacks the extension's bits, and the t that it bears."""
    count = (_LAST_POWER - _FIRST_POWER) << (23 - _SHIFT)
    snr = ((np.arange(count + 1, dtype=np.int32) + _FIRST) << _SHIFT).view(np.float32).astype(float)
    dual = np.where(snr < 1, entropy_inverse(information(snr)), information_inverse(entropy(snr)))
    cell, size = np.zeros(1, np.float32), max(base.shape)
    work = _Work(
        dual.astype(np.float32),
        mmse(snr).astype(np.float32),
        np.zeros((2, base.size), np.uint32),
        np.zeros((3, base.size), np.float32),
        np.zeros((2, size), np.float32),
        cell,
        cell.view(np.int32),
        np.zeros(size, np.int64),
        np.array([rng.integers(2**62)]),
    )
    best, base = base.astype(np.int64), base.astype(np.int64)
    return best, _anneal(base, best, base.copy(), shape, curve, work, moves)


@inlined(fastmath=True)
def _read(table: np.ndarray, snr: np.float32, work: _Work) -> np.float32:
    work.cell[0] = min(max(snr, _LEAST), _MOST)
    i = np.uint32((work.bits[0] >> _SHIFT) - _FIRST)
    part = np.float32(work.bits[0] & ((1 << _SHIFT) - 1)) * np.float32(2.0**-_SHIFT)
    return table[i] + part * (table[i + np.uint32(1)] - table[i])


@kernel(fastmath=True)
def _decodes(base: np.ndarray, shape: Shape, curve: Curve, work: _Work, noise: float) -> bool:
    (rows, columns), heard, entries = base.shape, shape.heard, 0
    row_of, column_of, by_column, by_row = work.ends[0], work.ends[1], work.sums[0], work.sums[1]
    edges, message, dual = work.values[0], work.values[1], work.values[2]
    for i in range(rows):
        for j in range(columns):
            if base[i, j]:
                row_of[entries], column_of[entries] = i, j
                edges[entries], message[entries] = base[i, j], 0
                entries += 1
    sent = 0.0
    for j in range(len(heard)):
        sent += heard[j]
    mse, before, steps = 1.0, -1.0, len(curve.fixed) - 1
    for _ in range(shape.iterations):
        k = min(int(mse * steps), steps - 1)
        low, high = (
            curve.fixed[k] + noise * curve.by_noise[k],
            curve.fixed[k + 1] + noise * curve.by_noise[k + 1],
        )
        snr = np.float32(1 / (low + (mse * steps - k) * (high - low)))
        for j in range(columns):
            by_column[j] = heard[j] * snr
        for i in range(rows):
            own = heard[columns + i - shape.core_rows] * snr
            by_row[i] = _read(work.dual, own, work) if i >= shape.core_rows else 0
        for e in range(entries):
            by_column[column_of[e]] += edges[e] * message[e]
        mse, least, total = 0.0, _DONE_SNR, 0.0
        for j in range(columns):
            least, total = min(least, by_column[j]), total + min(by_column[j], _DONE_SNR)
            mse += heard[j] * _read(work.mse, by_column[j] - snr, work)
        if least >= _DONE_SNR or total < before * 1.0015:
            return least >= _DONE_SNR
        for e in range(entries):
            dual[e] = _read(work.dual, by_column[column_of[e]] - message[e], work)
        for e in range(entries):
            by_row[row_of[e]] += edges[e] * dual[e]
        for e in range(entries):
            message[e] = _read(work.dual, by_row[row_of[e]] - dual[e], work)
        for i in range(shape.core_rows, rows):
            own = heard[columns + i - shape.core_rows] * snr
            told = _read(work.dual, by_row[i] - _read(work.dual, own, work), work)
            mse += own / snr * _read(work.mse, told + max(own - snr, np.float32(0)), work)
        mse, before = mse / sent, total
    return False


@kernel
def _is_sound(base: np.ndarray, shape: Shape, groups: np.ndarray) -> bool:
    for i in range(len(base)):
        groups[i], degree = i, 0
        for j in range(base.shape[1]):
            degree += base[i, j]
        if degree < (2 if i < shape.core_rows else 1):
            return False
    for j in range(base.shape[1]):
        core, degree, one, other = 0, 0, -1, -1
        for i in range(len(base)):
            if not 0 <= base[i, j] <= _MOST_PARALLEL:
                return False
            core, degree = core + base[i, j] * (i < shape.core_rows), degree + base[i, j]
            if base[i, j]:
                one, other = groups[i] if one < 0 else one, groups[i]
        if core < 2 or degree > shape.max_degree or (degree == 2 and one == other):
            return False
        for i in range(len(base) if degree == 2 else 0):
            groups[i] = one if groups[i] == other else groups[i]
    return True


@kernel
def _move(base: np.ndarray, work: _Work) -> None:
    """Add an edge, or remove one, or move it along its row or column, or trade two edges' rows."""
    rows, columns = base.shape
    kind, i, j, a, b = uniform(work.random), 0, 0, 0, 0
    for turn in range(2):
        a, b = i, j
        while True:
            i, j = int(uniform(work.random) * rows), int(uniform(work.random) * columns)
            if base[i, j] or (turn and kind < 0.8):
                break
    if kind < 0.12:
        base[i, j] += 1
        return
    base[a, b] -= 1
    if 0.24 < kind < 0.52 or kind >= 0.8:
        base[i, b] += 1
    if kind >= 0.52:
        base[a, j] += 1
    if kind >= 0.8:
        base[i, j] -= 1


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
    work: _Work,
    moves: int,
) -> float:
    """A move's chance is drawn first, as the noise that it must bear, so most take one run.

    The noise may be negative, so that a code which the interference alone stops can still improve.
    """
    noise = most = -1e3
    for move in range(moves):
        _copy(base, tried)
        if move:
            _move(tried, work)
            if not _is_sound(tried, shape, work.groups):
                continue
        heat = _HOT * (_COLD / _HOT) ** (move / moves)
        low, step = noise + heat * math.log(uniform(work.random)), 2 * heat
        if move and not _decodes(tried, shape, curve, work, low):
            continue
        if not move:
            low = 1.0
            while low > -0.9 and not _decodes(tried, shape, curve, work, low):
                low -= 0.05
        while low < 100 and _decodes(tried, shape, curve, work, low + step):
            low, step = low + step, 2 * step
        while step > heat / 2:
            step /= 2
            low += step * _decodes(tried, shape, curve, work, low + step)
        noise = low + step / 2
        _copy(tried, base)
        if noise > most:
            most = noise
            _copy(tried, best)
    return most
