"""How many nodes of each degree a graph of a given length has, and whether it can be built."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ..degrees import Degrees
from ..graph import MAX_LENGTH

# All of these were chosen by trial.
# A longer graph is lifted from a shorter one. Changing this changes a seed's graph.
LONGEST_DRAWN = 2**17
# A degree with less than this share of the edges may round to no node at all.
_MINOR_SHARE = 0.02
# The counting bounds in `_crowding` are met only by combinatorial designs. A random search gets
# about this close to them, and closer in a sparse graph.
_MAX_CROWDING, _MAX_CROWDING_IF_SPARSE = 0.45, 0.7
_SPARSE_DEGREE = 4  # a graph is sparse if its mean variable degree is under this


@dataclass(frozen=True)
class NodeCounts:
    """The number of nodes of each degree, by ascending degree. Both sides have as many edges."""

    variable: dict[int, int]
    check: dict[int, int]

    @property
    def edge_count(self) -> int:
        return _edge_count(self.variable)


def node_counts(ensemble: Degrees, length: int, circulant_size: int = 1) -> NodeCounts:
    """Round an ensemble to `length` variable nodes, or raise `InputError` if that is too few.

    With a `circulant_size`, the counts are those of the graph that it lifts to that length.

    >>> node_counts(Degrees(variable={3: 1}, check={6: 1}), 1000)
    NodeCounts(variable={3: 1000}, check={6: 500})
    """
    drawn = length // circulant_size
    counts = _round(ensemble, drawn)
    obstacle = _obstacle(ensemble, counts)
    if not obstacle:
        return counts
    enough = drawn
    while enough <= MAX_LENGTH and _obstacle(ensemble, _round(ensemble, enough)):
        enough = _next_round_number(enough)
    raise too_short(length, circulant_size, obstacle, enough)


def too_short(length: int, circulant_size: int, purpose: str, enough: int) -> InputError:
    """Return the error that `length` is too short for a `purpose`.

    `enough` is the length that would do for the drawn graph, before circulants lift it.
    """
    subject = f"{length:,}"
    if circulant_size > 1:
        subject += f" is lifted from {length // circulant_size:,}, which"
    if enough > MAX_LENGTH:
        remedy = f"so is every length up to the limit of {MAX_LENGTH:,}, so lower the degrees"
    elif enough > LONGEST_DRAWN:
        remedy = f"no graph is drawn with more than {LONGEST_DRAWN:,} bits, so lower the degrees"
    elif circulant_size > 1:
        # This is lifted by circulants of the same size, or by smaller ones.
        lifted = enough * min(circulant_size, MAX_LENGTH // enough)
        remedy = f"use {lifted:,}, or lower degrees"
    else:
        remedy = f"use {enough:,} or more, or lower degrees"
    return InputError("length", f"{subject} is too short {purpose}; {remedy}")


def _next_round_number(number: int) -> int:
    """Return the next larger number with one significant digit, such as 500 after 400 or 437."""
    unit = 10 ** (len(str(number)) - 1)
    return (number // unit + 1) * unit


def _edge_count(count_by_degree: Mapping[int, int]) -> int:
    return sum(degree * count for degree, count in count_by_degree.items())


def _round(ensemble: Degrees, length: int) -> NodeCounts:
    """Return the counts nearest to the ensemble, whether or not a graph can have them."""
    degrees = ensemble.variable_degrees
    fractions = ensemble.variable_fractions
    variable = _round_from_highest_degree(degrees, fractions * length / np.sum(fractions / degrees))
    # The lowest degree makes up the length. If the others exceed it, the lowest of them give way.
    variable[int(degrees[0])] = 0
    for degree in degrees.tolist():
        variable[degree] = max(variable[degree] + length - variable.total(), 0)
    edges = _edge_count(variable)

    check = _round_from_highest_degree(ensemble.check_degrees, ensemble.check_fractions * edges)
    if check.total():
        # The edges left over, fewer than one check's worth, go one each to checks that exist.
        spare_edges = edges - _edge_count(check)
        step = 1 if spare_edges > 0 else -1
        for _ in range(abs(spare_edges)):
            commonest_degree, _count = check.most_common(1)[0]
            check[commonest_degree] -= 1
            check[commonest_degree + step] += 1
    return NodeCounts(_degrees_in_use(variable), _degrees_in_use(check))


def _degrees_in_use(counts: Counter[int]) -> dict[int, int]:
    return {degree: count for degree, count in sorted(counts.items()) if count > 0}


def _round_from_highest_degree(degrees: np.ndarray, edges: np.ndarray) -> Counter[int]:
    """Turn the `edges` wanted at each degree into nodes, passing each rounding error on down."""
    counts: Counter[int] = Counter()
    edges_owed = 0.0
    for degree, wanted in zip(degrees[::-1].tolist(), edges[::-1].tolist(), strict=True):
        # Staying within one node of the ideal keeps a rare degree rare.
        fewest = int(wanted / degree)
        nearest = round((wanted + edges_owed) / degree)
        counts[degree] = min(max(nearest, fewest), fewest + 1)
        edges_owed += wanted - counts[degree] * degree
    return counts


def _obstacle(ensemble: Degrees, counts: NodeCounts) -> str | None:
    """Return what these counts are too few for, as in "too short to …", or `None` if they do."""
    for side, shares, nodes in (
        ("variable", ensemble.variable, counts.variable),
        ("check", ensemble.check, counts.check),
    ):
        for degree, share in shares.items():
            if share >= _MINOR_SHARE and degree not in nodes:
                return f"to hold one {side} node of degree {degree}"
    if not counts.check:
        return "to hold one check node"

    length = sum(counts.variable.values())
    is_sparse = counts.edge_count < _SPARSE_DEGREE * length
    max_crowding = _MAX_CROWDING_IF_SPARSE if is_sparse else _MAX_CROWDING
    for side, nodes, other_side in (
        ("variable", counts.variable, counts.check),
        ("check", counts.check, counts.variable),
    ):
        if _crowding(nodes, other_side) > max_crowding:
            return f"to keep {side} nodes of degree {max(nodes)} free of 4-cycles"
    if sum(counts.check.values()) >= length:
        return "to give this code a rate above 0"
    return None


def _crowding(nodes: dict[int, int], other_side: dict[int, int]) -> float:
    """Return the share of the room in a graph without 4-cycles that the `nodes` of one side need.

    Above 1, no such graph exists. It is the largest of three ratios, as these must hold:

    - A node's neighbours are distinct.
    - The nodes two steps from any one node are distinct.
    - Two nodes share at most one neighbour. So t nodes with s edges among m neighbours, which
      share at least s(s − m)/2m neighbours, need that many of their pairs, taken as t²/2.
    """
    neighbours = sum(other_side.values())
    highest_degree = max(nodes)
    two_step_paths = sum(degree * (degree - 1) * count for degree, count in other_side.items())
    branching = two_step_paths / _edge_count(other_side)
    crowding = max(highest_degree / neighbours, highest_degree * branching / sum(nodes.values()))

    # The third bound is tried on the nodes of each degree and above.
    node_count = edge_count = 0
    for degree in sorted(nodes, reverse=True):
        node_count += nodes[degree]
        edge_count += nodes[degree] * degree
        pairs_needed = edge_count * (edge_count - neighbours) / (neighbours * node_count**2)
        crowding = max(crowding, pairs_needed)
    return crowding
