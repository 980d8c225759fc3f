"""The load chart as a job: a task for each number of users, and one for the baselines."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from ...model import Count, Model, Number
from ...planning.decoders import GRADUAL_BER
from ...planning.load import Baselines, LoadPoint, baselines, crowd_of, load_point
from ...scenario import Scenario
from ..work import Json, Task


class LoadSettings(Model):
    """`ber` is what a code without a threshold must reach."""

    users: Annotated[tuple[Annotated[Count, Field(ge=1, le=256)], ...], Field(min_length=1)]
    ber: Annotated[Number, Field(ge=1e-6, le=0.1)] = GRADUAL_BER


class LoadJob:
    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, self.settings, state = scenario, LoadSettings.parse(settings), state or {}
        self.counts = tuple(sorted(set(self.settings.users)))
        crowd_of(scenario, self.counts[-1])
        self.points = {own.users: own for own in map(LoadPoint.parse, state.get("points", ()))}
        self.baselines = list(map(Baselines.parse, state.get("baselines", ())))

    def tasks(self) -> Iterator[Task]:
        """Coarse to fine, so that the shape appears early."""
        order = sorted(
            enumerate(self.counts, 1), key=lambda pair: (pair[0] > 2, -(pair[0] & -pair[0]))
        )
        for i, (_, users) in enumerate(order):
            if i == min(4, len(order) - 1) and not self.baselines:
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
        others = dict(zip(self.counts, self.baselines, strict=False))
        rows = [self.points[users].model_dump(mode="json") for users in sorted(self.points)]
        for row in rows:
            for name, own in others.get(row["users"], ()):
                row |= {f"{name}_db": own.ebn0_db, f"{name}_settings": own.settings}
        return rows

    def checkpoint(self) -> Json:
        return {
            "points": [own.model_dump(mode="json") for own in self.points.values()],
            "baselines": [own.model_dump(mode="json") for own in self.baselines],
        }

    def progress(self) -> float:
        return (len(self.points) + bool(self.baselines)) / (len(self.counts) + 1)

    def estimated_seconds(self) -> float:
        return 0.8 * len(self.counts)
