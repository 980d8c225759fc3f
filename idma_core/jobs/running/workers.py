"""What the scheduler needs of the workers, wherever they are."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

EXTRA = 2  # tasks beyond `size` that may run, so that a quick job need not wait for a long task


class Workers(Executor):
    """`size` is how many tasks they should run at once. It is 0 while there is a `problem`."""

    size: int
    problem: str = ""

    def abandon(self, future: Future[Any]) -> None:
        """Stop this task within seconds. No later task waits for it, and its result is not used."""
        raise NotImplementedError

    def keep_spare(self) -> None:
        """Make ready for one more task, if that takes any preparing."""

    def warm(self, prepare: Callable[[int], object]) -> list[Future[Any]]:
        """Run `prepare(number)` in each worker, and likewise in any that starts later."""
        raise NotImplementedError
