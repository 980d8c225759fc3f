"""Multipath as OFDM sees it: taps of delay τ give subcarrier f the gain Σ a·exp(−j2π·f·τ).

The cyclic prefix is taken to be long enough, and counts in no rate.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats

# The tapped delay lines of 3GPP TR 38.901, Tables 7.7.2-1 and 7.7.2-3, by rising delay. Each pair
# is a delay in units of the RMS delay spread, and a power in dB.
_PROFILES = {
    "tdl-a": """
        0 -13.4, 0.3819 0, 0.4025 -2.2, 0.461 -6, 0.5375 -8.2, 0.575 -10.5, 0.5868 -4, 0.6708 -9.9,
        0.7618 -7.5, 1.5375 -15.9, 1.8978 -6.6, 2.1718 -12.4, 2.2242 -16.7, 2.4942 -15.2,
        2.5119 -10.8, 3.0582 -11.3, 4.081 -12.7, 4.4579 -16.2, 4.5695 -18.3, 4.7966 -18.9,
        5.0066 -16.6, 5.3043 -19.9, 9.6586 -29.7""",
    "tdl-c": """
        0 -4.4, 0.2099 -1.2, 0.2176 -2.5, 0.2219 -3.5, 0.2329 -5.2, 0.6366 0, 0.6448 -2.2,
        0.656 -3.9, 0.6584 -7.4, 0.7935 -7.1, 0.8213 -10.7, 0.9336 -11.1, 1.2285 -5.1, 1.3083 -6.8,
        2.1704 -8.7, 2.7105 -13.2, 4.2589 -13.9, 4.6003 -13.9, 5.4902 -15.8, 5.6077 -17.1,
        6.3065 -16, 6.6374 -15.7, 7.0427 -21.6, 8.6523 -22.8""",
}
_CYCLES_PER_NS_KHZ = 1e-6
# For means over the band; chosen by trial. A mode is an eigenvector of the gains' covariance.
_SAMPLES_PER_MODE, _NEGLIGIBLE_POWER, _MOST_SAMPLED = 3, 1e-3, 72


class Multipath(NamedTuple):
    """Taps by rising delay, and the grid that they are seen on.

    `powers` are those of the scattered parts. With `direct_power`, which lies on the first tap and
    has a fixed size and a random phase, they sum to 1.
    """

    delays_ns: Floats
    powers: Floats
    direct_power: float
    subcarriers: int
    spacing_khz: float

    def responses(self, subcarriers: np.ndarray) -> np.ndarray:
        """What each tap of gain 1 gives these subcarriers, as [tap, subcarrier]."""
        cycles = np.outer(self.delays_ns, subcarriers) * (self.spacing_khz * _CYCLES_PER_NS_KHZ)
        return np.exp(-2j * np.pi * cycles)

    def modes(self, subcarriers: np.ndarray) -> tuple[Floats, np.ndarray]:
        """The eigenvalues and eigenvectors of the gains' covariance over these subcarriers.

        The eigenvalues fall, and sum to 1. Each row [mode, subcarrier] has the mean power 1.
        """
        powers = self.powers.copy()
        powers[0] += self.direct_power
        weighted = np.sqrt(powers / len(subcarriers))[:, None] * self.responses(subcarriers)
        _, singular_values, rows = np.linalg.svd(weighted, full_matrices=False)
        return singular_values**2, rows * np.sqrt(len(subcarriers))

    def sampled_subcarriers(self, most: int = _MOST_SAMPLED) -> np.ndarray:
        """Subcarriers whose mean stands for the whole band's, with a few for each resolvable tap.

        They are spread evenly, and may lie between the true ones. If the delays are so long that
        these would alias, they are drawn at random from the true ones instead.
        """
        every = np.arange(self.subcarriers)
        modes = count_modes(self.modes(every)[0], _NEGLIGIBLE_POWER)
        # The cycles by which the last tap turns against the first, across the band.
        turns = self.subcarriers * np.ptp(self.delays_ns) / symbol_ns(self.spacing_khz)
        count = min(max(_SAMPLES_PER_MODE * modes, math.ceil(_SAMPLES_PER_MODE * turns)), most)
        if count >= self.subcarriers:
            return every
        if count > turns:
            return (np.arange(count) + 0.5) * self.subcarriers / count - 0.5
        return np.random.default_rng(0).choice(every, count, replace=False)

    def draw(
        self, rng: np.random.Generator, shape: tuple[int, ...], subcarriers: np.ndarray
    ) -> np.ndarray:
        """Complex gains [*shape, subcarrier], from independent taps for each entry of the shape."""
        gains = np.zeros((*shape, len(subcarriers)), complex)
        for tap, response in enumerate(self.responses(subcarriers)):
            values = rng.standard_normal((*shape, 2)).view(complex) * np.sqrt(self.powers[tap] / 2)
            if tap == 0 and self.direct_power:
                direction = rng.standard_normal((*shape, 2)).view(complex)
                values += np.sqrt(self.direct_power) * direction / np.abs(direction)
            gains += values * response
        return gains


def profile_taps(profile: str, delay_spread_ns: float) -> Floats:
    """Rows of a delay in ns and a power in dB."""
    taps = np.array([pair.split() for pair in _PROFILES[profile].split(",")], float)
    return taps * [delay_spread_ns, 1]


def symbol_ns(spacing_khz: float) -> float:
    """The length of an OFDM symbol, without its cyclic prefix."""
    return 1 / (spacing_khz * _CYCLES_PER_NS_KHZ)


def count_modes(eigenvalues: Floats, negligible: float) -> int:
    """How many of these falling eigenvalues leave out no more than the power `negligible`."""
    left_out = np.cumsum(eigenvalues[::-1])[::-1]
    return max(int(np.count_nonzero(left_out > negligible)), 1)
