"""The two halves of a sum-product iteration, on likelihood ratios.

A message is the ratio P(bit 0) / P(bit 1) = exp(LLR) in float32. A variable node multiplies its
ratios. A check node combines pairs of weights for (even, odd) parity:

    (a₀, a₁) ⊞ (b₀, b₁) = (a₀b₀ + a₁b₁, a₀b₁ + a₁b₀).

This is the exact sum-product rule with no exp, log or tanh. It has no subtraction either, so
strong messages keep their precision, where float32 tanh reaches 1 at an LLR of about 17.

Limits: messages saturate at an LLR of ±20.8, and LLRs under 1e-7 round to 0. The limits below
keep every value a normal float32. Cost: two gathered loads and two divisions an edge.
"""

import numpy as np

from ..kernels.jit import inlined, kernel
from ..kernels.lanes import (
    WIDTH,
    Lanes,
    count_negative,
    exponent,
    gather,
    ldexp,
    load,
    mantissa,
    maximum,
    minimum,
    multiply_signs,
    scatter,
    splat,
    stack_floats,
    store,
    stream,
)
from ..kernels.stages import Stage, call_stage

# The largest log2 ratio of a message, of the channel, of a belief, and of a node's extrinsic.
MESSAGE_BITS, CHANNEL_BITS, BELIEF_BITS, EXTRINSIC_BITS = 30, 40, 60, 80
# So many messages multiply within float32's range of 2^±126.
_SAFE_FACTORS = 4
SCRATCH_PER_EDGE = 4 * WIDTH


@inlined
def saturate(ratio: Lanes, limit: float) -> Lanes:
    return minimum(maximum(ratio, 1 / limit), limit)


@inlined
def _combine(a0: Lanes, a1: Lanes, b0: Lanes, b1: Lanes) -> tuple[Lanes, Lanes]:
    return a0 * b0 + a1 * b1, a0 * b1 + a1 * b0


@inlined
def _incoming(belief: Lanes, message: Lanes, normalise: bool) -> tuple[Lanes, Lanes]:
    """The weights that a variable node sends: its belief without this check's last message."""
    if not normalise:
        return saturate(belief / message, 2.0**MESSAGE_BITS), splat(1)
    scale = 1 / (belief + message)
    least = 2.0**-MESSAGE_BITS
    return maximum(belief * scale, least), maximum(message * scale, least)


@inlined
def _renewed(belief: Lanes, change: Lanes) -> Lanes:
    """A saturated belief stays as it is until the variable nodes work it out afresh.

    Otherwise its gains would be clipped and its losses not, and it would drift to the wrong sign.
    """
    limit = 2.0**BELIEF_BITS
    free = minimum(minimum(limit - belief, 1), minimum(belief - 1 / limit, 2.0**-100) * 2.0**100)
    return saturate(belief * (free * change + (1 - free)), limit)


def _check_run(unrolled: int) -> Stage:
    """The update of a run of checks: for one degree, or with 0 for any degree."""
    stack_size = max(unrolled, 1) * SCRATCH_PER_EDGE
    normalise = not 0 < unrolled <= _SAFE_FACTORS + 1

    def update(
        run_degree: int,
        start: int,
        stop: int,
        sources: np.ndarray,
        beliefs: np.ndarray,
        messages: np.ndarray,
        scratch: np.ndarray,
    ) -> int:
        degree = unrolled if unrolled else run_degree
        saved = stack_floats(stack_size) if unrolled else scratch
        unsatisfied = 0
        for block in range(start, stop, degree * WIDTH):
            # Forwards: save each edge's input, and the combination of the inputs before it.
            belief = gather(beliefs, sources, block)
            parity = belief - 1
            even, odd = _incoming(belief, stream(messages, block), normalise)
            for edge in range(1, degree - 1):
                slot, row = block + edge * WIDTH, edge * SCRATCH_PER_EDGE
                belief = gather(beliefs, sources, slot)
                parity = multiply_signs(parity, belief - 1)
                zero, one = _incoming(belief, stream(messages, slot), normalise)
                store(saved, row, zero)
                store(saved, row + WIDTH, one)
                store(saved, row + 2 * WIDTH, even)
                store(saved, row + 3 * WIDTH, odd)
                even, odd = _combine(even, odd, zero, one)
            slot = block + (degree - 1) * WIDTH
            belief = gather(beliefs, sources, slot)
            unsatisfied += count_negative(multiply_signs(parity, belief - 1))
            zero, one = _incoming(belief, stream(messages, slot), normalise)
            store(messages, slot, even / odd)

            # Backwards: (zero, one) is the combination of the inputs after the edge.
            for back in range(2, degree):
                slot, row = block + (degree - back) * WIDTH, (degree - back) * SCRATCH_PER_EDGE
                even, odd = load(saved, row + 2 * WIDTH), load(saved, row + 3 * WIDTH)
                even, odd = _combine(even, odd, zero, one)
                store(messages, slot, even / odd)
                zero, one = _combine(zero, one, load(saved, row), load(saved, row + WIDTH))
            store(messages, block, zero / one)
        return unsatisfied

    return Stage(update, f"checks_of_degree_{unrolled or 'any'}")


