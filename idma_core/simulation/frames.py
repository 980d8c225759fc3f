"""Run seeded frames of a scenario.

The seed fixes the graphs and interleavers. A frame's scramblers and noise depend only on
(seed, point, frame), so any split of the frames among calls or processes gives the same counts.
"""

import threading
import time
from collections.abc import Sequence

import numpy as np

from ..codes.ensemble import Ensemble
from ..codes.graph import TannerGraph
from ..codes.graph_sampling import sample_graph
from ..scenario import Scenario
from .cost import MAX_BYTES, check_simulation, frame_seconds, memory_bytes
from .receiver import Receiver
from .settings import SimulationSettings
from .tally import FrameBatch, PointTally
from .transmitter import layer_amplitudes, transmit

_GRAPHS, _INTERLEAVERS, _FRAMES = range(3)
# Short frames are drawn in groups of about this many bits, from one stream for each group.
# Changing it changes every seeded result.
_GROUP_BITS = 2**15
_BATCH_SECONDS = 2.0
_MOST_RECEIVERS = 16

_receivers: dict[object, tuple[Receiver, float]] = {}  # with their bytes, oldest first
_receiver_in_use = threading.Lock()


def simulate(scenario: Scenario, settings: SimulationSettings) -> list[PointTally]:
    """Run every point in this process."""
    check_simulation(scenario, settings)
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
    layers = [user.layers for user in scenario.users]
    first_layers = [sum(layers[:user]) for user in range(len(layers))]
    amplitudes = layer_amplitudes(scenario)
    noise = scenario.channel(settings.snr_db[point]).noise
    group_size = max(_GROUP_BITS // (settings.length * sum(layers)), 1)
    iterations: list[int] = []
    bit_errors: dict[int, tuple[int, ...]] = {}

    with _receiver_in_use:
        receiver = _receiver(scenario, settings.length, settings.seed)
        started = time.thread_time()
        while len(iterations) < count:
            frame = first + len(iterations)
            group, skipped = divmod(frame, group_size)
            rng = _stream(settings.seed, _FRAMES, point, group)
            gains, received = transmit(amplitudes, noise, group_size, settings.length, rng)
            part = slice(skipped, skipped + count - len(iterations))
            bits, used = receiver.receive(gains[part], received[part], noise, settings.iterations)
            iterations += used.tolist()
            for failed in np.flatnonzero(bits.any(axis=(1, 2))).tolist():
                wrong = np.add.reduceat(np.count_nonzero(bits[failed], axis=1), first_layers)
                bit_errors[frame + failed] = tuple(wrong.tolist())
    return FrameBatch(
        first=first,
        iterations=iterations,
        bit_errors=bit_errors,
        edges=receiver.edge_count,
        cpu_seconds=time.thread_time() - started,
    )


def draw_graphs(codes: Sequence[Ensemble], length: int, seed: int) -> dict[Ensemble, TannerGraph]:
    """Layers and users with equal ensembles share a graph; their interleavers tell them apart."""
    return {
        code: sample_graph(code, length, _stream(seed, _GRAPHS, number))
        for number, code in enumerate(dict.fromkeys(codes))
    }


def _receiver(scenario: Scenario, length: int, seed: int) -> Receiver:
    """Recent receivers are kept while they fit in the memory that one alone may take."""
    key = scenario.ensembles(), tuple(user.layers for user in scenario.users), length, seed
    if key in _receivers:
        _receivers[key] = _receivers.pop(key)
    else:
        needed = memory_bytes(scenario, length)
        while _receivers and (
            len(_receivers) >= _MOST_RECEIVERS
            or needed + sum(size for _, size in _receivers.values()) > MAX_BYTES
        ):
            del _receivers[next(iter(_receivers))]
        _receivers[key] = _build_receiver(*key), needed
    return _receivers[key][0]


def _build_receiver(
    codes: tuple[Ensemble, ...], layers: tuple[int, ...], length: int, seed: int
) -> Receiver:
    graphs = draw_graphs(codes, length, seed)
    by_layer = [
        graphs[code] for code, count in zip(codes, layers, strict=True) for _ in range(count)
    ]
    return Receiver(by_layer, _stream(seed, _INTERLEAVERS))


def _stream(seed: int, *purpose: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose)))
