"""A scenario at one length, resolved into the streams that a simulation sends."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..codes.code import Code
from ..codes.method import GRAPHS_VERSION, METHODS, Method
from ..scenario import Scenario
from ..theory.channels.channel import Channel
from ..theory.channels.ergodic import Ergodic
from ..theory.channels.single_antenna import Phased
from ..theory.channels.table import build_channel
from .fading import HEADROOM, Fader
from .mixing import Mixing, mixing_of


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
    method: Method

    @classmethod
    def of(cls, scenario: Scenario, length: int, graphs: int = GRAPHS_VERSION) -> Self:
        numbers: dict[Coding, int] = {}
        each = map(Coding, scenario.decodable_codes(), scenario.repeats)
        coding_of = tuple(numbers.setdefault(coding, len(numbers)) for coding in each)
        streams = np.array([user.streams for user in scenario.users])
        channel, method = scenario.channel(), METHODS[graphs]
        if method.drops_phases and isinstance(channel, Phased) and not scenario.fading:
            channel = build_channel(channel.powers, channel.layers, channel.rails)
            channel = replace(channel, gain=scenario.channel().gain)
        return cls(channel, length, tuple(numbers), coding_of, streams, method)

    @property
    def by_stream(self) -> list[int]:
        """The number of each stream's coding."""
        return np.repeat(self.coding_of, self.streams).tolist()

    @cached_property
    def mixing(self) -> Mixing:
        return mixing_of(self.channel, self.length, self.method)

    @property
    def fader(self) -> Fader | None:
        channel = self.channel
        if not isinstance(channel, Ergodic | Phased):
            return None
        held = 2 * self.length if channel.law.coherence == "frame" else channel.law.coherence
        phases = channel.phases if isinstance(channel, Phased) else None
        return Fader(channel.law, channel.powers, held, phases)

    def noise_at(self, snr_db: float) -> float:
        """The variance of a real sample's noise, as the receiver sees it."""
        return self.channel.at(snr_db).noise / (HEADROOM if self.fader else 1)

    def by_user(self, by_stream: np.ndarray) -> np.ndarray:
        """Sums over each user's streams, in the last axis."""
        return np.add.reduceat(by_stream, np.cumsum(self.streams) - self.streams, axis=-1)
