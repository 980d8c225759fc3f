"""The receiver's loop: the ESE and every layer's decoder, iterated together.

In the flooding schedule, all layers work from the same ESE state, and each decoder runs one
flooding iteration before the next ESE pass. That is what density evolution and the EXIT chart
describe. In the layered schedule, every block of checks sees what the blocks before it found, and
every layer's ESE what the layers before it on its port found.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from ..kernels.bcjr import run_bcjr
from ..kernels.lanes import (
    ENTRY,
    KERNEL,
    WIDTH,
    gather,
    lane_sum,
    load,
    nudge_from_one,
    sign_bits,
    splat,
    store,
    stream,
)
from ..kernels.lmmse import Batch
from ..kernels.powers import log_of_two
from .decoder import BELIEF_BITS, saturate, update_checks, update_variables
from .ese import (
    add_copies,
    cancel_copies,
    cancel_layer,
    enter_layer,
    estimate_layer,
    start_sums,
    to_ratios,
)
from .mixing import Mixing, separate_ports

# A layer has moved when its count of unsatisfied checks has changed by more than this share.
_STALL_TOLERANCE = 1e-3
# Layers without checks are done when none has lowered its own estimate of its MSE for so long.
_SETTLED_AFTER = 4


class Wiring(NamedTuple):
    """The layouts and interleavers. Rows are filled from the left; runs end in zeros."""

    code: np.ndarray  # for each layer, its row in the next seven
    slots: np.ndarray  # how many messages the code has
    blocks: np.ndarray  # and how many blocks of places
    check_runs: np.ndarray
    check_sources: np.ndarray
    variable_runs: np.ndarray
    variable_sources: np.ndarray
    trellis: np.ndarray  # its shape, or zeros; the two kinds of sources are then the trellis's
    gathers: np.ndarray  # for each layer, whether its symbols are summed by place first
    place_of_symbol: np.ndarray  # a row for each layer
    symbol_of_place: np.ndarray  # of layers that do not gather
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
    doubts: np.ndarray  # for each layer, at its last move: its unsatisfied checks, or its MSE
    means: np.ndarray  # a row for each layer
    channel: np.ndarray  # ratios by symbol; log2 ratios, if the layer gathers
    totals: np.ndarray  # then, their sums by place
    ratios: np.ndarray  # and those as ratios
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

    A frame ends when all syndromes are clear and the layers without checks have settled, after
    `limit` iterations, or when no layer has moved for `patience` iterations.
    """
    for frame in range(len(received)):
        _reset(wiring, work, gains[frame], received[frame])
        done = last_move = settled = np.int64(0)
        measured = frame == 0 and len(sent) > 0
        # Without interference, the first pass of a decoder without checks is its last.
        wait = 1 if gains.shape[1] == 1 else _SETTLED_AFTER
        while True:
            for layer in range(len(sent) if measured else 0):
                out.mse[done, layer] = _squared_error(work, layer, gains[0, layer], sent[layer])
            signal = gains[frame], received[frame], noise
            clear, moved, learnt = _iterate(
                wiring, work, *signal, done, layered, measured, out.decisions[frame]
            )
            if moved or learnt:
                last_move = done
            if learnt and (done == 0 or wait > 1):
                settled = done + wait
            if (clear and done >= settled) or done == limit or done - last_move >= patience:
                break
            done += 1
        out.iterations[frame], out.clear[frame] = done, clear


