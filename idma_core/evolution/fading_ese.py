"""The ESE in density evolution, for gains that fade or whose phases differ.

What the others leave a user is taken over a fixed Sobol set of channel uses, in which each rail of
each user has its own gain and variance. The user's own ‖h‖² is independent of that, and is taken by
quadrature, so that deep fades count. With several antennas, the two rails of QPSK share their mean
variance, which is a little cautious. A user's own further layers are taken in a few strata.
"""

import numpy as np

from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic, filter_gains, unit_sinr
from ..theory.channels.fading import even_draws, gain_levels
from ..theory.channels.single_antenna import Phased
from .llr_grid import BHATTACHARYYA
from .spectrum import gaussian_spectra

_SPACING = 0.08  # of log ρ
_OWN_STRATA = 8
_LOWEST_SNR, _HIGHEST_SNR = 1e-6, 300.0
_VARIANCES = np.append(BHATTACHARYYA**2, 0)


class FadingEse:
    def __init__(self, channel: Ergodic | Phased) -> None:
        fixed = None if isinstance(channel, Ergodic) else channel.phases
        members = channel.members if isinstance(channel, Ergodic) else channel.layers.astype(int)
        members = members if fixed is None else np.ones(channel.users, int)
        self._group, self._first = (
            np.repeat(np.arange(channel.users), members),
            np.cumsum(members) - members,
        )
        self._noise, self._powers = channel.noise, (channel.powers / members)[self._group]
        self._layers, self._layer_powers = channel.layers / members, channel.powers / channel.layers
        antennas, users = channel.law.receive_antennas, len(self._group)
        self._uses = 2 ** int(np.log2(np.clip(8192 / users / antennas**1.5, 16, 1024)))
        self._gains, ranks = even_draws(channel.law, users, self._uses)
        if isinstance(channel, Ergodic):
            self._gains = channel.as_seen(self._gains)
            ranks = ranks[: channel.rails]
        elif fixed is not None:
            self._gains = np.broadcast_to(np.exp(1j * fixed), self._gains.shape)
        self._ranks = ranks + self._group * self._uses
        self._sizes = (np.abs(self._gains) ** 2).sum(axis=1) / antennas
        self._squares = self._gains[:, 0] ** 2
        self._turn = (self._squares / self._sizes)[:, self._first].conj()

        low = np.log(self._layer_powers.min() / (channel.noise + 20))
        self._clear = np.arange(low, np.log(1 / channel.noise) + 2 * _SPACING, _SPACING)
        self._heard = np.arange(np.log(_LOWEST_SNR), max(self._clear[-1], 0) + 6, _SPACING)
        gains, weights = gain_levels(channel.law, 64, 1e-9)
        self._fade = _spread(self._clear[:, None] + np.log(gains), weights, self._heard)
        self._spectra = gaussian_spectra(np.minimum(np.exp(self._heard), _HIGHEST_SNR))
        self._faded_spectra = self._fade @ self._spectra

    def __call__(self, extrinsic: Floats) -> Floats:
        """The spectrum of each group's output, given the densities that the decoders feed back."""
        mse, first = extrinsic @ _VARIANCES, self._first
        deviations = self._strata(extrinsic) - mse[:, None]
        strata = mse[:, None] + deviations / self._layers[:, None] ** 0.5
        rails = strata.ravel()[self._ranks]
        mean = rails.mean(axis=0)
        # The sample's mean interference is made exact.
        scale = self._powers * mse[self._group] / (mean * self._sizes).mean(axis=0).clip(1e-300)
        left = mean * scale
        if self._gains.shape[1] == 1:
            total, skew = left * self._sizes, (rails[0] - rails[1]) * (scale / 2) * self._squares
            others = total.sum(axis=1, keepdims=True) - total[:, first]
            skewed = ((skew.sum(axis=1, keepdims=True) - skew[:, first]) * self._turn).real
            clear = 1 / (np.vstack([others + skewed, others - skewed]).clip(0) + self._noise)
        else:
            seen = filter_gains(left[None], self._gains, self._noise)[0][:, first]
            clear = unit_sinr(seen, left[:, first], self._gains[..., first], self._noise)
        shares = _spread(np.log(clear * self._layer_powers).T, 1 / len(clear), self._clear)
        if self._layers.max() == 1:
            return shares @ self._faded_spectra
        # The sum of L − 1 variances has L − 1 times the mean, and √(L − 1) times the spread.
        further = (self._layers - 1)[:, None]
        coarse = deviations.reshape(len(mse), _OWN_STRATA, -1).mean(axis=2)
        own = (further * mse[:, None] + further**0.5 * coarse).clip(0)
        snr = -np.log(np.exp(-self._heard) + own[..., None]).reshape(len(mse), -1)
        weights = np.tile(shares @ self._fade, _OWN_STRATA) / _OWN_STRATA
        return _spread(snr, weights, self._heard) @ self._spectra

    def _strata(self, extrinsic: Floats) -> Floats:
        """Each group's mean variance in equally likely strata."""
        edges, padded = np.linspace(0, 1, self._uses + 1), np.pad(extrinsic, ((0, 0), (1, 0)))
        pairs = zip(padded.cumsum(1), (padded * np.append(0, _VARIANCES)).cumsum(1), strict=True)
        return np.diff([np.interp(edges, *pair) for pair in pairs], axis=1) * self._uses


def _spread(values: Floats, weights: Floats | float, grid: Floats) -> Floats:
    """For each row, its weights split between the two nearest points of an even grid."""
    place = ((values - grid[0]) / _SPACING).clip(0, len(grid) - 1.000001)
    below = place.astype(np.int64)
    upper, cells = (place - below) * weights, len(values) * len(grid)
    index = (below + len(grid) * np.arange(len(values))[:, None]).ravel()
    sums: np.ndarray = np.bincount(index, (weights - upper).ravel(), cells)
    sums += np.bincount(index + 1, upper.ravel(), cells)
    return sums.reshape(len(values), -1)
