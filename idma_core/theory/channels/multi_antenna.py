"""The MU-MIMO channel under an LMMSE ESE: (11) to (13) of Wang et al. (2020).

docs/theory.md corrects those equations, and this module follows it.

With h_i an antenna's column, scaled by the root of its power, the covariance left to cancel is
R = σ²I + Σ_k v_k Σ_i h_i h_iᴴ. Cost: a Cholesky factor of R for each point.

v_k is user k's MSE, and L its layers: superposed codewords of equal power. `owners` holds the user
of each column. The potential is the sum rate left to gain as v falls to 0, and the rate density is
its gradient. Segments run straight from the MSEs `start` to `end`.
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

# The pieces on a whole path, and the limits for one segment, chosen by trial.
_PIECE_BUDGET = 600
_FEWEST_PIECES, _MOST_PIECES = 12, 160
_ROUNDING = 1e-15  # of the signal's power. With less noise, float64 cannot factorise R


@dataclass(frozen=True, eq=False, kw_only=True)
class MultiAntenna(Channel):
    """Fixed gains, as `columns`: one for each transmit antenna of each user in turn.

    The longest column has norm 1.
    """

    columns: Complexes

    @classmethod
    def of(cls, matrices: Sequence[Complexes], powers: Floats, layers: Floats, rails: int) -> Self:
        """The channel of users with these [receive, transmit] matrices and transmit powers."""
        columns = np.hstack([h * np.sqrt(p) for h, p in zip(matrices, powers, strict=True)])
        gain = float(np.max(np.sum(np.abs(columns) ** 2, axis=0)))
        if len(columns) > columns.shape[1]:  # the other receive dimensions hold only noise
            columns = np.linalg.qr(columns).R
        antennas = np.array([h.shape[1] for h in matrices], dtype=np.float64)
        scaled = columns / np.sqrt(gain)
        return cls(columns=scaled, layers=layers, antennas=antennas, rails=rails, gain=gain)

    def by_user(self, by_column: Floats) -> Floats:
        """Sum the last axis over each user's antennas."""
        return by_column @ np.eye(self.users)[self.owners]

    def ese_snr(self, v: Floats) -> Floats:
        """μ/(1 − v_k μ), with μ the mean of hᴴR⁻¹h/L over the user's antennas."""
        streams = self.antennas * self.layers
        snr_alone = self.by_user(_energy(self.columns)) / streams / self.noise
        mean_gain = self.by_user(_energy(self._whitened(v))) / streams
        return 1 / np.maximum(1 / mean_gain - v, 1 / snr_alone)

    def antenna_snr(self, v: Floats) -> Floats:
        layers = self.layers[self.owners]
        inverse_snr = layers / _energy(self._whitened(v)) - v[..., self.owners]
        return 1 / np.maximum(inverse_snr, layers * self.noise / _energy(self.columns))

    def rate_density(self, v: Floats) -> Floats:
        return self.bits_per_nat * self.by_user(_energy(self._whitened(v)))

    def potential(self, v: Floats) -> Floats:
        """log det(R/σ²)."""
        eigenvalues = np.linalg.eigvalsh(self._signal_covariance(self.columns, v)).clip(0)
        return self.bits_per_nat * np.log1p(eigenvalues / self.noise).sum(axis=-1)

    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        growth, columns = self._diagonalised(start, end)
        # The mean of |h|²/(1 + s·growth) over s from 0 to 1, summed over the basis.
        mean = (mean_inverse(growth)[..., None] * np.abs(columns) ** 2).sum(axis=-2)
        return self.bits_per_nat * (start - end) * self.by_user(mean)

    def segment_coupling(self, start: Floats, end: Floats) -> Floats:
        """The mean along each segment of −∂(user k's rate density)/∂v_j, as [segment, k, j]."""
        growth, columns = self._diagonalised(start, end)
        # The mean of 1/((1 + s·growth_a)(1 + s·growth_b)) over s from 0 to 1, as [segment, a, b].
        by_row, by_column = 1 + growth[:, :, None], 1 + growth[:, None]
        mean = mean_inverse(by_row / by_column - 1) / by_column
        covariances = [self._signal_covariance(columns, alone) for alone in np.eye(self.users)]
        weighted = np.stack(covariances, axis=1) * np.sqrt(mean)[:, None]
        flat = weighted.reshape(len(start), self.users, -1)
        return self.bits_per_nat * (flat @ flat.conj().swapaxes(1, 2)).real

    def pieces(self, path: Floats) -> Floats:
        """The path of MSEs [vertex, user], cut finer so that 1/SNR is near linear on each piece."""
        count = int(np.clip(_PIECE_BUDGET // len(path), _FEWEST_PIECES, _MOST_PIECES))
        fractions = segment_fractions(1 + len(self.owners) / self.noise, count)
        return np.vstack([*sample_path(path, fractions[:-1]), path[-1:]])

    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """The users by rising spare rate, so that some prefix is the tightest constraint."""
        return np.argsort(self.slack(rates), kind="stable")

    def snr_for(self, members: Floats, rate: float) -> float:
        """The SNR in dB at which the users marked 1 in `members` can together carry `rate`."""
        eigenvalues = np.linalg.eigvalsh(self._signal_covariance(self.columns, members))
        above_rounding = eigenvalues > 1e-14 * eigenvalues[-1]
        log_eigenvalues = np.log(eigenvalues[above_rounding])
        nats = rate / self.bits_per_nat
        if nats <= 0:
            return -np.inf

        def margin(log_snr: float) -> float:
            return np.logaddexp(0, log_eigenvalues + log_snr).sum() - nats

        too_low = np.log(nats / eigenvalues.sum()) - 1
        too_high = nats - log_eigenvalues[-1] + 1
        log_snr = brentq(margin, too_low, too_high)
        return float(10 / np.log(10) * (log_snr - np.log(self.gain)))

    def _signal_covariance(self, columns: Complexes, v: Floats) -> Complexes:
        """Σ v h hᴴ over the `columns` h, each with its user's MSE v."""
        return (columns * v[..., None, self.owners]) @ columns.conj().swapaxes(-1, -2)

    def _whitened(self, v: Floats) -> Complexes:
        """C⁻¹h for every column, where R = CCᴴ."""
        signal = self._signal_covariance(self.columns, v)
        rounding = _ROUNDING * np.trace(signal, axis1=-2, axis2=-1).real[..., None]
        noise = np.maximum(self.noise, rounding)[..., None] * np.eye(len(self.columns))
        factor = np.linalg.cholesky(signal + noise)
        return np.linalg.solve(factor, self.columns)

    def _diagonalised(self, start: Floats, end: Floats) -> tuple[Floats, Complexes]:
        """Find the basis in which R is I at `end`, and I + diag(growth) at `start`.

        Returns the growth, and the columns in that basis.
        """
        white = self._whitened(end)
        growth, basis = np.linalg.eigh(self._signal_covariance(white, start - end))
        return growth.clip(0), basis.conj().swapaxes(-1, -2) @ white


def _energy(columns: Complexes) -> Floats:
    """‖h‖² of each column."""
    return (np.abs(columns) ** 2).sum(axis=-2)
