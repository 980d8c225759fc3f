"""The min-sum decoder of the 5G and Wi-Fi codes, on 32 checks at a time, in 16-bit fixed point.

The rule is that of `min_sum_checks`. H is made of circulants of size Z, so the checks of one row of
blocks read a column of Z bits at a cyclic shift. A column is followed by a copy of its first
vector, so any 32 of them are one plain load. Each block writes its column anew, in the order of its
own checks, and the next block allows for that in its shift. In the layered schedule, checks read
those running beliefs. In the flooding one, they read the beliefs with which the iteration began.

Limits: LLRs are rounded to steps of 0.022, and a check's inputs saturate at ±20.8. No sum can then
leave 16 bits, since no column of these codes has more than 30 blocks.

It is tested against a plain version in tests/simulation/receiver/test_min_sum.py.
"""

import math
from typing import NamedTuple

import numpy as np

from ....codes.encoding.realised_graph import Circulants
from ....kernels.jit import inlined, kernel
from ....kernels.lanes import WIDTH, load, maximum, minimum, store_first
from ....kernels.memory import aligned_zeros
from ....kernels.powers import exp2, log2
from ....kernels.shorts import (
    SHORT_WIDTH,
    Shorts,
    any_negative,
    fill,
    greater,
    high_product,
    if_equal,
    lesser,
    magnitude,
    read,
    read_as_floats,
    shift_down,
    shift_up,
    signed,
    write,
    write_rounded,
)
from ....kernels.stages import Binder, Bound, Implementation
from ..signal import Floats32
from .check_nodes import LARGEST_LOG2_MESSAGE
from .interface import DECODER, LARGEST_LOG2_EXTRINSIC, Bits, MinSum, Syndrome

_STEPS = 32  # in a log₂ ratio of 1
_LARGEST_INPUT = LARGEST_LOG2_MESSAGE * _STEPS
# The channel's value of a filler bit, whose column has at most 14 blocks, which cannot outvote it.
_KNOWN = 2**14
_SCALE_BITS = 14  # after the point
_COPIES = 3  # of each column in `beliefs`: the initial one, and two that the blocks write in turn


class _Cyclic(NamedTuple):
    """A `span` is Z rounded up to whole vectors. Lanes past Z repeat those from 0 on.

    A *group* is a vector of one row's checks, and it has an *edge* for each block of that row.
    """

    size: int  # Z
    span: int
    scale: int
    offset: int
    first_edges: np.ndarray  # [row of blocks, group, and then where that row's edges end]
    # For each edge, where in `beliefs` it reads those that the iteration began with, where it
    # reads the running ones, and where it writes them.
    initial: np.ndarray
    running: np.ndarray
    targets: np.ndarray
    last_reads: np.ndarray  # [column, vector]: where its last block has left it
    first_places: np.ndarray  # of each column
    bit_counts: np.ndarray  # of each column, without its filler bits
    messages: np.ndarray  # [layer, edge, lane]
    extrinsics: np.ndarray  # [layer, column, span]
    channel: np.ndarray  # [column, span and a spare vector]
    beliefs: np.ndarray  # [column, copy, span and a spare vector]


def cyclic_min_sum(circulants: Circulants, places: np.ndarray, layers: int, rule: MinSum) -> Bound:
    """Return one decoder for all `layers` that share the code, with a state for each.

    `places[i]` is the index of bit i in the arrays of `Bits`. A column's bits must be consecutive
    there.
    """
    return _CYCLIC.bind(_new_state(circulants, places, layers, rule))


