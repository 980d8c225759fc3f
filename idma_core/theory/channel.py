"""The Gaussian multiple-access channel as the ESE sees it: equations (3), (7b) and (18).

Every method takes MSE vectors v in the last axis and broadcasts over the others.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


@dataclass(frozen=True, eq=False)
class Channel:
    """One receive antenna.

    `powers` (g) sum to 1, and `noise` is σ². A user with L `layers` is L virtual users of power
    g/L that share one MSE. `rails` is the number of real dimensions in a symbol: 2 for QPSK,
    1 for BPSK, which has the same ρ and half the rates.
    """

    powers: Floats
    layers: Floats
    noise: float
    rails: int = 2

    @property
    def users(self) -> int:
        return len(self.powers)

    @property
    def bits_per_nat(self) -> float:
        """From nats on a complex dimension to bits per use of this channel."""
        return self.rails / (2 * np.log(2))

    def ese_snr(self, v: Floats) -> Floats:
        """ρ_k = (g_k/L_k) / (gᵀv − g_k v_k/L_k + σ²), the SNR of one layer after cancellation."""
        own = self.powers / self.layers
        others = (v @ self.powers)[..., None] - own * v
        return own / (np.maximum(others, 0) + self.noise)

    def rate_density(self, v: Floats) -> Floats:
        """The MSE field g_k / (gᵀv + σ²) in bits: what user k gains per unit fall of v_k."""
        return self.bits_per_nat * self.powers / (v @ self.powers + self.noise)[..., None]

    def potential(self, v: Floats) -> Floats:
        """log(1 + gᵀv/σ²) in bits: the sum rate still to be gained between v and zero."""
        return self.capacity_of_power(v @ self.powers)

    def capacity(self, members: ArrayLike) -> Floats:
        """The bound on the summed rate of the users marked 1 in `members`."""
        return self.potential(np.asarray(members, dtype=np.float64))

    def capacity_of_power(self, power: ArrayLike) -> Floats:
        """log(1 + power/σ²) in bits."""
        return self.bits_per_nat * np.log1p(np.asarray(power) / self.noise)

    @property
    def sum_capacity(self) -> float:
        return float(self.capacity(np.ones(self.users)))

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """Each user's Gaussian rate along straight segments: the terms of (18)."""
        removed = (start - end) * self.powers
        left = end @ self.powers + self.noise
        ratio = removed.sum(axis=-1) / left
        mean = np.divide(np.log1p(ratio), ratio, out=np.ones_like(ratio), where=ratio > 0) / left
        return self.bits_per_nat * removed * mean[..., None]
