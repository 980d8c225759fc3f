"""Run seeded frames of a scenario, and count their errors.

The seed fixes the graphs and interleavers. A frame's message, scramblers and noise depend only on
(seed, point, frame), so any split of the frames among calls or processes gives the same counts.

A *point* is an index into `settings.snr_db`. A `Plan` is the scenario at one frame length, and its
`Link` holds the encoders, interleavers and decoders.
"""

import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..codes.realised import FRAMES_IN_A_WORD
from ..kernels.jit import entry
from ..scenario import Scenario
from ..theory.path import kept_steps
from .cost import check_simulation, frame_seconds
from .counting.tally import GAIN_ERROR_FRAMES, FrameBatch, MeasuredPath, PointTally
from .link import Link, cached_link
from .plan import Plan
from .receiver.decoders.interface import MinSum
from .receiver.parts import Reception
from .receiver.receiver import Receiver
from .seeds import FRAMES, MESSAGES, random_stream
from .settings import SimulationSettings
from .transmitter import Words

# Short frames are drawn in groups of up to this many bits, from one stream for each group.
# Changing either limit changes every seeded result.
_GROUP_BITS = 2**17
_GROUP_BYTES = 100e6  # and of no more memory for their pilots and multipath
_BATCH_SECONDS = 2.0  # between two looks at the stopping rules
# A measured path, each user's MSE by iteration in frame 0, is thinned to about this many numbers.
_PATH_NUMBERS, _FEWEST_PATH_STEPS = 1200, 20

_link_in_use = threading.Lock()
_loaded: set[object] = set()  # the kinds of run whose kernels this process has loaded


class _Group(NamedTuple):
    """Frames that were decoded together, from the number `first` on."""

    first: int
    reception: Reception
    wrong_bits: np.ndarray  # [frame, layer]


def simulate(scenario: Scenario, settings: SimulationSettings) -> list[PointTally]:
    """Run every point in this process."""
    settings = check_simulation(scenario, settings)
    largest_batch = max(int(_BATCH_SECONDS / frame_seconds(scenario, settings)), 1)
    tallies = []
    for point, snr_db in enumerate(settings.snr_db):
        tally = PointTally.empty(scenario, snr_db)
        while not tally.finished(settings):
            # Small batches at first, so that a failing point wastes few frames.
            errors_left = (settings.frame_errors or settings.frames) - tally.frame_errors
            frames_left = settings.frames - tally.frames
            count = min(largest_batch, frames_left, max(errors_left, tally.frames))
            tally = tally.add(run_frames(scenario, settings, point, tally.frames, count), settings)
        tallies.append(tally)
    return tallies


def run_frames(
    scenario: Scenario, settings: SimulationSettings, point: int, first: int, count: int
) -> FrameBatch:
    """Run `count` frames from number `first` on, at `settings.snr_db[point]`."""
    with _link_in_use:
        plan = Plan.of(scenario, settings.length, settings.graphs)
        min_sum = MinSum(settings.scale, settings.offset) if settings.decoder == "min-sum" else None
        link = cached_link(plan, settings.seed, min_sum)
        noise = plan.noise_at(settings.snr_db[point])
        receiver = Receiver(link.bank, plan.medium, noise, settings.receiver_settings, plan.method)
        _load_kernels(plan, link, receiver)

        started = time.thread_time()
        work: list[list[int]] = []
        bit_errors: dict[int, list[int]] = {}
        undetected: list[int] = []
        gain_errors: list[list[float]] = []
        path = None
        frames = range(first, first + count)
        for group in _decode_groups(plan, link, receiver, settings, point, frames):
            work += _work_of(group.reception, link)
            gain_errors += _gain_nmse(group.reception.gain_errors, plan).tolist()
            for i in np.flatnonzero(group.wrong_bits.any(axis=1)).tolist():
                bit_errors[group.first + i] = plan.by_user(group.wrong_bits[i]).tolist()
                meets_checks = group.reception.clear[i]
                if meets_checks and group.wrong_bits[i, link.bank.has_checks].any():
                    undetected.append(group.first + i)
            if len(group.reception.mse):
                path = _thinned_path(plan.by_user(group.reception.mse) / plan.streams)
        info_bits = np.bitwise_count(link.info_bits).sum(axis=1, dtype=np.int64)
        return FrameBatch(
            first=first,
            work=work,
            bit_errors=bit_errors,
            undetected=undetected,
            streams=len(link.encoders),
            bits_by_user=plan.by_user(info_bits).tolist(),
            cpu_seconds=time.thread_time() - started,
            path=path,
            gain_errors=gain_errors,
        )


