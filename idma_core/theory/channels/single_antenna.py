"""The Gaussian multiple-access channel with one antenna everywhere.

User k has the received power g_k, L_k layers and the MSE v_k. The noise variance is σ². A layer is
one of a user's superposed codewords of equal power, and a rail is the I or Q part of a symbol. The
formulas are (3), (7b) and (18) of Wang et al. (2020).
"""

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

    The ESE multiplies the interference by `interference_factor`, by which a code design can leave
    itself a margin.
    """

    powers: Floats
    interference_factor: float = 1.0

    def group_labels(self) -> Floats:
        """Users whose layers have equal power fare alike, and can be `merged` into one."""
        return self.powers / self.layers

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        powers = np.bincount(group_of, self.powers).astype(float)
        layers = np.bincount(group_of, self.layers).astype(float)
        return replace(self, powers=powers, layers=layers, antennas=np.ones(len(powers)))

    def ese_snr(self, v: Floats) -> Floats:
        """The SNR of one layer of each user: (g_k/L_k) / (gᵀv − g_k v_k/L_k + σ²)."""
        layer_powers = self.powers / self.layers
        interference = (v @ self.powers)[..., None] - layer_powers * v
        return layer_powers / (self.interference_factor * np.maximum(interference, 0) + self.noise)

    def rate_density(self, v: Floats) -> Floats:
        """What each user gains per unit fall of its MSE: g_k / (gᵀv + σ²), in bits."""
        return self.bits_per_nat * self.powers / (v @ self.powers + self.noise)[..., None]

    def potential(self, v: Floats) -> Floats:
        """The sum rate still to be gained: log(1 + gᵀv/σ²), in bits."""
        return self.bits_per_nat * np.log1p(v @ self.powers / self.noise)

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """Each user's Gaussian rate along straight segments: the terms of (18)."""
        cancelled = (start - end) * self.powers
        power_at_end = end @ self.powers + self.noise
        mean_inverse_power = mean_inverse(cancelled.sum(axis=-1) / power_at_end) / power_at_end
        return self.bits_per_nat * cancelled * mean_inverse_power[..., None]

    def pieces(self, path: Floats) -> Floats:
        """The path of the MSEs needs no more vertices: 1/SNR is linear along every segment."""
        return path

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """The users by rate per unit of power, descending, since capacity is concave in power."""
        return np.argsort(-rates / self.powers, kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        """The SNR in dB at which the users marked 1 in `members` can together carry `rate`."""
        received_snr = np.expm1(rate / self.bits_per_nat)
        return float(10 * np.log10(received_snr / self.gain / (members @ self.powers)))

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

    def group_labels(self) -> Floats:
        if self.phases is None:
            return super().group_labels()
        return np.arange(float(self.users))  # each user has a phase of its own

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        return super().merged(group_of) if self.phases is None else self


def mean_inverse(x: Floats) -> Floats:
    """The mean of 1/(1 + sx) over s from 0 to 1, which is log(1 + x)/x."""
    return np.divide(np.log1p(x), x, out=np.ones_like(x), where=x != 0)
