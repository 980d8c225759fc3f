"""The channel under fast fading: the path theorem holds in the mean over the gains.

The potential is E log det(I + Σ g_k v_k h_k h_kᴴ/σ²). Here the mean is taken over a fixed Sobol
set, which is good to about 0.2%; `rayleigh` has it exactly. A user's SNR varies
from symbol to symbol. Its ESE curve is the fixed SNR that would give its bits the same information.
For BPSK, h is the real vector of both rails of every antenna.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ...errors import InputError
from ..arrays import Floats, as_real
from ..mmse import entropy, entropy_inverse
from ..path import sample_path, segment_fractions
from .channel import Channel
from .fading import Fading, even_draws, gain_levels

MAX_SOLVED = 32  # users
_EXACT_ORDER, _CELLS = 16, 1_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Ergodic(Channel):
    """A user's layers share its gain. A merged one has so many `members`, which fade apart."""

    powers: Floats
    members: NDArray[np.int64]
    law: Fading
    is_sampled: ClassVar[bool] = True

    @property
    def member_of(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(self.users), self.members)

    @property
    def first_members(self) -> NDArray[np.int64]:
        return np.cumsum(self.members) - self.members

    @property
    def dimensions(self) -> int:
        """The length of a user's vector of gains."""
        return self.law.receive_antennas * 2 // self.rails

    def as_seen(self, gains: np.ndarray) -> np.ndarray:
        """Complex gains [draw, antenna, user] as [draw, dimension, user]."""
        return as_real(gains, axis=1) if self.rails == 1 else gains

    def likeness(self) -> Floats:
        return np.unique([self.powers, self.layers], axis=1, return_inverse=True)[1].astype(float)

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        powers, layers, members = (
            np.bincount(group_of, x) for x in (self.powers, self.layers, self.members)
        )
        own = {"powers": powers, "layers": layers, "antennas": np.ones(len(powers))}
        return replace(self, members=members.astype(np.int64), **own)  # type: ignore[arg-type]

    def left(self, v: Floats) -> Floats:
        """The power that each member has not had cancelled."""
        return (v * self.powers / self.members)[..., self.member_of]

    def potential(self, v: Floats) -> Floats:
        def mean(left: Floats, gains: np.ndarray) -> Floats:
            covariance = _covariance(left, gains, self.noise) / self.noise
            if gains.shape[1] == 1:
                return np.log(covariance[..., 0, 0].real).mean(axis=-1)
            return np.linalg.slogdet(covariance)[1].mean(axis=-1)

        return self.bits_per_nat * self._over_draws(mean, v)

    def rate_density(self, v: Floats) -> Floats:
        def mean(left: Floats, gains: np.ndarray) -> Floats:
            return strengths(left[:, None], gains, self.noise).mean(axis=1)

        each = np.add.reduceat(self._over_draws(mean, v), self.first_members, axis=-1)
        return self.bits_per_nat * self.powers / self.members * each

    def snr_levels(self, v: Floats) -> tuple[Floats, Floats]:
        """The user's own gain is taken by quadrature, and what the others leave it in strata."""
        first, strata = self.first_members, 4 if len(self.member_of) <= 16 else 1

        def clearness(left: Floats, gains: np.ndarray) -> Floats:
            seen = strengths(left[:, None], gains, self.noise)[..., first]
            alone = clear_share(seen, left[:, None, first], gains[..., first], self.noise)
            by_rank = np.sort(np.log(alone), axis=1).reshape(len(left), strata, -1, len(first))
            return np.exp(by_rank.mean(axis=2)).swapaxes(1, 2)

        gains, weights = gain_levels(self.law, 14, 1e-3)
        heard = (self.powers / self.layers)[:, None] * self._over_draws(clearness, v, 16)
        heard = (heard[..., None] * gains).reshape(*v.shape, -1)
        own = (v * (self.layers / self.members - 1))[..., None]
        return heard / (1 + heard * own), np.tile(weights, strata) / strata

    def ese_snr(self, v: Floats) -> Floats:
        snr, weights = self.snr_levels(v)
        return np.minimum(entropy_inverse(entropy(snr) @ weights), snr @ weights)

    def gaussian_snr(self, v: Floats) -> Floats:
        return 1 / np.maximum(self.layers * self.bits_per_nat / self.rate_density(v) - v, 1e-300)

    def stability_snr(self) -> Floats:
        return -2 * self.law.log_laplace(self.powers / self.layers / self.noise / 2)

    def dispersion(self, members: Floats) -> Floats:
        """The gains' own variation adds to it, the more the longer they hold."""

        def spread(left: Floats, gains: np.ndarray) -> Floats:
            return np.linalg.slogdet(_covariance(left, gains, self.noise))[1].var(axis=-1)

        uses = 1 if self.law.coherence == "frame" else self.law.coherence * self.rails / 2
        return super().dispersion(members) + uses * self._over_draws(spread, members)

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """By quadrature that closes in on the end, scaled to the exact fall of the potential."""
        growth = np.log1p((start - end) @ self.powers / self.noise).clip(1e-9)[:, None]
        count = int(np.clip(500 // len(start), 3, 9 + 2 * growth.max()))
        nodes, weights = np.polynomial.legendre.leggauss(count)
        part = np.expm1(growth * (nodes + 1) / 2) / np.expm1(growth)
        weights = weights * np.exp(growth * (nodes - 1) / 2)
        density = self.rate_density(end[:, None] + part[..., None] * (start - end)[:, None])
        rates = np.einsum("sn,snk->sk", weights, density) * (start - end)
        fall = self.potential(start) - self.potential(end)
        return rates * (fall / rates.sum(axis=1).clip(1e-300))[:, None]

    def segment_coupling(self, start: Floats, end: Floats) -> Floats:
        """Roughly the mean of −∂(rate density k)/∂v_j, which only steers the solver."""
        middle = end[:, None] + np.array([0.05, 0.3, 0.75])[:, None] * (start - end)[:, None]
        density, weights = self.rate_density(middle), np.array([0.14, 0.38, 0.48])
        if self.users > 8:
            scale = self.bits_per_nat * self.dimensions
            return np.einsum("n,snk,snj->skj", weights, density, density) / scale
        nudged = self.rate_density(middle[:, :, None] + 1e-6 * np.eye(self.users))
        coupling = np.einsum("n,snjk->skj", weights, density[:, :, None] - nudged) / 1e-6
        return np.abs(coupling + coupling.swapaxes(1, 2)) / 2

    def pieces(self, path: Floats) -> Floats:
        count = min(3000 // (len(path) * max(self.users, 25)), 24)
        if count < 2:
            return path
        fractions = segment_fractions(1 + 1 / self.noise, count)
        return np.vstack([*sample_path(path, fractions[:-1]), path[-1:]])

    def slack(self, rates: Floats) -> Floats:
        if self.users > MAX_SOLVED:
            raise InputError(
                "rates", f"under fading, a path is solved for up to {MAX_SOLVED} users; draw one"
            )
        return super().slack(rates)

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """For many users, by rate over what each would gain first, which is nearly always right."""
        if self.users <= _EXACT_ORDER:
            return np.argsort(self.slack(rates), kind="stable")
        return np.argsort(-rates / self.rate_density(np.ones(self.users)), kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        def spare(snr_db: float) -> float:
            return float(self.at(snr_db).capacity(members)) - rate

        low, high = -100.0, 150.0
        if spare(low) >= 0 or spare(high) <= 0:
            return low if spare(low) >= 0 else high
        return float(brentq(spare, low, high, xtol=1e-9))

    def _over_draws(
        self, reduce: Callable[[Floats, np.ndarray], Floats], v: Floats, thinned: int = 1
    ) -> Floats:
        left, antennas = self.left(v), self.law.receive_antennas
        users = left.shape[-1]
        count = np.clip(16384 / max(users, 4) / antennas**1.2 / thinned, 16, 1024)
        gains = self.as_seen(even_draws(self.law, users, 2 ** int(np.log2(count)))[0])
        rows = left.reshape(-1, users)
        parts = np.array_split(rows, min(1 + rows.size * gains[..., 0].size // _CELLS, len(rows)))
        found = np.concatenate([reduce(part, gains) for part in parts])
        return found.reshape(v.shape[:-1] + found.shape[1:])


def _covariance(left: Floats, gains: np.ndarray, noise: float) -> np.ndarray:
    """Shaped [point, draw, antenna, antenna]."""
    outer = gains[:, :, None] * gains[:, None].conj()
    return np.tensordot(left, outer, (1, 3)) + noise * np.eye(gains.shape[1])


def strengths(left: Floats, gains: np.ndarray, noise: float) -> Floats:
    """hᴴR⁻¹h as [point, draw, user], given the power `left` in that shape."""
    if gains.shape[1] == 1:
        sizes = np.abs(gains[:, 0]) ** 2
        return sizes / ((left * sizes).sum(axis=-1, keepdims=True) + noise)
    covariance = (gains * left[:, :, None]) @ gains.conj().swapaxes(1, 2)
    solved = np.linalg.inv(covariance + noise * np.eye(gains.shape[1])) @ gains
    return (gains.conj() * solved).real.sum(axis=2)


def clear_share(seen: Floats, left: Floats, gains: np.ndarray, noise: float) -> Floats:
    """From `strengths`: the SINR for each unit of power and of ‖h‖², without the user's own."""
    sizes = (np.abs(gains) ** 2).sum(axis=1)
    return 1 / np.maximum(sizes * (1 / seen.clip(1e-300) - left), noise)
