"""What a sweep needs of the work at one point of one curve."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

from ....scenario import Scenario
from ....sweeps import Reading, SweepSettings
from ...work import Json, Request, Task


class Probe(ABC):
    """It first gets a rough answer, which guides its neighbours, and then sharpens that.

    `guess` is such an answer between its neighbours', if it `takes_guess` and they have any.
    `state` is an earlier `checkpoint()`.
    """

    takes_guess: ClassVar[bool] = False

    def __init__(
        self, scenario: Scenario, settings: SweepSettings, guess: float | None, state: Json | None
    ) -> None:
        self.scenario = scenario
        self.settings = settings
        self.guess = guess
        self._resume(state)

    @abstractmethod
    def _resume(self, state: Json | None) -> None:
        """Start, or go on from the state. Raise `InputError` if the point is unusable."""

    @abstractmethod
    def tasks(self) -> Iterator[Task]:
        """As for a `Work`."""

    @abstractmethod
    def fold(self, key: Any, result: Any) -> None:
        """As for a `Work`."""

    @abstractmethod
    def checkpoint(self) -> Json:
        """As for a `Work`."""

    @abstractmethod
    def progress(self) -> float:
        """As for a `Work`."""

    @abstractmethod
    def reading(self) -> Reading:
        """The answer so far."""

    @abstractmethod
    def has_rough_answer(self) -> bool:
        """Whether the `reading` is good enough for a first picture.

        If it guides others, it must turn true at a step that no order of the workers can change.
        """

    def request(self) -> Request | None:
        """The shared result that answers this point too, if there is one."""
        return None

    def take_over(self, shared_state: Json) -> None:
        """Go on from the state of that shared result."""
        raise NotImplementedError

    def shared_state(self) -> Json | None:
        """Once it has ended, the state from which that shared result can go on."""
        return None
