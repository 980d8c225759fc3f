"""One decoder's part of a density-evolution step, with a density for each edge type."""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..codes.edge_types import EdgeTypes, Side
from ..theory.arrays import Floats
from .llr_grid import POINTS, BoxPlus, box_plus, check_nodes
from .spectrum import SIZE, Transform, dot, mix_rows, to_density, variable_nodes


class Sums(NamedTuple):
    """Spectra of the variable nodes' sums without the channel, as [punctured or sent, ...].

    `to_checks` has one for each edge type. Each is weighted by its share of the edges or bits.
    """

    to_checks: Floats
    whole: Floats


@njit(cache=True, nogil=True)
def node_sums(types: EdgeTypes, box: BoxPlus, fourier: Transform, state: Floats) -> Sums:
    from_checks, side, one = _check_side(types.checks, box, state), types.variables, np.ones(1)
    spectra = [mix_rows(density, fourier.forward) for density in from_checks]
    to_checks, whole = np.zeros((2, len(state), SIZE)), np.zeros((2, SIZE))
    for c in range(len(types.nodes)):
        entries, sent = range(side.first[c], side.first[c + 1]), int(types.copies[c])
        powers = [
            variable_nodes(side.edges[i : i + 1], one, one, spectra[side.kind[i]]) for i in entries
        ]
        before = [np.ones(SIZE)]
        for _, every in powers:
            before.append(before[-1] * every)
        whole[sent] += types.nodes[c] * before[-1]
        after = np.ones(SIZE)
        for j in range(len(powers) - 1, -1, -1):
            i = side.first[c] + j
            to_checks[sent, side.kind[i]] += side.share[i] * before[j] * powers[j][0] * after
            after *= powers[j][1]
    return Sums(to_checks, whole)


@njit(cache=True, nogil=True)
def add_channel(fourier: Transform, sums: Sums, channel: Floats, state: Floats) -> float:
    """Write the next `state`, and return the BER of all bits."""
    for kind in range(len(state)):
        spectrum = sums.to_checks[0, kind] + channel * sums.to_checks[1, kind]
        state[kind] = to_density(fourier.inverse, spectrum)
    return max(dot(fourier.ber, sums.whole[0] + channel * sums.whole[1]), 0.0)


@njit(cache=True, nogil=True)
def _check_side(side: Side, box: BoxPlus, state: Floats) -> Floats:
    out, one = np.zeros_like(state), np.ones(1)
    certain = np.zeros(POINTS + 1)
    certain[POINTS] = 1.0
    for c in range(len(side.first) - 1):
        first, size = side.first[c], side.first[c + 1] - side.first[c]
        kinds, counts = side.kind[first : first + size], side.edges[first : first + size]
        rest = [check_nodes(box, counts[j : j + 1], one, state[kinds[j]]) for j in range(size)]
        before = after = certain
        for j in range(size - 1):  # the types before each, and then those after it
            for _ in range(counts[j]):
                before = _join(box, before, state[kinds[j]])
            rest[j + 1] = _join(box, rest[j + 1], before)
        for j in range(size - 1, 0, -1):
            for _ in range(counts[j]):
                after = _join(box, after, state[kinds[j]])
            rest[j - 1] = _join(box, rest[j - 1], after)
        for j in range(size):
            out[kinds[j]] += side.share[first + j] * rest[j]
    return out


@njit(cache=True, nogil=True)
def _join(box: BoxPlus, a: Floats, b: Floats) -> Floats:
    return b.copy() if a[POINTS] == 1.0 else box_plus(box, a, b)
