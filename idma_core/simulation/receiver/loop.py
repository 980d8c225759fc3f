"""The receiver's loop, as in Fig. 1 of arXiv:1907.11518: estimate, detect, decode, feed back.

A *layer* is one stream of one user, and a *place* is a bit's position in its decoder. Beliefs and
extrinsics are ratios P(bit 0)/P(bit 1), not LLRs. Only LDPC layers have *checks*.

A *pass* runs the detector, and then each layer's decoder for some iterations. In the flooding
schedule, all layers are detected from the same soft symbols, which is what density evolution and
the EXIT chart describe. In the layered schedule, each sees what those before it have just found.

A layer that meets its checks *retires*: its hard decisions are cancelled, and it takes no more
turns. A layer that is left alone needs no more detection, unless the gains are being refined. One
turn of it then *spans* several passes, which spares the loop's work between their iterations.

Plain twin: `wrong_bits` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.lanes import WIDTH, splat, store
from .decoders.interface import Bits, decode, reset
from .detectors.interface import begin_pass, detect, feed_back
from .estimators.interface import estimate
from .interleaving import decide, deinterleave, interleave_hard, interleave_soft
from .parts import HARD_FEEDBACK, SOFT_FEEDBACK, Frames, Memory, Parts, Reception, Rules
from .progress import (
    LEAST_GAIN,
    REVIEW_PASSES,
    SETTLING_PASSES,
    checks_moved,
    choose_next_to_cancel,
    count_work,
    forget_progress,
    is_hopeless,
    mse_fell,
    mse_moved,
    open_mse,
    rank_for_sic,
    rank_for_sic_by_sum,
)
from .signal import Signal
from .truth import gain_error, true_mse

# The last layer that is not cancelled takes `_LONE_PASSES` at once. If the gains are refined, it
# does so only after the first `_REFINED_PASSES`. Both were chosen by trial.
_LONE_PASSES, _REFINED_PASSES = 16, 32


class _Pass(NamedTuple):
    number: int  # of the passes before it
    detects: bool  # or else the detector's last output still holds
    feeds_back: bool  # or else no other layer would gain from it
    is_measured: bool  # whether the frame's true MSEs are recorded
    span: int  # the passes that it may stand for, in which only one decoder runs


class _News(NamedTuple):
    """What a pass, or one layer's turn in it, has found."""

    checks_met: bool
    has_moved: bool  # a layer with checks, or any layer by being cancelled
    has_improved: bool  # a layer without checks has lowered its MSE
    further_passes: int  # of its span that were used, after the first


@entry
def receive_frames(
    parts: Parts, rules: Rules, memory: Memory, frames: Frames, out: Reception
) -> None:
    """Decode each frame, and fill in `out`."""
    for frame in range(len(frames.samples)):
        signal = Signal(
            frames.samples[frame],
            frames.noise,
            memory.gains,
            memory.estimation_noise,
            frames.amplitudes[frame],
            memory.means,
            memory.is_cancelled,
        )
        _forget(parts, memory)
        _receive_frame(parts, rules, memory, signal, frames, frame, out)
        for layer in range(len(parts.decoders)):
            out.decoder_iterations[frame, layer] = memory.progress.iterations[layer]


