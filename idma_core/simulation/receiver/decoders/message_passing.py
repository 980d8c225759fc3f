"""The decoder of any LDPC code: check nodes, by sum-product or min-sum, and then variable nodes.

Messages are likelihood ratios, so a variable node multiplies them. In the flooding schedule, all
checks read the same beliefs. In the layered one, each block of checks passes its news to the
beliefs before the next reads them.

A *block* is `WIDTH` nodes that are updated at once in SIMD lanes, and a *run* is the blocks of one
degree. A bit's position is its *place*, and a check's message lies in a *slot*. Each of a frame's
codewords of this code has a *row* of messages. `stream` is a `load` that prefetches.

Plain twin: `BlockCode.iterate` in crosscheck/plain/codes.py.
"""

from typing import NamedTuple

import numpy as np

from ....codes.encoding.realised_graph import RealisedGraph
from ....codes.graph import TannerGraph
from ....codes.layout import Layout, lay_out
from ....kernels.jit import inlined, kernel
from ....kernels.lanes import (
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
    saturate,
    scatter,
    splat,
    store,
    stream,
)
from ....kernels.memory import aligned_zeros
from ....kernels.stages import Binder, Bound, Implementation
from ..signal import Floats32
from .check_nodes import SAFE_FACTORS, SAVED_PER_EDGE, Checks, check_nodes, update_checks
from .cyclic_min_sum import cyclic_min_sum
from .interface import (
    DECODER,
    LARGEST_LOG2_BELIEF,
    LARGEST_LOG2_EXTRINSIC,
    Bits,
    Decoder,
    DecoderSetting,
    MinSum,
    Syndrome,
    ratios_match,
)
from .min_sum_checks import min_sum_checks
from .uncoded import uncoded

_FLOAT32_EXPONENT = 126  # the largest of a normal number, either way


class _Graph(NamedTuple):
    """The arrays of a `Layout`, whose runs have rows of (degree, blocks), and the messages."""

    check_runs: np.ndarray
    check_updates: np.ndarray  # the address of each run's compiled update
    check_sources: np.ndarray  # for each slot, the place of its bit
    variable_runs: np.ndarray
    variable_sources: np.ndarray  # for each edge of a variable node, its slot
    certain_place: int  # holds a bit that is surely 0, to which the checks' padding leads
    messages: np.ndarray  # [row, slot]. A last vector of ones serves the variable nodes' padding
    old_messages: Floats32  # working memory for one block of checks


def ldpc_decoder(code: RealisedGraph, setting: DecoderSetting) -> Decoder:
    layout = code.layout
    if not layout.edge_count:
        return uncoded()
    if setting.min_sum and (circulants := code.circulants_in_order):
        stages = cyclic_min_sum(circulants, code.places, setting.rows, setting.min_sum)
    else:
        # uint16 holds floats of 16 bits, which the lanes convert as they read and write them.
        message_type = np.dtype(np.uint16 if setting.is_long else np.float32)
        stages = _MESSAGE_PASSING.bind(
            *_new_state(layout, setting.rows, message_type, setting.min_sum)
        )
    return Decoder(stages, layout.edge_count)


def _new_state(
    layout: Layout, rows: int, message_type: np.dtype, min_sum: MinSum | None = None
) -> tuple[_Graph, list[Bound]]:
    """The state, and the check updates whose addresses it holds, which must be kept alive."""
    degrees = layout.check_runs[:, 0].tolist()
    messages = aligned_zeros((rows, len(layout.check_sources) + WIDTH), message_type)
    checks = Checks(layout.check_sources, messages, aligned_zeros(max(degrees) * SAVED_PER_EDGE))
    if min_sum:
        updates = [min_sum_checks(checks, min_sum)] * len(degrees)
    else:
        updates = [check_nodes(checks, degree) for degree in degrees]
    state = _Graph(
        check_runs=layout.check_runs,
        check_updates=np.array([update.handle for update in updates]),
        check_sources=layout.check_sources,
        variable_runs=layout.variable_runs,
        variable_sources=layout.variable_sources,
        certain_place=layout.certain_place,
        messages=messages,
        old_messages=aligned_zeros(max(degrees) * WIDTH),
    )
    return state, updates


def _reset(state: _Graph, row: int) -> None:
    messages = state.messages[row]
    for slot in range(0, len(messages), WIDTH):
        store(messages, slot, splat(1))


