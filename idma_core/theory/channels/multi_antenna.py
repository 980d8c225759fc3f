"""The MU-MIMO channel under an LMMSE ESE: (11) to (13), as corrected in docs/theory.md.

With h_i an antenna's column, scaled by the root of its power, the covariance left to cancel is
R = σ²I + Σ_k v_k Σ_i h_i h_iᴴ. Cost: a Cholesky factor of R for each point.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ..arrays import Floats
from ..path import sample_path, segment_fractions
from .channel import Channel
from .single_antenna import mean_inverse

Complexes = NDArray[np.complexfloating]


@dataclass(frozen=True, eq=False, kw_only=True)
class MultiAntenna(Channel):
    """`columns` has one for each transmit antenna of each user in turn. The longest has norm 1."""

    columns: Complexes

    @classmethod
    def of(cls, matrices: Sequence[Complexes], powers: Floats, layers: Floats, rails: int) -> Self:
        columns = np.hstack([h * np.sqrt(p) for h, p in zip(matrices, powers, strict=True)])
        gain = float(np.max(np.sum(np.abs(columns) ** 2, axis=0)))
        if len(columns) > columns.shape[1]:  # the other receive dimensions hold only noise
            columns = np.linalg.qr(columns).R
        antennas = np.array([h.shape[1] for h in matrices], dtype=np.float64)
        scaled = columns / np.sqrt(gain)
        return cls(columns=scaled, layers=layers, antennas=antennas, rails=rails, gain=gain)

    def by_user(self, by_column: Floats) -> Floats:
        """Sums over each user's antennas, in the last axis."""
        return by_column @ np.eye(self.users)[self.owners]

    def ese_snr(self, v: Floats) -> Floats:
        """μ/(1 − v_k μ), with μ the mean of hᴴR⁻¹h/L over the user's antennas."""
        share = self.antennas * self.layers
        alone = self.by_user(_energy(self.columns)) / share / self.noise
        mean = self.by_user(_energy(self._whitened(v))) / share
        return 1 / np.maximum(1 / mean - v, 1 / alone)

    def antenna_snr(self, v: Floats) -> Floats:
        layers = self.layers[self.owners]
        inverse = layers / _energy(self._whitened(v)) - v[..., self.owners]
        return 1 / np.maximum(inverse, layers * self.noise / _energy(self.columns))

    def rate_density(self, v: Floats) -> Floats:
        return self.bits_per_nat * self.by_user(_energy(self._whitened(v)))

    def potential(self, v: Floats) -> Floats:
        """log det(R/σ²)."""
        modes = np.linalg.eigvalsh(self._spread(self.columns, v)).clip(0)
        return self.bits_per_nat * np.log1p(modes / self.noise).sum(axis=-1)

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        growth, columns = self._modes(start, end)
        mean = (mean_inverse(growth)[..., None] * np.abs(columns) ** 2).sum(axis=-2)
        return self.bits_per_nat * (start - end) * self.by_user(mean)

    def segment_coupling(self, start: Floats, end: Floats) -> Floats:
        """The mean along each segment of −∂(user k's rate density)/∂v_j, as [segment, k, j]."""
        growth, columns = self._modes(start, end)
        one, other = 1 + growth[:, :, None], 1 + growth[:, None]
        mean = mean_inverse(one / other - 1) / other
        users = np.stack([self._spread(columns, alone) for alone in np.eye(self.users)], axis=1)
        flat = (users * np.sqrt(mean)[:, None]).reshape(len(start), self.users, -1)
        return self.bits_per_nat * (flat @ flat.conj().swapaxes(1, 2)).real

    def pieces(self, path: Floats) -> Floats:
        count = int(np.clip(600 // len(path), 12, 160))
        fractions = segment_fractions(1 + len(self.owners) / self.noise, count)
        return np.vstack([*sample_path(path, fractions[:-1]), path[-1:]])

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        return np.argsort(self.slack(rates), kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        modes = np.linalg.eigvalsh(self._spread(self.columns, members))
        log_modes, nats = np.log(modes[modes > 1e-14 * modes[-1]]), rate / self.bits_per_nat
        if nats <= 0:
            return -np.inf
        low, high = np.log(nats / modes.sum()) - 1, nats - log_modes[-1] + 1
        log_snr = brentq(lambda x: np.logaddexp(0, log_modes + x).sum() - nats, low, high)
        return float(10 / np.log(10) * (log_snr - np.log(self.gain)))

    def _spread(self, columns: Complexes, v: Floats) -> Complexes:
        """Σ v h hᴴ."""
        return (columns * v[..., None, self.owners]) @ columns.conj().swapaxes(-1, -2)

    def _whitened(self, v: Floats) -> Complexes:
        """L⁻¹h for every column, where R = LLᴴ."""
        noise = np.asarray(self.noise)[..., None] * np.eye(len(self.columns))
        return np.linalg.solve(
            np.linalg.cholesky(self._spread(self.columns, v) + noise), self.columns
        )

    def _modes(self, start: Floats, end: Floats) -> tuple[Floats, Complexes]:
        """A basis in which R is I at `end` and I + diag(growth) at `start`; the columns in it."""
        white = self._whitened(end)
        growth, basis = np.linalg.eigh(self._spread(white, start - end))
        return growth.clip(0), basis.conj().swapaxes(-1, -2) @ white


def _energy(columns: Complexes) -> Floats:
    return (np.abs(columns) ** 2).sum(axis=-2)
