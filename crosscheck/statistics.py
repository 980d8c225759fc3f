"""Whether two measured error rates differ by more than chance.

Frames are the independent trials. A check that finds a difference measures again with other seeds
and more frames, and reports only what is found both times.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from idma_core.simulation import PointTally

from .case import Fault

_STANDARD_ERRORS = 4.0
_MORE_FRAMES = 4


class Estimate(NamedTuple):
    """The mean over `frames` of a value between 0 and 1, and the mean of its square."""

    mean: float
    square: float
    frames: int

    @classmethod
    def of(cls, values: np.ndarray) -> Self:
        return cls(
            float(np.mean(values)), float(np.mean(np.square(values, dtype=float))), len(values)
        )

    @classmethod
    def pooled(cls, runs: Sequence[Self]) -> Self:
        """The estimate from the frames of all these runs."""
        means, squares, frames = np.transpose(runs)
        total = int(frames.sum())
        return cls(float(means @ frames / total), float(squares @ frames / total), total)

    def __str__(self) -> str:
        return f"{self.mean:.4g} in {self.frames} frames"


def fer(tally: PointTally, user: int | None = None) -> Estimate:
    errors = tally.frame_errors if user is None else tally.frame_errors_by_user[user]
    return Estimate(errors / tally.frames, errors / tally.frames, tally.frames)


def bler(tally: PointTally) -> Estimate:
    square = tally.wrong_user_squares * tally.frames / tally.blocks**2
    return Estimate(tally.block_errors / tally.blocks, square, tally.frames)


def ber(tally: PointTally, user: int | None = None) -> Estimate:
    errors, bits, squares = sum(tally.bit_errors_by_user), sum(tally.bits_by_user), tally.squares
    if user is not None:
        errors, bits = tally.bit_errors_by_user[user], tally.bits_by_user[user]
        squares = tally.squares_by_user[user]
    return Estimate(errors / bits, squares * tally.frames / bits**2, tally.frames)


def exceeds(first: Estimate, second: Estimate, slack: float = 0.0) -> bool:
    """Whether the first is above the second by more than chance and the share `slack` of it.

    The allowance for one more frame of a typical size keeps rare errors from counting as proof.
    """
    typical = max(own.square / own.mean if own.mean else 0 for own in (first, second))
    variance = max(own.square - own.mean**2 for own in (first, second))
    error = math.sqrt(max(variance, 0) * (1 / first.frames + 1 / second.frames))
    allowed = _STANDARD_ERRORS * error + typical / min(first.frames, second.frames)
    return first.mean - second.mean > allowed + slack * first.mean


def differ(first: Estimate, second: Estimate, slack: float = 0.0) -> bool:
    return exceeds(first, second, slack) or exceeds(second, first, slack)


def confirmed(findings: Callable[[int, int], dict[str, str]]) -> None:
    """Raise `Fault` for what `findings(attempt, times the frames)` names in two attempts."""
    if first := findings(0, 1):
        second = findings(1, _MORE_FRAMES)
        if both := [f"{name}: {second[name]}" for name in first if name in second]:
            raise Fault("; ".join(both))
