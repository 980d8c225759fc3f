"""The check-node rule on densities of |L|.

Inputs x ≤ y give an output within log 2 below x, which is at most `_DROPS` − 1 grid points. Where y
is close to x, each distance takes a few vectorised passes. Further apart, the output lies within
one point of x, and its Bhattacharyya parameter √(B² + (1 − B²) B′²) is a short series in y's B′,
whose sums over all larger y are kept as running totals. Cost: about 4 µs for two densities.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..codes.edge_types import Side
from ..kernels.jit import entry, kernel
from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, MAGNITUDES, POINTS, STEP, split

_DROPS = 7
_NEAR = 20  # steps apart, past which the series is good to 2e-5 of the mass that it moves
_SQUARES = BHATTACHARYYA**2
_ROW = POINTS + 7  # a multiple of 8, with room for infinity


class BoxPlus(NamedTuple):
    """A row of `passes` is (distance, drop, first, stop), for the smaller inputs first to stop.

    They move `weights[pass, :, input]` of their mass down by the drop and by one more.
    `series[term, input]` gives the share that drops one point, for distances of `reach` or more.
    """

    passes: np.ndarray
    weights: Floats
    reach: int
    series: Floats


@cache
def box_plus_table(odd: bool = False) -> BoxPlus:
    """For p(L) + p(−L); or, if `odd`, for p(L) − p(−L), such that symmetric densities stay so."""
    reach = POINTS if odd else _NEAR
    small, extra = MAGNITUDES, STEP * np.arange(reach)[:, None]
    result = np.maximum(small + np.log1p(np.exp(-2 * small - extra)) - np.log1p(np.exp(-extra)), 0)
    below, upper = split(result)
    distance, point = np.indices(result.shape)
    weights = np.zeros((reach, _DROPS + 1, _ROW))  # the last drop is −1, and stays empty
    for target, share in ((below, 1 - upper), (below + 1, upper)):
        if odd:
            share = share * np.tanh(MAGNITUDES[target] / 2) / np.tanh(result / 2).clip(1e-300)
        weights[distance, point - target, point] = share * (point + distance < POINTS)
    weights[0] /= 2  # a pass takes each pair both ways round
    passes, pairs = [], []
    for apart, left in enumerate(weights[:, :_DROPS]):
        while left.any():
            counts = np.count_nonzero(left, axis=1)
            drop = int(np.argmax(counts[:-1] + counts[1:]))
            used = np.flatnonzero(left[drop : drop + 2].any(axis=0))
            passes.append([apart, drop, used[0], used[-1] + 1])
            pairs.append(left[drop : drop + 2].copy())
            left[drop : drop + 2] = 0
    series = np.zeros((3, POINTS))
    if not odd:
        ratio = (1 - _SQUARES[1:]) / _SQUARES[1:]
        terms = np.array([ratio / 2, -(ratio**2) / 8, ratio**3 / 16])
        series[:, 1:] = terms * BHATTACHARYYA[1:] / -np.diff(BHATTACHARYYA)
    return BoxPlus(np.array(passes), np.array(pairs), reach, series)


def check_scratch(side: Side) -> Floats:
    """Working memory for `check_side`."""
    return np.zeros((_DROPS + 2 + int(np.diff(side.first).max(initial=0)), _ROW))


@kernel(fastmath=True)
def _box_plus(table: BoxPlus, a: Floats, b: Floats, out: Floats, dropped: Floats) -> None:
    """The density of 2 atanh(tanh(A/2) tanh(B/2)). `out` may be an input."""
    if a[POINTS] == 1.0:
        _copy(b, out)
        return
    for drop in range(_DROPS):
        for i in range(_ROW):
            dropped[drop, i] = 0.0
    for n in range(len(table.passes)):
        distance, drop = np.uint64(table.passes[n, 0]), table.passes[n, 1]
        for j in range(np.uint64(table.passes[n, 2]), np.uint64(table.passes[n, 3])):
            mass = a[j] * b[j + distance] + b[j] * a[j + distance]
            dropped[drop, j] += mass * table.weights[n, 0, j]
            dropped[drop + 1, j] += mass * table.weights[n, 1, j]
    a0, b0, certain = a[POINTS], b[POINTS], a[POINTS] * b[POINTS]
    a1 = a2 = a3 = b1 = b2 = b3 = 0.0
    for i in range(POINTS - 1, -1, -1):
        far = i + table.reach
        if far < POINTS:
            x, y, s = a[far], b[far], _SQUARES[far]
            a0, a1, a2, a3 = a0 + x, a1 + x * s, a2 + x * s * s, a3 + x * s * s * s
            b0, b1, b2, b3 = b0 + y, b1 + y * s, b2 + y * s * s, b3 + y * s * s * s
        c1, c2, c3 = table.series[0, i], table.series[1, i], table.series[2, i]
        moved = a[i] * (c1 * b1 + c2 * b2 + c3 * b3) + b[i] * (c1 * a1 + c2 * a2 + c3 * a3)
        dropped[0, i] += a[i] * b0 + b[i] * a0 - moved
        dropped[1, i] += moved
    for i in range(POINTS):
        total = 0.0
        for drop in range(_DROPS):
            total += dropped[drop, i + drop]
        out[i] = total if abs(total) > 1e-100 else 0.0  # denormals are slow
    out[POINTS] = certain


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(POINTS + 1):
        target[i] = source[i]


@kernel
def _set_certain(density: Floats) -> None:
    for i in range(POINTS + 1):
        density[i] = 1.0 if i == POINTS else 0.0


@kernel
def _join(table: BoxPlus, total: Floats, message: Floats, times: int, scratch: Floats) -> None:
    """Combine `total` with so many of the `message`, by repeated squaring."""
    square = message
    while times:
        if times & 1:
            _box_plus(table, total, square, total, scratch)
        times >>= 1
        if times:
            _box_plus(table, square, square, scratch[_DROPS], scratch)
            square = scratch[_DROPS]


@entry
def check_side(table: BoxPlus, side: Side, state: Floats, out: Floats, scratch: Floats) -> None:
    """Add to `out` the checks' output on each edge type, given the `state` of their input."""
    running, once = scratch[_DROPS + 1], np.int64(1)
    last_kind = last_edges = np.int64(-1)
    for c in range(len(side.first) - 1):
        first, size = side.first[c], side.first[c + 1] - side.first[c]
        rest = _DROPS + 2  # from this row on: what each type gets from the other edges
        # An ensemble's classes have one type and rising degrees, so each builds on the last.
        if size == 1 and side.kind[first] == last_kind and side.edges[first] >= last_edges:
            _join(table, scratch[rest], state[last_kind], side.edges[first] - last_edges, scratch)
        else:
            _set_certain(running)
            for j in range(size):
                message, edges = state[side.kind[first + j]], side.edges[first + j]
                _join(table, running, message, edges - 1, scratch)
                _copy(running, scratch[rest + j])
                if j < size - 1:
                    _join(table, running, message, once, scratch)
            _set_certain(running)
            for j in range(size - 1, 0, -1):
                _join(table, running, state[side.kind[first + j]], side.edges[first + j], scratch)
                _box_plus(table, scratch[rest + j - 1], running, scratch[rest + j - 1], scratch)
        last_kind, last_edges = side.kind[first] if size == 1 else -once, side.edges[first]
        for j in range(size):
            target, share = out[side.kind[first + j]], side.share[first + j]
            for i in range(POINTS + 1):
                target[i] += share * scratch[rest + j, i]


def check_output(side: Side, state: Floats, odd: bool = False) -> Floats:
    """`check_side`, with memory of its own."""
    out = np.zeros_like(state)
    check_side(box_plus_table(odd), side, state, out, check_scratch(side))
    return out
