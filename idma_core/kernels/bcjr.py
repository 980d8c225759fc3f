"""The BCJR algorithm (Bahl, Cocke, Jelinek and Raviv, 1974) for a feedforward convolutional code.

Each vector lane decodes its own section of the frame, so any number of states runs at full width.
A section's recursions start from no knowledge, 20 constraint lengths outside it. Steps outside the
frame read bits that are surely 0, which starts and ends the trellis in state 0. A frame shorter
than that run-in is decoded exactly.

It works on float32 probabilities, with no exp or log. None falls below 2^−40, which keeps every
product a normal float, and saturates the output at an LLR of about ±25.
Cost: about 25 vector operations for each state and eight steps.

Bits have places: output j of step t is at t·outputs + j, the message follows, and one last place
stands for the bits outside the frame. The shift register holds the newest input in its top bit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .jit import entry, inlined
from .lanes import WIDTH, Lanes, gather, load, maximum, scatter, splat, store

_FLOOR = 2.0**-40
_RUN_IN = 20
_LONGEST_SECTION = 512
_OUTPUTS, _STATES, _PATTERNS, _WARM, _SPAN, _ROUNDS, _OUTSIDE, _BRANCHES = range(8)


class Trellis(NamedTuple):
    """`shape` has seven sizes, each register value's output pattern, and each pattern's bits.

    `sources` and `targets` hold the places that each [round, step, bit, lane] reads and writes.
    """

    shape: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    places: int
    scratch: int  # floats of working memory


def arrange_trellis(taps: Sequence[int], steps: int) -> Trellis:
    """For `steps` inputs, the last of which are the zeros that clear the register."""
    outputs, memory = len(taps), max(taps).bit_length() - 1
    states, outside = 1 << memory, steps * outputs + steps - memory
    bits = np.bitwise_count(np.arange(2 * states)[:, None] & taps) & 1
    patterns, branches = np.unique(bits @ (1 << np.arange(outputs)), return_inverse=True)
    rounds = -(-steps // (WIDTH * _LONGEST_SECTION))
    span = -(-steps // (WIDTH * rounds))
    warm = min(_RUN_IN * (memory + 1), steps) + memory
    starts = span * np.arange(rounds * WIDTH, dtype=np.int32).reshape(rounds, 1, 1, WIDTH)
    step = starts + np.arange(-warm, span + warm, dtype=np.int32)[:, None, None]
    coded = step * outputs + np.arange(outputs, dtype=np.int32)[:, None]
    sources = np.where((step >= 0) & (step < steps), coded, outside)
    message = np.minimum(steps * outputs + step, outside)
    targets = np.concatenate([sources, message], axis=2)[:, warm:-warm]
    sizes = [outputs, states, len(patterns), warm, span, rounds, outside]
    return Trellis(
        np.concatenate([sizes, branches, patterns]),
        sources.astype(np.uint32).ravel(),
        targets.astype(np.uint32).ravel(),
        outside + 1,
        WIDTH * ((warm + span + 3) * states + 2 * len(patterns) + 5 * outputs),
    )


@entry
def run_bcjr(
    shape: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
    ratios: np.ndarray,
    extrinsics: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """From the code bits' likelihood `ratios` to their extrinsic ones, and the message's."""
    outputs, states, warm, span = shape[_OUTPUTS], shape[_STATES], shape[_WARM], shape[_SPAN]
    row, branches = states * WIDTH, shape[_BRANCHES:]
    # The scratch holds each bit's two probabilities and three sums, each pattern's weight and
    # mass, two rows of β, and a row of α for each step.
    weights = 5 * outputs * WIDTH
    masses = weights + shape[_PATTERNS] * WIDTH
    betas = masses + shape[_PATTERNS] * WIDTH
    alphas = betas + 2 * row
    ratios[shape[_OUTSIDE]] = 1 / _FLOOR
    for turn in range(shape[_ROUNDS]):
        first = turn * (span + 2 * warm)
        for at in range(0, row, WIDTH):
            store(scratch, alphas + at, splat(1))
            store(scratch, betas + (span & 1) * row + at, splat(1))

        total = splat(states)
        for step in range(warm + span):
            _weigh_patterns(shape, sources, first + step, ratios, 1 / total, scratch)
            total, before = splat(0), alphas + step * row
            for state in range(states):
                even = before + (2 * state & states - 1) * WIDTH
                alpha = load(scratch, even) * load(scratch, weights + branches[2 * state] * WIDTH)
                weight = load(scratch, weights + branches[2 * state + 1] * WIDTH)
                alpha = maximum(alpha + load(scratch, even + WIDTH) * weight, _FLOOR)
                store(scratch, before + row + state * WIDTH, alpha)
                total = total + alpha

        total = splat(states)
        for step in range(span + 2 * warm - 1, warm - 1, -1):
            _weigh_patterns(shape, sources, first + step, ratios, 1 / total, scratch)
            after, inside = betas + (step + 1 & 1) * row, step < warm + span
            for at in range(masses, betas, WIDTH):
                store(scratch, at, splat(0))
            total = zero = one = splat(0)
            for state in range(states):
                up, down = branches[state] * WIDTH, branches[states + state] * WIDTH
                beta_0 = load(scratch, after + (state >> 1) * WIDTH)
                beta_1 = load(scratch, after + (states + state >> 1) * WIDTH)
                on_0 = beta_0 * load(scratch, weights + up)
                on_1 = beta_1 * load(scratch, weights + down)
                beta = maximum(on_0 + on_1, _FLOOR)
                store(scratch, betas + (step & 1) * row + state * WIDTH, beta)
                total = total + beta
                if inside:
                    alpha = load(scratch, alphas + step * row + state * WIDTH)
                    zero, one = zero + alpha * on_0, one + alpha * on_1
                    store(scratch, masses + up, load(scratch, masses + up) + alpha * beta_0)
                    store(scratch, masses + down, load(scratch, masses + down) + alpha * beta_1)
            if inside:
                target = (turn * span + step - warm) * (outputs + 1) * WIDTH
                _write_extrinsics(shape, masses, scratch, targets, target, extrinsics)
                scatter(extrinsics, targets, target + outputs * WIDTH, _ratio(zero, one))


@inlined
def _ratio(zero: Lanes, one: Lanes) -> Lanes:
    return maximum(zero, one * _FLOOR) / maximum(one, zero * _FLOOR)


@inlined
def _weigh_patterns(
    shape: np.ndarray,
    sources: np.ndarray,
    step: int,
    ratios: np.ndarray,
    scale: Lanes,
    scratch: np.ndarray,
) -> None:
    """Each output's two probabilities, and each pattern's, times the `scale` that normalises."""
    outputs, patterns = shape[_OUTPUTS], shape[_BRANCHES + 2 * shape[_STATES] :]
    for j in range(outputs):
        ratio = gather(ratios, sources, (step * outputs + j) * WIDTH)
        one = 1 / (1 + ratio)
        store(scratch, 2 * j * WIDTH, ratio * one)
        store(scratch, (2 * j + 1) * WIDTH, one)
    for p in range(shape[_PATTERNS]):
        weight = load(scratch, (patterns[p] & 1) * WIDTH)
        for j in range(1, outputs):
            weight = maximum(
                weight * load(scratch, (2 * j + (patterns[p] >> j & 1)) * WIDTH), _FLOOR
            )
        store(scratch, (5 * outputs + p) * WIDTH, weight * scale)


@inlined
def _write_extrinsics(
    shape: np.ndarray,
    masses: int,
    scratch: np.ndarray,
    targets: np.ndarray,
    target: int,
    extrinsics: np.ndarray,
) -> None:
    """Weigh each pattern's mass by all outputs but one. Dividing that one out would lose it."""
    outputs, patterns = shape[_OUTPUTS], shape[_BRANCHES + 2 * shape[_STATES] :]
    sums, earlier = 2 * outputs * WIDTH, 4 * outputs * WIDTH
    for at in range(sums, earlier, WIDTH):
        store(scratch, at, splat(0))
    for p in range(shape[_PATTERNS]):
        product, mass = splat(1), load(scratch, masses + p * WIDTH)
        for j in range(outputs):
            store(scratch, earlier + j * WIDTH, product)
            own = (2 * j + (patterns[p] >> j & 1)) * WIDTH
            product = maximum(product * load(scratch, own), _FLOOR)
        product = splat(1)
        for j in range(outputs - 1, -1, -1):
            own = (2 * j + (patterns[p] >> j & 1)) * WIDTH
            others = maximum(product * load(scratch, earlier + j * WIDTH), _FLOOR)
            store(scratch, sums + own, load(scratch, sums + own) + mass * others)
            product = maximum(product * load(scratch, own), _FLOOR)
    for j in range(outputs):
        zero, one = load(scratch, sums + 2 * j * WIDTH), load(scratch, sums + (2 * j + 1) * WIDTH)
        scatter(extrinsics, targets, target + j * WIDTH, _ratio(zero, one))
