"""How many nodes of each degree a graph of a given length has, and whether it can be built."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ..degrees import Degrees
from ..graph import MAX_LENGTH

# A degree with less than this share of the edges may round to no node at all.
_MINOR_SHARE = 0.02
# The counting bounds in `_crowding` are met only by combinatorial designs. A random search gets
# about this close to them: closer when the mean variable degree is under 4.
_ROOM, _SPARSE_ROOM = 0.45, 0.7


@dataclass(frozen=True)
class NodeCounts:
    """The number of nodes of each degree. Both sides have the same number of edges."""

    variable: dict[int, int]
    check: dict[int, int]

    @property
    def edge_count(self) -> int:
        return sum(degree * count for degree, count in self.variable.items())


def node_counts(ensemble: Degrees, length: int) -> NodeCounts:
    """Round an ensemble to `length` variable nodes, or raise `InputError` if that is too few.

    >>> node_counts(Degrees(variable={3: 1}, check={6: 1}), 1000)
    NodeCounts(variable={3: 1000}, check={6: 500})
    """
    counts = _round(ensemble, length)
    obstacle = _obstacle(ensemble, counts)
    if not obstacle:
        return counts
    enough = length
    while enough <= MAX_LENGTH and _obstacle(ensemble, _round(ensemble, enough)):
        enough += 10 ** (len(str(enough)) - 1) - enough % 10 ** (len(str(enough)) - 1)
    raise too_short(length, obstacle, enough)


def too_short(length: int, purpose: str, enough: int) -> InputError:
    remedy = f"use {enough:,} or more, or lower degrees"
    if enough > MAX_LENGTH:
        remedy = f"so is every length up to the limit of {MAX_LENGTH:,}, so lower the degrees"
    return InputError("length", f"{length:,} is too short {purpose}; {remedy}")


def _round(ensemble: Degrees, length: int) -> NodeCounts:
    """Round from the highest degree down, passing each rounding error in edges to the next."""
    degrees, shares = ensemble.variable_degrees, ensemble.variable_fractions
    variable = _round_down_the_degrees(degrees, shares * length / np.sum(shares / degrees))
    lowest = int(degrees[0])
    variable[lowest] = 0
    for degree in map(int, degrees):
        variable[degree] = max(variable[degree] + length - variable.total(), 0)
    edges = sum(degree * count for degree, count in variable.items())

    check = _round_down_the_degrees(ensemble.check_degrees, ensemble.check_fractions * edges)
    # The edges left over, fewer than one check's worth, go one each to checks that exist.
    spare = edges - sum(degree * count for degree, count in check.items())
    step = 1 if spare > 0 else -1
    for _ in range(abs(spare) if check.total() else 0):
        degree = check.most_common(1)[0][0]
        check[degree] -= 1
        check[degree + step] += 1
    return NodeCounts(dict(sorted((+variable).items())), dict(sorted((+check).items())))


def _round_down_the_degrees(degrees: np.ndarray, edges: np.ndarray) -> Counter[int]:
    counts: Counter[int] = Counter()
    owed = 0.0
    for degree, wanted in zip(degrees[::-1].tolist(), edges[::-1].tolist(), strict=True):
        # Staying within one node of the ideal keeps a rare degree rare.
        fewest = int(wanted / degree)
        counts[degree] = min(max(round((wanted + owed) / degree), fewest), fewest + 1)
        owed += wanted - counts[degree] * degree
    return counts


def _obstacle(ensemble: Degrees, counts: NodeCounts) -> str:
    """Why no graph with these counts can be drawn, or an empty string."""
    sides = (
        ("variable", ensemble.variable, counts.variable, counts.check),
        ("check", ensemble.check, counts.check, counts.variable),
    )
    for side, shares, nodes, _ in sides:
        for degree, share in shares.items():
            if share >= _MINOR_SHARE and degree not in nodes:
                return f"to hold one {side} node of degree {degree}"
    if not counts.check:
        return "to hold one check node"
    room = _SPARSE_ROOM if counts.edge_count < 4 * sum(counts.variable.values()) else _ROOM
    for side, _, nodes, others in sides:
        if _crowding(nodes, others) > room:
            return f"to keep {side} nodes of degree {max(nodes)} free of 4-cycles"
    if sum(counts.check.values()) >= sum(counts.variable.values()):
        return "to give this code a rate above 0"
    return ""


def _crowding(nodes: dict[int, int], others: dict[int, int]) -> float:
    """How much of the room for a graph without 4-cycles one side needs. Above 1, none exists.

    Two nodes share at most one neighbour. So t nodes with s edges among m neighbours, which
    share at least s(s − m)/2m neighbours, need that many of their t(t − 1)/2 pairs. And the
    nodes two steps from any one node are all distinct.
    """
    neighbours = sum(others.values())
    edges = sum(degree * count for degree, count in others.items())
    onward = sum(degree * (degree - 1) * count for degree, count in others.items()) / edges
    worst = max(max(nodes) / neighbours, max(nodes) * onward / sum(nodes.values()))
    taken = reach = 0
    for degree in sorted(nodes, reverse=True):
        taken += nodes[degree]
        reach += nodes[degree] * degree
        worst = max(worst, reach * (reach - neighbours) / (neighbours * taken * taken))
    return worst
