"""The BCJR algorithm (Bahl, Cocke, Jelinek and Raviv, 1974) for a feedforward convolutional code.

A branch leads from state s to state s′, and its *pattern* is the output bits that it sends. With γ
the product of those bits' probabilities,

    α_{t+1}(s′) = Σ α_t(s)·γ_t,
    β_t(s) = Σ γ_t·β_{t+1}(s′),
    P(branch) ∝ α_t(s)·γ_t·β_{t+1}(s′).

The shift register holds the newest input in its top bit. So a branch is numbered by the register's
value, input·states + s, and leads to s′ = branch // 2.

A SIMD vector has `WIDTH` lanes. `load` and `store` move one at an offset into a flat array,
`gather` and `scatter` do so through an array of indices, and `splat` puts a scalar in every lane.

Each vector lane decodes its own section of the frame, so any number of states runs at full width.
A section's recursions start from no knowledge, 20 constraint lengths outside it. Steps outside the
frame read bits that are surely 0, which starts and ends the trellis in state 0. A frame shorter
than that run-in is decoded exactly.

It works on float32 probabilities, with no exp or log. None falls below 2^−40, which keeps every
product a normal float, and saturates the output at an LLR of about ±25.
Cost: about 25 vector operations for each state and eight steps.

A bit's *place* is its index in the arrays of likelihood ratios. Output j of step t is at
t·outputs + j, the message follows, and one last place stands for the bits outside the frame.

Plain twins: `ConvolutionalCode` in crosscheck/plain/codes.py, and the test
`test_bcjr_against_the_sum_over_all_codewords`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .jit import entry, inlined
from .lanes import WIDTH, Lanes, gather, load, maximum, scatter, splat, store

_FLOOR = 2.0**-40  # a product of three such is above 2^−126, the least normal float32
_RUN_IN_CONSTRAINT_LENGTHS = 20  # chosen by trial
_LONGEST_SECTION = 512  # in steps; it bounds the memory for α, and was chosen by trial

# `Trellis.shape` is one flat array, so that a receiver can stack those of different codes. It
# starts with these sizes:
_OUTPUTS = 0  # code bits in a step
_STATES = 1
_PATTERN_COUNT = 2  # distinct patterns
_RUN_IN = 3  # steps that a recursion takes before it reaches its section
_SECTION = 4  # steps in a section
_ROUNDS = 5  # a round decodes WIDTH sections, one in each lane
_OUTSIDE = 6  # the place of the bits outside the frame
_TABLES = 7  # from here on come `pattern_of_branch` and then `pattern_bits` of `_Code`


class Trellis(NamedTuple):
    """What `run_bcjr` needs to know of one code at one length."""

    shape: np.ndarray  # the code's sizes and tables, packed as listed above
    sources: np.ndarray  # flat [round, step with both run-ins, output, lane]: the places read
    targets: np.ndarray  # flat [round, step, outputs and then message bit, lane]: those written
    places: int  # the length of the arrays of likelihood ratios
    scratch: int  # floats of working memory


class _Code(NamedTuple):
    """The part of `Trellis.shape` that describes one step of the trellis, unpacked."""

    outputs: int
    states: int
    pattern_count: int
    pattern_of_branch: np.ndarray
    pattern_bits: np.ndarray  # bit j of entry p is output j of pattern p


class _Memory(NamedTuple):
    """The parts of the working memory. Each is flat, and has the lane as a further, last axis."""

    bit_probabilities: np.ndarray  # [output, bit value]
    extrinsic_sums: np.ndarray  # [output, bit value]
    prefix_products: np.ndarray  # [output]: the probability of a pattern's earlier outputs
    gammas: np.ndarray  # [pattern]
    alpha_beta_sums: np.ndarray  # [pattern]: Σ α·β over the branches that send it
    betas: np.ndarray  # [step mod 2, state]
    alphas: np.ndarray  # [step, state]


def arrange_trellis(taps: Sequence[int], steps: int) -> Trellis:
    """Lay out the trellis of the code whose generator polynomials are `taps`.

    It has `steps` inputs, the last of which are the zeros that clear the register.
    """
    outputs = len(taps)
    memory = max(taps).bit_length() - 1
    states = 1 << memory
    branch_bits = np.bitwise_count(np.arange(2 * states)[:, None] & taps) & 1
    packed_bits = branch_bits @ (1 << np.arange(outputs))
    pattern_bits, pattern_of_branch = np.unique(packed_bits, return_inverse=True)

    rounds = math.ceil(steps / (WIDTH * _LONGEST_SECTION))
    section = math.ceil(steps / (WIDTH * rounds))
    run_in = min(_RUN_IN_CONSTRAINT_LENGTHS * (memory + 1), steps) + memory
    code_bits = steps * outputs
    outside = code_bits + steps - memory

    # These arrays are shaped [round, step, output, lane].
    first_steps = section * np.arange(rounds * WIDTH, dtype=np.int32).reshape(rounds, 1, 1, WIDTH)
    step = first_steps + np.arange(-run_in, section + run_in, dtype=np.int32)[:, None, None]
    code_places = step * outputs + np.arange(outputs, dtype=np.int32)[:, None]
    sources = np.where((step >= 0) & (step < steps), code_places, outside)
    message_places = np.minimum(code_bits + step, outside)
    targets = np.concatenate([sources, message_places], axis=2)[:, run_in:-run_in]

    sizes = [outputs, states, len(pattern_bits), run_in, section, rounds, outside]
    return Trellis(
        shape=np.concatenate([sizes, pattern_of_branch, pattern_bits]),
        sources=sources.astype(np.uint32).ravel(),
        targets=targets.astype(np.uint32).ravel(),
        places=outside + 1,
        scratch=_scratch_size(outputs, states, len(pattern_bits), run_in + section),
    )


def _scratch_size(outputs: int, states: int, pattern_count: int, forward_steps: int) -> int:
    """Return the floats that `_divide_scratch` hands out."""
    for_bits = 2 * outputs + 2 * outputs + outputs
    for_patterns = 2 * pattern_count
    for_betas = 2 * states
    for_alphas = (forward_steps + 1) * states
    return WIDTH * (for_bits + for_patterns + for_betas + for_alphas)


@entry
def run_bcjr(
    shape: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
    ratios: np.ndarray,
    extrinsics: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Decode one frame, from the code bits' likelihood `ratios` P(0)/P(1), as float32 by place.

    `extrinsics` gets the code bits' extrinsic ratios and the message bits' posterior ones. The last
    place of `ratios` is overwritten. `shape`, `sources` and `targets` are those of a `Trellis`,
    which also says how long `scratch` must be.

    LLVM decides from the shape of the two loops over the states which products it fuses with a
    sum. Moving them into functions of their own changes the last bit of the results.
    """
    code = _unpack_code(shape)
    memory = _divide_scratch(code, scratch)
    states, pattern_of_branch = code.states, code.pattern_of_branch
    alphas, betas, gammas = memory.alphas, memory.betas, memory.gammas
    sums = memory.alpha_beta_sums
    run_in = shape[_RUN_IN]
    section = shape[_SECTION]
    padded_section = run_in + section + run_in
    row = states * WIDTH  # the floats in one step's α or β
    ratios[shape[_OUTSIDE]] = 1 / _FLOOR

    for round_ in range(shape[_ROUNDS]):
        first_step = round_ * padded_section
        for offset in range(0, row, WIDTH):
            store(alphas, offset, splat(1))
            store(betas, (padded_section & 1) * row + offset, splat(1))

        # Forward. Each step's γ is divided by the last step's total, which keeps α in range.
        total = splat(states)
        for step in range(run_in + section):
            _set_gammas(code, memory, ratios, sources, first_step + step, 1 / total)
            total = splat(0)
            for state in range(states):
                # The branches 2s′ and 2s′ + 1 enter state s′, from an even state and the next one.
                even_state = step * row + ((2 * state) & (states - 1)) * WIDTH
                even_pattern = pattern_of_branch[2 * state] * WIDTH
                from_even = load(alphas, even_state) * load(gammas, even_pattern)
                odd_gamma = load(gammas, pattern_of_branch[2 * state + 1] * WIDTH)
                from_odd = load(alphas, even_state + WIDTH) * odd_gamma
                alpha = maximum(from_even + from_odd, _FLOOR)
                store(alphas, (step + 1) * row + state * WIDTH, alpha)
                total = total + alpha

        # Backward, scaled in the same way. Within the section, it also sums up the outputs.
        total = splat(states)
        for step in range(padded_section - 1, run_in - 1, -1):
            _set_gammas(code, memory, ratios, sources, first_step + step, 1 / total)
            in_section = step < run_in + section
            next_row = ((step + 1) & 1) * row
            for offset in range(0, code.pattern_count * WIDTH, WIDTH):
                store(sums, offset, splat(0))
            total = splat(0)
            posterior_0 = posterior_1 = splat(0)  # Σ α·γ·β; every suffix is the input bit
            for state in range(states):
                pattern_0 = pattern_of_branch[state] * WIDTH
                pattern_1 = pattern_of_branch[states + state] * WIDTH
                beta_0 = load(betas, next_row + (state >> 1) * WIDTH)
                beta_1 = load(betas, next_row + ((states + state) >> 1) * WIDTH)
                gamma_beta_0 = beta_0 * load(gammas, pattern_0)
                gamma_beta_1 = beta_1 * load(gammas, pattern_1)
                beta = maximum(gamma_beta_0 + gamma_beta_1, _FLOOR)
                store(betas, (step & 1) * row + state * WIDTH, beta)
                total = total + beta
                if in_section:
                    alpha = load(alphas, step * row + state * WIDTH)
                    posterior_0 = posterior_0 + alpha * gamma_beta_0
                    posterior_1 = posterior_1 + alpha * gamma_beta_1
                    store(sums, pattern_0, load(sums, pattern_0) + alpha * beta_0)
                    store(sums, pattern_1, load(sums, pattern_1) + alpha * beta_1)
            if in_section:
                first_target = (round_ * section + step - run_in) * (code.outputs + 1) * WIDTH
                _write_extrinsics(code, memory, targets, first_target, extrinsics)
                message_target = first_target + code.outputs * WIDTH
                scatter(extrinsics, targets, message_target, _ratio(posterior_0, posterior_1))


