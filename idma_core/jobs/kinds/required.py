"""The search for the SNR that meets a target, as a job."""

from collections.abc import Iterator
from functools import partial
from typing import Any, Self

from ...scenario import Scenario
from ...simulation import FrameBatch, PointTally, SimulationSettings, frame_seconds, run_frames
from ...simulation.search.evidence import Evidence, Outcome, SearchSettings, Start, start_search
from ...simulation.search.requirement import Requirement
from ..work import Json, Task

# All were chosen by trial.
_CHUNK_SECONDS = 0.4  # of the frames in one task
_CHUNKS_AHEAD = 16  # the most of one point that are offered to the workers at once
_MOST_SPEED_UP = 50  # a frame is taken to be at most this many times faster than its estimate
_PROGRESS_BY_ERRORS = 0.8  # the progress shown once there are enough errors near the target
_USUAL_SECONDS = 20.0  # of CPU time, for a whole search


class RequiredJob:
    """A `Work` that searches in rounds. Its settings are `SearchSettings`.

    A *point* is one SNR, which is to get `planned[i]` frames, and a *chunk* is the frames of one
    task. When a round is whole, the `Evidence` of all points ends the search or asks for more.
    Chunks are counted in frame order, so one that finishes ahead of its turn waits in `_early`.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        state = state or {}
        self.scenario = scenario
        self.settings = SearchSettings.parse(settings).checked(scenario)
        # The first guess, the limits and the frame length, once the first task has ended.
        self.start = Start.parse(state["start"]) if state.get("start") else None
        self.points = [PointTally.parse(point) for point in state.get("points", ())]
        self.planned: list[int] = list(state.get("planned", ()))
        self.outcome: Outcome = state.get("outcome", "searching")
        self._early: dict[tuple[int, int], FrameBatch] = {}  # by point and first frame
        self._chunk_frames = int(state.get("chunk", 1))

    def tasks(self) -> Iterator[Task]:
        if self.start is None:
            yield Task("start", partial(start_search, self.scenario, self.settings))
        elif self.outcome == "searching":
            # Sorted by how far each lies beyond its point's counted frames, so points take turns.
            chunks = [
                (first - point.frames, i, first)
                for i, point in enumerate(self.points)
                for first in range(point.frames, self.planned[i], self._chunk_frames)[
                    :_CHUNKS_AHEAD
                ]
                if (i, first) not in self._early
            ]
            for _, i, first in sorted(chunks):
                count = min(self._chunk_frames, self.planned[i] - first)
                call = partial(run_frames, self.scenario, self._settings_of(i), i, first, count)
                yield Task((i, first), call)

    def fold(self, key: Any, result: Start | FrameBatch) -> None:
        """Take in a task's result, and plan the next round if this one is whole."""
        if isinstance(result, Start):
            self.start = result
        elif self.outcome != "searching":
            return
        else:
            self._early[key] = result
            i, _ = key
            while batch := self._early.pop((i, self.points[i].frames), None):
                tally = self.points[i].add(batch, self._settings_of(i))
                self.points[i] = tally.replace(path=None)  # the search needs no measured MSEs
        self._conclude()

    @classmethod
    def continued(cls, scenario: Scenario, settings: Json, state: Json) -> Self:
        """The search that goes on from the frames of one with another precision or budget."""
        search = cls(scenario, settings, state | {"outcome": "searching"})
        search._conclude()
        return search

    def _conclude(self) -> None:
        """End the search or plan its next round, unless a round is still under way."""
        evidence = self._evidence()
        if evidence.is_out_of_budget or evidence.frames == sum(self.planned):
            self.outcome = evidence.outcome
            if self.outcome == "searching":
                self._plan(evidence)

    @property
    def requirement(self) -> Requirement | None:
        """The answer so far."""
        return Requirement.of(self._evidence(), self.outcome) if self.start else None

    def checkpoint(self) -> Json:
        return {
            "start": self.start.model_dump(mode="json") if self.start else None,
            "points": [point.model_dump(mode="json") for point in self.points],
            "planned": self.planned,
            "outcome": self.outcome,
            "chunk": self._chunk_frames,
        }

    def progress(self) -> float:
        if self.start is None:
            return 0.0
        if self.outcome != "searching":
            return 1.0
        evidence = self._evidence()
        by_errors = _PROGRESS_BY_ERRORS * min(
            evidence.failures_near_target / self.settings.frame_errors, 1
        )
        return min(max(evidence.cpu_seconds / self.settings.seconds, by_errors, 0.01), 0.99)

    def estimated_seconds(self) -> float:
        return min(self.settings.seconds, _USUAL_SECONDS)

    def _evidence(self) -> Evidence:
        assert self.start
        return Evidence(self.scenario, self.settings, self.start, self.points)

    def _settings_of(self, point: int) -> SimulationSettings:
        """The settings that simulate this point. They list all SNRs, and `point` indexes them."""
        assert self.start
        return self.settings.frame.replace(
            snr_db=[tally.snr_db for tally in self.points],
            length=self.start.length,
            frames=self.planned[point],
            frame_errors=None,
            seconds=None,
        )

    def _plan(self, evidence: Evidence) -> None:
        """Add the points that the evidence asks for, and size the chunks by the last two points."""
        last = evidence.points[-2:]
        for snr_db, frames in evidence.next_batches():
            self.points.append(PointTally.empty(self.scenario, snr_db))
            self.planned.append(frames)
        seconds_a_frame = frame_seconds(self.scenario, self._settings_of(0))
        if last:
            measured = [point.cpu_seconds / point.frames for point in last]
            seconds_a_frame = max(seconds_a_frame / _MOST_SPEED_UP, *measured)
        self._chunk_frames = max(int(_CHUNK_SECONDS / seconds_a_frame), 1)
