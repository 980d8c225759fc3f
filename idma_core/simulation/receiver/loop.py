"""The receiver's loop: the ESE and every layer's decoder, iterated together.

In the flooding schedule, all layers work from the same ESE state, and each decoder runs one
flooding iteration before the next ESE pass. That is what density evolution and the EXIT chart
describe. In the layered schedule, every block of checks sees what the blocks before it found, and
every layer's ESE what the layers before it on its port found.

Two plainer receivers serve as baselines. One never cancels. The other cancels a layer's hard
decisions, for good: as soon as they meet its checks, or, if it has none, when it is the surest
left.
"""

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.lanes import (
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
from ...kernels.powers import log_of_two
from ...kernels.stages import call_stage
from ..decoder import BELIEF_BITS, saturate
from ..ese import (
    add_copies,
    cancel_copies,
    cancel_layer,
    enter_layer,
    estimate_layer,
    start_sums,
    to_ratios,
)
from ..wiring import Reception, Wiring, Workspace

# A layer has moved when its count of unsatisfied checks has changed by more than this share.
_STALL_TOLERANCE = 1e-3
# Layers without checks are done when none has lowered its own estimate of its MSE for so long.
_SETTLED_AFTER = 4
_ITERATIVE, _NOISE, _SIC = range(3)
RECEIVERS = {"iterative": _ITERATIVE, "noise": _NOISE, "sic": _SIC}
_WAITING, _DUE, _CANCELLED = range(3)


@entry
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
            clear, moved, learnt = _iterate(
                wiring,
                work,
                gains[frame],
                received[frame],
                noise,
                done,
                layered,
                measured,
                out.decisions[frame],
            )
            if work.turns[-1] == _SIC and done % 2:
                learnt |= _call_surest(wiring, work)
            if moved or learnt:
                last_move = done
            if learnt and (done == 0 or wait > 1):
                settled = done + wait
            if (clear and done >= settled) or done == limit or done - last_move >= patience:
                break
            done += 1
        out.iterations[frame], out.clear[frame] = done, clear


@kernel
def _reset(wiring: Wiring, work: Workspace, gains: np.ndarray, received: np.ndarray) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    residual, variance = work.residuals[0], work.variances[0]
    _start_ports(wiring, received, residual, variance)
    for layer in range(len(gains)):
        work.doubts[layer], work.turns[layer] = 0, _WAITING
        messages, short, extrinsics = (
            work.messages[layer],
            work.short_messages[layer],
            work.extrinsics[layer],
        )
        for slot in range(0, min(wiring.slots[wiring.code[layer]] + WIDTH, len(messages)), WIDTH):
            store(messages, slot, splat(1))
        for slot in range(0, len(short), WIDTH):
            store(short, slot, splat(1))
        for place in range(0, len(extrinsics), WIDTH):
            store(extrinsics, place, splat(1))
        port, means = wiring.mixing.port[layer], work.means[layer]
        for symbol in range(0, len(means), WIDTH):
            store(means, symbol, splat(0))
        enter_layer(gains[layer], means, residual[port], variance[port], 1.0)


@kernel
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


@inlined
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
    if wiring.separation[0] and (done == 0 or not alone):
        signal = wiring.mixing, work.batch, received, noise, residuals, variances
        call_stage(wiring.separation[0], signal)
    clear, moved, learnt = True, False, False
    for layer in range(len(gains)):
        code, gain, means = wiring.code[layer], gains[layer], work.means[layer]
        extrinsics = work.extrinsics[layer]
        port, places = wiring.mixing.port[layer], wiring.place_of_symbol[layer]
        residual, variance, bits = residuals[port], variances[port], wiring.blocks[code] * WIDTH
        sums, turn = (next_residuals[port], next_variances[port]), work.turns[layer]
        if turn == _CANCELLED:
            enter_layer(gain, means, *sums, 1.0)
            continue
        if done == 0 or not alone:
            estimate_layer(gain, means, residual, variance, noise, work.channel)
            if wiring.gathers[layer]:
                add_copies(work.channel, places, bits, work.totals)
                to_ratios(work.totals, bits, work.ratios)
            else:
                to_ratios(work.channel, len(gain), work.channel)
        _decide(wiring, work, layer, gain, decisions[layer])

        if wiring.slots[code]:
            outcome = call_stage(wiring.decoder[code], (wiring, work, layer, layered))
            clear, unsatisfied = clear and outcome == 0, outcome >> 1
            turn = _DUE if outcome == 0 and work.turns[-1] == _SIC else turn
            if abs(unsatisfied - work.doubts[layer]) > _STALL_TOLERANCE * unsatisfied:
                work.doubts[layer], moved = unsatisfied, True
        else:
            doubt = _expected_error(work, bits)
            if done == 0 or work.doubts[layer] - doubt > _STALL_TOLERANCE * (doubt + 1):
                work.doubts[layer], learnt = doubt, True
            if wiring.decoder[code] and not (alone and done):
                call_stage(wiring.decoder[code], (wiring, work, layer, layered))

        if turn == _DUE:
            for place in range(0, bits, WIDTH):
                hard = saturate((load(work.beliefs, place) - 1) * 2.0**BELIEF_BITS, 2.0**30)
                store(work.beliefs, place, hard)
            cancel_layer(work.beliefs, places, layer < 0, gain, means, *sums)
            work.turns[layer], moved = _CANCELLED, True
        elif work.turns[-1] != _ITERATIVE:
            enter_layer(gain, means, *sums, 1.0)
        elif measured or not alone:
            if layered:
                enter_layer(gain, means, residual, variance, -1.0)
            if wiring.gathers[layer]:
                for place in range(0, bits, WIDTH):
                    known = load(work.totals, place) + log_of_two(load(extrinsics, place))
                    store(work.beliefs, place, known)
                cancel_copies(work.beliefs, work.channel, places, gain, means, *sums)
            else:
                in_order = wiring.first_in_order and layer == 0
                cancel_layer(extrinsics, places, in_order, gain, means, *sums)
            if layered:
                enter_layer(gain, means, residual, variance, 1.0)
    return clear, moved, learnt


@kernel
def _call_surest(wiring: Wiring, work: Workspace) -> bool:
    """Of the waiting layers without checks, if there is one."""
    surest = -1
    for layer in range(len(work.doubts)):
        waits = work.turns[layer] == _WAITING and not wiring.slots[wiring.code[layer]]
        if waits and (surest < 0 or work.doubts[layer] < work.doubts[surest]):
            surest = layer
    if surest >= 0:
        work.turns[surest] = _DUE
    return surest >= 0


@kernel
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


@kernel
def _expected_error(work: Workspace, bits: int) -> float:
    """The summed MSE of a layer's bits, as its own beliefs have it."""
    total = splat(0)
    for place in range(0, bits, WIDTH):
        belief = load(work.beliefs, place)
        total = total + 4 * belief / ((1 + belief) * (1 + belief))
    return lane_sum(total)


@kernel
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