@inlined
def _receive_frame(
    parts: Parts,
    rules: Rules,
    memory: Memory,
    signal: Signal,
    frames: Frames,
    frame: int,
    out: Reception,
) -> None:
    """Run passes until the frame has decoded, has stalled, or has used up its passes."""
    layers, progress = len(parts.decoders), memory.progress
    is_measured = frame == 0 and len(frames.first_sent) > 0
    # For a plain 0, numba would compile each function that takes it twice.
    passes = last_move = last_mse_drop = earliest_end = int(np.int64(0))
    detects, lowest_mse = True, np.inf
    while True:
        if detects:
            estimate(parts.estimator, signal, frames.observed[frame], passes)
            begin_pass(parts.detector, signal, passes)
            out.detector_passes[frame] += 1
        _measure(signal, frames, frame, passes, out)
        is_alone = _count_open(signal) == 1
        feeds_back = rules.refines_gains or not is_alone
        waits_for_gains = rules.refines_gains and passes < _REFINED_PASSES
        span = 1
        if rules.retires and is_alone and not (is_measured or waits_for_gains):
            span = min(_LONE_PASSES, rules.iterations - passes)
        this_pass = _Pass(passes, detects, feeds_back, is_measured, span)
        checks_met, has_moved, has_improved, further_passes = _take_turns(
            parts, rules, memory, signal, this_pass, out.decisions[frame]
        )
        passes += further_passes
        detects = feeds_back
        # A cancellation takes one pass to make, and one to show in the others' beliefs.
        if rules.feedback == HARD_FEEDBACK and passes % 2 == 1:
            has_improved |= choose_next_to_cancel(progress, parts.has_checks, signal.is_cancelled)

        if has_improved and (layers > 1 or rules.refines_gains):
            earliest_end = passes + SETTLING_PASSES
        elif has_improved and passes == 0:  # alone, a decoder without checks needs one pass
            earliest_end = passes + 1
        if has_moved or has_improved:
            last_move = passes
        # A span is reviewed only once, and one review without a move may be chance.
        has_stalled = passes - last_move >= max(rules.patience, 2 * further_passes)
        if rules.retires and rules.feedback == SOFT_FEEDBACK and _is_reviewed(this_pass):
            left = open_mse(progress, parts.interleavers.places, signal.is_cancelled)
            if left.total < lowest_mse - LEAST_GAIN:
                lowest_mse, last_mse_drop = left.total, passes
            has_stalled |= is_hopeless(left, passes, last_mse_drop, rules.patience)
        # Layers without checks may have waited for those that have only just met theirs.
        sic_goes_on = rules.feedback == HARD_FEEDBACK and layers > 1 and _count_open(signal) > 0
        has_decoded = checks_met and passes >= earliest_end and not sic_goes_on
        if has_decoded or has_stalled or passes == rules.iterations:
            break
        passes += 1
    out.iterations[frame] = passes
    out.clear[frame] = checks_met


@inlined
def _take_turns(
    parts: Parts,
    rules: Rules,
    memory: Memory,
    signal: Signal,
    this_pass: _Pass,
    decisions: np.ndarray,
) -> _News:
    """Detect, decode and feed back each layer that is not cancelled."""
    interleavers, detected = parts.interleavers, memory.detected
    checks_met, has_moved, has_improved, further_passes = True, False, False, 0
    for layer in range(len(parts.decoders)):
        if not signal.is_cancelled[layer]:
            if this_pass.detects:
                detect(parts.detector, signal, layer, detected.by_symbol)
                deinterleave(interleavers, layer, detected)

            news = _decode_layer(parts, rules, memory, signal, this_pass, layer, decisions[layer])
            checks_met &= news.checks_met
            has_moved |= news.has_moved
            has_improved |= news.has_improved
            further_passes += news.further_passes
            if rules.feedback == HARD_FEEDBACK and rules.ranks_by_summed_mse:
                rank_for_sic_by_sum(memory.progress, layer, parts.has_checks[layer])
            elif rules.feedback == HARD_FEEDBACK:
                rank_for_sic(memory.progress, layer, memory.beliefs, interleavers.places[layer])

            amplitudes, means = signal.amplitudes[layer], signal.means[layer]
            if memory.progress.is_due[layer]:
                interleave_hard(interleavers, layer, memory.beliefs, amplitudes, means)
                signal.is_cancelled[layer] = True
                has_moved = True
            elif rules.feedback == SOFT_FEEDBACK and (
                this_pass.feeds_back or this_pass.is_measured
            ):
                extrinsics, scratch = memory.extrinsics[layer], memory.beliefs
                interleave_soft(
                    interleavers, layer, detected, extrinsics, amplitudes, means, scratch
                )
        if this_pass.feeds_back:
            feed_back(parts.detector, signal, layer)
    return _News(checks_met, has_moved, has_improved, further_passes)


