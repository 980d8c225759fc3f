"""A scenario at one length, resolved into the layers that a simulation sends."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..codes.code import Code
from ..codes.method import GRAPHS_VERSION, METHODS, Method
from ..codes.realised import RealisedCode
from ..scenario import Scenario
from ..tables import entry_for
from ..theory.channels.channel import Channel
from ..theory.channels.single_antenna import Phased
from ..theory.channels.table import build_channel
from .media.fading import FadingGains
from .media.medium import Medium
from .media.table import MEDIA
from .seeds import GRAPHS, random_stream


class Coding(NamedTuple):
    """A code, each bit of which is sent `repeat` times."""

    code: Code
    repeat: int


@dataclass(frozen=True, eq=False)
class Plan:
    """Each of a user's layers, on each of its antennas, is a stream of `length` bits a frame.

    `codings` are the distinct ones. User k has the one numbered `coding_of[k]`, on each of its
    `streams[k]`. Streams are in the order user, layer, antenna.

    `method` is the version, numbered by `graphs`, of how a seed becomes graphs and frames. `pilots`
    counts those in each fading block.
    """

    channel: Channel
    length: int
    codings: tuple[Coding, ...]
    coding_of: tuple[int, ...]
    streams: NDArray[np.int64]
    method: Method
    pilots: int

    @classmethod
    def of(cls, scenario: Scenario, length: int, graphs: int = GRAPHS_VERSION) -> Self:
        by_user = list(map(Coding, scenario.decodable_codes(), scenario.repeats))
        numbers: dict[Coding, int] = {}
        coding_of = tuple(numbers.setdefault(coding, len(numbers)) for coding in by_user)
        streams = np.array([user.streams for user in scenario.users])
        channel, method = scenario.channel(), METHODS[graphs]
        if method.drops_phases and isinstance(channel, Phased) and not scenario.fading:
            without_phases = build_channel(channel.powers, channel.layers, channel.rails)
            channel = replace(without_phases, gain=channel.gain)
        return cls(
            channel, length, tuple(numbers), coding_of, streams, method, scenario.pilots or 0
        )

    @property
    def coding_of_stream(self) -> list[int]:
        """The number of each stream's coding."""
        return np.repeat(self.coding_of, self.streams).tolist()

    @cached_property
    def medium(self) -> Medium:
        """What sends frames of this length through the `channel`, which is the theory's."""
        medium = entry_for(MEDIA, self.channel)(self.channel, self.length, self.method)
        if self.pilots and isinstance(medium, FadingGains):
            return medium.with_pilots(self.pilots)
        return medium

    def realise(self, coding: int, seed: int) -> RealisedCode:
        """The code that a run with this seed draws for the coding of that number."""
        code, repeat = self.codings[coding]
        rng = random_stream(seed, GRAPHS, coding)
        return code.realise(self.length // repeat, rng, self.method).in_frame(repeat, self.length)

    def noise_at(self, snr_db: float) -> float:
        """The variance of a real sample's noise, as the receiver sees it."""
        return self.channel.at(snr_db).noise / self.medium.attenuation

    def by_user(self, by_stream: np.ndarray) -> np.ndarray:
        """Sums over each user's streams, in the last axis."""
        return np.add.reduceat(by_stream, np.cumsum(self.streams) - self.streams, axis=-1)
