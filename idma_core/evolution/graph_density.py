"""Graph codes in density evolution, with a density for each edge type.

The state has the variable-to-check density of each type of each group. If any bit is sent more
than once, it then has each group's last ESE output, which a copy's feedback includes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..codes.code import GraphCode
from ..codes.edge_types import Side, side_by_side
from ..kernels.jit import entry, inlined, kernel
from ..theory.arrays import Floats
from .check_nodes import box_plus_table, check_scratch, check_side
from .spectrum import SIZE, to_densities, to_spectra, transform


class _Mixture(NamedTuple):
    """Row i, times `copies[i]` channels of its `group`, adds to its `target` by its `weight`."""

    group: np.ndarray
    copies: np.ndarray
    target: np.ndarray
    weight: Floats


class GraphDensities:
    """The decoders of all groups with a graph, as one unconnected graph."""

    def __init__(self, codes: Sequence[GraphCode], repeats: Sequence[int]) -> None:
        self._each = [c.edge_types().repeated(r) for c, r in zip(codes, repeats, strict=True)]
        self._types, group = types, _ = side_by_side(self._each)
        side, self._kinds = types.variables, len(types.edges)
        self._keeps_channel = types.copies.max() > 1 or not all(len(t.edges) for t in self._each)
        self.rows = self._kinds + len(codes) * bool(self._keeps_channel)
        symbols = np.concatenate([own.symbols for own in self._each])
        owner = np.repeat(np.arange(len(group)), np.diff(side.first))
        self._to_ese = _Mixture(group, np.maximum(types.copies - 1, 0), group, symbols)
        self._to_checks = _Mixture(group[owner], types.copies[owner], side.kind, side.share)
        self._beliefs = _Mixture(group, types.copies, group, types.nodes)
        self._but_one, self._whole = np.empty((len(owner), SIZE)), np.empty((len(group), SIZE))
        self._scratch, self._powers = check_scratch(types.checks), np.empty((2, SIZE))
        self._silence = np.ones((len(codes), SIZE))

    def feed_back(self, state: Floats) -> Floats:
        """Run the checks, and return the spectrum that each group sends to the ESE."""
        from_checks = np.zeros_like(state[: self._kinds])
        check_side(box_plus_table(), self._types.checks, state, from_checks, self._scratch)
        sums = self._but_one, self._whole, self._powers
        _variable_sums(self._types.variables, to_spectra(from_checks), *sums)
        channel = to_spectra(state[self._kinds :]) if self._keeps_channel else self._silence
        return self._mixed(self._to_ese, self._whole, channel, len(channel))

    def take(self, channel: Floats, state: Floats) -> Floats:
        """Write the next `state` from the ESE's spectra, and return each group's BER."""
        spectra = self._mixed(self._to_checks, self._but_one, channel, self.rows)
        if self._keeps_channel:
            spectra[self._kinds :] = channel
        state[:] = to_densities(spectra)
        return self._mixed(self._beliefs, self._whole, channel, len(channel)) @ transform().ber

    def by_group(self, state: Floats) -> Floats:
        """Each group's density over all of its edges, or the ESE's if it has none."""
        ends = np.cumsum([len(own.edges) for own in self._each])
        pairs = enumerate(zip(self._each, np.split(state, ends), strict=False))
        return np.array([t.edges @ x if len(x) else state[ends[-1] + k] for k, (t, x) in pairs])

    def _mixed(self, mixture: _Mixture, rows: Floats, channel: Floats, targets: int) -> Floats:
        out = np.zeros((targets, SIZE))
        _mix(mixture, rows, channel, out, self._powers)
        return out


@inlined
def _flushed(value: float) -> float:
    return value if abs(value) > 1e-60 else 0.0  # denormals are slow


@kernel(fastmath=True)
def _multiply(product: Floats, factor: Floats) -> None:
    for j in range(SIZE):
        product[j] = _flushed(product[j] * factor[j])


@kernel
def _multiply_often(product: Floats, factor: Floats, times: int, square: Floats) -> None:
    if times > 1:
        for j in range(SIZE):
            square[j] = factor[j]
        factor = square
    while times:
        if times & 1:
            _multiply(product, factor)
        times >>= 1
        if times:
            for j in range(SIZE):
                square[j] = _flushed(square[j] * square[j])


@entry
def _variable_sums(
    side: Side, from_checks: Floats, but_one: Floats, whole: Floats, scratch: Floats
) -> None:
    """The spectra of each class's sum over its checks, and over all but one of each entry's."""
    after, square, last_kind = scratch[0], scratch[1], -1
    for c in range(len(whole)):
        first, stop, total = side.first[c], side.first[c + 1], whole[c]
        # An ensemble's classes have one type and rising degrees, so each builds on the last.
        alone = stop - first == 1
        builds = (
            alone and side.kind[first] == last_kind and side.edges[first] > side.edges[first - 1]
        )
        had, last_kind = side.edges[first - 1] if builds else 0, side.kind[first] if alone else -1
        for j in range(SIZE):
            total[j], after[j] = whole[c - 1, j] if builds else 1.0, 1.0
        for i in range(first, stop):
            _multiply_often(total, from_checks[side.kind[i]], side.edges[i] - had - 1, square)
            for j in range(SIZE):
                but_one[i, j] = total[j]
            _multiply(total, from_checks[side.kind[i]])
        for i in range(stop - 1, first, -1):
            _multiply_often(after, from_checks[side.kind[i]], side.edges[i], square)
            _multiply(but_one[i - 1], after)


@entry(fastmath=True)
def _mix(mixture: _Mixture, rows: Floats, channel: Floats, out: Floats, scratch: Floats) -> None:
    power, group, copies = scratch[0], -1, -1
    for i in range(len(rows)):
        if mixture.group[i] != group or mixture.copies[i] != copies:
            group, copies = mixture.group[i], mixture.copies[i]
            for j in range(SIZE):
                power[j] = 1.0
            _multiply_often(power, channel[group], mixture.copies[i], scratch[1])
        target, weight = out[mixture.target[i]], mixture.weight[i]
        for j in range(SIZE):
            target[j] += weight * rows[i, j] * power[j]