_CHECK_STAGES = {degree: _check_run(degree) for degree in (3, 4, 5, 6, 0)}


def check_stage(degree: int) -> tuple[Stage, int]:
    """The update for checks of this degree, and a degree at which to test it."""
    if degree in _CHECK_STAGES:
        return _CHECK_STAGES[degree], degree
    return _CHECK_STAGES[0], max(_CHECK_STAGES) + 1


@kernel
def update_checks(
    runs: np.ndarray,
    stages: np.ndarray,
    sources: np.ndarray,
    beliefs: np.ndarray,
    messages: np.ndarray,
    scratch: np.ndarray,
    layered: bool,
) -> tuple[int, bool]:
    """Replace every check's messages, and count the checks that the beliefs do not satisfy.

    If `layered`, each block of checks passes its news to the beliefs before the next reads them.
    The second result says whether that changed any decision.
    """
    unsatisfied, flips, start = 0, 0, np.int64(0)
    arrays, earlier = (sources, beliefs, messages, scratch), len(scratch) // 2
    for run in range(len(runs)):
        degree = runs[run, 0]
        end = start + degree * runs[run, 1] * WIDTH
        while start < end:
            stop = start + degree * WIDTH if layered else end
            if layered:
                for slot in range(start, stop, WIDTH):
                    store(scratch, earlier + slot - start, stream(messages, slot))
            unsatisfied += call_stage(stages[run], (degree, start, stop, *arrays))
            if layered:
                for slot in range(start, stop, WIDTH):
                    change = stream(messages, slot) / load(scratch, earlier + slot - start)
                    before = gather(beliefs, sources, slot)
                    after = _renewed(before, change)
                    flips += count_negative(multiply_signs(before - 1, after - 1))
                    scatter(beliefs, sources, slot, after)
            start = stop
    return unsatisfied, flips > 0


@kernel
def update_variables(
    runs: np.ndarray, sources: np.ndarray, messages: np.ndarray, extrinsics: np.ndarray
) -> None:
    """Multiply the messages into each variable node. The channel is left out."""
    slot = place = 0
    for run in range(len(runs)):
        degree, blocks = runs[run, 0], runs[run, 1]
        if degree == 2:
            for _ in range(blocks):
                product = gather(messages, sources, slot) * gather(messages, sources, slot + WIDTH)
                store(extrinsics, place, product)
                slot += 2 * WIDTH
                place += WIDTH
            continue
        for _ in range(blocks):
            product, power = gather(messages, sources, slot), splat(0)
            for edge in range(1, degree):
                if edge % _SAFE_FACTORS == 0:
                    product, power = mantissa(product), power + exponent(product)
                product = product * gather(messages, sources, slot + edge * WIDTH)
            if degree > _SAFE_FACTORS:
                power = minimum(maximum(power + exponent(product), -126), 126)
                product = ldexp(mantissa(product), power)
            store(extrinsics, place, saturate(product, 2.0**EXTRINSIC_BITS))
            slot += degree * WIDTH
            place += WIDTH
