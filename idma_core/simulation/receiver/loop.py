"""The receiver's loop, as in Fig. 1 of the paper: estimate, detect, decode, feed back.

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
    Channel,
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
    """The handles of the receiver's parts. Each array has an entry for each layer."""

    estimator: int
    detector: int
    decoders: np.ndarray
    decoder_rows: np.ndarray  # the layer's row in its decoder
    has_checks: np.ndarray
    interleavers: Interleavers


class Rules(NamedTuple):
    iterations: int  # the most that a frame may take
    patience: int  # a frame is given up after so many iterations without a move
    is_layered: bool
    feedback: int


class Memory(NamedTuple):
    """What the loop keeps while it works on a frame."""

    gains: Floats32  # as in `Signal`
    means: Floats32  # as in `Signal`
    channel: Channel
    beliefs: Floats32  # of the layer at hand, by place
    extrinsics: Floats32  # [layer, place]
    progress: Progress


class Frames(NamedTuple):
    """What the receiver is given. The first three have a row for each frame."""

    samples: Floats32
    observed: Floats32  # for the estimator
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
        signal = Signal(frames.samples[frame], frames.noise, memory.gains, amplitudes, memory.means)
        is_measured = frame == 0 and len(frames.first_sent) > 0
        _forget(parts, memory)
        done = last_move = settled_at = np.int64(0)
        while True:
            if is_measured:
                for layer in range(layers):
                    sent = frames.first_sent[layer]
                    out.mse[done, layer] = true_mse(sent, amplitudes[layer], memory.means[layer])
            observed, decisions = frames.observed[frame], out.decisions[frame]
            is_clear, has_moved, has_learnt = _iterate(
                parts, rules, memory, signal, observed, done, is_measured, decisions
            )
            # A cancellation takes one iteration to make, and one to show in the others' beliefs.
            if rules.feedback == HARD_FEEDBACK and done % 2 == 1:
                has_learnt |= choose_next_to_cancel(memory.progress, parts.has_checks)

            if has_moved or has_learnt:
                last_move = done
            if has_learnt and layers > 1:
                settled_at = done + SETTLING_ITERATIONS
            elif has_learnt and done == 0:  # alone, a decoder without checks needs just one pass
                settled_at = done + 1
            has_stalled = done - last_move >= rules.patience
            if (is_clear and done >= settled_at) or has_stalled or done == rules.iterations:
                break
            done += 1
        out.iterations[frame] = done
        out.clear[frame] = is_clear


@inlined
def _iterate(
    parts: Parts,
    rules: Rules,
    memory: Memory,
    signal: Signal,
    observed: Floats32,
    done: int,
    is_measured: bool,
    decisions: np.ndarray,
) -> tuple[bool, bool, bool]:
    """Take the decisions after `done` iterations, and run one more, which tests them on its way.

    Returns whether they met all checks, whether any layer with checks moved or any was cancelled,
    and whether any layer without checks lowered its MSE.
    """
    interleavers, channel, progress = parts.interleavers, memory.channel, memory.progress
    is_alone = len(parts.decoders) == 1
    has_news = done == 0 or not is_alone  # without interference, the first pass stays valid
    if has_news:
        estimate(parts.estimator, signal, observed, done)
        begin_pass(parts.detector, signal, done)

    is_clear, has_moved, has_learnt = True, False, False
    for layer, decoder in enumerate(parts.decoders):
        if progress.sic_states[layer] != CANCELLED:
            amplitudes, means = signal.amplitudes[layer], signal.means[layer]
            beliefs, extrinsics = memory.beliefs, memory.extrinsics[layer]

            if has_news:
                detect(parts.detector, signal, layer, channel.by_symbol)
                deinterleave(interleavers, layer, channel)
            decide(interleavers, layer, channel, extrinsics, amplitudes, beliefs, decisions[layer])

            bits, row = Bits(channel.by_place, beliefs, extrinsics), parts.decoder_rows[layer]
            if parts.has_checks[layer]:
                syndrome = decode(decoder, row, bits, rules.is_layered)
                has_moved |= checks_moved(progress, layer, syndrome.unsatisfied)
                if syndrome.unsatisfied > 0 or syndrome.flipped > 0:
                    is_clear = False
                elif rules.feedback == HARD_FEEDBACK:
                    progress.sic_states[layer] = DUE
            else:
                places = interleavers.places[layer]
                has_learnt |= mse_fell(progress, layer, beliefs, places, done == 0)
                if has_news:
                    decode(decoder, row, bits, rules.is_layered)

            if progress.sic_states[layer] == DUE:
                interleave_hard(interleavers, layer, beliefs, amplitudes, means)
                progress.sic_states[layer] = CANCELLED
                has_moved = True
            elif rules.feedback == SOFT_FEEDBACK and (is_measured or not is_alone):
                interleave_soft(
                    interleavers, layer, channel, extrinsics, amplitudes, means, beliefs
                )
        if not is_alone:
            feed_back(parts.detector, signal, layer)
    return is_clear, has_moved, has_learnt


@kernel
def _forget(parts: Parts, memory: Memory) -> None:
    """Know nothing: every ratio is 1, and every layer interferes with its whole power."""
    for layer, decoder in enumerate(parts.decoders):
        reset(decoder, parts.decoder_rows[layer])
        memory.progress.residual_errors[layer] = 0
        memory.progress.sic_states[layer] = WAITING
    for start in range(0, memory.extrinsics.size, WIDTH):
        store(memory.extrinsics, start, splat(1))
    for start in range(0, memory.means.size, WIDTH):
        store(memory.means, start, splat(0))