@inlined
def _decode_layer(
    parts: Parts,
    rules: Rules,
    memory: Memory,
    signal: Signal,
    this_pass: _Pass,
    layer: int,
    decisions: np.ndarray,
) -> _News:
    """Take the layer's decisions, and run its decoder on. Marks it as due if it is to be cancelled.

    An iteration tests the decisions before it on its way, so the last pass may run one as well.
    """
    progress, interleavers, decoder = memory.progress, parts.interleavers, parts.decoders[layer]
    detected, amplitudes = memory.detected, signal.amplitudes[layer]
    beliefs, extrinsics = memory.beliefs, memory.extrinsics[layer]
    bits, row = Bits(detected.by_place, beliefs, extrinsics), parts.decoder_rows[layer]
    places = interleavers.places[layer]
    if not parts.has_checks[layer]:
        decide(interleavers, layer, detected, extrinsics, amplitudes, beliefs, decisions)
        has_improved = mse_fell(progress, layer, beliefs, places, this_pass.number == 0)
        count_work(progress, layer, 1 if this_pass.detects else 0)
        if this_pass.detects:
            decode(decoder, row, bits, rules.is_layered, 1)
        return _News(True, False, has_improved, 0)

    allowed = 0 if this_pass.number == rules.iterations else this_pass.span * rules.inner
    done = 0
    while True:
        decide(interleavers, layer, detected, extrinsics, amplitudes, beliefs, decisions)
        syndrome = decode(decoder, row, bits, rules.is_layered, allowed - done)
        count_work(progress, layer, syndrome.iterations)
        # After a layered iteration has flipped a decision, its count of checks is stale.
        checks_met = syndrome.unsatisfied == 0 and syndrome.flipped == 0
        if checks_met:
            break
        done += syndrome.iterations
        if done >= allowed:
            break
    may_retire = rules.retires and rules.feedback == SOFT_FEEDBACK and len(parts.decoders) > 1
    progress.is_due[layer] = checks_met and (may_retire or rules.feedback == HARD_FEEDBACK)

    if not rules.retires:
        return _News(checks_met, checks_moved(progress, layer, syndrome.unsatisfied), False, 0)
    has_moved = _is_reviewed(this_pass) and mse_moved(progress, layer, beliefs, places)
    further_passes = max(min(done // rules.inner, this_pass.span - 1), 0)
    return _News(checks_met, has_moved, False, further_passes)


@inlined
def _is_reviewed(this_pass: _Pass) -> bool:
    """Whether the MSEs of the layers with checks are looked at in this pass."""
    return this_pass.span > 1 or this_pass.number % REVIEW_PASSES == 0


@inlined
def _measure(signal: Signal, frames: Frames, frame: int, passes: int, out: Reception) -> None:
    """Record the errors of this pass's soft symbols and gains, where the truth is given."""
    if frame == 0:
        for layer in range(len(frames.first_sent)):
            sent, amplitudes = frames.first_sent[layer], signal.amplitudes[layer]
            out.mse[passes, layer] = true_mse(sent, amplitudes, signal.means[layer])
    if frame < len(frames.true_gains) and passes < out.gain_errors.shape[1]:
        out.gain_errors[frame, passes] = gain_error(signal.gains, frames.true_gains[frame])


@inlined
def _count_open(signal: Signal) -> int:
    count = 0
    for is_cancelled in signal.is_cancelled:
        if not is_cancelled:
            count += 1
    return count


@kernel
def _forget(parts: Parts, memory: Memory) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    for layer, decoder in enumerate(parts.decoders):
        reset(decoder, parts.decoder_rows[layer])
        forget_progress(memory.progress, layer)
        memory.is_cancelled[layer] = False
    # Fill with 1 and with 0, a vector at a time.
    for start in range(0, memory.extrinsics.size, WIDTH):
        store(memory.extrinsics, start, splat(1))
    for start in range(0, memory.means.size, WIDTH):
        store(memory.means, start, splat(0))
