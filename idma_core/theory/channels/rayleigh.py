"""The ergodic field of Rayleigh fading, as one integral, for any number N of receive antennas.

With d_j the powers left, a user's SINR for each unit of its power exceeds z exactly when fewer than
N of these events occur: a Poisson number of mean σ²z, and one with the odds d_j z for each other
user (Gao, Smith and Clark, 1998). So the probability of n events is M(z) c_n zⁿ, where M =
exp(−σ²z)/Π(1 + d_j z), and c_n is the coefficient of tⁿ in exp(σ²t) Π(1 + d_j t). The trapezoid
rule in log z converges geometrically; results are good to about 1e-8.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import factorial

from ..arrays import Floats
from .ergodic import Ergodic

_CELLS = 2_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Rayleigh(Ergodic):
    is_sampled: ClassVar[bool] = False

    def potential(self, v: Floats) -> Floats:
        """∫ (E min(N, events) − the same for the noise alone) dz/z."""
        (z, step), left = self._nodes(), self.left(v)
        left = left[..., left.reshape(-1, left.shape[-1]).any(axis=0)]
        moments = z ** np.arange(self.law.receive_antennas)[:, None] * np.exp(-self.noise * z)
        moments *= np.arange(self.law.receive_antennas, 0, -1)[:, None]

        def integral(left: Floats) -> Floats:
            series = self._products(left, self._noise_series())[-1]
            quiet = np.exp(-np.log1p(left[..., None] * z).sum(axis=1))
            return (self._noise_series() @ moments - series @ moments * quiet).sum(axis=1) * step

        return self.bits_per_nat * _in_parts(integral, left, len(z)).clip(0)

    def rate_density(self, v: Floats) -> Floats:
        """g_k ∫ P(SINR > z)/(1 + d_k z)² dz."""
        (z, step), order = self._nodes(), self.law.receive_antennas
        moments = z ** np.arange(1, order + 1)[:, None] * np.exp(-self.noise * z) * step
        first = self.first_members

        def integral(left: Floats) -> Floats:
            odds = left[..., None] * z
            weights = np.exp(-np.log1p(odds).sum(axis=1))[:, None] / (1 + odds[:, first])
            before = self._products(left, self._noise_series())[first]
            after = self._products(left[:, ::-1], np.eye(order)[0])[-2::-1][first]
            others = np.stack(
                [(before[..., : n + 1] * after[..., n::-1]).sum(-1) for n in range(order)]
            )
            return np.einsum("nkp,pkn->pk", others, weights @ moments.T)

        return self.bits_per_nat * self.powers * _in_parts(integral, self.left(v), len(z))

    def _nodes(self) -> tuple[Floats, float]:
        step = 0.5 / self.law.receive_antennas**0.3
        first, last = 1e-9 / (1 + self.noise), (25 + 3 * self.law.receive_antennas) / self.noise
        return np.exp(np.arange(np.log(first), np.log(last), step)), step

    def _noise_series(self) -> Floats:
        powers = np.arange(self.law.receive_antennas)
        return self.noise**powers / factorial(powers)

    def _products(self, left: Floats, series: Floats) -> Floats:
        """[j, point, n]: the coefficients of the `series` times the first j users' factors."""
        products = np.tile(series, (left.shape[1] + 1, len(left), 1))
        for n in range(1, len(series)):
            products[1:, :, n] += np.cumsum(left.T * products[:-1, :, n - 1], axis=0)
        return products


def _in_parts(integral: Callable[[Floats], Floats], left: Floats, nodes: int) -> Floats:
    rows = left.reshape(int(np.prod(left.shape[:-1])), left.shape[-1])
    parts = np.array_split(rows, min(1 + rows.size * nodes // _CELLS, len(rows)))
    found = np.concatenate([integral(part) for part in parts])
    return found.reshape(left.shape[:-1] + found.shape[1:])
