"""Lift a protograph to a long code without light cycles or light codewords.

One circulant for each edge would leave codewords no heavier than a bound that the protograph sets
(Smarandache and Vontobel, 2012), however long the code. So it is lifted twice: by permutations of
size 16 or more, if the code is long enough, and then by circulants. An edge of a `MovableGraph` is
a whole circulant, and its bits and checks are groups of `circulant_size`.

The module `cycles` then moves edges off the cycles of lowest weight, where a cycle weighs the sum
of its bits' weights. In a short code, `light_words` then looks for codewords of low Hamming weight,
and an edge of each is moved. Cost: about two seconds.
"""

import math

import numpy as np

from ..method import PRESENT, Method
from . import cycles
from .base_graph import Ints
from .light_words import light_words, round_cost
from .movable_graph import MovableGraph, movable_graph

# All of these were chosen by trial. Changing one changes a seed's graph, and so stored runs.
_SMALLEST_PERMUTATION = 16

# Against cycles. The limits are in steps of the search, each about one visit to a check.
_BIT_WEIGHTS = (2, 4, 5, 6)  # for degrees 2, 3, 4, and 5 or more
_MIN_WEIGHTS = range(5, 200, 2)  # of a cycle, tried in turn
_STEPS_FOR_PARALLEL_EDGES = 1_000_000_000
_STEPS_FOR_4_CYCLES, _STEPS_PER_EDGE_FOR_4_CYCLES = 2_500_000, 100
_STEPS_FOR_WEIGHT, _STEPS_PER_EDGE_FOR_WEIGHT = 10_000_000, 20
_NO_STEP_LIMIT = 2**62

# Against codewords. A pass is a search and then some moves; a search has several rounds, each of
# which tries one information set.
_WORD_SEARCH_BUDGET = 5_000_000_000  # in operations on machine words, over all passes
_PLANNED_PASSES, _MAX_PASSES = 12, 48
_MIN_ROUNDS_PER_PASS, _MAX_ROUNDS_PER_PASS = 3, 40
_FRUITLESS_ROUNDS = 20  # this many in a row without a word end the passes
_MOVES_PER_PASS = 6
_WEIGHT_CONCESSION = 4  # a move that breaks a word may close a cycle this much below the minimum
_GAP_TO_CAPACITY = 1.4  # a good code decodes at about this factor above the Shannon limit's SNR
_NEGLIGIBLE_WORD = 28  # a word whose weight·SNR reaches this adds at most e^−14 to the union bound


def lift(
    base: Ints,
    size: int,
    copies: Ints,
    rng: np.random.Generator,
    effort: float = 1.0,
    method: Method = PRESENT,
) -> MovableGraph:
    """Lift the protograph `base`, whose entries count edges, to `size` times as many nodes.

    Column j becomes the bits from j·`size` on, and `copies[i]` is 1 if bit i is sent and 0 if it is
    punctured. `effort` scales the work that is spent on light cycles and light codewords. `method`
    is the version of the construction, by which old seeds give the same graphs.
    """
    graph = _random_lifting(base, size, rng, method)
    search = cycles.cycle_search(_BIT_WEIGHTS, rng)
    _remove_light_cycles(graph, search, effort)
    return _without_light_words(graph, search, copies, rng, effort)