@inlined
def _unpack_code(shape: np.ndarray) -> _Code:
    branch_count = 2 * shape[_STATES]
    return _Code(
        shape[_OUTPUTS],
        shape[_STATES],
        shape[_PATTERN_COUNT],
        shape[_TABLES:],
        shape[_TABLES + branch_count :],
    )


@inlined
def _divide_scratch(code: _Code, scratch: np.ndarray) -> _Memory:
    """Return a view of `scratch` from the start of each part. The parts follow one another."""
    extrinsic_sums = 2 * code.outputs * WIDTH
    prefix_products = extrinsic_sums + 2 * code.outputs * WIDTH
    gammas = prefix_products + code.outputs * WIDTH
    alpha_beta_sums = gammas + code.pattern_count * WIDTH
    betas = alpha_beta_sums + code.pattern_count * WIDTH
    alphas = betas + 2 * code.states * WIDTH
    return _Memory(
        scratch,
        scratch[extrinsic_sums:],
        scratch[prefix_products:],
        scratch[gammas:],
        scratch[alpha_beta_sums:],
        scratch[betas:],
        scratch[alphas:],
    )


@inlined
def _set_gammas(
    code: _Code, memory: _Memory, ratios: np.ndarray, sources: np.ndarray, step: int, scale: Lanes
) -> None:
    """Store the probabilities of this step's code bits, and each pattern's γ times `scale`."""
    probabilities = memory.bit_probabilities
    for output in range(code.outputs):
        ratio = gather(ratios, sources, (step * code.outputs + output) * WIDTH)
        probability_of_one = 1 / (1 + ratio)
        store(probabilities, 2 * output * WIDTH, ratio * probability_of_one)
        store(probabilities, (2 * output + 1) * WIDTH, probability_of_one)
    for pattern in range(code.pattern_count):
        bits = code.pattern_bits[pattern]
        gamma = load(probabilities, (bits & 1) * WIDTH)
        for output in range(1, code.outputs):
            gamma = maximum(gamma * load(probabilities, _bit_offset(bits, output)), _FLOOR)
        store(memory.gammas, pattern * WIDTH, gamma * scale)


