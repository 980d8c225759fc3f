"""The load chart as a job: a task for each number of users, and one for the baselines.

The chart shows the Eb/N0 that users like the scenario's first need, against their number. The
baselines are TDMA, SIC, and taking the interference as noise.
"""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from ...model import Count, Model, Number
from ...planning.baselines import Baselines, baselines
from ...planning.decoders import GRADUAL_BER
from ...planning.load import LoadPoint, crowd_of, load_point
from ...scenario import Scenario
from ..work import Json, Task

_POINTS_BEFORE_BASELINES = 4
_SECONDS_A_POINT = 0.8  # roughly


class LoadSettings(Model):
    """`ber` is what a code without a threshold must reach."""

    users: Annotated[tuple[Annotated[Count, Field(ge=1, le=256)], ...], Field(min_length=1)]
    ber: Annotated[Number, Field(ge=1e-6, le=0.1)] = GRADUAL_BER


class LoadJob:
    """The settings are `LoadSettings`. `points` are by their number of users."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        state = state or {}
        self.scenario = scenario
        self.settings = LoadSettings.parse(settings)
        self.counts = tuple(sorted(set(self.settings.users)))
        crowd_of(scenario, self.counts[-1])  # raises if there cannot be so many such users
        points = map(LoadPoint.parse, state.get("points", ()))
        self.points = {point.users: point for point in points}
        self.baselines = list(map(Baselines.parse, state.get("baselines", ())))

    def tasks(self) -> Iterator[Task]:
        order = _coarse_to_fine(self.counts)
        for i, users in enumerate(order):
            if i == min(_POINTS_BEFORE_BASELINES, len(order) - 1) and not self.baselines:
                yield Task(
                    "baselines", partial(baselines, self.scenario, self.counts, self.settings.ber)
                )
            if users not in self.points:
                yield Task(users, partial(load_point, self.scenario, users, self.settings.ber))

    def fold(self, key: Any, result: Any) -> None:
        if key == "baselines":
            self.baselines = result
        else:
            self.points[key] = result

    def rows(self) -> list[Json]:
        """What `idma load --json` prints, for the points so far."""
        baselines_by_users = dict(zip(self.counts, self.baselines, strict=False))
        rows = [self.points[users].model_dump(mode="json") for users in sorted(self.points)]
        for row in rows:
            # A `Baselines` model yields the name and the value of each field.
            for name, baseline in baselines_by_users.get(row["users"], ()):
                row |= {f"{name}_db": baseline.ebn0_db, f"{name}_settings": baseline.settings}
        return rows

    def checkpoint(self) -> Json:
        return {
            "points": [point.model_dump(mode="json") for point in self.points.values()],
            "baselines": [row.model_dump(mode="json") for row in self.baselines],
        }

    def progress(self) -> float:
        done = len(self.points)
        if self.baselines:
            done += 1
        return done / (len(self.counts) + 1)

    def estimated_seconds(self) -> float:
        return _SECONDS_A_POINT * len(self.counts)


def _coarse_to_fine(counts: tuple[int, ...]) -> list[int]:
    """The counts in an order that shows the chart's shape early.

    The first two lead. The rest follow by the largest power of two that divides their place.
    """

    def priority(place: int) -> tuple[bool, int]:
        power_of_two = place & -place
        return place > 2, -power_of_two

    return [counts[place - 1] for place in sorted(range(1, len(counts) + 1), key=priority)]
