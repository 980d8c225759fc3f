"""The one validated, frozen value that pages, jobs and commands pass around.

A path is a polyline along which the users' MSEs fall from 1 to 0 as decoding proceeds. It divides
the sum capacity among them. On the straight path, all MSEs fall together. A stream is one layer on
one transmit antenna, and carries one codeword in each frame.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from .codes.code import Code
from .codes.graph import MAX_LENGTH, MIN_LENGTH
from .codes.kinds.ensemble import Ensemble
from .codes.lengths import common_length, sent_rate
from .display import field_sources, markdown_text
from .errors import InputError, quote
from .links import pack_link
from .model import Count, Number
from .receiver_settings import ReceiverSettings
from .saving import Savable
from .scenario_view import users_table
from .theory.arrays import Floats
from .theory.channels import antennas
from .theory.channels.channel import Channel
from .theory.channels.ergodic import Ergodic
from .theory.channels.fading import Fading
from .theory.channels.pilots import MAX_PILOTS, check_pilots, data_share
from .theory.channels.table import build_channel, spans_both_rails
from .theory.layering import MAX_LAYERS
from .theory.outage import individual_outage, outage_probability
from .theory.path import check_path, straight_path
from .theory.rates import constellation_rates, gaussian_rates
from .theory.solvers.table import solve_path
from .user import User, check_antennas

FORMAT_VERSION = 1
MAX_POWER_RATIO = 1e12  # 120 dB
MIN_SNR_DB, MAX_SNR_DB = -60.0, 80.0

# A scenario is validated again whenever it is put into another model.
_check_path = lru_cache(maxsize=16)(check_path)


class Scenario(Savable):
    """Users, their sum SNR, and a path through the MSE field (the straight one if `None`).

    `length` is the number of bits that each stream sends in a frame, after repetition. Under
    `fading`, rates and limits are means over the gains. `pilots` is the number of uses of each
    coherence block that carry known sequences, from which the `receiver` must estimate the gains.

    >>> scenario = Scenario(snr_db=0, users=[User(power=1), User(power=3)])
    >>> scenario.gaussian_rates().round(4).tolist()
    [0.25, 0.75]
    """

    version: Count = FORMAT_VERSION
    name: Annotated[str, Field(max_length=200)] = ""
    snr_db: Annotated[Number, Field(ge=MIN_SNR_DB, le=MAX_SNR_DB)]
    modulation: Literal["qpsk", "bpsk"] = "qpsk"
    length: Annotated[Count, Field(ge=MIN_LENGTH, le=MAX_LENGTH)] | None = None
    fading: Fading | None = None
    pilots: Annotated[
        Count | None, Field(ge=1, le=MAX_PILOTS, exclude_if=lambda count: not count)
    ] = None
    receiver: Annotated[ReceiverSettings, Field(exclude_if=ReceiverSettings().__eq__)] = (
        ReceiverSettings()
    )
    users: tuple[User, ...]
    path: tuple[tuple[Number, ...], ...] | None = None

    @field_validator("version")
    @classmethod
    def _check_version(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise InputError(
                "",
                f"this release reads version {FORMAT_VERSION}, not {version}; upgrade to open it",
            )
        return version

    @field_validator("modulation", mode="before")
    @classmethod
    def _ignore_case(cls, name: object) -> object:
        return name.strip().lower() if isinstance(name, str) else name

    @field_validator("pilots", mode="before")
    @classmethod
    def _take_zero_as_none(cls, count: object) -> object:
        return None if count == 0 else count

    @field_validator("path", mode="before")
    @classmethod
    def _accept_array(cls, path: object) -> object:
        return path.tolist() if isinstance(path, np.ndarray) else path

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if not self.users:
            raise InputError("users", "is empty; add at least one user")
        streams = sum(user.streams for user in self.users)
        if streams > MAX_LAYERS:
            raise InputError(
                "users",
                f"{streams} users or layers in all is too many; the most is {MAX_LAYERS}, counting "
                "each transmit antenna",
            )
        powers = [user.power for user in self.users]
        if max(powers) / min(powers) > MAX_POWER_RATIO:
            raise InputError(
                f"users[{powers.index(min(powers))}].power",
                f"powers {quote(min(powers))} and {quote(max(powers))} are more than 120 dB "
                "apart; bring them closer",
            )
        if self.path is not None:
            _check_path(self.path, len(self.users))
        if any(user.channel for user in self.users):
            check_antennas(self.users, has_fading=self.fading is not None)
        if self.pilots:
            check_pilots(self.pilots, self.fading, self._known_length(), self.bits_per_symbol)
        return self

    def to_json(self) -> dict[str, Any]:
        """The content of a scenario file; `Scenario.parse` reads it back."""
        return self.model_dump(mode="json", exclude_none=True)

    def link(self, dashboard: str = "http://127.0.0.1:8050/") -> str:
        """The address that opens this scenario. `dashboard` is that of any of its pages."""
        return f"{dashboard}#{pack_link({'scenario': self.to_json()})}"

    def _repr_markdown_(self) -> str:
        facts = [f"sum SNR {self.snr_db:g} dB", self.modulation.upper()]
        facts += field_sources(
            self, shortened=True, only=("length", "fading", "pilots", "receiver")
        )
        title = f"**{markdown_text(self.name or 'Scenario')}:** {markdown_text(', '.join(facts))}"
        return f"{title}\n\n{users_table(self.users, self.gaussian_rates().tolist())}"

    @property
    def powers(self) -> Floats:
        """The users' powers g, scaled to sum to 1."""
        powers = np.array([user.power for user in self.users])
        powers /= powers.max()
        return powers / powers.sum()

    @property
    def vertices(self) -> Floats:
        """The path as an array: a row for each vertex, a column for each user."""
        return straight_path(len(self.users)) if self.path is None else np.array(self.path)

    @property
    def bits_per_symbol(self) -> int:
        return 2 if self.modulation == "qpsk" else 1

    @property
    def receive_antennas(self) -> int:
        if self.fading:
            return self.fading.receive_antennas
        matrix = self.users[0].channel
        return len(matrix) if matrix else 1

    @property
    def receive_dimensions(self) -> int:
        """How many symbols the receiver can tell apart in one channel use by filtering alone.

        That is one for each antenna, or two for BPSK on a complex channel.
        """
        is_complex = bool(self.fading) or spans_both_rails(self._matrices())
        if self.modulation == "bpsk" and is_complex:
            return 2 * self.receive_antennas
        return self.receive_antennas

    def _matrices(self) -> list[np.ndarray]:
        return [antennas.to_matrix(user.channel) for user in self.users if user.channel]

    @property
    def fades_slowly(self) -> bool:
        """Whether the gains hold for a whole frame, so that no threshold has a meaning."""
        fading = self.fading
        if fading is None or fading.coherence != "frame":
            return False
        # Gains that leave the capacity region as it is, such as phases with QPSK, do not count.
        return fading.moves_region(self.bits_per_symbol, len(self.users))

    def channel(self, snr_db: float | None = None) -> Channel:
        """The channel at the scenario's SNR, or at another. Not part of the public interface."""
        layers = np.array([user.layers for user in self.users], dtype=np.float64)
        channel = build_channel(
            self.powers, layers, self.bits_per_symbol, self._matrices(), self.fading
        )
        return channel.at(self.snr_db if snr_db is None else snr_db)

    def sum_capacity(self) -> float:
        """The sum of the Gaussian rates along every path, in bits per channel use."""
        return self.channel().sum_capacity

    def gaussian_rates(self) -> Floats:
        """Each user's rate along the path with Gaussian symbols."""
        return gaussian_rates(self.channel(), self.vertices)

    def constellation_rates(self) -> Floats:
        """Each user's rate along the path with the scenario's modulation and layers."""
        return constellation_rates(self.channel(), self.vertices)

    def solve(self, rates: Sequence[float] | Floats) -> Self:
        """This scenario with a path that gives at least these Gaussian rates."""
        return self.replace(path=solve_path(self.channel(), np.array(rates, dtype=float)).path)

    def codes(self) -> tuple[Code, ...]:
        """Every user's code, or `InputError` for the first user without one."""
        for k, user in enumerate(self.users):
            if user.code is None:
                raise InputError(f"users[{k}].code", "has no code; give every user one")
        return tuple(user.code for user in self.users if user.code is not None)

    def decodable_codes(self) -> tuple[Code, ...]:
        """`codes`, or `InputError` for the first that has no decoder."""
        for k, code in enumerate(self.codes()):
            if not code.has_decoder:
                raise InputError(
                    f"users[{k}].code",
                    "is a measured curve, which only the EXIT estimate can use; density "
                    "evolution and simulation need the code itself",
                )
        return self.codes()

    def ensembles(self) -> tuple[Ensemble, ...]:
        """The degree distributions of `codes`, or `InputError` for a code that has no graph."""
        found = []
        for k, code in enumerate(self.codes()):
            if (degrees := code.ensemble) is None:
                raise InputError(f"users[{k}].code", f"is {code.describe()}, which has no degrees")
            found.append(Ensemble.unchecked(degrees.variable, degrees.check))
        return tuple(found)

    @property
    def repeats(self) -> tuple[int, ...]:
        return tuple(user.repeat for user in self.users)

    def fixed_length(self, asked: int | None = None) -> int | None:
        """The frame length that codes of a fixed size demand, if there are any.

        Raises `InputError` if they disagree with one another, or with the length `asked` for.
        """
        codes = [user.code for user in self.users]
        with suppress(InputError):  # the scenario's own length serves only if it suits the codes
            return common_length(codes, self.repeats, asked or self.length)
        return common_length(codes, self.repeats, asked)

    def frame_length(self) -> int | None:
        """The codes' own length, or else `length`; `InputError` if they disagree."""
        return self.fixed_length(self.length) or self.length

    def with_codes(self, codes: Sequence[Code | str]) -> Self:
        """This scenario with one new code for each user."""
        if len(codes) != len(self.users):
            raise InputError("codes", f"are for {len(codes)} users, not {len(self.users)}")
        pairs = zip(self.users, codes, strict=True)
        return self.replace(users=[user.replace(code=code) for user, code in pairs])

    def with_layers(self, layers: Sequence[int]) -> Self:
        """This scenario with a new number of layers for each user."""
        if len(layers) != len(self.users):
            raise InputError("layers", f"are for {len(layers)} users, not {len(self.users)}")
        pairs = zip(self.users, layers, strict=True)
        return self.replace(users=[user.replace(layers=count) for user, count in pairs])

    @property
    def has_decoders(self) -> bool:
        """Whether every user has a code that density evolution and simulation can use."""
        return all(user.code and user.code.has_decoder for user in self.users)

    def code_rates(self) -> Floats:
        """What each user carries: code rate / repetition × bits per symbol × layers × antennas.

        If the frame length is known, what a code loses to its tail or to rounding is counted. So
        are the pilots.
        """
        pairs, length = zip(self.codes(), self.repeats, strict=True), self._known_length()
        rates = np.array([sent_rate(code, repeat, length) for code, repeat in pairs])
        rates *= self.bits_per_symbol * self.data_share
        return rates * [user.streams for user in self.users]

    @property
    def data_share(self) -> float:
        """The share of the channel uses that the pilots leave for the data."""
        if not (self.pilots and self.fading):
            return 1.0
        return data_share(self.pilots, self.fading, self._known_length(), self.bits_per_symbol)

    def _known_length(self) -> int | None:
        with suppress(InputError):  # codes that disagree are reported where they are simulated
            return self.frame_length()
        return self.length

    def within_reach(self) -> Self:
        """This scenario without the subcarriers that a frame is too short to reach. Not public."""
        fading, length = self.fading, self._known_length()
        if fading and length and (uses := math.ceil(length / self.bits_per_symbol)) < fading.band:
            return self.replace(fading=fading.replace(subcarriers=uses))
        return self

    def shannon_limit_db(self) -> float:
        """The least SNR at which the capacity region holds `code_rates`."""
        return _shannon_limit_db(self)

    def outage(self, snr_db: float | None = None) -> float:
        """The probability that gains which hold for a whole frame cannot carry `code_rates`."""
        at_db = self.snr_db if snr_db is None else float(snr_db)
        return outage_probability(self._slowly_fading_channel(), self.code_rates(), at_db)

    def individual_outage(self, snr_db: float | None = None) -> float:
        """The mean share of the users that such gains let no receiver decode: the least BLER."""
        at_db = self.snr_db if snr_db is None else float(snr_db)
        by_user = individual_outage(self._slowly_fading_channel(), self.code_rates(), at_db)
        return float(by_user.mean())

    def _slowly_fading_channel(self) -> Ergodic:
        channel = self.within_reach().channel()
        if not (self.fades_slowly and isinstance(channel, Ergodic)):
            raise InputError("fading", 'has an outage probability only with the coherence "frame"')
        return channel

    def ebn0_db(self, snr_db: float) -> float:
        """Eb/N0 at a sum SNR, for the summed `code_rates`."""
        return snr_to_ebn0_db(snr_db, float(self.code_rates().sum()), self.bits_per_symbol)


@lru_cache(maxsize=64)
def _shannon_limit_db(scenario: Scenario) -> float:
    return scenario.channel().shannon_limit_db(scenario.code_rates())


def snr_to_ebn0_db(snr_db: float, sum_rate: float, bits_per_symbol: int) -> float:
    """Eb/N0 is SNR / R for QPSK and SNR / 2R for BPSK, with R in bits per channel use."""
    return snr_db - 10 * math.log10(sum_rate * 2 / bits_per_symbol)
