"""Run seeded frames of a scenario.

The seed fixes the graphs and interleavers. A frame's message, scramblers and noise depend only on
(seed, point, frame), so any split of the frames among calls or processes gives the same counts.
"""

import threading
import time
from functools import cache

import numpy as np

from ..codes.encoding.triangulation import WORD, Words
from ..kernels.jit import entry
from ..scenario import Scenario
from ..theory.path import kept_steps
from .cost import check_simulation, frame_seconds
from .counting.tally import FrameBatch, MeasuredPath, PointTally
from .link import FRAMES, MESSAGES, Link, cached_link, stream
from .mixing import one_antenna
from .plan import Plan
from .settings import SimulationSettings
from .transmitter import random_codewords, transmit

# Short frames are drawn in groups of up to this many bits, from one stream for each group.
# Changing it changes every seeded result.
_GROUP_BITS = 2**17
_BATCH_SECONDS = 2.0
_PATH_CELLS = 1200

_link_in_use = threading.Lock()


def simulate(scenario: Scenario, settings: SimulationSettings) -> list[PointTally]:
    """Run every point in this process."""
    settings = check_simulation(scenario, settings)
    most = max(int(_BATCH_SECONDS / frame_seconds(scenario, settings)), 1)
    tallies = []
    for point, snr_db in enumerate(settings.snr_db):
        tally = PointTally.empty(scenario, snr_db)
        while not tally.finished(settings):
            # Small batches at first, so that a failing point wastes few frames.
            errors_left = (settings.frame_errors or settings.frames) - tally.frame_errors
            count = min(most, settings.frames - tally.frames, max(errors_left, tally.frames))
            tally = tally.add(run_frames(scenario, settings, point, tally.frames, count), settings)
        tallies.append(tally)
    return tallies


def run_frames(
    scenario: Scenario, settings: SimulationSettings, point: int, first: int, count: int
) -> FrameBatch:
    """Run `count` frames from number `first` on, at `settings.snr_db[point]`."""
    with _link_in_use:
        plan = Plan.of(scenario, settings.length, settings.graphs)
        link = cached_link(plan, settings.seed)
        _load_kernels()
        return _run(link, plan, settings, point, range(first, first + count))


def _run(
    link: Link, plan: Plan, settings: SimulationSettings, point: int, frames: range
) -> FrameBatch:
    started = time.thread_time()
    receiver, noise = link.receiver, plan.noise_at(settings.snr_db[point])
    fitting = max(_GROUP_BITS // (plan.length * len(link.encoders)), 1)
    size = min(1 << (fitting.bit_length() - 1), WORD)
    iterations: list[int] = []
    bit_errors: dict[int, list[int]] = {}
    undetected: list[int] = []
    path = None
    for start in range(frames.start - frames.start % size, frames.stop, size):
        block, lane = divmod(start, WORD)
        if lane == 0 or not iterations:
            words = random_codewords(link.encoders, stream(settings.seed, MESSAGES, point, block))
        rng = stream(settings.seed, FRAMES, point, start)
        lanes = range(lane, lane + size)
        sent = transmit(
            words,
            lanes,
            receiver.places,
            plan.length,
            noise,
            rng,
            plan.mixing,
            plan.fader,
            plan.method,
        )
        part = slice(max(frames.start - start, 0), frames.stop - start)
        got = receiver.receive(
            sent.gains[part],
            sent.received[part],
            noise,
            settings.iterations,
            layered=settings.schedule == "layered",
            kind=settings.receiver,
            first_words=words if start + part.start == 0 else None,
        )
        del sent  # before the next is drawn: a long frame's is large
        iterations += got.iterations.tolist()
        wrong = np.zeros(got.decisions.shape[:2], np.int64)
        _count_errors(got.decisions, words, lane + part.start, link.counted, wrong)
        for i in np.flatnonzero(wrong.any(axis=1)).tolist():
            bit_errors[start + part.start + i] = plan.by_user(wrong[i]).tolist()
            undetected += [start + part.start + i] * bool(
                got.clear[i] and wrong[i] @ receiver.has_checks
            )
        if len(got.mse):
            path = _thinned(plan.by_user(got.mse) / plan.streams)
    bits = np.bitwise_count(link.counted).sum(axis=1, dtype=np.int64)
    return FrameBatch(
        first=frames.start,
        iterations=iterations,
        bit_errors=bit_errors,
        undetected=undetected,
        bits_by_user=plan.by_user(bits).tolist(),
        edges=receiver.edge_count,
        cpu_seconds=time.thread_time() - started,
        path=path,
    )


def _thinned(mse: np.ndarray) -> MeasuredPath:
    steps = kept_steps(mse, max(_PATH_CELLS // mse.shape[1], 20))
    return MeasuredPath(steps=steps.tolist(), mse=mse[steps].round(5).tolist())


@cache
def _load_kernels() -> None:
    """Compile or load the small kernels before any frame is timed."""
    words, places = np.zeros((1, 9), np.uint32), np.zeros((1, 8), np.uint32)
    transmit(words, range(1), places, 8, 1.0, np.random.default_rng(0), one_antenna(np.ones(1)))
    _count_errors(
        np.zeros((1, 1, 1), np.uint8),
        words,
        0,
        np.zeros((1, 1), np.uint8),
        np.zeros((1, 1), np.int64),
    )


@entry
def _count_errors(
    decisions: np.ndarray, words: Words, lane: int, counted: np.ndarray, wrong: np.ndarray
) -> None:
    """Add up the wrong information bits by frame and layer, from frame `lane` of `words` on."""
    frames, layers, blocks = decisions.shape
    for frame in range(frames):
        for layer in range(layers):
            row = words[layer]
            for block in range(blocks):
                if counted[layer, block]:
                    sent = 0
                    for i in range(8):
                        sent |= (row[8 * block + i] >> (lane + frame) & 1) << i
                    differing = (sent ^ decisions[frame, layer, block]) & counted[layer, block]
                    while differing:
                        wrong[frame, layer] += 1
                        differing &= differing - 1
