"""The search for the SNR that meets a target, as a job."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...scenario import Scenario
from ...simulation import FrameBatch, PointTally, SimulationSettings, frame_seconds, run_frames
from ...simulation.search.evidence import Evidence, Outcome, SearchSettings, Start, start_search
from ...simulation.search.requirement import Requirement
from ..work import Json, Task

_CHUNK_SECONDS = 0.4


class RequiredJob:
    """The settings are `SearchSettings`. Point i is to have `planned[i]` frames."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, state = scenario, state or {}
        self.settings = SearchSettings.parse(settings).checked(scenario)
        self.start = Start.parse(state["start"]) if state.get("start") else None
        self.points = [PointTally.parse(point) for point in state.get("points", ())]
        self.planned: list[int] = list(state.get("planned", ()))
        self.outcome: Outcome = state.get("outcome", "searching")
        self._early: dict[tuple[int, int], FrameBatch] = {}
        self._chunk = int(state.get("chunk", 1))

    def tasks(self) -> Iterator[Task]:
        if self.start is None:
            yield Task("start", partial(start_search, self.scenario, self.settings))
        elif self.outcome == "searching":
            left = [
                (first - point.frames, i, first)
                for i, point in enumerate(self.points)
                for first in range(point.frames, self.planned[i], self._chunk)[:16]
                if (i, first) not in self._early
            ]
            for _, i, first in sorted(left):
                count = min(self._chunk, self.planned[i] - first)
                call = partial(run_frames, self.scenario, self._frames_of(i), i, first, count)
                yield Task((i, first), call)

    def fold(self, key: Any, result: Start | FrameBatch) -> None:
        if isinstance(result, Start):
            self.start = result
        elif self.outcome != "searching":
            return
        else:
            self._early[key], i = result, key[0]
            while batch := self._early.pop((i, self.points[i].frames), None):
                tally = self.points[i].add(batch, self._frames_of(i))
                self.points[i] = tally.replace(path=None)
        evidence = self._evidence()
        if evidence.is_spent or evidence.frames == sum(self.planned):
            self.outcome = evidence.outcome
            if self.outcome == "searching":
                self._plan(evidence)

    @property
    def requirement(self) -> Requirement | None:
        """The answer so far."""
        return Requirement.of(self._evidence(), self.outcome) if self.start else None

    def checkpoint(self) -> Json:
        return {
            "start": self.start and self.start.model_dump(mode="json"),
            "points": [point.model_dump(mode="json") for point in self.points],
            "planned": self.planned,
            "outcome": self.outcome,
            "chunk": self._chunk,
        }

    def progress(self) -> float:
        if self.start is None or self.outcome != "searching":
            return float(self.start is not None)
        evidence = self._evidence()
        by_errors = 0.8 * min(evidence.errors_near / self.settings.frame_errors, 1)
        return min(max(evidence.cpu_seconds / self.settings.seconds, by_errors, 0.01), 0.99)

    def estimated_seconds(self) -> float:
        return min(self.settings.seconds, 20.0)

    def _evidence(self) -> Evidence:
        assert self.start
        return Evidence(self.scenario, self.settings, self.start, self.points)

    def _frames_of(self, point: int) -> SimulationSettings:
        assert self.start
        snr_db = [tally.snr_db for tally in self.points]
        own = {"snr_db": snr_db, "length": self.start.length, "frames": self.planned[point]}
        return self.settings.frame.replace(**own, frame_errors=None, seconds=None)

    def _plan(self, evidence: Evidence) -> None:
        last = evidence.points[-2:]
        for snr_db, frames in evidence.next_batches():
            self.points.append(PointTally.empty(self.scenario, snr_db))
            self.planned.append(frames)
        each = frame_seconds(self.scenario, self._frames_of(0))
        if last:
            each = max(each / 50, *(point.cpu_seconds / point.frames for point in last))
        self._chunk = max(int(_CHUNK_SECONDS / each), 1)
