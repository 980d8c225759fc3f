"""The ergodic field of Rayleigh fading, as one integral, for any number N of receive antennas.

With d_j the powers left, a user's SINR for each unit of its power exceeds z exactly when fewer than
N of these events occur: a Poisson number of mean σ²z, and one with the odds d_j z for each other
user (Gao, Smith and Clark, 1998). So the probability of n events is M(z) c_n zⁿ, where M =
exp(−σ²z)/Π(1 + d_j z), and c_n is the coefficient of tⁿ in exp(σ²t) Π(1 + d_j t). The trapezoid
rule in log z converges geometrically; results are good to about 1e-8.

v holds the users' MSEs, and a residual power d is a power times its MSE. One user of the channel
may stand for several alike members that fade independently; `first_members` picks one of each.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import factorial

from ..arrays import Floats
from .ergodic import Ergodic

_BATCH_CELLS = 2_000_000  # numbers worked on at once, which bounds the memory


@dataclass(frozen=True, eq=False, kw_only=True)
class Rayleigh(Ergodic):
    """The ergodic channel, with exact integrals in place of its means over drawn gains."""

    is_monte_carlo: ClassVar[bool] = False

    def potential(self, v: Floats) -> Floats:
        """The sum rate left, in bits: ∫ (E min(N, events) − the same for the noise alone) dz/z."""
        z, step = self._nodes()
        residual_powers = self.residual_powers(v)
        is_present = residual_powers.reshape(-1, residual_powers.shape[-1]).any(axis=0)
        residual_powers = residual_powers[..., is_present]
        moments = z ** np.arange(self.law.receive_antennas)[:, None] * np.exp(-self.noise * z)
        moments *= np.arange(self.law.receive_antennas, 0, -1)[:, None]

        def integral(residual_powers: Floats) -> Floats:
            series = self._products(residual_powers, self._noise_series())[-1]
            no_user_event = np.exp(-np.log1p(residual_powers[..., None] * z).sum(axis=1))
            return (self._noise_series() @ moments - series @ moments * no_user_event).sum(
                axis=1
            ) * step

        return self.bits_per_nat * _in_batches(integral, residual_powers, len(z)).clip(0)

    def rate_density(self, v: Floats) -> Floats:
        """Each user's g_k ∫ P(SINR > z)/(1 + d_k z)² dz, in bits, with g_k its power."""
        z, step = self._nodes()
        antennas = self.law.receive_antennas
        moments = z ** np.arange(1, antennas + 1)[:, None] * np.exp(-self.noise * z) * step
        first = self.first_members

        def integral(residual_powers: Floats) -> Floats:
            odds = residual_powers[..., None] * z
            weights = np.exp(-np.log1p(odds).sum(axis=1))[:, None] / (1 + odds[:, first])
            # The series of all users but one is that of those before it times those after it.
            before = self._products(residual_powers, self._noise_series())[first]
            after = self._products(residual_powers[:, ::-1], np.eye(antennas)[0])[-2::-1][first]
            others = np.stack(
                [(before[..., : n + 1] * after[..., n::-1]).sum(-1) for n in range(antennas)]
            )
            return np.einsum("nkp,pkn->pk", others, weights @ moments.T)

        return (
            self.bits_per_nat * self.powers * _in_batches(integral, self.residual_powers(v), len(z))
        )

    def _nodes(self) -> tuple[Floats, float]:
        """The nodes z of the trapezoid rule, and their step in log z.

        The step and the ends are chosen by trial.
        """
        step = 0.5 / self.law.receive_antennas**0.3
        first = 1e-9 / (1 + self.noise)
        last = (25 + 3 * self.law.receive_antennas) / self.noise
        return np.exp(np.arange(np.log(first), np.log(last), step)), step

    def _noise_series(self) -> Floats:
        """The first N coefficients of exp(σ²t)."""
        exponents = np.arange(self.law.receive_antennas)
        return self.noise**exponents / factorial(exponents)

    def _products(self, residual_powers: Floats, series: Floats) -> Floats:
        """The coefficients of the `series` times the first j factors 1 + d t, as [j, point, n]."""
        products = np.tile(series, (residual_powers.shape[1] + 1, len(residual_powers), 1))
        for n in range(1, len(series)):
            products[1:, :, n] += np.cumsum(residual_powers.T * products[:-1, :, n - 1], axis=0)
        return products


def _in_batches(
    integral: Callable[[Floats], Floats], residual_powers: Floats, nodes: int
) -> Floats:
    """Evaluate `integral` on the rows of `residual_powers`, a batch at a time."""
    rows = residual_powers.reshape(
        int(np.prod(residual_powers.shape[:-1])), residual_powers.shape[-1]
    )
    batches = np.array_split(rows, min(1 + rows.size * nodes // _BATCH_CELLS, len(rows)))
    values = np.concatenate([integral(batch) for batch in batches])
    return values.reshape(residual_powers.shape[:-1] + values.shape[1:])
