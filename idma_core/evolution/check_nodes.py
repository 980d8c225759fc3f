"""The check-node rule, x ⊞ y = 2 atanh(tanh(x/2) tanh(y/2)), on densities of an LLR's magnitude.

A density has a mass for each of the `POINTS` of the LLR grid, and a last one at infinity.

Inputs x ≤ y give an output within log 2 below x, which is at most `_DROPS` − 1 grid points. Where y
is close to x, a table holds the drop, which is applied to eight points at a time. Further apart,
the output lies within one point of x. With B and B′ the Bhattacharyya parameters of x and y, its
own is √(B² + (1 − B²) B′²): a short series in B′², whose sums over all larger y are kept as running
totals. Cost: about 2 µs for two densities.

A vector is `WIDTH` neighbouring points in one SIMD value, and `spread` fills one with a number.

The kernels' reference is `test_the_check_rule_against_every_pair_of_inputs` in
tests/evolution/test_kernels.py.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..codes.edge_types import Side
from ..kernels.doubles import get, get_slice, put_slice, spread
from ..kernels.jit import entry, inlined, kernel
from ..kernels.lanes import WIDTH
from ..kernels.memory import aligned_zeros
from ..theory.arrays import Floats
from .llr_grid import BHATTACHARYYA, MAGNITUDES, POINTS, STEP, split

_DROPS = 7
_NEAR = 20  # steps apart, past which the series is good to 2e-5 of the mass that it moves
_SQUARES = BHATTACHARYYA**2
_VECTORS = POINTS // WIDTH + 1  # that cover the grid
_ROW = (_VECTORS + 1) * WIDTH  # of the working memory, with zeros for a vector that starts late
_NEGLIGIBLE = 1e-100  # a smaller mass is set to 0, since denormals are slow
_NO_TYPE = -1
# The rows of the working memory. The first `_DROPS` hold masses by how far they drop.
_A_ROW, _B_ROW, _SQUARE_ROW, _RUNNING_ROW, _FIRST_OUTPUT_ROW = range(_DROPS, _DROPS + 5)


class BoxPlus(NamedTuple):
    """The check rule as a table of how far the smaller of two inputs drops on the grid.

    A *term* pairs a vector of smaller inputs with those that lie `distances[term]` above. It moves
    the shares `weights[term, 0]` of the pairs' masses down by its drop, and `weights[term, 1]` by
    one more. The terms of a vector and a drop start at `first_terms[vector, drop]`, and end where
    those of the next drop start. `series[power, input]` gives the share that drops one point, for
    distances of `reach` or more.
    """

    first_terms: np.ndarray
    distances: np.ndarray
    weights: Floats
    reach: int
    series: Floats


@cache
def box_plus_table(odd: bool = False) -> BoxPlus:
    """The table for p(L) + p(−L), or for p(L) − p(−L) if `odd`, with p the density of the LLR L.

    The odd one is weighted such that symmetric densities stay symmetric.
    """
    reach = POINTS if odd else _NEAR
    series = np.zeros((3, POINTS))
    if not odd:
        ratio = (1 - _SQUARES[1:]) / _SQUARES[1:]
        factors = np.array([ratio / 2, -(ratio**2) / 8, ratio**3 / 16])  # of √(1 + ratio·B′²) − 1
        series[:, 1:] = factors * BHATTACHARYYA[1:] / -np.diff(BHATTACHARYYA)
    return BoxPlus(*_as_terms(_drop_weights(reach, odd)), reach, series)


def _drop_weights(reach: int, odd: bool) -> Floats:
    """The share of a pair's mass that drops so far, as [distance, drop, smaller input]."""
    gap = STEP * np.arange(reach)[:, None]
    output = MAGNITUDES + np.log1p(np.exp(-2 * MAGNITUDES - gap)) - np.log1p(np.exp(-gap))
    output = np.maximum(output, 0)
    below, upper_share = split(output)
    distance, point = np.indices(output.shape)
    is_on_grid = point + distance < POINTS
    weights = np.zeros((reach, _DROPS + 1, _VECTORS * WIDTH))  # the drop −1 is last, and empty
    for target, share in ((below, 1 - upper_share), (below + 1, upper_share)):
        if odd:
            share = share * np.tanh(MAGNITUDES[target] / 2) / np.tanh(output / 2).clip(1e-300)
        weights[distance, point - target, point] = np.where(is_on_grid, share, 0.0)
    weights[0] /= 2  # a term takes each pair both ways round
    return weights


