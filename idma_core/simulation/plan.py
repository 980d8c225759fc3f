"""A scenario at one length, resolved into the streams that a simulation sends."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..codes.code import Code
from ..codes.ensemble import Ensemble
from ..codes.forest_sampling import ForestEnsemble
from ..scenario import Scenario
from ..theory.channel import Channel
from .mixing import Mixing, mixing_of
from .settings import GRAPHS_VERSION


class Coding(NamedTuple):
    """A code, each bit of which is sent `repeat` times."""

    code: Code
    repeat: int


@dataclass(frozen=True, eq=False)
class Plan:
    """Streams are in the order user, layer, antenna, and each sends `length` bits in a frame.

    `codings` are the distinct ones. User k has number `coding_of[k]`, on each of its `streams[k]`.
    """

    channel: Channel
    length: int
    codings: tuple[Coding, ...]
    coding_of: tuple[int, ...]
    streams: NDArray[np.int64]

    @classmethod
    def of(cls, scenario: Scenario, length: int, graphs: int = GRAPHS_VERSION) -> Self:
        numbers: dict[Coding, int] = {}
        codes = scenario.decodable_codes()
        each = map(Coding, map(_as_first_drawn, codes) if graphs == 1 else codes, scenario.repeats)
        coding_of = tuple(numbers.setdefault(coding, len(numbers)) for coding in each)
        streams = np.array([user.streams for user in scenario.users])
        return cls(scenario.channel(), length, tuple(numbers), coding_of, streams)

    @property
    def by_stream(self) -> list[int]:
        """The number of each stream's coding."""
        return np.repeat(self.coding_of, self.streams).tolist()

    @cached_property
    def mixing(self) -> Mixing:
        return mixing_of(self.channel, self.length)

    def by_user(self, by_stream: np.ndarray) -> np.ndarray:
        """Sums over each user's streams, in the last axis."""
        return np.add.reduceat(by_stream, np.cumsum(self.streams) - self.streams, axis=-1)


def _as_first_drawn(code: Code) -> Code:
    return ForestEnsemble(**dict(code)) if isinstance(code, Ensemble) else code