@njit(**KERNEL)
def _reset(wiring: Wiring, work: Workspace, gains: np.ndarray, received: np.ndarray) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    residual, variance = work.residuals[0], work.variances[0]
    _start_ports(wiring, received, residual, variance)
    for layer in range(len(gains)):
        work.doubts[layer] = 0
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
    measured: bool,
    decisions: np.ndarray,
) -> tuple[bool, bool, bool]:
    """Take the decisions after `done` iterations, and run one more, which tests them on its way.

    Returns whether all their syndromes were clear, whether any layer with checks moved, and whether
    any without them lowered its MSE.
    """
    residuals, next_residuals = work.residuals[done % 2], work.residuals[1 - done % 2]
    variances, next_variances = work.variances[done % 2], work.variances[1 - done % 2]
    alone = len(gains) == 1  # then the first ESE pass stays valid
    if not alone:
        _start_ports(wiring, received, next_residuals, next_variances)
    if done == 0 or not alone:
        separate_ports(wiring.mixing, work.batch, received, noise, residuals, variances)
    clear, moved, learnt = True, False, False
    for layer in range(len(gains)):
        code, gain, means = wiring.code[layer], gains[layer], work.means[layer]
        messages, extrinsics = work.messages[layer], work.extrinsics[layer]
        port, places = wiring.mixing.port[layer], wiring.place_of_symbol[layer]
        residual, variance, bits = residuals[port], variances[port], wiring.blocks[code] * WIDTH
        if done == 0 or not alone:
            estimate_layer(gain, means, residual, variance, noise, work.channel)
            if wiring.gathers[layer]:
                add_copies(work.channel, places, bits, work.totals)
                to_ratios(work.totals, bits, work.ratios)
            else:
                to_ratios(work.channel, len(gain), work.channel)
        _decide(wiring, work, layer, gain, decisions[layer])

        runs, sources = wiring.check_runs[code], wiring.check_sources[code]
        if wiring.slots[code]:
            unsatisfied, flipped = update_checks(
                runs, sources, work.beliefs, messages, work.scratch, layered
            )
            runs, sources = wiring.variable_runs[code], wiring.variable_sources[code]
            update_variables(runs, sources, messages, extrinsics)
            clear = clear and unsatisfied == 0 and not flipped
            if abs(unsatisfied - work.doubts[layer]) > _STALL_TOLERANCE * unsatisfied:
                work.doubts[layer], moved = unsatisfied, True
        else:
            doubt = _expected_error(work, bits)
            if done == 0 or work.doubts[layer] - doubt > _STALL_TOLERANCE * (doubt + 1):
                work.doubts[layer], learnt = doubt, True
            if wiring.trellis[code, 0] and not (alone and done):
                shape, targets = wiring.trellis[code], wiring.variable_sources[code]
                run_bcjr(shape, sources, targets, work.ratios, extrinsics, work.scratch)

        if measured or not alone:
            sums = next_residuals[port], next_variances[port]
            if layered:
                enter_layer(gain, means, residual, variance, -1.0)
            if wiring.gathers[layer]:
                for place in range(0, bits, WIDTH):
                    known = load(work.totals, place) + log_of_two(load(extrinsics, place))
                    store(work.beliefs, place, known)
                cancel_copies(work.beliefs, work.channel, places, gain, means, *sums)
            else:
                cancel_layer(extrinsics, places, gain, means, *sums)
            if layered:
                enter_layer(gain, means, residual, variance, 1.0)
    return clear, moved, learnt


@njit(**KERNEL)
def _squared_error(work: Workspace, layer: int, gains: np.ndarray, sent: np.ndarray) -> float:
    """Σ a²(x − m)² / Σ a² over a layer's symbols x, which are `sent`, and their means m."""
    errors = energy = 0.0
    for start in range(0, len(sent), 512 * WIDTH):  # short sums, which float32 can hold
        part = power = splat(0)
        for symbol in range(start, min(start + 512 * WIDTH, len(sent)), WIDTH):
            gain = stream(gains, symbol)
            error = load(sent, symbol) * gain - stream(work.means[layer], symbol)
            part, power = part + error * error, power + gain * gain
        errors, energy = errors + lane_sum(part), energy + lane_sum(power)
    return errors / max(energy, 1e-300)


@njit(**KERNEL)
def _expected_error(work: Workspace, bits: int) -> float:
    """The summed MSE of a layer's bits, as its own beliefs have it."""
    total = splat(0)
    for place in range(0, bits, WIDTH):
        belief = load(work.beliefs, place)
        total = total + 4 * belief / ((1 + belief) * (1 + belief))
    return lane_sum(total)


@njit(**KERNEL)
def _decide(
    wiring: Wiring, work: Workspace, layer: int, gains: np.ndarray, decisions: np.ndarray
) -> None:
    """Form each bit's belief and decision. The scrambler settles ties, so none favours bit 0."""
    channel = work.ratios if wiring.gathers[layer] else work.channel
    extrinsics, beliefs, symbols = (
        work.extrinsics[layer],
        work.beliefs,
        wiring.symbol_of_place[layer],
    )
    in_order = wiring.gathers[layer] or (wiring.first_in_order and layer == 0)
    for block in range(wiring.blocks[wiring.code[layer]]):
        place = block * WIDTH
        ratio = load(channel, place) if in_order else gather(channel, symbols, place)
        belief = saturate(ratio * stream(extrinsics, place), 2.0**BELIEF_BITS)
        belief = nudge_from_one(belief, stream(gains, place))
        store(beliefs, place, belief)
        decisions[block] = sign_bits(belief - 1)
