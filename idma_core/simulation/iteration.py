"""The receiver's loop: the ESE and every layer's decoder, iterated together.

In the flooding schedule, all layers work from the same ESE state, and each decoder runs one
flooding iteration before the next ESE pass. That is what density evolution and the EXIT chart
describe. In the layered schedule, every block of checks sees what the blocks before it found, and
every layer's ESE what the layers before it on its port found.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..kernels.lanes import (
    ENTRY,
    KERNEL,
    WIDTH,
    gather,
    load,
    nudge_from_one,
    sign_bits,
    splat,
    store,
    stream,
)
from ..kernels.lmmse import Batch
from .decoder import BELIEF_BITS, saturate, update_checks, update_variables
from .ese import cancel_layer, enter_layer, estimate_layer, start_sums
from .mixing import Mixing, separate_ports

# A layer has moved when its count of unsatisfied checks has changed by more than this share.
_STALL_TOLERANCE = 1e-3


class Wiring(NamedTuple):
    """The layouts and interleavers. Rows are filled from the left; runs end in zeros."""

    code: np.ndarray  # for each layer, its row in the next six
    slots: np.ndarray  # how many messages the code has
    blocks: np.ndarray  # and how many blocks of places
    check_runs: np.ndarray
    check_sources: np.ndarray
    variable_runs: np.ndarray
    variable_sources: np.ndarray
    place_of_symbol: np.ndarray  # a row for each layer
    symbol_of_place: np.ndarray
    first_in_order: bool  # whether the first layer's interleaver is the identity
    mixing: Mixing


class Reception(NamedTuple):
    decisions: np.ndarray  # [frame, layer, byte]: bit i of byte j is the bit at place 8j + i
    iterations: np.ndarray  # [frame]
    clear: np.ndarray  # [frame]: whether the decisions meet every check
    mse: np.ndarray  # [iteration, layer] of the first frame, if asked for


class Workspace(NamedTuple):
    """Working memory. The decoders' arrays are indexed by place, and the ESE's by symbol."""

    messages: np.ndarray  # a row for each layer, with a last entry of 1 for padding edges
    extrinsics: np.ndarray  # a row for each layer
    beliefs: np.ndarray  # with a last entry of certainty for padding edges
    scratch: np.ndarray
    unsatisfied: np.ndarray  # for each layer, at its last move
    means: np.ndarray  # a row for each layer
    channel: np.ndarray
    residuals: np.ndarray  # [2, port, symbol]: one is read while the next is summed
    variances: np.ndarray
    batch: Batch


@njit(**ENTRY)
def receive_frames(
    wiring: Wiring,
    work: Workspace,
    gains: np.ndarray,
    received: np.ndarray,
    noise: float,
    limit: int,
    patience: int,
    layered: bool,
    sent: np.ndarray,
    out: Reception,
) -> None:
    """Decode each frame, and fill in `out`. Its `mse` is measured against the first frame's `sent`.

    A frame ends when all syndromes are clear, after `limit` iterations, or when no layer has
    moved for `patience` iterations.
    """
    for frame in range(len(received)):
        _reset(wiring, work, gains[frame], received[frame])
        done = last_move = np.int64(0)
        while True:
            if frame == 0 and len(sent):
                for layer in range(len(sent)):
                    out.mse[done, layer] = _squared_error(work, layer, sent[layer])
            signal = gains[frame], received[frame], noise
            clear, moved = _iterate(wiring, work, *signal, done, layered, out.decisions[frame])
            if moved:
                last_move = done
            if clear or done == limit or done - last_move >= patience:
                break
            done += 1
        out.iterations[frame], out.clear[frame] = done, clear


@njit(**KERNEL)
def _reset(wiring: Wiring, work: Workspace, gains: np.ndarray, received: np.ndarray) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    residual, variance = work.residuals[0], work.variances[0]
    _start_ports(wiring, received, residual, variance)
    for layer in range(len(gains)):
        work.unsatisfied[layer] = 0
        messages, extrinsics = work.messages[layer], work.extrinsics[layer]
        for slot in range(0, wiring.slots[wiring.code[layer]] + WIDTH, WIDTH):
            store(messages, slot, splat(1))
        for place in range(0, len(extrinsics), WIDTH):
            store(extrinsics, place, splat(1))
        places, port = wiring.place_of_symbol[layer], wiring.mixing.port[layer]
        means = work.means[layer]
        cancel_layer(extrinsics, places, gains[layer], means, residual[port], variance[port])


@njit(**KERNEL)
def _start_ports(
    wiring: Wiring, received: np.ndarray, residuals: np.ndarray, variances: np.ndarray
) -> None:
    """With several antennas, the samples enter later, in `separate_ports`."""
    if len(wiring.mixing.columns):
        for start in range(0, residuals.size, WIDTH):
            store(residuals, start, splat(0))
            store(variances, start, splat(0))
    else:
        start_sums(received, residuals[0], variances[0])


@njit(**KERNEL)
def _iterate(
    wiring: Wiring,
    work: Workspace,
    gains: np.ndarray,
    received: np.ndarray,
    noise: float,
    done: int,
    layered: bool,
    decisions: np.ndarray,
) -> tuple[bool, bool]:
    """Take the decisions after `done` iterations, and run one more, which tests them on its way.

    Returns whether all their syndromes were clear, and whether any layer moved.
    """
    residuals, next_residuals = work.residuals[done % 2], work.residuals[1 - done % 2]
    variances, next_variances = work.variances[done % 2], work.variances[1 - done % 2]
    alone = len(gains) == 1  # then the first ESE pass stays valid
    if not alone:
        _start_ports(wiring, received, next_residuals, next_variances)
    if done == 0 or not alone:
        separate_ports(wiring.mixing, work.batch, received, noise, residuals, variances)
    clear, moved = True, False
    for layer in range(len(gains)):
        code, gain, means = wiring.code[layer], gains[layer], work.means[layer]
        messages, extrinsics = work.messages[layer], work.extrinsics[layer]
        port = wiring.mixing.port[layer]
        residual, variance = residuals[port], variances[port]
        if done == 0 or not alone:
            estimate_layer(gain, means, residual, variance, noise, work.channel)
        _decide(wiring, work, layer, gain, decisions[layer])

        runs, sources = wiring.check_runs[code], wiring.check_sources[code]
        unsatisfied, flipped = update_checks(
            runs, sources, work.beliefs, messages, work.scratch, layered
        )
        runs, sources = wiring.variable_runs[code], wiring.variable_sources[code]
        update_variables(runs, sources, messages, extrinsics)
        if not alone:
            places = wiring.place_of_symbol[layer]
            if layered:
                enter_layer(gain, means, residual, variance, -1.0)
            cancel_layer(
                extrinsics, places, gain, means, next_residuals[port], next_variances[port]
            )
            if layered:
                enter_layer(gain, means, residual, variance, 1.0)

        clear = clear and unsatisfied == 0 and not flipped
        if abs(unsatisfied - work.unsatisfied[layer]) > _STALL_TOLERANCE * unsatisfied:
            work.unsatisfied[layer], moved = unsatisfied, True
    return clear, moved


@njit(**KERNEL)
def _squared_error(work: Workspace, layer: int, sent: np.ndarray) -> float:
    """Σ(x − m)² over a layer's extrinsic means m, where `sent` holds x by place, or 0."""
    extrinsics, total = work.extrinsics[layer], 0.0
    for start in range(0, len(sent), 512 * WIDTH):  # short sums, which float32 can hold
        part = splat(0)
        for place in range(start, min(start + 512 * WIDTH, len(sent)), WIDTH):
            ratio = stream(extrinsics, place)
            error = (load(sent, place) - (ratio - 1) / (ratio + 1)) * load(sent, place)
            part = part + error * error
        store(work.scratch, 0, part)
        for lane in range(WIDTH):
            total += work.scratch[lane]
    return total


@njit(**KERNEL)
def _decide(
    wiring: Wiring, work: Workspace, layer: int, gains: np.ndarray, decisions: np.ndarray
) -> None:
    """Form each bit's belief and decision. The scrambler settles ties, so none favours bit 0."""
    channel, extrinsics, beliefs = work.channel, work.extrinsics[layer], work.beliefs
    symbols, in_order = wiring.symbol_of_place[layer], wiring.first_in_order and layer == 0
    for block in range(wiring.blocks[wiring.code[layer]]):
        place = block * WIDTH
        ratio = load(channel, place) if in_order else gather(channel, symbols, place)
        belief = saturate(ratio * stream(extrinsics, place), 2.0**BELIEF_BITS)
        belief = nudge_from_one(belief, stream(gains, place))
        store(beliefs, place, belief)
        decisions[block] = sign_bits(belief - 1)
