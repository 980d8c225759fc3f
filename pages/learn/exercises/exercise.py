"""What an exercise is made of."""

from collections.abc import Callable
from typing import NamedTuple

from ..results import Ask


class Solution(NamedTuple):
    """The right answer, and the way to it in words."""

    value: float
    working: str


class Exercise(NamedTuple):
    """A question whose answer is a number in `unit`, which may be off by `tolerance`.

    `solve` gets slow results, such as simulations, through the `Ask` that it is given. It raises
    `Pending` while one that it needs is still being computed.
    """

    question: str
    hint: str
    unit: str
    tolerance: float
    solve: Callable[[Ask], Solution]

    def precision(self) -> str:
        """The unit and the tolerance, as they stand beside the answer's field."""
        within = f"within ±{self.tolerance:g}" if self.tolerance else "exactly"
        return f"{self.unit}, {within}" if self.unit else within
