"""The order in which a sweep's points are worked on, and its checkpoint.

A cell is one curve at one point. It gets a rough answer first, and then sharpens it.

Along each curve the two ends come first, then the middle, and then the middles of the halves. Each
point waits for the rough answers of the two between which it lies, and starts from theirs. So no
answer depends on the number of workers, unless its time runs out. All rough answers come before any
is sharpened, and in both stages IDMA comes before its baselines.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ....analysis import verdict_seconds
from ....errors import InputError
from ....scenario import Scenario
from ....sweeps import SweepPoint, SweepResults, SweepSettings, scenario_at
from ....sweeps.results import Curve
from ....version import VERSION
from ...work import Json, Request, Task
from .cell import PROBES, Cell

# Rough figures, for the expected time.
_USUAL_TIME_SHARE = 0.4  # of the seconds that a simulated point may take
_ESTIMATE_SECONDS = 0.2  # of a baseline that is not simulated
_SEARCHES_FOR_USERS = 2.5  # the most that finding the users takes, as a multiple of `seconds`


class _Place(NamedTuple):
    """The indices of the two cells between which a cell lies, and its depth in the bisection."""

    neighbours: tuple[int, ...]
    halvings: int


class SweepJob:
    """The settings are `SweepSettings`. Cells are listed curve by curve, along each in order."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario = scenario
        self.settings = SweepSettings.parse(settings)
        if state is None:
            self.settings.check(scenario)
        wanted = [(values, curve) for curve in self._curves() for values in self.settings.points()]
        states = state["cells"] if state else [None] * len(wanted)
        self._cells = [
            Cell(scenario, self.settings, values, curve, own)
            for (values, curve), own in zip(wanted, states, strict=True)
        ]
        points_per_curve = len(self.settings.vary[0].values) if self.settings.vary else 1
        self._places: dict[int, _Place] = {}
        for first in range(0, len(wanted), points_per_curve):
            self._places |= _places(first, first + points_per_curve - 1)

    def tasks(self) -> Iterator[Task]:
        for i in sorted(self._places, key=lambda i: self._places[i].halvings):
            if self._cells[i].is_waiting and self._may_start(i):
                self._cells[i].start(self._guess(i))
        for i in sorted(self._places, key=self._priority):
            yield from (Task((i, task.key), task.call) for task in self._cells[i].tasks())

    def fold(self, key: Any, result: Any) -> None:
        i, own_key = key
        self._cells[i].fold(own_key, result)

    def checkpoint(self) -> Json:
        return {"cells": [cell.checkpoint() for cell in self._cells]}

    def progress(self) -> float:
        return sum(cell.progress() for cell in self._cells) / len(self._cells)

    def estimated_seconds(self) -> float:
        if self.settings.find != "threshold":
            return _USUAL_TIME_SHARE * self.most_seconds()
        points = self.settings.points()
        seconds = _ESTIMATE_SECONDS * (len(self._cells) - len(points))
        for values in points:
            with suppress(InputError):
                seconds += verdict_seconds(scenario_at(self.scenario, values))
        return seconds

    def most_seconds(self) -> float:
        """The CPU time if every simulated point takes all that it may."""
        searches = _SEARCHES_FOR_USERS if self.settings.find == "users" else 1
        return len(self._cells) * searches * self.settings.seconds

    def borrow(self, find: Callable[[Request], Json | None]) -> None:
        """Go on from other jobs' results for single points, where `find` has them."""
        for cell in self._cells:
            if cell.curve == "idma" and cell.is_waiting:
                cell.borrow(find)

    def finished_parts(self) -> list[tuple[Request, Json]]:
        """The points that have ended since the last call, for other jobs to go on from."""
        parts = [cell.finished_part for cell in self._cells if cell.finished_part]
        for cell in self._cells:
            cell.finished_part = None
        return parts

    def results(self, version: str = VERSION) -> SweepResults:
        all_values = self.settings.points()
        points = [
            SweepPoint(
                values=values,
                readings={cell.curve: cell.reading for cell in self._cells[i :: len(all_values)]},
            )
            for i, values in enumerate(all_values)
        ]
        return SweepResults(
            scenario=self.scenario, settings=self.settings, points=points, version=version
        )

    def summary(self) -> str:
        done = [cell for cell in self._cells if cell.reading.has_ended]
        return f"{len(done)} of {len(self._cells)} points"

    def _curves(self) -> list[Curve]:
        if not self.settings.baselines:
            return ["idma"]
        return ["idma", "sic"] if self.settings.find == "users" else ["idma", "sic", "tdma"]

    def _may_start(self, i: int) -> bool:
        if not PROBES[self.settings.find].takes_guess:
            return True
        return all(self._cells[j].is_rough for j in self._places[i].neighbours)

    def _guess(self, i: int) -> float | None:
        """The line through the neighbours' rough answers, or the only one's."""
        neighbours = [self._cells[j] for j in self._places[i].neighbours]
        known = [cell for cell in neighbours if cell.rough_answer is not None]
        if not known:
            return None
        key = self.settings.keys[0]
        answers = np.array([cell.rough_answer for cell in known])
        swept_values = [cell.values[key] for cell in known]
        return float(np.interp(self._cells[i].values[key], swept_values, answers))

    def _priority(self, i: int) -> tuple[bool, bool, int]:
        cell = self._cells[i]
        return cell.is_rough, cell.curve != "idma", self._places[i].halvings


def _places(first: int, last: int) -> dict[int, _Place]:
    """The place of each cell of one curve, which has the indices from `first` to `last`."""
    places = {first: _Place((), 0), last: _Place((), 0)}
    spans = [(first, last, 1)]
    while spans:
        low, high, halvings = spans.pop()
        if high - low > 1:
            middle = (low + high) // 2
            places[middle] = _Place((low, high), halvings)
            spans += [(low, middle, halvings + 1), (middle, high, halvings + 1)]
    return places
