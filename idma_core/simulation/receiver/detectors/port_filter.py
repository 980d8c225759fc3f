"""The interface of the ESE's linear filter, and the small case that each filter must get right.

A *port* is the sum of the layers on one transmit antenna, each with the amplitude a, the mean m and
the variance v. A real column g carries one rail (I or Q) of one port. Let r be the samples less all
means, and R their covariance. A filter w with wᵀg = 1 gives that rail an equivalent scalar channel,
whose residual is wᵀr and whose variance, beyond the noise σ², is wᵀRw − σ².
"""

from typing import NamedTuple

import numpy as np

from ....kernels.lanes import WIDTH
from ....kernels.memory import aligned_copy
from ....kernels.stages import Bound, Interface, Stage
from ..signal import ROW, SIGNAL

# A `Stage` is a compiled function, declared by example values of its arguments after the state.
PORT_FILTER = Interface(
    # separate(state, signal, passes, closed_for, residuals, variances): the last two are [port,
    # symbol]. They come with each port's own −Σ a·m and Σ a²v, and leave with those of its
    # equivalent channel. A port is *closed* once all its layers are cancelled, and its sums must
    # then be left as they are. `closed_for[port]` is 0 before, 1 in the next pass, and so on.
    separate=Stage((SIGNAL, 0, np.zeros(1, np.int64), ROW[None], ROW[None])),
)
separate = PORT_FILTER.caller("separate")


class SmallCase(NamedTuple):
    """Two ports, on a number of channel uses that ends within a SIMD vector."""

    gains: np.ndarray  # [port, antenna, real or imaginary part, use]
    columns: np.ndarray  # [rail of a port, real dimension, use]

    @classmethod
    def draw(cls, antennas: int, rails: int, is_fixed: bool = False) -> "SmallCase":
        gains = np.random.default_rng(0).normal(0, 0.5, (2, antennas, 2, WIDTH + 3))
        if is_fixed:
            gains[:] = gains[..., :1]
        turned = gains[:, :, ::-1] * np.array([[-1], [1]])  # j·h, for the quadrature rail
        columns = np.stack([gains, turned][:rails], axis=1).reshape(2 * rails, 2 * antennas, -1)
        return cls(gains, columns)

    @property
    def uses(self) -> int:
        return self.gains.shape[-1]

    def is_separated_by(self, port_filter: Bound, is_lmmse: bool) -> bool:
        """Whether the filter acts as w ∝ R⁻¹g does, or if it is not LMMSE, as w ∝ g."""
        rng, noise, columns = np.random.default_rng(1), 0.1, self.columns
        samples = rng.normal(size=columns.shape[1:])
        means = rng.uniform(-0.5, 0.5, (len(columns), self.uses))
        variances = rng.uniform(0.1, 0.7, means.shape)
        signal = SIGNAL._replace(
            samples=aligned_copy(samples.ravel()),
            noise=noise,
            gains=aligned_copy(self.gains.ravel()),
        )
        sums = [aligned_copy(by_rail.reshape(2, -1)) for by_rail in (-means, variances)]
        passes, closed_for = 0, np.zeros(2, np.int64)
        port_filter.call("separate", signal, passes, closed_for, *sums)

        residual = samples - np.einsum("cru,cu->ru", columns, means)
        covariance = np.einsum("cru,cu,csu->urs", columns, variances, columns)
        covariance += noise * np.eye(len(samples))
        filters = columns
        if is_lmmse:
            filters = np.einsum("urs,csu->cru", np.linalg.inv(covariance), columns)
        filters = filters / np.einsum("cru,cru->cu", filters, columns)[:, None]
        expected_residuals = np.einsum("cru,ru->cu", filters, residual)
        expected_variances = np.einsum("cru,urs,csu->cu", filters, covariance, filters) - noise
        expected = np.append(expected_residuals, expected_variances)
        return bool(np.allclose(np.ravel(sums), expected, rtol=1e-3, atol=1e-4))
