"""A probe: the search or simulation that finds one curve's value at one point of a sweep."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

from ....scenario import Scenario
from ....sweeps import Reading, SweepSettings
from ...work import Json, Request, Task


class Probe(ABC):
    """It first gets a rough answer, which guides its neighbours, and then sharpens that.

    `guess` is the SNR in dB, or the number of users, interpolated from the rough answers of the
    neighbouring points, if they have any. A probe that `takes_guess` is started only once its
    neighbours are rough. `state` is an earlier `checkpoint()`.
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
        """Every task that could run now and whose result is not in yet, the most wanted first."""

    @abstractmethod
    def fold(self, key: Any, result: Any) -> None:
        """Take in the result of the task with this `key`. Results arrive in any order."""

    @abstractmethod
    def checkpoint(self) -> Json:
        """The state so far."""

    @abstractmethod
    def progress(self) -> float:
        """The fraction done, from 0 to 1."""

    @abstractmethod
    def reading(self) -> Reading:
        """The answer so far."""

    @abstractmethod
    def has_rough_answer(self) -> bool:
        """Whether the `reading` is good enough for a first picture.

        If it guides others, it must turn true at a step that no order of the workers can change.
        """

    def request(self) -> Request | None:
        """The job that a page would ask for to get this point's answer, if there is one."""
        return None

    def take_over(self, shared_state: Json) -> None:
        """Go on from the state of that job."""
        raise NotImplementedError

    def shared_state(self) -> Json | None:
        """Once it has ended, the state from which that job can go on."""
        return None
