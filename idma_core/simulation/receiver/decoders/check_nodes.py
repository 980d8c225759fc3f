"""The check nodes of the sum-product decoder, on likelihood ratios.

A message is the ratio P(bit 0)/P(bit 1) = exp(LLR). A check node combines pairs of weights for
(even, odd) parity:

    (a₀, a₁) ⊞ (b₀, b₁) = (a₀b₀ + a₁b₁, a₀b₁ + a₁b₀).

This is the exact sum-product rule with no exp, log or tanh. It has no subtraction either, so
strong messages keep their precision, where float32 tanh reaches 1 at an LLR of about 17.

Limits: messages saturate at an LLR of ±20.8, and LLRs under 1e-7 round to 0. That keeps every value
a normal float32. Cost: one gathered load and two divisions an edge.

A *block* is `WIDTH` checks in SIMD lanes, and a *slot* holds the message of one edge. Each layer
that shares the code has a *row* of slots. `stream` is a `load` that prefetches.

Plain twin: `BlockCode.iterate` in crosscheck/plain/codes.py.
"""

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
    multiply_signs,
    saturate,
    splat,
    stack_floats,
    store,
    stream,
    to_stored,
)
from ....kernels.memory import aligned_copy, aligned_zeros
from ....kernels.stages import Binder, Bound, Implementation, Interface, Stage
from ..signal import ROW, Floats32
from .interface import ratios_match

LARGEST_LOG2_MESSAGE = 30
SAFE_FACTORS = 4  # this many messages multiply within float32's range of 2^±126
# The forward pass saves four vectors for each edge: its two weights, and those of all before it.
_ZERO, _ONE, _EVEN, _ODD, SAVED_PER_EDGE = range(0, 5 * WIDTH, WIDTH)
_UNROLLED_DEGREES = (3, 4, 5, 6)  # the commonest, whose saved values then stay in registers
_ANY_DEGREE = 0

# A `Stage` is a compiled function, declared by example values of its arguments after the state.
CHECK_NODES = Interface(
    # update(state, row, degree, start, stop, beliefs): replace the messages in the slots from
    # `start` to `stop`, which hold whole blocks of checks of that degree. Returns the number of
    # those checks that the beliefs' decisions do not satisfy.
    update=Stage((0, 0, 0, 0, ROW), result=0),
)
update_checks = CHECK_NODES.caller("update")


class Checks(NamedTuple):
    """A block of checks has its edges in the slots [edge of the check][check]."""

    sources: np.ndarray  # for each slot, the index of its bit in the beliefs
    messages: np.ndarray  # [row, slot]: from the check to the bit, in float32 or in 16 bits
    saved: Floats32  # working memory of `SAVED_PER_EDGE` for each edge of a check


def check_nodes(checks: Checks, degree: int) -> Bound:
    """The fastest update for checks of this degree."""
    return _UPDATES.get(degree, _UPDATES[_ANY_DEGREE]).bind(checks)


@inlined
def _box_plus(a0: Lanes, a1: Lanes, b0: Lanes, b1: Lanes) -> tuple[Lanes, Lanes]:
    return a0 * b0 + a1 * b1, a0 * b1 + a1 * b0


@inlined
def _from_variable(belief: Lanes, message: Lanes, normalises: bool) -> tuple[Lanes, Lanes]:
    """The weights for 0 and 1 that a bit sends: its belief without this check's last message.

    Weights that sum to 1 cost more, and are needed where many are multiplied.
    """
    if not normalises:
        return saturate(belief / message, 2.0**LARGEST_LOG2_MESSAGE), splat(1)
    scale = 1 / (belief + message)
    least = 2.0**-LARGEST_LOG2_MESSAGE
    return maximum(belief * scale, least), maximum(message * scale, least)