def _random_lifting(
    base: Ints, size: int, rng: np.random.Generator, method: Method
) -> MovableGraph:
    """Lift each edge by a random permutation, and each of those edges by a random circulant."""
    largest_circulant = max(size // _SMALLEST_PERMUTATION, 1)
    circulant_size = max(
        divisor for divisor in range(1, largest_circulant + 1) if size % divisor == 0
    )
    groups = size // circulant_size  # for each node of the protograph

    # An edge's type is the entry of `base` that it comes from.
    rows, columns = np.nonzero(base)
    base_types = np.repeat(np.arange(len(rows)), base[rows, columns])
    identities = np.tile(np.arange(groups), (len(base_types), 1))
    bits = (columns[base_types, None] * groups + identities).ravel()
    checks = (rows[base_types, None] * groups + rng.permuted(identities, axis=1)).ravel()
    types = base_types.repeat(groups)
    shifts = rng.integers(circulant_size, size=len(bits))
    by_bit = np.argsort(bits, kind="stable")
    return movable_graph(
        bits[by_bit], checks[by_bit], shifts, types[by_bit], circulant_size, method
    )


def _remove_light_cycles(graph: MovableGraph, search: cycles.CycleSearch, effort: float) -> None:
    """Remove parallel edges, then 4-cycles if that can be done, and then the lightest cycles."""
    edges = np.arange(len(graph.edges))
    # With every minimum cost still 0, only parallel edges are moved.
    cycles.remove_short_cycles(graph, search, edges, _STEPS_FOR_PARALLEL_EDGES)

    search.min_cost[cycles.LENGTH] = cycles.NO_4_CYCLES
    max_steps = _STEPS_FOR_4_CYCLES + _STEPS_PER_EDGE_FOR_4_CYCLES * len(edges)
    if not cycles.remove_short_cycles(graph, search, edges, max_steps):
        # The graph is too dense for that. The weights still work against 4-cycles.
        search.min_cost[cycles.LENGTH] = 0

    cycles.raise_min_cost(
        graph,
        search,
        measure=cycles.WEIGHT,
        suspect_edges=lambda: edges,
        min_costs=_MIN_WEIGHTS,
        max_steps=int(effort * _STEPS_FOR_WEIGHT) + _STEPS_PER_EDGE_FOR_WEIGHT * len(edges),
        max_swaps=math.inf,
    )


def _without_light_words(
    graph: MovableGraph,
    search: cycles.CycleSearch,
    copies: Ints,
    rng: np.random.Generator,
    effort: float,
) -> MovableGraph:
    """Break light codewords, pass by pass, and return the graph that had the least union bound.

    A word of which w bits are sent is decoded in error with the probability Q(√(w·SNR)), which is
    below exp(−w·SNR/2). The bound sums that over the words found.
    """
    code = graph.graph()
    rounds = int(effort * _WORD_SEARCH_BUDGET) // round_cost(code)
    rounds_per_pass = int(
        np.clip(rounds // _PLANNED_PASSES, _MIN_ROUNDS_PER_PASS, _MAX_ROUNDS_PER_PASS)
    )
    passes = min(rounds // rounds_per_pass, int(effort * _MAX_PASSES))
    rate = (code.length - code.check_count) / np.count_nonzero(copies)
    shannon_limit_snr = 4**rate - 1  # at which ½·log₂(1 + SNR) is the rate
    snr = _GAP_TO_CAPACITY * shannon_limit_snr
    weight_limit = math.ceil(_NEGLIGIBLE_WORD / snr)
    min_cycle_weight = search.min_cost[cycles.WEIGHT]

    best_graph = graph
    best_bound = math.inf
    fruitless_rounds = 0
    for _ in range(passes):
        words = light_words(graph.graph(), copies, weight_limit, rounds_per_pass, rng)
        bound = sum(math.exp(-snr * np.count_nonzero(copies[word]) / 2) for word in words)
        if bound < best_bound:
            best_graph = graph.snapshot()
            best_bound = bound
        if words:
            fruitless_rounds = 0
        else:
            fruitless_rounds += rounds_per_pass
        if fruitless_rounds >= _FRUITLESS_ROUNDS:
            break
        for edge in _breaking_edges(graph, words, rng):
            _force_move(graph, search, edge, min_cycle_weight)
    return best_graph


def _breaking_edges(
    graph: MovableGraph, words: list[np.ndarray], rng: np.random.Generator
) -> list[int]:
    """Choose an edge of each of the first `words` that no edge chosen before it breaks.

    A check with a bit of degree 1 holds whatever its other bits are, so its edges break nothing.
    """
    bit_degrees = np.bincount(graph.bit_of_edge)[graph.bit_of_edge]
    checks = graph.check_of_edge
    can_break = ~np.isin(checks, checks[bit_degrees == 1])
    chosen: list[int] = []
    for word in words:
        in_word = np.isin(graph.bit_of_edge, word // graph.circulant_size)
        if len(chosen) >= _MOVES_PER_PASS or in_word[chosen].any():
            continue
        candidates = in_word & can_break
        if not candidates.any():
            candidates = in_word
        chosen.append(int(rng.choice(np.flatnonzero(candidates))))
    return chosen


def _force_move(
    graph: MovableGraph, search: cycles.CycleSearch, edge: int, min_cycle_weight: int
) -> None:
    """Try to move the edge, whether or not it is on a light cycle, without closing one.

    Failing that, it tries once more with a lower minimum weight.
    """
    edges = np.array([edge], np.int32)
    for min_weight in (min_cycle_weight, min_cycle_weight - _WEIGHT_CONCESSION):
        search.min_cost[cycles.WEIGHT] = min_weight
        stuck_count = cycles.move_edges(graph, search, edges, cycles.FORCED, _NO_STEP_LIMIT)
        if stuck_count == 0:
            return
