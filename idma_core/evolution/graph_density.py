"""Graph codes in density evolution, with a density for each edge type.

The state has the variable-to-check density of each type of each group. If any bit is sent more
than once, it then has each group's last ESE output, which a copy's feedback includes. A group is
the superposed codewords that fare alike. A class of variable nodes has an entry for each edge type
that it meets, and each of its bits is sent `copies` times, which is 0 if it is punctured.

Variable nodes add LLRs, and so multiply their spectra: Fourier transforms of `SIZE` numbers. The
kernels' reference is `test_variable_nodes_multiply_spectra` in tests/evolution/test_kernels.py.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..codes.code import GraphCode
from ..codes.edge_types import Side, side_by_side
from ..kernels.jit import entry, inlined, kernel
from ..theory.arrays import Floats
from .check_nodes import box_plus_table, check_scratch, check_side
from .peeling import silent_types
from .spectrum import SIZE, to_densities, to_spectra, transform

_NEGLIGIBLE = 1e-60  # a smaller value is set to 0, since denormals are slow
_NONE = -1  # in place of an edge type, a group or a count


class _Mixture(NamedTuple):
    """A weighted sum of spectra, each multiplied by a power of its group's ESE output.

    Row i adds `weight[i]` · row · (ESE output of `group[i]`)^`copies[i]` to the sum `target[i]`.
    """

    group: np.ndarray
    copies: np.ndarray
    target: np.ndarray
    weight: Floats


class GraphDensities:
    """The decoders of all groups with a graph, as one unconnected graph."""

    def __init__(self, codes: Sequence[GraphCode], repeats: Sequence[int]) -> None:
        self._types_by_group = [
            code.edge_types().repeated(repeat) for code, repeat in zip(codes, repeats, strict=True)
        ]
        types, group = side_by_side(self._types_by_group)  # `group` is that of each variable class
        self._types = types
        self._type_count = len(types.edges)
        self._is_silent = silent_types(types)  # puncturing keeps their checks' LLRs at 0
        has_uncoded_group = any(len(graph.edges) == 0 for graph in self._types_by_group)
        self._keeps_ese_output = types.copies.max() > 1 or has_uncoded_group
        self.rows = self._type_count
        if self._keeps_ese_output:
            self.rows += len(codes)

        side = types.variables
        symbols = np.concatenate([graph.symbols for graph in self._types_by_group])
        class_of_entry = np.repeat(np.arange(len(group)), np.diff(side.first))
        # A class is weighted by its share of the symbols sent, of an edge type, or of the bits.
        self._to_ese = _Mixture(
            group, copies=np.maximum(types.copies - 1, 0), target=group, weight=symbols
        )
        self._to_checks = _Mixture(
            group[class_of_entry],
            copies=types.copies[class_of_entry],
            target=side.edge_type,
            weight=side.share,
        )
        self._posteriors = _Mixture(group, copies=types.copies, target=group, weight=types.nodes)

        # `feed_back` leaves these two sums over a node's checks for `take`.
        self._all_but_one = np.empty((len(class_of_entry), SIZE))
        self._all_checks = np.empty((len(group), SIZE))
        self._check_scratch = check_scratch(types.checks)
        self._scratch = np.empty((2, SIZE))
        self._zero_llr = np.ones((len(codes), SIZE))

    def feed_back(self, state: Floats) -> Floats:
        """Run the checks, and return the spectrum that each group sends to the ESE."""
        from_checks = np.zeros_like(state[: self._type_count])
        check_side(box_plus_table(), self._types.checks, state, from_checks, self._check_scratch)
        check_spectra = to_spectra(from_checks)
        check_spectra[self._is_silent] = 1.0  # that of the LLR 0
        _variable_sums(
            self._types.variables, check_spectra, self._all_but_one, self._all_checks, self._scratch
        )
        if self._keeps_ese_output:
            ese_spectra = to_spectra(state[self._type_count :])
        else:
            ese_spectra = self._zero_llr
        return self._mixed(self._to_ese, self._all_checks, ese_spectra, len(ese_spectra))

    def take(self, ese_spectra: Floats, state: Floats) -> Floats:
        """Write the next `state` from the ESE's spectra, and return each group's BER."""
        spectra = self._mixed(self._to_checks, self._all_but_one, ese_spectra, self.rows)
        if self._keeps_ese_output:
            spectra[self._type_count :] = ese_spectra
        state[:] = to_densities(spectra)
        posteriors = self._mixed(self._posteriors, self._all_checks, ese_spectra, len(ese_spectra))
        return posteriors @ transform().ber

    def by_group(self, state: Floats) -> Floats:
        """Each group's density over all of its edges, or the ESE's if it has none."""
        densities = []
        first = 0
        for group, graph in enumerate(self._types_by_group):
            stop = first + len(graph.edges)
            if stop > first:
                densities.append(graph.edges @ state[first:stop])  # by each type's share of edges
            else:
                densities.append(state[self._type_count + group])
            first = stop
        return np.array(densities)

    def _mixed(self, mixture: _Mixture, rows: Floats, ese_spectra: Floats, targets: int) -> Floats:
        """The mixture's sums, of which there are `targets`."""
        out = np.zeros((targets, SIZE))
        _mix(mixture, rows, ese_spectra, out, self._scratch)
        return out


