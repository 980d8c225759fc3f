"""The channel under fast fading, whose rates are means over the gains.

The potential is E log det(I + Σ g_k v_k h_k h_kᴴ/σ²), for user k's power g_k, MSE v_k and vector of
gains h_k. Here the mean is taken over a fixed Sobol set, which gives the sum rate to about 0.2%,
and a user's rate to 1.5%; `rayleigh` has both exactly. A user's SNR varies from symbol to symbol.
Its ESE curve is the fixed SNR that would give its bits the same information. For BPSK, h is the
real vector of both rails of every antenna.

The potential is the sum rate left to gain as v falls to 0, and the rate density is its gradient. A
rail is the I or Q part of a signal. As an argument, `members` marks a set of users with ones.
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

MAX_SOLVED = 32  # the most users for whom a path is found from their rates
_LOWEST_DB, _HIGHEST_DB = -100.0, 150.0  # between which an SNR is sought

# Accuracy against time and memory, all chosen by trial.
_MOST_USERS_ORDERED_EXACTLY = 16
_MOST_USERS_COUPLED_EXACTLY = 8
_MOST_USERS_IN_STRATA = 16
_STRATA = 4  # of the interference
_GAIN_LEVELS, _RAREST_GAIN = 14, 1e-3  # the quadrature over a user's own gain
_DRAW_BUDGET = 16384  # draws times users, at one antenna
_FEWEST_DRAWS, _MOST_DRAWS = 16, 1024
_LEVELS_THINNING = 16  # `snr_levels` takes this many times fewer draws
_BATCH_CELLS = 1_000_000  # numbers worked on at once
_NODE_BUDGET = 500  # quadrature nodes over all segments
_PIECE_BUDGET, _MOST_PIECES = 3000, 24  # pieces times users on a path; pieces in one segment
_COUPLING_PLACES = np.array([0.05, 0.3, 0.75])  # a rough quadrature, from a segment's end
_COUPLING_WEIGHTS = np.array([0.14, 0.38, 0.48])
_NUDGE = 1e-6  # of an MSE, for a finite difference


@dataclass(frozen=True, eq=False, kw_only=True)
class Ergodic(Channel):
    """Users of these mean `powers`, whose gains follow the `law`.

    A user's layers share its gain. A merged user stands for `members` users, which fade
    independently.
    """

    powers: Floats
    members: NDArray[np.int64]
    law: Fading
    is_monte_carlo: ClassVar[bool] = True

    @property
    def member_of(self) -> NDArray[np.intp]:
        """The user that each member belongs to."""
        return np.repeat(np.arange(self.users), self.members)

    @property
    def first_members(self) -> NDArray[np.int64]:
        """The index of each user's first member."""
        return np.cumsum(self.members) - self.members

    @property
    def dimensions(self) -> int:
        """The length of a user's vector of gains."""
        return self.law.receive_antennas * 2 // self.rails

    def as_seen(self, gains: np.ndarray) -> np.ndarray:
        """Turn complex gains [draw, antenna, user] into [draw, dimension, user], real for BPSK."""
        return as_real(gains, axis=1) if self.rails == 1 else gains

    def group_labels(self) -> Floats:
        _, labels = np.unique([self.powers, self.layers], axis=1, return_inverse=True)
        return labels.astype(float)

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        powers = np.bincount(group_of, self.powers).astype(float)
        return replace(
            self,
            powers=powers,
            layers=np.bincount(group_of, self.layers).astype(float),
            members=np.bincount(group_of, self.members).astype(np.int64),
            antennas=np.ones(len(powers)),
        )

    def residual_powers(self, v: Floats) -> Floats:
        """The power that each member has not had cancelled."""
        return (v * self.powers / self.members)[..., self.member_of]

    def potential(self, v: Floats) -> Floats:
        def mean(residual_powers: Floats, gains: np.ndarray) -> Floats:
            covariance = _covariance(residual_powers, gains, self.noise) / self.noise
            if gains.shape[1] == 1:
                return np.log(covariance[..., 0, 0].real).mean(axis=-1)
            return np.linalg.slogdet(covariance)[1].mean(axis=-1)

        return self.bits_per_nat * self._over_draws(mean, v)

    def rate_density(self, v: Floats) -> Floats:
        def mean(residual_powers: Floats, gains: np.ndarray) -> Floats:
            return filter_gains(residual_powers[:, None], gains, self.noise).mean(axis=1)

        summed_gains = np.add.reduceat(self._over_draws(mean, v), self.first_members, axis=-1)
        return self.bits_per_nat * self.powers / self.members * summed_gains

    def snr_levels(self, v: Floats) -> tuple[Floats, Floats]:
        """The SNRs that each user's symbols may get, in a new last axis, and their probabilities.

        The user's own gain is taken by quadrature, and the interference in equally likely strata.
        """
        first = self.first_members
        strata = _STRATA if len(self.member_of) <= _MOST_USERS_IN_STRATA else 1

        def sinr_by_stratum(residual_powers: Floats, gains: np.ndarray) -> Floats:
            filtered = filter_gains(residual_powers[:, None], gains, self.noise)[..., first]
            sinr = unit_sinr(
                filtered, residual_powers[:, None, first], gains[..., first], self.noise
            )
            log_sinr = np.sort(np.log(sinr), axis=1)
            log_sinr = log_sinr.reshape(len(residual_powers), strata, -1, len(first))
            return np.exp(log_sinr.mean(axis=2)).swapaxes(1, 2)

        gains, weights = gain_levels(self.law, _GAIN_LEVELS, _RAREST_GAIN)
        layer_powers = (self.powers / self.layers)[:, None]
        snr = layer_powers * self._over_draws(sinr_by_stratum, v, _LEVELS_THINNING)
        snr = (snr[..., None] * gains).reshape(*v.shape, -1)
        # A member's further layers interfere through the same gain.
        further_layers_mse = (v * (self.layers / self.members - 1))[..., None]
        return snr / (1 + snr * further_layers_mse), np.tile(weights, strata) / strata

    def ese_snr(self, v: Floats) -> Floats:
        snr, weights = self.snr_levels(v)
        return np.minimum(entropy_inverse(entropy(snr) @ weights), snr @ weights)

    def gaussian_snr(self, v: Floats) -> Floats:
        """The fixed SNR at which Gaussian symbols would have this rate density."""
        return 1 / np.maximum(self.layers * self.bits_per_nat / self.rate_density(v) - v, 1e-300)

    def stability_snr(self) -> Floats:
        """−2 log E exp(−ρ/2), over the SNR ρ that a layer has without interference."""
        return -2 * self.law.log_laplace(self.powers / self.layers / self.noise / 2)

    def dispersion(self, members: Floats) -> Floats:
        """The dispersion in nats², to which the gains add the more, the longer they hold."""

        def capacity_variance(residual_powers: Floats, gains: np.ndarray) -> Floats:
            return np.linalg.slogdet(_covariance(residual_powers, gains, self.noise))[1].var(
                axis=-1
            )

        coherent_uses = 1 if self.law.coherence == "frame" else self.law.coherence * self.rails / 2
        if multipath := self.law.multipath:  # the band holds about 1/Σλ² independent gains
            eigenvalues, _ = multipath.modes(np.arange(self.law.band))
            coherent_uses *= float((eigenvalues**2).sum())
        return super().dispersion(members) + coherent_uses * self._over_draws(
            capacity_variance, members
        )

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """Each user's Gaussian rate along straight segments.

        The quadrature closes in on each segment's end, and is scaled to the exact fall of the
        potential.
        """
        log_growth = np.log1p((start - end) @ self.powers / self.noise).clip(1e-9)[:, None]
        count = int(np.clip(_NODE_BUDGET // len(start), 3, 9 + 2 * log_growth.max()))
        nodes, weights = np.polynomial.legendre.leggauss(count)
        places = np.expm1(log_growth * (nodes + 1) / 2) / np.expm1(log_growth)
        weights = weights * np.exp(log_growth * (nodes - 1) / 2)
        density = self.rate_density(end[:, None] + places[..., None] * (start - end)[:, None])
        rates = np.einsum("sn,snk->sk", weights, density) * (start - end)
        fall = self.potential(start) - self.potential(end)
        return rates * (fall / rates.sum(axis=1).clip(1e-300))[:, None]

    def segment_coupling(self, start: Floats, end: Floats) -> Floats:
        """Roughly the mean of −∂(rate density k)/∂v_j as [segment, k, j], to steer the solver."""
        points = end[:, None] + _COUPLING_PLACES[:, None] * (start - end)[:, None]
        density = self.rate_density(points)
        if self.users > _MOST_USERS_COUPLED_EXACTLY:
            scale = self.bits_per_nat * self.dimensions
            return np.einsum("n,snk,snj->skj", _COUPLING_WEIGHTS, density, density) / scale
        nudged = self.rate_density(points[:, :, None] + _NUDGE * np.eye(self.users))
        fall = density[:, :, None] - nudged
        coupling = np.einsum("n,snjk->skj", _COUPLING_WEIGHTS, fall) / _NUDGE
        return np.abs(coupling + coupling.swapaxes(1, 2)) / 2

    def pieces(self, path: Floats) -> Floats:
        """The path of MSEs [vertex, user], cut finer so that 1/SNR is near linear on each piece."""
        count = min(_PIECE_BUDGET // (len(path) * max(self.users, 25)), _MOST_PIECES)
        if count < 2:
            return path
        fractions = segment_fractions(1 + 1 / self.noise, count)
        return np.vstack([*sample_path(path, fractions[:-1]), path[-1:]])

    def slack(self, rates: Floats) -> Floats:
        """The least change that puts `rates` on the dominant face."""
        if self.users > MAX_SOLVED:
            raise InputError(
                "rates", f"under fading, a path is solved for up to {MAX_SOLVED} users; draw one"
            )
        return super().slack(rates)

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """An order of the users, one of whose prefixes is the tightest constraint on `rates`.

        Many users are just sorted by rate over rate density at v = 1, which is nearly always right.
        """
        if self.users <= _MOST_USERS_ORDERED_EXACTLY:
            return np.argsort(self.slack(rates), kind="stable")
        return np.argsort(-rates / self.rate_density(np.ones(self.users)), kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        def margin(snr_db: float) -> float:
            return float(self.at(snr_db).capacity(members)) - rate

        if margin(_LOWEST_DB) >= 0:
            return _LOWEST_DB
        if margin(_HIGHEST_DB) <= 0:
            return _HIGHEST_DB
        return float(brentq(margin, _LOWEST_DB, _HIGHEST_DB, xtol=1e-9))

    def _over_draws(
        self, statistic: Callable[[Floats, np.ndarray], Floats], v: Floats, thinning: int = 1
    ) -> Floats:
        """Evaluate `statistic(residual powers [point, member], gains)` at every v, in batches.

        The gains are a Sobol set, which is the smaller the more members and antennas there are.
        """
        residual_powers = self.residual_powers(v)
        members = residual_powers.shape[-1]
        affordable = _DRAW_BUDGET / max(members, 4) / self.law.receive_antennas**1.2 / thinning
        draws = 2 ** int(np.log2(np.clip(affordable, _FEWEST_DRAWS, _MOST_DRAWS)))
        gains = self.as_seen(even_draws(self.law, members, draws)[0])
        rows = residual_powers.reshape(-1, members)
        cells = rows.size * gains[..., 0].size
        batches = np.array_split(rows, min(1 + cells // _BATCH_CELLS, len(rows)))
        values = np.concatenate([statistic(batch, gains) for batch in batches])
        return values.reshape(v.shape[:-1] + values.shape[1:])


def _covariance(residual_powers: Floats, gains: np.ndarray, noise: float) -> np.ndarray:
    """R = σ²I + Σ p h hᴴ over the residual powers p, shaped [point, draw, antenna, antenna]."""
    outer = gains[:, :, None] * gains[:, None].conj()
    return np.tensordot(residual_powers, outer, (1, 3)) + noise * np.eye(gains.shape[1])


def filter_gains(residual_powers: Floats, gains: np.ndarray, noise: float) -> Floats:
    """hᴴR⁻¹h as [point, draw, user], given `residual_powers` p that broadcast to that shape.

    R = σ²I + Σ p h hᴴ is the covariance that the LMMSE filter inverts.
    """
    if gains.shape[1] == 1:
        energies = np.abs(gains[:, 0]) ** 2
        return energies / ((residual_powers * energies).sum(axis=-1, keepdims=True) + noise)
    covariance = (gains * residual_powers[:, :, None]) @ gains.conj().swapaxes(1, 2)
    solved = np.linalg.inv(covariance + noise * np.eye(gains.shape[1])) @ gains
    return (gains.conj() * solved).real.sum(axis=2)


def unit_sinr(filtered: Floats, residual_powers: Floats, gains: np.ndarray, noise: float) -> Floats:
    """A user's SINR for each unit of its power and of ‖h‖², given hᴴR⁻¹h as `filtered`.

    The user's own residual power, which R includes, is taken out.
    """
    energies = (np.abs(gains) ** 2).sum(axis=1)
    return 1 / np.maximum(energies * (1 / filtered.clip(1e-300) - residual_powers), noise)