@inlined
def _write_extrinsics(
    code: _Code, memory: _Memory, targets: np.ndarray, first_target: int, extrinsics: np.ndarray
) -> None:
    """Write the extrinsic ratio of each code bit of the step whose β was stored last.

    Each pattern's Σ α·β is weighted by the probabilities of all its other outputs: the product of
    those before, times that of those after. To divide the bit's own probability out of γ would
    lose the answer where that probability is tiny.
    """
    probabilities, sums = memory.bit_probabilities, memory.extrinsic_sums
    for offset in range(0, 2 * code.outputs * WIDTH, WIDTH):
        store(sums, offset, splat(0))
    for pattern in range(code.pattern_count):
        bits = code.pattern_bits[pattern]
        alpha_beta = load(memory.alpha_beta_sums, pattern * WIDTH)
        prefix = splat(1)
        for output in range(code.outputs):
            store(memory.prefix_products, output * WIDTH, prefix)
            prefix = maximum(prefix * load(probabilities, _bit_offset(bits, output)), _FLOOR)
        suffix = splat(1)
        for output in range(code.outputs - 1, -1, -1):
            offset = _bit_offset(bits, output)
            others = maximum(suffix * load(memory.prefix_products, output * WIDTH), _FLOOR)
            store(sums, offset, load(sums, offset) + alpha_beta * others)
            suffix = maximum(suffix * load(probabilities, offset), _FLOOR)
    for output in range(code.outputs):
        zero = load(sums, 2 * output * WIDTH)
        one = load(sums, (2 * output + 1) * WIDTH)
        scatter(extrinsics, targets, first_target + output * WIDTH, _ratio(zero, one))


@inlined
def _bit_offset(pattern_bits: int, output: int) -> int:
    """Return where an array [output, bit value, lane] holds this output's value in a pattern."""
    return (2 * output + ((pattern_bits >> output) & 1)) * WIDTH


@inlined
def _ratio(zero: Lanes, one: Lanes) -> Lanes:
    """Return `zero`/`one`, kept between `_FLOOR` and its reciprocal."""
    return maximum(zero, one * _FLOOR) / maximum(one, zero * _FLOOR)