def _decode(state: _Graph, row: int, bits: Bits, is_layered: bool, most: int) -> Syndrome:
    """Run one iteration and write `bits.extrinsics`, though the caller allows up to `most`."""
    beliefs, messages, sources = bits.beliefs, state.messages[row], state.check_sources
    beliefs[state.certain_place] = 2.0**LARGEST_LOG2_BELIEF
    unsatisfied = flipped = start = 0
    for run, update in enumerate(state.check_updates):
        degree, blocks = state.check_runs[run, 0], state.check_runs[run, 1]
        block_size = degree * WIDTH
        stop = start + blocks * block_size
        if is_layered:
            for first in range(start, stop, block_size):
                for slot in range(0, block_size, WIDTH):
                    store(state.old_messages, slot, stream(messages, first + slot))
                unsatisfied += update_checks(
                    update, row, degree, first, first + block_size, beliefs
                )
                flipped += _pass_on(
                    state.old_messages, messages, sources, first, block_size, beliefs
                )
        else:
            unsatisfied += update_checks(update, row, degree, start, stop, beliefs)
        start = stop
    _update_variables(state.variable_runs, state.variable_sources, messages, bits.extrinsics)
    return Syndrome(unsatisfied, flipped, 1)


@inlined
def _pass_on(
    old_messages: Floats32,
    messages: np.ndarray,
    sources: np.ndarray,
    first: int,
    block_size: int,
    beliefs: Floats32,
) -> int:
    """Multiply the change of one block's messages into the beliefs. Returns the flips."""
    flipped = 0
    for slot in range(first, first + block_size, WIDTH):
        change = stream(messages, slot) / load(old_messages, slot - first)
        before = gather(beliefs, sources, slot)
        after = _changed_belief(before, change)
        flipped += count_negative(multiply_signs(before - 1, after - 1))
        scatter(beliefs, sources, slot, after)
    return flipped


@inlined
def _changed_belief(belief: Lanes, change: Lanes) -> Lanes:
    """belief × change, but a saturated belief stays until the variable nodes work it out afresh.

    Otherwise its gains would be clipped and its losses not, and it would drift to the wrong sign.
    Lanes cannot branch, so `is_free` is 0 in those at either limit and 1 in all others.
    """
    limit = 2.0**LARGEST_LOG2_BELIEF
    is_below_top = minimum(limit - belief, 1)
    is_above_bottom = minimum(belief - 1 / limit, 2.0**-100) * 2.0**100
    is_free = minimum(is_below_top, is_above_bottom)
    return saturate(belief * (is_free * change + (1 - is_free)), limit)


@kernel
def _update_variables(
    runs: np.ndarray, sources: np.ndarray, messages: np.ndarray, extrinsics: Floats32
) -> None:
    """Write the product of the messages into each variable node, without the channel's ratio.

    A long product keeps its power of two apart, since it could leave float32's range on the way.
    """
    edge = place = 0
    for run in range(len(runs)):
        degree, blocks = runs[run, 0], runs[run, 1]
        if degree == 2:  # most nodes of a low-rate code
            for _ in range(blocks):
                product = gather(messages, sources, edge) * gather(messages, sources, edge + WIDTH)
                store(extrinsics, place, product)
                edge += 2 * WIDTH
                place += WIDTH
            continue
        for _ in range(blocks):
            product, power = gather(messages, sources, edge), splat(0)
            for factor in range(1, degree):
                if factor % SAFE_FACTORS == 0:
                    product, power = mantissa(product), power + exponent(product)
                product = product * gather(messages, sources, edge + factor * WIDTH)
            if degree > SAFE_FACTORS:
                power = maximum(power + exponent(product), -_FLOAT32_EXPONENT)
                product = ldexp(mantissa(product), minimum(power, _FLOAT32_EXPONENT))
            store(extrinsics, place, saturate(product, 2.0**LARGEST_LOG2_EXTRINSIC))
            edge += degree * WIDTH
            place += WIDTH


def _decodes_hamming_code(bind: Binder, like: _Graph) -> bool:
    """The known-answer test: a flooding iteration of the (7,4) Hamming code, by the tanh rule.

    Compiled code must pass it before it is used. `bind` gives that code a state, whose types must
    be those of `like`.
    """
    matrix = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
    llrs = np.array([1.5, -0.4, 2.0, 0.9, -1.1, 0.3, 2.6])
    layout = lay_out(TannerGraph.from_matrix(matrix))
    decoder = bind(*_new_state(layout, rows=1, message_type=like.messages.dtype))
    bits = Bits(*aligned_zeros((3, 2 * WIDTH)))
    bits.beliefs[layout.places] = np.exp(llrs)
    row, is_layered, iterations = 0, False, 1
    decoder.call("reset", row)
    syndrome = decoder.call("decode", row, bits, is_layered, iterations)

    soft_bits = np.where(matrix, np.tanh(llrs / 2), 1)
    parities = soft_bits.prod(axis=1, keepdims=True)
    expected = (2 * np.arctanh(parities / soft_bits) * matrix).sum(axis=0)
    is_counted = syndrome == (np.count_nonzero(parities < 0), 0, 1)
    return is_counted and ratios_match(bits.extrinsics[layout.places], expected)


# Its `bind` compiles these two functions on first use, and fixes their `state` argument.
_MESSAGE_PASSING = Implementation(
    "message_passing", DECODER, _decodes_hamming_code, reset=_reset, decode=_decode
)
