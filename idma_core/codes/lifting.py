"""Lift a protograph to a long code without light cycles or light codewords.

One circulant for each edge would leave codewords no heavier than a bound that the protograph sets
(Smarandache and Vontobel, 2012), however long the code. So it is lifted twice: by permutations of
16 or more, and then by circulants. `cycles` conditions the result. In a short code, `light_words`
then looks for what is left, and an edge of each word is moved. Cost: about two seconds.
"""

import math
from dataclasses import dataclass

import numpy as np

from .base_graph import Ints, expand
from .cycles import Wires, condition, move_edges, search_memory, wire
from .graph import TannerGraph
from .light_words import light_words, round_cost

_FIRST_STEP = 16
_CYCLE_STEPS, _CYCLE_STEPS_EACH = 40_000_000, 400
_WORD_COST, _ROUNDS, _MENDED = 5_000_000_000, (3, 40), 6
_PASSES, _ENOUGH = 12, 20  # searches, and information sets without a find


@dataclass(frozen=True, eq=False)
class Lifted:
    wires: Wires

    def graph(self) -> TannerGraph:
        wires = self.wires
        shape = len(wires.first_slot) - 1, len(wires.cost)
        return expand(wires.check, wires.bit, wires.shift, wires.size, shape)


def lift(
    base: Ints, size: int, copies: Ints, rng: np.random.Generator, effort: float = 1.0
) -> Lifted:
    """Column j of `base` becomes the bits from j·`size` on, each sent so many `copies`."""
    circulant = max(c for c in range(1, max(size // _FIRST_STEP, 1) + 1) if size % c == 0)
    groups = size // circulant
    rows, columns = np.nonzero(base)
    kind = np.repeat(np.arange(len(rows)), base[rows, columns])
    inner = np.tile(np.arange(groups), (len(kind), 1))
    bit = (columns[kind, None] * groups + inner).ravel()
    check = (rows[kind, None] * groups + rng.permuted(inner, axis=1)).ravel()
    wires = wire(bit, check, rng.integers(circulant, size=len(bit)), kind.repeat(groups), circulant)
    return improved(wires, copies, rng, effort)


def improved(wires: Wires, copies: Ints, rng: np.random.Generator, effort: float = 1.0) -> Lifted:
    """The graph with the least union bound over its light words, of those that moves lead to."""
    search, present = search_memory(wires, rng), Lifted(wires)
    bar = condition(wires, search, int(effort * _CYCLE_STEPS) + _CYCLE_STEPS_EACH * len(wires.bit))
    graph = present.graph()
    rounds = int(effort * _WORD_COST) // round_cost(graph)
    each = int(np.clip(rounds // _PASSES, *_ROUNDS))
    # At about this SNR a good code decodes, and a word of weight w is taken with Q(√(w·snr)).
    snr = 1.4 * (4 ** ((graph.length - graph.check_count) / np.count_nonzero(copies)) - 1)
    best, least, in_vain = present, math.inf, 0
    for _ in range(min(rounds // each, int(effort * 4 * _PASSES))):
        words = light_words(present.graph(), copies, math.ceil(28 / snr), each, rng)
        bound = sum(math.exp(-snr * np.count_nonzero(copies[word]) / 2) for word in words)
        if bound < least:
            best, least = (
                Lifted(wires._replace(check=wires.check.copy(), shift=wires.shift.copy())),
                bound,
            )
        in_vain = 0 if words else in_vain + each
        if in_vain >= _ENOUGH:
            break
        for edge in _breaking_edges(wires, words, rng)[:, None]:
            for lowered in (bar, max(bar - 4, 1)):
                if not move_edges(wires, search, edge, lowered, True, 2**62):
                    break
    return best


def _breaking_edges(wires: Wires, words: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """An edge of each of the lightest words that no edge chosen before it breaks.

    A check with a bit of degree 1 holds whatever its other bits are, so its edges break nothing.
    """
    degrees = np.diff(wires.first_edge)[wires.bit]
    binding = ~np.isin(wires.check, wires.check[degrees == 1])
    chosen: list[int] = []
    for word in words:
        inside = np.isin(wires.bit, word // wires.size)
        if len(chosen) < _MENDED and not inside[chosen].any():
            edges = np.flatnonzero(inside & binding if (inside & binding).any() else inside)
            chosen.append(int(rng.choice(edges)))
    return np.array(chosen, np.int64)
