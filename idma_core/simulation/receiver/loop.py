"""The receiver's loop, as in Fig. 1 of the paper: estimate, detect, decode, feed back.

A *layer* is one stream of one user, and a *place* is a bit's position in its decoder. Beliefs and
extrinsics are ratios P(bit 0)/P(bit 1), not LLRs. Only LDPC layers have *checks*.

One iteration is a pass of the detector and one iteration of every layer's decoder. In the flooding
schedule, all layers are detected from the same soft symbols, which is what density evolution and
the EXIT chart describe. In the layered schedule, each sees what those before it have just found.

Plain twin: `wrong_bits` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import entry, inlined, kernel
from ...kernels.lanes import WIDTH, splat, store
from .decoders.interface import Bits, decode, reset
from .detectors.interface import begin_pass, detect, feed_back
from .estimators.interface import estimate
from .interleaving import (
    DetectorOutput,
    Interleavers,
    decide,
    deinterleave,
    interleave_hard,
    interleave_soft,
)
from .progress import (
    CANCELLED,
    DUE,
    SETTLING_ITERATIONS,
    WAITING,
    Progress,
    checks_moved,
    choose_next_to_cancel,
    mse_fell,
    true_mse,
)
from .signal import Floats32, Signal

# What goes back to the detector: the decoders' soft symbols, as in IDMA; nothing, so that the
# interference stays as noise; or, as in SIC, a layer's hard decisions, for good. SIC takes them as
# soon as they meet the layer's checks, or, if it has none, when its MSE is the lowest left.
SOFT_FEEDBACK, NO_FEEDBACK, HARD_FEEDBACK = range(3)


class Parts(NamedTuple):
    """The receiver's parts, as the addresses (`Bound.handle`) that their stages are called on.

    Each array has an entry for each layer.
    """

    estimator: int
    detector: int
    decoders: np.ndarray
    decoder_rows: np.ndarray  # layers with one code share a decoder, and each has a row of it
    has_checks: np.ndarray
    interleavers: Interleavers


class Rules(NamedTuple):
    iterations: int  # the most that a frame may take
    patience: int  # a frame is given up after so many iterations in which nothing changes
    is_layered: bool
    feedback: int


class Memory(NamedTuple):
    """What the loop keeps while it works on a frame."""

    gains: Floats32  # as in `Signal`
    means: Floats32  # as in `Signal`
    is_cancelled: np.ndarray  # as in `Signal`
    detected: DetectorOutput
    beliefs: Floats32  # of the layer at hand, by place
    extrinsics: Floats32  # [layer, place]
    progress: Progress


class Frames(NamedTuple):
    """What the receiver is given. The first three have a row for each frame."""

    samples: Floats32
    observed: Floats32  # what the channel estimator is given, by its `observe`
    amplitudes: Floats32  # [frame, layer, symbol]
    noise: float
    first_sent: Floats32  # [layer, symbol]: the first frame's ±1, to measure its MSE; or no rows


class Reception(NamedTuple):
    decisions: np.ndarray  # [frame, layer, byte]: bit i of byte j is the bit at place 8j + i
    iterations: np.ndarray  # [frame]
    clear: np.ndarray  # [frame]: whether the decisions meet every check
    mse: np.ndarray  # [iteration, layer] of the first frame, if it was measured


@entry
def receive_frames(
    parts: Parts, rules: Rules, memory: Memory, frames: Frames, out: Reception
) -> None:
    """Decode each frame, and fill in `out`.

    A frame ends when all checks are met and the layers without checks have settled, at the limit of
    iterations, or when it has stalled.
    """
    layers = len(parts.decoders)
    for frame in range(len(frames.samples)):
        amplitudes = frames.amplitudes[frame]
        signal = Signal(
            frames.samples[frame],
            frames.noise,
            memory.gains,
            amplitudes,
            memory.means,
            memory.is_cancelled,
        )
        is_measured = frame == 0 and len(frames.first_sent) > 0
        _forget(parts, memory)
        passes = last_change = earliest_end = np.int64(0)
        while True:
            if is_measured:
                for layer in range(layers):
                    sent = frames.first_sent[layer]
                    out.mse[passes, layer] = true_mse(sent, amplitudes[layer], memory.means[layer])
            observed, decisions = frames.observed[frame], out.decisions[frame]
            checks_met, checks_changed, mse_improved = _iterate(
                parts, rules, memory, signal, observed, passes, is_measured, decisions
            )
            # A cancellation takes one iteration to make, and one to show in the others' beliefs.
            if rules.feedback == HARD_FEEDBACK and passes % 2 == 1:
                mse_improved |= choose_next_to_cancel(memory.progress, parts.has_checks)

            if checks_changed or mse_improved:
                last_change = passes
            if mse_improved and layers > 1:
                earliest_end = passes + SETTLING_ITERATIONS
            elif (
                mse_improved and passes == 0
            ):  # alone, a decoder without checks needs just one pass
                earliest_end = passes + 1
            has_stalled = passes - last_change >= rules.patience
            if (checks_met and passes >= earliest_end) or has_stalled or passes == rules.iterations:
                break
            passes += 1
        out.iterations[frame] = passes
        out.clear[frame] = checks_met


@inlined
def _iterate(
    parts: Parts,
    rules: Rules,
    memory: Memory,
    signal: Signal,
    observed: Floats32,
    passes: int,
    is_measured: bool,
    decisions: np.ndarray,
) -> tuple[bool, bool, bool]:
    """Take the decisions after `passes` iterations, and run one more, which tests them on its way.

    Returns whether they met all checks, whether any layer's count of failed checks changed or any
    layer was cancelled, and whether any layer without checks lowered its MSE.
    """
    interleavers, detected, progress = parts.interleavers, memory.detected, memory.progress
    is_alone = len(parts.decoders) == 1
    must_detect = passes == 0 or not is_alone  # without interference, the first pass stays valid
    if must_detect:
        estimate(parts.estimator, signal, observed, passes)
        begin_pass(parts.detector, signal, passes)

    checks_met, checks_changed, mse_improved = True, False, False
    for layer, decoder in enumerate(parts.decoders):
        if progress.sic_states[layer] != CANCELLED:
            amplitudes, means = signal.amplitudes[layer], signal.means[layer]
            beliefs, extrinsics = memory.beliefs, memory.extrinsics[layer]

            if must_detect:
                detect(parts.detector, signal, layer, detected.by_symbol)
                deinterleave(interleavers, layer, detected)
            decide(interleavers, layer, detected, extrinsics, amplitudes, beliefs, decisions[layer])

            bits, row = Bits(detected.by_place, beliefs, extrinsics), parts.decoder_rows[layer]
            if parts.has_checks[layer]:
                syndrome = decode(decoder, row, bits, rules.is_layered)
                checks_changed |= checks_moved(progress, layer, syndrome.unsatisfied)
                # After a layered iteration has flipped a decision, its count of checks is stale.
                if syndrome.unsatisfied > 0 or syndrome.flipped > 0:
                    checks_met = False
                elif rules.feedback == HARD_FEEDBACK:
                    progress.sic_states[layer] = DUE
            else:
                places = interleavers.places[layer]
                mse_improved |= mse_fell(progress, layer, beliefs, places, passes == 0)
                if must_detect:
                    decode(decoder, row, bits, rules.is_layered)

            if progress.sic_states[layer] == DUE:
                interleave_hard(interleavers, layer, beliefs, amplitudes, means)
                progress.sic_states[layer] = CANCELLED
                signal.is_cancelled[layer] = True
                checks_changed = True
            elif rules.feedback == SOFT_FEEDBACK and (is_measured or not is_alone):
                scratch = beliefs  # which are no longer needed
                interleave_soft(
                    interleavers, layer, detected, extrinsics, amplitudes, means, scratch
                )
        if not is_alone:
            feed_back(parts.detector, signal, layer)
    return checks_met, checks_changed, mse_improved


@kernel
def _forget(parts: Parts, memory: Memory) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    for layer, decoder in enumerate(parts.decoders):
        reset(decoder, parts.decoder_rows[layer])
        memory.progress.residual_errors[layer] = 0
        memory.progress.sic_states[layer] = WAITING
        memory.is_cancelled[layer] = False
    # Fill with 1 and with 0, a vector at a time.
    for start in range(0, memory.extrinsics.size, WIDTH):
        store(memory.extrinsics, start, splat(1))
    for start in range(0, memory.means.size, WIDTH):
        store(memory.means, start, splat(0))
