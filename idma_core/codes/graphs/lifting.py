"""Lift a protograph to a long code without light cycles or light codewords.

One circulant for each edge would leave codewords no heavier than a bound that the protograph sets
(Smarandache and Vontobel, 2012), however long the code. So it is lifted twice: by permutations of
16 or more, and then by circulants. `cycles` conditions the result. In a short code, `light_words`
then looks for what is left, and an edge of each word is moved. Cost: about two seconds.
"""

import math

import numpy as np

from ..method import PRESENT, Method
from .base_graph import Ints
from .cycles import (
    FORCED,
    LENGTH,
    NO_4_CYCLES,
    WEIGHT,
    Search,
    Wires,
    clear,
    move_edges,
    raise_bar,
    search_memory,
    wire,
)
from .light_words import light_words, round_cost

_FIRST_STEP = 16
_COSTS = (2, 4, 5, 6)
_CYCLE_STEPS, _CYCLE_STEPS_EACH = 10_000_000, 20
_WORD_COST, _ROUNDS, _MENDED = 5_000_000_000, (3, 40), 6
_PASSES, _ENOUGH = 12, 20  # searches, and information sets without a find


def lift(
    base: Ints,
    size: int,
    copies: Ints,
    rng: np.random.Generator,
    effort: float = 1.0,
    method: Method = PRESENT,
) -> Wires:
    """Column j of `base` becomes the bits from j·`size` on, each sent so many `copies`."""
    circulant = max(c for c in range(1, max(size // _FIRST_STEP, 1) + 1) if size % c == 0)
    groups = size // circulant
    rows, columns = np.nonzero(base)
    kind = np.repeat(np.arange(len(rows)), base[rows, columns])
    inner = np.tile(np.arange(groups), (len(kind), 1))
    bit = (columns[kind, None] * groups + inner).ravel()
    check = (rows[kind, None] * groups + rng.permuted(inner, axis=1)).ravel()
    order, shift = np.argsort(bit, kind="stable"), rng.integers(circulant, size=len(bit))
    wires = wire(
        bit[order], check[order], shift, kind.repeat(groups)[order], circulant, _COSTS, method
    )
    search, edges = search_memory(rng), np.arange(len(bit))
    clear(wires, search, edges, 100 * _CYCLE_STEPS)  # of parallel edges
    search.bars[LENGTH] = NO_4_CYCLES
    if not clear(
        wires, search, edges, _CYCLE_STEPS // 4 + 100 * len(bit)
    ):  # too dense for that; the weights still favour it
        search.bars[LENGTH] = 0
    steps = int(effort * _CYCLE_STEPS) + _CYCLE_STEPS_EACH * len(bit)
    raise_bar(wires, search, WEIGHT, lambda: edges, range(5, 200, 2), steps, math.inf)
    return without_light_words(wires, search, copies, rng, effort)


def without_light_words(
    wires: Wires, search: Search, copies: Ints, rng: np.random.Generator, effort: float = 1.0
) -> Wires:
    """The graph with the least union bound over its light words, of those that moves lead to."""
    graph, bars = wires.graph(), search.bars.copy()
    rounds = int(effort * _WORD_COST) // round_cost(graph)
    each = int(np.clip(rounds // _PASSES, *_ROUNDS))
    # At about this SNR a good code decodes, and a word of weight w is taken with Q(√(w·snr)).
    snr = 1.4 * (4 ** ((graph.length - graph.check_count) / np.count_nonzero(copies)) - 1)
    best, least, in_vain = wires, math.inf, 0
    for _ in range(min(rounds // each, int(effort * 4 * _PASSES))):
        words = light_words(wires.graph(), copies, math.ceil(28 / snr), each, rng)
        bound = sum(math.exp(-snr * np.count_nonzero(copies[word]) / 2) for word in words)
        if bound < least:
            best, least = (
                wires._replace(sockets=wires.sockets.copy(), ends=wires.ends.copy()),
                bound,
            )
        in_vain = 0 if words else in_vain + each
        if in_vain >= _ENOUGH:
            break
        for edge in _breaking_edges(wires, words, rng)[:, None]:
            for lowered in (0, 4):
                search.bars[WEIGHT] = bars[WEIGHT] - lowered
                if not move_edges(wires, search, edge, FORCED, 2**62):
                    break
    return best


def _breaking_edges(wires: Wires, words: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """An edge of each of the lightest words that no edge chosen before it breaks.

    A check with a bit of degree 1 holds whatever its other bits are, so its edges break nothing.
    """
    degrees = np.bincount(wires.bit)[wires.bit]
    binding = ~np.isin(wires.check, wires.check[degrees == 1])
    chosen: list[int] = []
    for word in words:
        inside = np.isin(wires.bit, word // wires.size)
        if len(chosen) < _MENDED and not inside[chosen].any():
            edges = np.flatnonzero(inside & binding if (inside & binding).any() else inside)
            chosen.append(int(rng.choice(edges)))
    return np.array(chosen, np.int32)
