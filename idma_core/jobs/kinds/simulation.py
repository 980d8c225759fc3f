"""A simulation as a job: each SNR point is cut into chunks of consecutive frames."""

import heapq
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

from ...codes.method import GRAPHS_VERSION
from ...errors import InputError
from ...scenario import Scenario
from ...simulation import (
    FrameBatch,
    PointTally,
    Results,
    SimulationSettings,
    check_simulation,
    estimate_seconds,
    frame_seconds,
    run_frames,
)
from ...version import VERSION
from ..work import Json, Task

CHUNK_SECONDS = 0.5


class SimulationJob:
    """Chunks are counted in frame order, so the result does not depend on who ran them, or when.

    A chunk that finishes ahead of its turn waits in memory; after a restart it is run again.
    The setting `graphs` is the version of the method that turns the seed into a run.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario = scenario
        self.settings = SimulationSettings.parse(settings)
        if state is None:
            self.settings = check_simulation(scenario, self.settings)
            self.points = [PointTally.empty(scenario, snr_db) for snr_db in self.settings.snr_db]
        else:
            # What the settings leave open must be filled in as it was when the run began.
            self.settings = self.settings.with_receiver_of(scenario)
            length = state.get("length", self.settings.length)
            self.settings = self.settings.replace(length=length, graphs=state.get("graphs", 1))
            self.points = [PointTally.parse(point) for point in state["points"]]
        self._early: dict[tuple[int, int], FrameBatch] = {}  # by point and first frame
        self._chunk_frames = max(1, int(CHUNK_SECONDS / frame_seconds(scenario, self.settings)))

    def tasks(self) -> Iterator[Task]:
        """The points advance together, so the whole curve appears early and then sharpens."""
        for first, point in heapq.merge(*map(self._chunks_left, range(len(self.points)))):
            count = min(self._chunk_frames, self.settings.frames - first)
            call = partial(run_frames, self.scenario, self.settings, point, first, count)
            yield Task((point, first), call)

    def fold(self, key: tuple[int, int], result: FrameBatch) -> None:
        point, _ = key
        self._early[key] = result
        tally = self.points[point]
        while not tally.finished(self.settings) and (point, tally.frames) in self._early:
            tally = tally.add(self._early.pop((point, tally.frames)), self.settings)
        self.points[point] = tally

    def extended(self, frames: int) -> SimulationSettings:
        """Settings that give every point `frames` more than the furthest one has now."""
        if frames < 1:
            raise InputError("more frames", f"must be 1 or more, not {frames}")
        total = max(point.frames for point in self.points) + frames
        return self.settings.replace(frames=total, frame_errors=None, seconds=None)

    def afresh(self) -> SimulationSettings:
        """Settings for the same run from its start, with the latest version of `graphs`."""
        return self.settings.replace(graphs=GRAPHS_VERSION)

    def results(self, version: str = VERSION) -> Results:
        return Results(
            scenario=self.scenario, settings=self.settings, tallies=self.points, version=version
        )

    def checkpoint(self) -> Json:
        points = [point.model_dump(mode="json") for point in self.points]
        return {"points": points, "graphs": self.settings.graphs, "length": self.settings.length}

    def progress(self) -> float:
        return sum(map(self._point_progress, self.points)) / len(self.points)

    def estimated_seconds(self) -> float:
        low_and_high = estimate_seconds(self.scenario, self.settings)
        return geometric_mean(low_and_high)

    def _point_progress(self, tally: PointTally) -> float:
        if tally.finished(self.settings):
            return 1.0
        errors_wanted = self.settings.frame_errors
        by_errors = tally.frame_errors / errors_wanted if errors_wanted else 0.0
        by_time = tally.cpu_seconds / self.settings.seconds if self.settings.seconds else 0.0
        return max(tally.frames / self.settings.frames, by_errors, by_time)

    def _chunks_left(self, point: int) -> Iterator[tuple[int, int]]:
        """The first frame of each chunk that is still to be run, paired with the point."""
        tally = self.points[point]
        if not tally.finished(self.settings):
            for first in range(tally.frames, self.settings.frames, self._chunk_frames):
                if (point, first) not in self._early:
                    yield first, point
