"""The law of a fading channel: its gains have unit mean power, and may vary over a band.

A rail is one real dimension of a symbol: QPSK has two `rails`, and BPSK one.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, field_validator, model_validator
from scipy.special import ive

from ...errors import InputError, quote
from ...model import Count, Model, Number
from ..arrays import Floats
from .multipath import Multipath, profile_taps, symbol_ns

MAX_RECEIVE = 16  # antennas
MAX_COHERENCE = 10**9  # channel uses
DEFAULT_K_FACTOR_DB = 6.0
MAX_TAPS = 64
MAX_SUBCARRIERS = 3300  # those of the widest 5G carrier
DEFAULT_SUBCARRIERS, DEFAULT_SPACING_KHZ = 72, 15.0  # six resource blocks
_LARGEST_TAP_DB = 200  # either way
_NAMES = {"phase": "random phases", "rayleigh": "Rayleigh fading", "rice": "Rician fading"}


def _is_none(value: object) -> bool:
    return value is None


class Fading(Model):
    """Gains are drawn anew for each frame, or after every `coherence` channel uses.

    They are independent between users and between `receive_antennas`. A Rician gain has a part of
    fixed size and random phase, `k_factor_db` above its scattered part.

    Multipath has `taps`, each a delay in ns and a power in dB, or a `profile` of 3GPP TR 38.901
    with its RMS `delay_spread_ns`. It is seen through OFDM: channel uses fill the `subcarriers` of
    one symbol, and then the next. A Rician gain's fixed part lies on the first tap.

    >>> Fading(model="rice", coherence="frame", k_factor_db=3).describe()
    'Rician fading (K = 3 dB), drawn for each frame'
    """

    model: Literal["phase", "rayleigh", "rice"]
    coherence: Count | Literal["frame"] = 1
    k_factor_db: Annotated[Number, Field(ge=-30, le=30)] | None = None
    receive_antennas: Annotated[
        Count, Field(ge=1, le=MAX_RECEIVE, exclude_if=lambda count: count == 1)
    ] = 1
    taps: Annotated[tuple[tuple[Number, Number], ...] | None, Field(exclude_if=_is_none)] = None
    profile: Annotated[Literal["tdl-a", "tdl-c"] | None, Field(exclude_if=_is_none)] = None
    delay_spread_ns: Annotated[Number | None, Field(gt=0, exclude_if=_is_none)] = None
    subcarriers: Annotated[
        Count,
        Field(ge=1, le=MAX_SUBCARRIERS, exclude_if=lambda count: count == DEFAULT_SUBCARRIERS),
    ] = DEFAULT_SUBCARRIERS
    spacing_khz: Annotated[
        Number, Field(ge=1e-3, le=1e6, exclude_if=lambda khz: khz == DEFAULT_SPACING_KHZ)
    ] = DEFAULT_SPACING_KHZ

    @field_validator("taps", mode="wrap")
    @classmethod
    def _check_taps(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            taps = validate(given.tolist() if isinstance(given, np.ndarray) else given)
        except ValidationError:
            rule = "must be pairs [delay in ns, power in dB], such as [[0, 0], [500, -3]]"
            raise InputError("", f"{rule}, not {quote(given)}") from None
        if taps is not None and not 1 <= len(taps) <= MAX_TAPS:
            raise InputError("", f"has {len(taps)} taps; give 1 to {MAX_TAPS}")
        for delay_ns, power_db in taps or ():
            if delay_ns < 0:
                raise InputError(
                    "", f"the delay {delay_ns:g} ns is negative; the delay comes first"
                )
            if abs(power_db) > _LARGEST_TAP_DB:
                raise InputError("", f"the power {power_db:g} dB is beyond ±{_LARGEST_TAP_DB} dB")
        return taps

    @field_validator("profile", mode="before")
    @classmethod
    def _ignore_case(cls, name: object) -> object:
        return name.strip().lower() if isinstance(name, str) else name

    @field_validator("coherence", mode="before")
    @classmethod
    def _check_coherence(cls, uses: object) -> object:
        is_count = isinstance(uses, int | float) and 1 <= uses <= MAX_COHERENCE and uses % 1 == 0
        if uses != "frame" and not is_count:
            raise InputError(
                "",
                f'must be "frame", or the whole number of channel uses for which a gain holds, '
                f"not {quote(uses)}; 1 draws a new gain for every use",
            )
        return uses

    @model_validator(mode="after")
    def _check_factor(self) -> Self:
        if self.k_factor_db is not None and self.model != "rice":
            raise InputError("k_factor_db", 'belongs to the model "rice"; remove it, or use that')
        return self

    @model_validator(mode="after")
    def _check_multipath(self) -> Self:
        if self.taps and self.profile:
            raise InputError("taps", "and profile both give the delays; keep one of the two")
        if self.profile and self.delay_spread_ns is None:
            raise InputError("delay_spread_ns", "is required with a profile; add it, such as 300")
        if self.delay_spread_ns and not self.profile:
            raise InputError("delay_spread_ns", 'scales a profile; add one, such as "tdl-a"')
        if (multipath := self.multipath) is None:
            for key in ("subcarriers", "spacing_khz"):
                if getattr(self, key) != type(self).model_fields[key].default:
                    raise InputError(key, "belongs to multipath; add taps or a profile")
            return self
        key = "taps" if self.taps else "delay_spread_ns"
        if self.model == "phase":
            raise InputError("model", 'must be "rayleigh" or "rice" for multipath, whose taps fade')
        if multipath.delays_ns[-1] >= symbol_ns(self.spacing_khz):
            raise InputError(
                key,
                f"the delay of {multipath.delays_ns[-1]:,.0f} ns lies beyond the OFDM symbol, "
                f"which lasts {symbol_ns(self.spacing_khz):,.0f} ns at {self.spacing_khz:g} kHz; "
                "shorten the delays, or lower the subcarrier spacing",
            )
        return self

    @property
    def multipath(self) -> Multipath | None:
        """The taps and their grid; `None` if the fading is flat. Not in the public interface."""
        if self.profile and self.delay_spread_ns:
            taps = profile_taps(self.profile, self.delay_spread_ns)
        elif self.taps:
            taps = np.array(sorted(self.taps))
        else:
            return None
        powers = 10 ** (taps[:, 1] / 10)
        powers *= self.scattered / powers.sum()
        return Multipath(taps[:, 0], powers, 1 - self.scattered, self.subcarriers, self.spacing_khz)

    @property
    def band(self) -> int:
        """The subcarriers that a block of gains reaches; 1 if the fading is flat."""
        if not self.multipath_name:
            return 1
        return (
            self.subcarriers if self.coherence == "frame" else min(self.subcarriers, self.coherence)
        )

    @property
    def multipath_name(self) -> str:
        """The multipath as a short phrase; empty if the fading is flat."""
        if self.profile:
            return f"{self.profile.upper()} at {self.delay_spread_ns:g} ns"
        if self.taps:
            return f"{len(self.taps)} taps" if len(self.taps) > 1 else "1 tap"
        return ""

    @property
    def factor_db(self) -> float:
        """The Rician K-factor, or its default."""
        return DEFAULT_K_FACTOR_DB if self.k_factor_db is None else self.k_factor_db

    @property
    def scattered(self) -> float:
        """The share of the power that is Gaussian."""
        if self.model == "phase":
            return 0.0
        if self.model == "rayleigh":
            return 1.0
        return 1 / (1 + 10 ** (self.factor_db / 10))

    @property
    def only_turns(self) -> bool:
        """Whether only phases change, at one antenna."""
        return self.model == "phase" and self.receive_antennas == 1

    def moves_region(self, rails: int, users: int) -> bool:
        """Whether the capacity region changes with the gains.

        Phases alone leave it as it is for QPSK. BPSK users interfere only by their projections on
        one another, so for them the phases count.
        """
        return not self.only_turns or (rails == 1 and users > 1)

    def describe(self) -> str:
        """The law as a phrase for the user."""
        text = _NAMES[self.model]
        if self.model == "rice":
            text += f" (K = {self.factor_db:g} dB)"
        if self.multipath_name:
            text += f" with {self.multipath_name} on {self.subcarriers:,} subcarriers"
        if self.coherence == "frame":
            text += ", drawn for each frame"
        elif self.coherence == 1:
            text += ", drawn for each channel use"
        else:
            text += f", drawn every {self.coherence:,} channel uses"
        if self.receive_antennas > 1:
            text += f", at {self.receive_antennas} antennas"
        return text

    def draw(
        self, rng: np.random.Generator, shape: tuple[int, ...], by_angle: bool = False
    ) -> np.ndarray:
        """Gains in float32, with the real and the imaginary part in a new axis before the last.

        A random phase is the direction of a Gaussian pair, which every processor rounds alike.
        Stored runs of earlier releases need it drawn `by_angle`.
        """
        parts_shape = (*shape[:-1], 2, shape[-1])
        if self.scattered:
            gains = rng.standard_normal(parts_shape, np.float32)
        else:
            gains = np.zeros(parts_shape, np.float32)
        gains *= np.float32(np.sqrt(self.scattered / 2))
        if self.scattered == 1:
            return gains
        if by_angle:
            angle = rng.random(shape, np.float32) * np.float32(2 * np.pi)
            direction = np.stack([np.cos(angle), np.sin(angle)], axis=-2)
        else:
            direction = rng.standard_normal(parts_shape, np.float32)
            direction /= np.sqrt((direction**2).sum(axis=-2, keepdims=True)).clip(1e-20)
        return gains + np.float32(np.sqrt(1 - self.scattered)) * direction

    def log_laplace(self, x: Floats) -> Floats:
        """log E exp(−x‖h‖²), for a user's vector h of gains at the receive antennas."""
        scattered_x = self.scattered * x
        return -self.receive_antennas * (
            np.log1p(scattered_x) + (x - scattered_x) / (1 + scattered_x)
        )


