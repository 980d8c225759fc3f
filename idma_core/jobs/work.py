"""What a kind of job provides, so that the queue can run, checkpoint and resume it."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, runtime_checkable

from ..scenario import Scenario

Json = dict[str, Any]


@dataclass(frozen=True)
class Task:
    """One call for a worker, ideally about a second long.

    `call` must be picklable, need no file of the caller's, and give the same result every time:
    it is repeated when its worker dies. `key` names the task within its job.
    """

    key: Hashable
    call: Callable[[], Any]


class Work(Protocol):
    """A job under way. Only `Task.call` may be slow; it runs on the workers."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        """Start, or resume from an earlier `checkpoint()`. Raise `InputError` if unusable."""

    def tasks(self) -> Iterator[Task]:
        """Every task that could run now and is not folded yet, the most wanted first.

        The scheduler skips those already running. The job is done when there is none.
        """

    def fold(self, key: Any, result: Any) -> None:
        """Take in a task's result. Results arrive in any order."""

    def checkpoint(self) -> Json:
        """The state so far, which is also the job's result."""

    def progress(self) -> float:
        """The fraction done, from 0 to 1."""

    def estimated_seconds(self) -> float:
        """A guess at the whole job's CPU time, which decides whether it must wait its turn."""


class Request(NamedTuple):
    """What a job is asked. Equal requests share their result."""

    kind: str
    scenario: Scenario
    settings: Json


@runtime_checkable
class SharesParts(Protocol):
    """A `Work` with parts that pages may also ask for by themselves."""

    def borrow(self, find: Callable[[Request], Json | None]) -> None:
        """Take over the state of each part that `find` knows to be done."""

    def finished_parts(self) -> list[tuple[Request, Json]]:
        """The parts that have ended since the last call, each with a state to go on from."""


def run_here(work: Work) -> None:
    """Run the work's tasks one after another in this process, until there is none."""
    while task := next(work.tasks(), None):
        work.fold(task.key, task.call())
