"""The law of a fading channel: its gains have unit mean power, and the receiver knows them."""

from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator
from scipy.special import ive

from ...errors import InputError, quote
from ...model import Count, Model, Number
from ..arrays import Floats

MAX_RECEIVE, MAX_COHERENCE, DEFAULT_K_FACTOR_DB = 16, 10**9, 6.0
_NAMES = {"phase": "random phases", "rayleigh": "Rayleigh fading", "rice": "Rician fading"}


class Fading(Model):
    """Gains are drawn anew for each frame, or after every `coherence` channel uses.

    They are independent between users and between `receive_antennas`. A Rician gain has a part of
    fixed size and random phase, `k_factor_db` above its scattered part.

    >>> Fading(model="rice", coherence="frame", k_factor_db=3).describe()
    'Rician fading (K = 3 dB), drawn for each frame'
    """

    model: Literal["phase", "rayleigh", "rice"]
    coherence: Count | Literal["frame"] = 1
    k_factor_db: Annotated[Number, Field(ge=-30, le=30)] | None = None
    receive_antennas: Annotated[
        Count, Field(ge=1, le=MAX_RECEIVE, exclude_if=lambda count: count == 1)
    ] = 1

    @field_validator("coherence", mode="before")
    @classmethod
    def _check_coherence(cls, uses: object) -> object:
        is_count = isinstance(uses, int | float) and 1 <= uses <= MAX_COHERENCE and not uses % 1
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

    @property
    def factor_db(self) -> float:
        return DEFAULT_K_FACTOR_DB if self.k_factor_db is None else self.k_factor_db

    @property
    def scattered(self) -> float:
        """The share of the power that is Gaussian."""
        return {"phase": 0.0, "rayleigh": 1.0}.get(
            self.model, 1 / (1 + 10 ** (self.factor_db / 10))
        )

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
        name = _NAMES[self.model] + f" (K = {self.factor_db:g} dB)" * (self.model == "rice")
        each = {"frame": "frame", 1: "channel use"}.get(self.coherence)
        drawn = f"for each {each}" if each else f"every {self.coherence:,} channel uses"
        return f"{name}, drawn {drawn}" + f", at {self.receive_antennas} antennas" * (
            self.receive_antennas > 1
        )

    def draw(
        self, rng: np.random.Generator, shape: tuple[int, ...], by_angle: bool = False
    ) -> np.ndarray:
        """Gains in float32, with the real and the imaginary part in a new axis before the last.

        A random phase is the direction of a Gaussian pair, which every processor rounds alike.
        Stored runs of earlier releases need it drawn `by_angle`.
        """
        parts = (*shape[:-1], 2, shape[-1])
        gains = rng.standard_normal(parts, np.float32) if self.scattered else np.zeros(parts, "f4")
        gains *= np.float32(np.sqrt(self.scattered / 2))
        if self.scattered == 1:
            return gains
        if by_angle:
            angle = rng.random(shape, np.float32) * np.float32(2 * np.pi)
            direction = np.stack([np.cos(angle), np.sin(angle)], axis=-2)
        else:
            direction = rng.standard_normal(parts, np.float32)
            direction /= np.sqrt((direction**2).sum(axis=-2, keepdims=True)).clip(1e-20)
        return gains + np.float32(np.sqrt(1 - self.scattered)) * direction

    def log_laplace(self, x: Floats) -> Floats:
        """log E exp(−x‖h‖²)."""
        spread = self.scattered * x
        return -self.receive_antennas * (np.log1p(spread) + (x - spread) / (1 + spread))


@lru_cache(maxsize=32)
def gain_levels(law: Fading, count: int, rarest: float) -> tuple[Floats, Floats]:
    """Values of ‖h‖², evenly spaced in dB down to a density of `rarest`, and their weights."""
    order, spread = law.receive_antennas, law.scattered
    if not spread:
        return np.array([float(order)]), np.ones(1)

    def density(gain: Floats) -> Floats:
        """Of the log of a noncentral χ², up to a factor."""
        fixed = order * max(1 - spread, 1e-12)
        bessel = np.log(ive(order - 1, 2 * np.sqrt(fixed * gain) / spread).clip(1e-300))
        log = (order + 1) / 2 * np.log(gain) - (gain**0.5 - fixed**0.5) ** 2 / spread + bessel
        return np.exp(log - log.max())

    fine = np.geomspace(1e-12, 200, 20_000)
    likely = fine[density(fine) > rarest]
    gains = np.geomspace(likely[0], likely[-1], count)
    weights = density(gains) / density(gains).sum()
    return gains * order / (gains @ weights), weights


@lru_cache(maxsize=16)
def even_draws(law: Fading, users: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A fixed Sobol set of gains [draw, antenna, user], and of ranks [rail, draw, user]."""
    from scipy.stats import qmc  # slow to import

    each = 3 * law.receive_antennas + 2
    points = qmc.Sobol(users * each, rng=np.random.default_rng(0)).random(count)
    points = points.reshape(count, each, users)
    (sizes, turns, phases), ranks = (points[:, i:-2:3] for i in range(3)), points[:, -2:]
    scattered = np.sqrt(-np.log1p(-sizes) * law.scattered) * np.exp(2j * np.pi * turns)
    gains = scattered + np.sqrt(1 - law.scattered) * np.exp(2j * np.pi * phases)
    gains /= np.sqrt(np.mean(np.abs(gains) ** 2, axis=0))
    return gains, (ranks.transpose(1, 0, 2) * count).astype(np.int64)