@inlined
def _flushed(value: float) -> float:
    return value if abs(value) > _NEGLIGIBLE else 0.0


@kernel(fastmath=True)
def _multiply(product: Floats, factor: Floats) -> None:
    """Multiply the spectrum `product` by `factor`, in place."""
    for j in range(SIZE):
        product[j] = _flushed(product[j] * factor[j])


@kernel
def _multiply_often(product: Floats, factor: Floats, times: int, square: Floats) -> None:
    """Multiply the spectrum `product` by factor^times, by repeated squaring in the row `square`."""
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
    side: Side, from_checks: Floats, all_but_one: Floats, all_checks: Floats, scratch: Floats
) -> None:
    """Fill in the spectra of the sums of the check messages at each class of variable node.

    Class c has the entries i from `side.first[c]` to `side.first[c + 1]`, and `all_checks[c]` is
    Π from_checks[edge_type[i]]^edges[i] over them. `all_but_one[i]` lacks one edge of entry i.
    """
    later_entries, square = scratch[0], scratch[1]
    last_type = _NONE
    for node_class in range(len(all_checks)):
        first, stop = side.first[node_class], side.first[node_class + 1]
        total = all_checks[node_class]
        # An ensemble's classes have one type and rising degrees, so each builds on the last.
        has_one_type = stop - first == 1
        builds_on_last = (
            has_one_type
            and side.edge_type[first] == last_type
            and side.edges[first] > side.edges[first - 1]
        )
        edges_done = side.edges[first - 1] if builds_on_last else 0
        last_type = side.edge_type[first] if has_one_type else _NONE
        for j in range(SIZE):
            total[j] = all_checks[node_class - 1, j] if builds_on_last else 1.0
            later_entries[j] = 1.0
        for i in range(first, stop):
            message = from_checks[side.edge_type[i]]
            _multiply_often(total, message, side.edges[i] - edges_done - 1, square)
            for j in range(SIZE):
                all_but_one[i, j] = total[j]
            _multiply(total, message)
        for i in range(stop - 1, first, -1):
            _multiply_often(later_entries, from_checks[side.edge_type[i]], side.edges[i], square)
            _multiply(all_but_one[i - 1], later_entries)


@entry(fastmath=True)
def _mix(
    mixture: _Mixture, rows: Floats, ese_spectra: Floats, out: Floats, scratch: Floats
) -> None:
    """Add weight[i] · rows[i] · ese_spectra[group[i]]^copies[i] to out[target[i]], for every i."""
    power = scratch[0]
    group, copies = _NONE, _NONE  # whose power that row holds
    for i in range(len(rows)):
        if mixture.group[i] != group or mixture.copies[i] != copies:
            group, copies = mixture.group[i], mixture.copies[i]
            for j in range(SIZE):
                power[j] = 1.0
            _multiply_often(power, ese_spectra[group], mixture.copies[i], scratch[1])
        target, weight = out[mixture.target[i]], mixture.weight[i]
        for j in range(SIZE):
            target[j] += weight * rows[i, j] * power[j]