def _new_state(circulants: Circulants, places: np.ndarray, layers: int, rule: MinSum) -> _Cyclic:
    size, has_bits = circulants.size, circulants.bit_counts > 0
    table, bit_counts = circulants.shifts[:, has_bits], circulants.bit_counts[has_bits]
    span = math.ceil(size / SHORT_WIDTH) * SHORT_WIDTH
    room, columns = span + SHORT_WIDTH, len(bit_counts)
    checks = np.arange(0, span, SHORT_WIDTH)  # the first of each group
    starts = np.arange(columns) * _COPIES * room
    latest, last_shifts = starts.copy(), np.zeros(columns, np.int64)
    initial: list[int] = []
    running: list[int] = []
    targets: list[int] = []
    first_edges = []
    for row in table:
        own = np.flatnonzero(row >= 0)
        first_edges.append(len(targets) + len(own) * np.arange(len(checks) + 1))
        shifted = checks[:, None] + row[own]
        initial += (starts[own] + shifted % size).ravel().tolist()
        running += (latest[own] + (shifted - last_shifts[own]) % size).ravel().tolist()
        # The blocks of a column write its second and its third copy in turn.
        latest[own] = starts[own] + np.where(latest[own] == starts[own] + room, 2 * room, room)
        last_shifts[own] = row[own]
        targets += (latest[own] + checks[:, None]).ravel().tolist()
    return _Cyclic(
        size=size,
        span=span,
        scale=round(rule.scale * 2**_SCALE_BITS),
        offset=round(rule.offset / math.log(2) * _STEPS),
        first_edges=np.array(first_edges, np.uint32),
        initial=np.array(initial, np.uint32),
        running=np.array(running, np.uint32),
        targets=np.array(targets, np.uint32),
        last_reads=latest[:, None] + (checks - last_shifts[:, None]) % size,
        first_places=places[np.cumsum(bit_counts) - bit_counts].astype(np.int64),
        bit_counts=bit_counts,
        messages=aligned_zeros((layers, len(targets), SHORT_WIDTH), np.int16),
        extrinsics=aligned_zeros((layers, columns, span), np.int16),
        channel=aligned_zeros((columns, room), np.int16),
        beliefs=aligned_zeros((columns, _COPIES, room), np.int16),
    )


def _reset(state: _Cyclic, layer: int) -> None:
    for array in (state.messages[layer], state.extrinsics[layer]):
        for start in range(0, array.size, SHORT_WIDTH):
            write(array, start, fill(0))


def _decode(
    state: _Cyclic, layer: int, bits: Bits, is_layered: bool, max_iterations: int
) -> Syndrome:
    """`unsatisfied` is 1 if the beliefs failed any check on entry. Otherwise nothing is run."""
    _take_channel(state, bits.channel, state.extrinsics[layer])
    if _is_codeword(state):
        return Syndrome(0, 0, 0)
    iterations = 0
    while iterations < max_iterations:
        if is_layered:  # each schedule gets loops of its own
            _iterate(state, state.messages[layer], True)
        else:
            _iterate(state, state.messages[layer], False)
        iterations += 1
        if iterations == max_iterations or _is_codeword(state):
            break
    _give_extrinsics(state, state.extrinsics[layer], bits.extrinsics)
    return Syndrome(1, 0, iterations)


@kernel
def _take_channel(state: _Cyclic, ratios: Floats32, extrinsics: np.ndarray) -> None:
    """Round the channel's `ratios`, and start the beliefs from them and the last `extrinsics`."""
    for column, count in enumerate(state.bit_counts):
        channel = state.channel[column]
        for bit in range(0, count, WIDTH):
            ratio = maximum(load(ratios, state.first_places[column] + bit), 2.0**-126)
            write_rounded(channel, bit, log2(ratio) * _STEPS)
        for bit in range(count, state.size, SHORT_WIDTH):
            write(channel, bit, fill(_KNOWN))
    for column in range(len(state.bit_counts)):
        channel, beliefs = state.channel[column], state.beliefs[column]
        for bit in range(0, state.span, SHORT_WIDTH):
            write(beliefs, bit, read(channel, bit) + read(extrinsics[column], bit))
        first_vector = read(channel, 0) + read(extrinsics[column], 0)
        # Repeat that after the column. If Z < 32, only Z lanes are valid, so it recurs every Z.
        for start in range(state.size, state.size + SHORT_WIDTH, state.size):
            write(beliefs, start, first_vector)


@inlined
def _iterate(state: _Cyclic, messages: np.ndarray, is_layered: bool) -> None:
    """Update every row of blocks, and then bring the initial beliefs up to date."""
    beliefs, first_edges = state.beliefs, state.first_edges
    for row in range(len(first_edges)):
        for group in range(first_edges.shape[1] - 1):
            first, stop = first_edges[row, group], first_edges[row, group + 1]
            _update_checks(state, messages, np.uint64(first), np.uint64(stop), is_layered)
        for target in state.targets[first_edges[row, 0] : first_edges[row, 1]]:
            write(beliefs, target + state.size, read(beliefs, target))
    for column in range(len(beliefs)):
        for vector in range(state.last_reads.shape[1]):
            write(
                beliefs[column],
                vector * SHORT_WIDTH,
                read(beliefs, state.last_reads[column, vector]),
            )
        write(beliefs[column], state.size, read(beliefs[column], 0))


