"""The check nodes of the min-sum decoder, for any graph, on ratios P(bit 0)/P(bit 1).

A check sends each bit the product of the other inputs' signs, and the magnitude

    scale·max(least |LLR| of the other inputs − offset, 0).

An LLR's magnitude rises with max(ratio, 1/ratio), so only a check's two least are ever turned into
logarithms. Limits: as for sum-product, inputs saturate at an LLR of ±20.8.

A *block* is `WIDTH` checks in SIMD lanes, whose messages lie in the *slots* [edge][check]. Each
layer that shares the code has a *row* of them. `stream` is a `load` that prefetches.

Plain twin: `BlockCode.iterate` in crosscheck/plain/codes.py.
"""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined
from ....kernels.lanes import (
    WIDTH,
    Lanes,
    count_negative,
    from_stored,
    gather,
    load,
    maximum,
    minimum,
    multiply_signs,
    splat,
    store,
    stream,
    where_equal,
    where_negative,
)
from ....kernels.powers import exp2, log2
from ....kernels.stages import Binder, Bound, Implementation
from ..signal import Floats32
from .check_nodes import CHECK_NODES, LARGEST_LOG2_MESSAGE, SAVED_PER_EDGE, Checks, small_checks
from .interface import MinSum, ratios_match

_MAGNITUDE, _SIGN = 0, WIDTH  # where an edge's two vectors lie among its saved values


class _MinSumChecks(NamedTuple):
    checks: Checks
    scale: float
    log2_offset: float


def min_sum_checks(checks: Checks, rule: MinSum) -> Bound:
    """The update for checks of any degree."""
    return _MIN_SUM_CHECKS.bind(_new_state(checks, rule))


def _new_state(checks: Checks, rule: MinSum) -> _MinSumChecks:
    return _MinSumChecks(checks, float(rule.scale), rule.offset / math.log(2))


def _update(
    state: _MinSumChecks, row: int, degree: int, start: int, stop: int, beliefs: Floats32
) -> int:
    """Replace the messages from `start` to `stop`. Returns how many checks the beliefs fail."""
    sources, messages, saved = state.checks.sources, state.checks.messages[row], state.checks.saved
    unsatisfied = 0
    for block in range(start, stop, degree * WIDTH):
        least = second = splat(2.0**LARGEST_LOG2_MESSAGE)
        parity = signs = splat(1)
        for edge in range(degree):
            slot, at = block + edge * WIDTH, edge * SAVED_PER_EDGE
            belief, message = gather(beliefs, sources, slot), stream(messages, slot)
            magnitude = maximum(belief, message) / minimum(belief, message)
            store(saved, at + _MAGNITUDE, magnitude)
            store(saved, at + _SIGN, belief - message)
            second = minimum(second, maximum(least, magnitude))
            least = minimum(least, magnitude)
            signs = multiply_signs(signs, belief - message)
            parity = multiply_signs(parity, belief - 1)
        unsatisfied += count_negative(parity)

        from_least, from_second = _corrected(state, least), _corrected(state, second)
        for edge in range(degree):
            at = edge * SAVED_PER_EDGE
            ratio = where_equal(load(saved, at + _MAGNITUDE), least, from_second, from_least)
            sign = multiply_signs(signs, load(saved, at + _SIGN))
            store(messages, block + edge * WIDTH, where_negative(sign, 1 / ratio, ratio))
    return unsatisfied


@inlined
def _corrected(state: _MinSumChecks, magnitude: Lanes) -> Lanes:
    """A ratio of at least 1, with the offset and the scale applied to its LLR."""
    return exp2(state.scale * maximum(log2(magnitude) - state.log2_offset, 0))


def _takes_least_of_others(bind: Binder, like: _MinSumChecks) -> bool:
    """The known-answer test of the compiled code."""
    degree, rule = 5, MinSum(scale=0.8, offset=0.3)
    checks, beliefs, llrs = small_checks(degree, like.checks.messages.dtype)
    row, start, stop = 0, 0, llrs.size
    unsatisfied = bind(_new_state(checks, rule)).call("update", row, degree, start, stop, beliefs)
    is_counted = unsatisfied == np.count_nonzero(llrs.prod(axis=1) < 0)
    expected = rule.messages(llrs.swapaxes(0, 1)).swapaxes(0, 1)
    return is_counted and ratios_match(from_stored(checks.messages[0]), expected.ravel())


_MIN_SUM_CHECKS = Implementation(
    "min_sum_checks", CHECK_NODES, _takes_least_of_others, update=_update
)