def _implement(fixed_degree: int) -> Implementation:
    """The update for one degree, whose loops LLVM unrolls, or for `_ANY_DEGREE`."""
    is_unrolled = fixed_degree != _ANY_DEGREE
    stack_size = max(fixed_degree, 1) * SAVED_PER_EDGE
    normalises = not is_unrolled or fixed_degree - 1 > SAFE_FACTORS

    def update(
        checks: Checks, row: int, run_degree: int, start: int, stop: int, beliefs: Floats32
    ) -> int:
        degree = fixed_degree if is_unrolled else run_degree
        saved = stack_floats(stack_size) if is_unrolled else checks.saved
        sources, messages = checks.sources, checks.messages[row]
        unsatisfied = 0
        for block in range(start, stop, degree * WIDTH):
            # Forwards: (even, odd) combines the inputs before the edge. belief − 1 has the sign
            # of the LLR, so `parity` is negative where the decisions break the check.
            belief = gather(beliefs, sources, block)
            parity = belief - 1
            even, odd = _from_variable(belief, stream(messages, block), normalises)
            for edge in range(1, degree - 1):
                slot, at = block + edge * WIDTH, edge * SAVED_PER_EDGE
                belief = gather(beliefs, sources, slot)
                parity = multiply_signs(parity, belief - 1)
                zero, one = _from_variable(belief, stream(messages, slot), normalises)
                store(saved, at + _ZERO, zero)
                store(saved, at + _ONE, one)
                store(saved, at + _EVEN, even)
                store(saved, at + _ODD, odd)
                even, odd = _box_plus(even, odd, zero, one)
            slot = block + (degree - 1) * WIDTH
            belief = gather(beliefs, sources, slot)
            unsatisfied += count_negative(multiply_signs(parity, belief - 1))
            zero, one = _from_variable(belief, stream(messages, slot), normalises)
            store(messages, slot, even / odd)

            # Backwards: (zero, one) combines the inputs after the edge.
            for from_end in range(2, degree):
                edge = degree - from_end
                slot, at = block + edge * WIDTH, edge * SAVED_PER_EDGE
                even, odd = _box_plus(load(saved, at + _EVEN), load(saved, at + _ODD), zero, one)
                store(messages, slot, even / odd)
                zero, one = _box_plus(zero, one, load(saved, at + _ZERO), load(saved, at + _ONE))
            store(messages, block, zero / one)
        return unsatisfied

    def known_answer(bind: Binder, like: Checks) -> bool:
        degree = fixed_degree if is_unrolled else max(_UNROLLED_DEGREES) + 1
        return follows_tanh_rule(bind, degree, like.messages.dtype)

    name = f"checks_of_degree_{fixed_degree}" if is_unrolled else "checks_of_any_degree"
    return Implementation(name, CHECK_NODES, known_answer, update=update)


def small_checks(degree: int, message_type: np.dtype) -> tuple[Checks, Floats32, np.ndarray]:
    """For known-answer tests: two blocks of checks, in which each edge has a bit of its own.

    Returns the checks, the bits' beliefs, and the same as LLRs [block, edge, check].
    """
    llrs = np.random.default_rng(degree).normal(0, 4, (2, degree, WIDTH))
    checks = Checks(
        sources=aligned_copy(np.arange(llrs.size), np.uint32),
        messages=aligned_copy(to_stored(np.ones((1, llrs.size)), message_type), message_type),
        saved=aligned_zeros(degree * SAVED_PER_EDGE),
    )
    return checks, aligned_copy(np.exp(llrs.ravel())), llrs


def follows_tanh_rule(bind: Binder, degree: int, message_type: np.dtype) -> bool:
    checks, beliefs, llrs = small_checks(degree, message_type)
    row, start, stop = 0, 0, llrs.size
    unsatisfied = bind(checks).call("update", row, degree, start, stop, beliefs)
    soft_bits = np.tanh(llrs / 2)
    parities = soft_bits.prod(axis=1, keepdims=True)
    expected = 2 * np.arctanh(parities / soft_bits)
    is_counted = unsatisfied == np.count_nonzero(parities < 0)
    return is_counted and ratios_match(from_stored(checks.messages[0]), expected.ravel())


_UPDATES = {degree: _implement(degree) for degree in (*_UNROLLED_DEGREES, _ANY_DEGREE)}