def _as_terms(weights: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Return `BoxPlus`'s first three fields, with terms that cover the `_drop_weights`."""
    first_terms = np.zeros((_VECTORS, _DROPS), np.int64)
    distances: list[int] = []
    term_weights: list[Floats] = []
    for vector, uncovered in enumerate(np.split(weights[:, :_DROPS].copy(), _VECTORS, axis=2)):
        for drop in range(_DROPS - 1):
            first_terms[vector, drop] = len(distances)
            due = uncovered[:, drop:] if drop == _DROPS - 2 else uncovered[:, drop : drop + 1]
            for distance in np.flatnonzero(due.any(axis=(1, 2))):
                distances.append(int(distance))
                term_weights.append(uncovered[distance, drop : drop + 2].copy())
                uncovered[distance, drop : drop + 2] = 0
        first_terms[vector, -1] = len(distances)
    aligned = aligned_zeros((len(distances), 2, WIDTH), np.float64)
    aligned[:] = term_weights
    return first_terms, np.array(distances), aligned


def check_scratch(side: Side) -> Floats:
    """Working memory for `check_side`."""
    most_types_at_a_check = int(np.diff(side.first).max(initial=0))
    return aligned_zeros((_FIRST_OUTPUT_ROW + most_types_at_a_check, _ROW), np.float64)


@kernel(fastmath=True)
def _box_plus(table: BoxPlus, a: Floats, b: Floats, out: Floats, scratch: Floats) -> None:
    """Write to `out`, which may be an input, the density of A ⊞ B for the densities `a` and `b`.

    `scratch[d, i]` collects the mass that moves from point i down by d points.
    """
    if a[POINTS] == 1.0:  # a certain bit changes nothing
        _copy(b, out)
        return
    for i in range(POINTS):
        scratch[_A_ROW, i], scratch[_B_ROW, i] = a[i], b[i]
    _drop_near_pairs(table, scratch[_A_ROW], scratch[_B_ROW], scratch)
    _drop_far_pairs(table, a, b, scratch)
    out[POINTS] = a[POINTS] * b[POINTS]
    for i in range(POINTS):
        total = 0.0
        for drop in range(_DROPS):
            total += scratch[drop, i + drop]
        out[i] = total if abs(total) > _NEGLIGIBLE else 0.0


@inlined(fastmath=True)
def _drop_near_pairs(table: BoxPlus, a: Floats, b: Floats, dropped: Floats) -> None:
    """Write `dropped` for the pairs within the table's reach. `a` and `b` must end in zeros."""
    for vector in range(_VECTORS):
        start = vector * WIDTH
        smaller_a, smaller_b = get_slice(a, start), get_slice(b, start)
        by_one_more = spread(0.0)
        for drop in range(_DROPS - 1):
            by_this_drop, by_one_more = by_one_more, spread(0.0)
            for term in range(table.first_terms[vector, drop], table.first_terms[vector, drop + 1]):
                above = start + table.distances[np.uint64(term)]
                mass = smaller_a * get_slice(b, above) + smaller_b * get_slice(a, above)
                by_this_drop = by_this_drop + mass * get(table.weights, (term, 0))
                by_one_more = by_one_more + mass * get(table.weights, (term, 1))
            put_slice(dropped[drop], start, by_this_drop)
        put_slice(dropped[_DROPS - 1], start, by_one_more)


@inlined(fastmath=True)
def _drop_far_pairs(table: BoxPlus, a: Floats, b: Floats, dropped: Floats) -> None:
    """Add to `dropped` the pairs beyond the table's reach, and those with one certain input."""
    # a0 to a3 are the sums of a's mass times B′⁰, B′², B′⁴ and B′⁶ over the points far above i.
    # b0 to b3 are those of b, and c1 to c3 the series' coefficients at i.
    a0, b0 = a[POINTS], b[POINTS]
    a1 = a2 = a3 = b1 = b2 = b3 = 0.0
    for i in range(POINTS - 1, -1, -1):
        far = i + table.reach
        if far < POINTS:
            a_mass, b_mass = a[far], b[far]
            square = _SQUARES[far]
            a0 += a_mass
            a1 += a_mass * square
            a2 += a_mass * square * square
            a3 += a_mass * square * square * square
            b0 += b_mass
            b1 += b_mass * square
            b2 += b_mass * square * square
            b3 += b_mass * square * square * square
        c1, c2, c3 = table.series[0, i], table.series[1, i], table.series[2, i]
        moved = a[i] * (c1 * b1 + c2 * b2 + c3 * b3) + b[i] * (c1 * a1 + c2 * a2 + c3 * a3)
        dropped[0, i] += a[i] * b0 + b[i] * a0 - moved
        dropped[1, i] += moved


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(POINTS + 1):
        target[i] = source[i]


@kernel
def _set_certain(density: Floats) -> None:
    """Put all mass at infinity, which is the neutral element of ⊞."""
    for i in range(POINTS + 1):
        density[i] = 1.0 if i == POINTS else 0.0


@kernel
def _join(table: BoxPlus, total: Floats, message: Floats, times: int, scratch: Floats) -> None:
    """Replace the density `total` by its ⊞ with `times` copies of `message`, by squaring."""
    square = message
    while times:
        if times & 1:
            _box_plus(table, total, square, total, scratch)
        times >>= 1
        if times:
            _box_plus(table, square, square, scratch[_SQUARE_ROW], scratch)
            square = scratch[_SQUARE_ROW]


@entry
def check_side(table: BoxPlus, side: Side, state: Floats, out: Floats, scratch: Floats) -> None:
    """Add to `out[type]` the density that the checks send, given the `state[type]` that they get.

    That is the mean, over the edges of the type, of the ⊞ of all other edges of the same check.
    In `side`, the entries from `first[c]` to `first[c + 1]` describe the checks of class c: each
    has `edges` edges of the type `edge_type`, and the class holds that `share` of the type.
    """
    running = scratch[_RUNNING_ROW]
    once = np.int64(1)  # for a literal, numba would compile `_join` a second time
    last_type = np.int64(_NO_TYPE)
    last_edges = np.int64(0)
    for check_class in range(len(side.first) - 1):
        first = side.first[check_class]
        entries = side.first[check_class + 1] - first
        # An ensemble's classes have one type and rising degrees, so each builds on the last.
        if entries == 1 and side.edge_type[first] == last_type and side.edges[first] >= last_edges:
            more_edges = side.edges[first] - last_edges
            _join(table, scratch[_FIRST_OUTPUT_ROW], state[last_type], more_edges, scratch)
        else:
            # Forwards, each entry gets its own further edges and those of the entries before it.
            _set_certain(running)
            for j in range(entries):
                message = state[side.edge_type[first + j]]
                _join(table, running, message, side.edges[first + j] - 1, scratch)
                _copy(running, scratch[_FIRST_OUTPUT_ROW + j])
                if j < entries - 1:
                    _join(table, running, message, once, scratch)
            # Backwards, it gets those of the entries after it.
            _set_certain(running)
            for j in range(entries - 1, 0, -1):
                _join(
                    table, running, state[side.edge_type[first + j]], side.edges[first + j], scratch
                )
                output = scratch[_FIRST_OUTPUT_ROW + j - 1]
                _box_plus(table, output, running, output, scratch)
        last_type = side.edge_type[first] if entries == 1 else np.int64(_NO_TYPE)
        last_edges = side.edges[first]
        for j in range(entries):
            target = out[side.edge_type[first + j]]
            share = side.share[first + j]
            for i in range(POINTS + 1):
                target[i] += share * scratch[_FIRST_OUTPUT_ROW + j, i]


def check_output(side: Side, state: Floats, odd: bool = False) -> Floats:
    """The density that the checks send on each edge type, given the `state` that they get."""
    out = np.zeros_like(state)
    check_side(box_plus_table(odd), side, state, out, check_scratch(side))
    return out
