"""The Gaussian multiple-access channel with one antenna everywhere: (3), (7b) and (18)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .channel import Channel
from .fading import Fading


@dataclass(frozen=True, eq=False, kw_only=True)
class SingleAntenna(Channel):
    """`powers` (g) are the received ones, and sum to 1.

    A design leaves room by having the ESE take the interference to be `inflated` by some factor.
    """

    powers: Floats
    inflated: float = 1.0

    def likeness(self) -> Floats:
        return self.powers / self.layers

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        powers, layers = (
            np.bincount(group_of, x).astype(float) for x in (self.powers, self.layers)
        )
        return replace(self, powers=powers, layers=layers, antennas=np.ones(len(powers)))

    def ese_snr(self, v: Floats) -> Floats:
        """(g_k/L_k) / (gᵀv − g_k v_k/L_k + σ²)."""
        own = self.powers / self.layers
        others = (v @ self.powers)[..., None] - own * v
        return own / (self.inflated * np.maximum(others, 0) + self.noise)

    def rate_density(self, v: Floats) -> Floats:
        """g_k / (gᵀv + σ²)."""
        return self.bits_per_nat * self.powers / (v @ self.powers + self.noise)[..., None]

    def potential(self, v: Floats) -> Floats:
        """log(1 + gᵀv/σ²)."""
        return self.bits_per_nat * np.log1p(v @ self.powers / self.noise)

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """The terms of (18)."""
        removed = (start - end) * self.powers
        left = end @ self.powers + self.noise
        mean = mean_inverse(removed.sum(axis=-1) / left) / left
        return self.bits_per_nat * removed * mean[..., None]

    def pieces(self, path: Floats) -> Floats:
        return path

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """By rate per unit of power, descending, since capacity is concave in the power."""
        return np.argsort(-rates / self.powers, kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        return float(
            10 * np.log10(np.expm1(rate / self.bits_per_nat) / self.gain / (members @ self.powers))
        )

    def shannon_limit_db(self, rates: Floats) -> float:
        order = self.demand_order(rates)
        nats = np.cumsum(rates[order]) / self.bits_per_nat
        received = self.gain * np.cumsum(self.powers[order])
        return float(10 / np.log(10) * np.max(nats + np.log(-np.expm1(-nats) / received)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Phased(SingleAntenna):
    """The users' rails do not line up. Their `phases` are fixed, or else follow the `law`.

    Rates are as with real gains. Only the variance that each symbol sees differs.
    """

    law: Fading
    phases: Floats | None = None

    def likeness(self) -> Floats:
        return super().likeness() if self.phases is None else np.arange(float(self.users))

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        return super().merged(group_of) if self.phases is None else self


def mean_inverse(x: Floats) -> Floats:
    """The mean of 1/(1 + sx) over s from 0 to 1, which is log(1 + x)/x."""
    return np.divide(np.log1p(x), x, out=np.ones_like(x), where=x != 0)