@inlined
def _update_checks(
    state: _Cyclic, messages: np.ndarray, first: int, stop: int, is_layered: bool
) -> None:
    """Replace the messages on one group's edges, and pass the change on to the running beliefs."""
    beliefs, sources = state.beliefs, state.running if is_layered else state.initial
    least = second = fill(_LARGEST_INPUT)
    signs = fill(0)
    for edge in range(first, stop):
        value = read(beliefs, sources[edge]) - read(messages[edge], 0)
        second = lesser(second, greater(least, magnitude(value)))
        least = lesser(least, magnitude(value))
        signs = signs ^ value
    usual = _corrected(state, least)
    more = _corrected(state, second) - usual  # for the edge that has the least itself
    for edge in range(first, stop):
        old = read(messages[edge], 0)
        value = read(beliefs, sources[edge]) - old
        new = signed(usual + if_equal(magnitude(value), least, more, 0), signs ^ value)
        running = value if is_layered else read(beliefs, state.running[edge]) - old
        write(messages[edge], 0, new)
        write(beliefs, state.targets[edge], running + new)


@inlined
def _corrected(state: _Cyclic, least: Shorts) -> Shorts:
    """scale·max(least − offset, 0), to the nearest step."""
    # `high_product` drops 16 bits, and one more is kept for the rounding.
    in_halves = high_product(
        shift_up(greater(least - state.offset, 0), 17 - _SCALE_BITS), state.scale
    )
    return shift_down(in_halves + 1, 1)


@kernel
def _is_codeword(state: _Cyclic) -> bool:
    """Whether the initial beliefs meet every check. A belief of 0 is no decision, and fails."""
    for first_edges in state.first_edges:
        for group in range(len(first_edges) - 1):
            parity, least = fill(0), fill(1)
            for edge in range(first_edges[group], first_edges[group + 1]):
                belief = read(state.beliefs, state.initial[edge])
                parity, least = parity ^ belief, lesser(least, magnitude(belief))
            if any_negative(parity | (least - 1)):  # odd parity, or a belief of 0
                return False
    return True


@kernel
def _give_extrinsics(state: _Cyclic, extrinsics: np.ndarray, ratios: Floats32) -> None:
    """Keep the beliefs less the channel as the `extrinsics`, and write those as `ratios` too."""
    for column in range(len(state.bit_counts)):
        for bit in range(0, state.span, SHORT_WIDTH):
            belief = read(state.beliefs[column], bit)
            write(extrinsics[column], bit, belief - read(state.channel[column], bit))
    for column, count in enumerate(state.bit_counts):
        for bit in range(0, count, WIDTH):
            log_ratio = read_as_floats(extrinsics[column], bit) * (1 / _STEPS)
            log_ratio = minimum(maximum(log_ratio, -LARGEST_LOG2_EXTRINSIC), LARGEST_LOG2_EXTRINSIC)
            store_first(count - bit, ratios, state.first_places[column] + bit, exp2(log_ratio))


def _decodes_small_code(bind: Binder, _like: _Cyclic) -> bool:
    """The known-answer test of the compiled code: one flooding iteration of 2 × 3 circulants."""
    shifts, size, rule = np.array([[0, 1, 3], [2, 4, 0]]), 5, MinSum(scale=0.8, offset=0.3)
    llrs = np.random.default_rng(0).normal(0, 3, 3 * size)
    bits = Bits(*aligned_zeros((3, 3 * WIDTH)))
    bits.channel[: len(llrs)] = np.exp(llrs)
    circulants = Circulants(shifts, size, np.full(3, size))
    decoder = bind(_new_state(circulants, np.arange(len(llrs)), 1, rule))
    syndrome = decoder.call("decode", 0, bits, False, 1)

    edges = size * np.arange(3)[:, None, None] + (shifts.T[..., None] + np.arange(size)) % size
    expected = np.bincount(edges.ravel(), rule.messages(llrs[edges]).ravel())
    is_near = np.allclose(np.log(bits.extrinsics[: len(llrs)]), expected, atol=2 / _STEPS)
    return syndrome == (1, 0, 1) and is_near


_CYCLIC = Implementation(
    "cyclic_min_sum", DECODER, _decodes_small_code, reset=_reset, decode=_decode
)