def _decode_groups(
    plan: Plan,
    link: Link,
    receiver: Receiver,
    settings: SimulationSettings,
    point: int,
    frames: range,
) -> Iterator[_Group]:
    """Each group is drawn whole, and only its wanted `frames` are decoded.

    Messages are drawn for 32 frames at a time, each of which has its own bit of the words.
    """
    noise = plan.noise_at(settings.snr_db[point])
    fitting = _GROUP_BITS // (plan.length * len(link.encoders))
    fitting = max(min(fitting, int(_GROUP_BYTES / max(plan.medium.drawing_bytes, 1))), 1)
    group_size = min(1 << (fitting.bit_length() - 1), FRAMES_IN_A_WORD)
    words = None
    for start in range(frames.start - frames.start % group_size, frames.stop, group_size):
        block, bit = divmod(start, FRAMES_IN_A_WORD)
        if bit == 0 or words is None:
            words = link.random_codewords(random_stream(settings.seed, MESSAGES, point, block))
        rng = random_stream(settings.seed, FRAMES, point, start)
        skipped = max(frames.start - start, 0)
        sent = link.transmit(words, range(bit, bit + group_size), plan.medium, noise, rng)
        sent = sent.of_frames(slice(skipped, frames.stop - start))
        first_words = words if start + skipped == 0 else None
        measured = max(GAIN_ERROR_FRAMES - start - skipped, 0)
        reception = receiver.receive(
            sent, settings.iterations, first_words=first_words, measured_frames=measured
        )
        del sent  # before the next is drawn, since a long frame's is large
        wrong_bits = _wrong_bits(reception, words, bit + skipped, link)
        yield _Group(start + skipped, reception, wrong_bits)


def _load_kernels(plan: Plan, link: Link, receiver: Receiver) -> None:
    """Send no frames through the whole chain, so that no frame is charged for compiling it."""
    kind = type(plan.medium), *{type(encoder) for encoder in link.encoders}
    if kind not in _loaded:
        rng = np.random.default_rng(0)
        words = link.random_codewords(rng)
        sent = link.transmit(words, range(1), plan.medium, noise=1.0, rng=rng).of_frames(slice(0))
        _wrong_bits(receiver.receive(sent, iterations=1), words, first_bit=0, link=link)
        _loaded.add(kind)


def _work_of(reception: Reception, link: Link) -> list[list[int]]:
    """Each frame's `FrameWork`: iterations, detector passes, decoder and edge iterations."""
    by_layer = reception.decoder_iterations
    decoding = by_layer.sum(axis=1), by_layer @ link.bank.edge_counts
    return np.column_stack([reception.iterations, reception.detector_passes, *decoding]).tolist()


def _gain_nmse(gain_errors: np.ndarray, plan: Plan) -> np.ndarray:
    """Squared errors of a frame's gains, over the mean of those gains' summed power."""
    return gain_errors / (plan.medium.received_power * plan.medium.geometry.uses)


def _thinned_path(mse: np.ndarray) -> MeasuredPath:
    steps = kept_steps(mse, max(_PATH_NUMBERS // mse.shape[1], _FEWEST_PATH_STEPS))
    return MeasuredPath(steps=steps.tolist(), mse=mse[steps].round(5).tolist())


def _wrong_bits(reception: Reception, words: Words, first_bit: int, link: Link) -> np.ndarray:
    """The wrong information bits [frame, layer]. The first frame is `first_bit` of a word."""
    wrong = np.zeros(reception.decisions.shape[:2], np.int64)
    _count_errors(reception.decisions, words, first_bit, link.info_bits, wrong)
    return wrong


@entry
def _count_errors(
    decisions: np.ndarray, words: Words, first_bit: int, info_bits: np.ndarray, wrong: np.ndarray
) -> None:
    """Add to `wrong[frame, layer]` the information bits whose decision is not what was sent.

    `decisions[frame, layer]` and `info_bits[layer]` pack eight code bits in a byte.
    Plain twin: `wrong_bits` in crosscheck/plain/link.py.
    """
    frames, layers, blocks = decisions.shape
    for frame in range(frames):
        for layer in range(layers):
            layer_words = words[layer]
            for block in range(blocks):
                if info_bits[layer, block]:
                    sent = 0
                    for i in range(8):
                        sent |= (layer_words[8 * block + i] >> (first_bit + frame) & 1) << i
                    differing = (sent ^ decisions[frame, layer, block]) & info_bits[layer, block]
                    while differing:
                        wrong[frame, layer] += 1
                        differing &= differing - 1  # clears the lowest bit