@lru_cache(maxsize=32)
def gain_levels(law: Fading, count: int, rarest: float) -> tuple[Floats, Floats]:
    """A quadrature rule for a user's gain ‖h‖²: `count` values, and their weights.

    The values are evenly spaced in dB, out to where the density is `rarest` times its peak.
    """
    antennas = law.receive_antennas
    scattered = law.scattered
    if not scattered:
        return np.array([float(antennas)]), np.ones(1)

    def density(gain: Floats) -> Floats:
        """The density of log ‖h‖², scaled to a peak of 1. ‖h‖² is a noncentral χ²."""
        fixed_power = antennas * max(1 - scattered, 1e-12)
        bessel = ive(antennas - 1, 2 * np.sqrt(fixed_power * gain) / scattered)
        log_density = (
            (antennas + 1) / 2 * np.log(gain)
            - (gain**0.5 - fixed_power**0.5) ** 2 / scattered
            + np.log(bessel.clip(1e-300))
        )
        return np.exp(log_density - log_density.max())

    candidates = np.geomspace(1e-12, 200, 20_000)
    likely = candidates[density(candidates) > rarest]
    gains = np.geomspace(likely[0], likely[-1], count)
    weights = density(gains) / density(gains).sum()
    return gains * antennas / (gains @ weights), weights  # with the exact mean


@lru_cache(maxsize=16)
def even_draws(law: Fading, users: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A fixed Sobol set of gains [draw, antenna, user], and of ranks [rail, draw, user].

    A rank, from 0 to `count` − 1, picks a quantile of the variance that the user's soft symbol
    leaves on that rail after cancellation.
    """
    from scipy.stats import qmc  # slow to import

    dimensions_per_user = 3 * law.receive_antennas + 2  # three for each gain, one for each rail
    uniform = qmc.Sobol(users * dimensions_per_user, rng=np.random.default_rng(0)).random(count)
    uniform = uniform.reshape(count, dimensions_per_user, users)
    scattered_power = -np.log1p(-uniform[:, 0:-2:3]) * law.scattered
    scattered_phase = np.exp(2j * np.pi * uniform[:, 1:-2:3])
    fixed_phase = np.exp(2j * np.pi * uniform[:, 2:-2:3])
    gains = np.sqrt(scattered_power) * scattered_phase + np.sqrt(1 - law.scattered) * fixed_phase
    gains /= np.sqrt(np.mean(np.abs(gains) ** 2, axis=0))
    ranks = (uniform[:, -2:].transpose(1, 0, 2) * count).astype(np.int64)
    return gains, ranks
