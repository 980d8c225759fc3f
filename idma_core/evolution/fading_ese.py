"""The ESE in density evolution, for gains that fade or whose phases differ.

The interference is taken over a fixed Sobol set of channel uses, in which each rail of each user
has its own gain and variance. The user's own gain ‖h‖² is independent of that, and is taken by
quadrature, so that deep fades count. With several antennas, the two rails of QPSK share their mean
variance, which is a little cautious. A user's own further layers are taken in a few strata.

A group is the layers that fare alike, and its members are those of its users that fade apart. A
rail is the I or Q part of a symbol. A density holds the masses of an LLR's magnitude on a grid,
`VARIANCES` the soft symbol's variance at each, and a spectrum is a density's Fourier transform.
"""

import numpy as np

from ..theory.arrays import Floats
from ..theory.channels.ergodic import Ergodic, filter_gains, unit_sinr
from ..theory.channels.fading import even_draws, gain_levels
from ..theory.channels.single_antenna import Phased
from .llr_grid import VARIANCES
from .spectrum import gaussian_spectra

# Accuracy against time, all chosen by trial.
_SPACING = 0.08  # of log SNR
_LOWEST_SNR, _HIGHEST_SNR = 1e-6, 300.0
_MOST_INTERFERENCE = 20  # times the sum of all powers
_LOG_GAIN_REACH = 6  # how far a gain may raise the log SNR
_GAIN_LEVELS, _RAREST_GAIN = 64, 1e-9  # the quadrature over a user's own gain
_LAYER_STRATA = 8  # of the variance of a user's further layers
_USE_BUDGET = 8192  # channel uses times members, at one antenna
_FEWEST_USES, _MOST_USES = 16, 1024


class FadingEse:
    """Turns the densities that the groups feed back into the spectra of the ESE's LLRs."""

    def __init__(self, channel: Ergodic | Phased) -> None:
        members = _members(channel)
        self._group_of = np.repeat(np.arange(channel.users), members)
        self._first_members = np.cumsum(members) - members
        self._noise = channel.noise
        self._member_powers = (channel.powers / members)[self._group_of]
        self._layers = channel.layers / members  # of one member
        self._layer_powers = channel.powers / channel.layers
        self._draw_channel_uses(channel)
        self._tabulate_spectra(channel)

    def _draw_channel_uses(self, channel: Ergodic | Phased) -> None:
        """Fix the gains [use, dimension, member], and which stratum of variance each rail has."""
        antennas = channel.law.receive_antennas
        members = len(self._group_of)
        affordable = np.clip(_USE_BUDGET / members / antennas**1.5, _FEWEST_USES, _MOST_USES)
        self._uses = 2 ** int(np.log2(affordable))
        # A Sobol set: `ranks` [rail, use, member] run from 0 to one below the number of uses.
        self._gains, ranks = even_draws(channel.law, members, self._uses)
        if isinstance(channel, Ergodic):
            self._gains = channel.as_seen(self._gains)  # for BPSK, two real dimensions per antenna
            ranks = ranks[: channel.rails]
        elif channel.phases is not None:
            self._gains = np.broadcast_to(np.exp(1j * channel.phases), self._gains.shape)
        self._stratum_of_rail = ranks + self._group_of * self._uses
        self._energies = (np.abs(self._gains) ** 2).sum(axis=1) / antennas
        self._squares = self._gains[:, 0] ** 2
        self._derotation = (self._squares / self._energies)[:, self._first_members].conj()

    def _tabulate_spectra(self, channel: Ergodic | Phased) -> None:
        """Make the grids of log SNR before and after a user's own gain, and their spectra."""
        lowest = np.log(self._layer_powers.min() / (channel.noise + _MOST_INTERFERENCE))
        self._unfaded_grid = np.arange(lowest, np.log(1 / channel.noise) + 2 * _SPACING, _SPACING)
        highest = max(self._unfaded_grid[-1], 0) + _LOG_GAIN_REACH
        self._faded_grid = np.arange(np.log(_LOWEST_SNR), highest, _SPACING)
        gains, weights = gain_levels(channel.law, _GAIN_LEVELS, _RAREST_GAIN)
        faded = self._unfaded_grid[:, None] + np.log(gains)
        self._fading = _histograms(faded, weights, self._faded_grid)  # [unfaded, faded]
        self._spectra = gaussian_spectra(np.minimum(np.exp(self._faded_grid), _HIGHEST_SNR))
        self._spectra_by_unfaded = self._fading @ self._spectra

    def __call__(self, extrinsic: Floats) -> Floats:
        """The spectrum of each group's output, given the densities that the decoders feed back."""
        mse = extrinsic @ VARIANCES
        deviations = self._stratum_means(extrinsic) - mse[:, None]
        sinr = self._unit_sinr(mse, deviations)
        log_snr = np.log(sinr * self._layer_powers).T
        unfaded = _histograms(log_snr, 1 / len(sinr), self._unfaded_grid)
        if self._layers.max() == 1:
            return unfaded @ self._spectra_by_unfaded
        return self._with_further_layers(unfaded @ self._fading, mse, deviations) @ self._spectra

    def _stratum_means(self, extrinsic: Floats) -> Floats:
        """Each group's mean variance in equally likely strata, as many as there are uses."""
        edges = np.linspace(0, 1, self._uses + 1)
        padded = np.pad(extrinsic, ((0, 0), (1, 0)))
        summed_masses = padded.cumsum(axis=1)
        summed_variances = (padded * np.append(0, VARIANCES)).cumsum(axis=1)
        at_edges = [
            np.interp(edges, masses, variances)
            for masses, variances in zip(summed_masses, summed_variances, strict=True)
        ]
        return np.diff(at_edges, axis=1) * self._uses

    def _unit_sinr(self, mse: Floats, deviations: Floats) -> Floats:
        """Samples [use, group] of the SINR against other members, for unit power and own gain."""
        first = self._first_members
        # The mean of L layers' variances has 1/√L of the spread.
        strata = mse[:, None] + deviations / self._layers[:, None] ** 0.5
        rail_variances = strata.ravel()[self._stratum_of_rail]
        variances = rail_variances.mean(axis=0)
        # The sample's mean interference is made exact.
        sample_mean = (variances * self._energies).mean(axis=0).clip(1e-300)
        powers = self._member_powers * mse[self._group_of] / sample_mean
        residual_powers = variances * powers
        if self._gains.shape[1] > 1:  # an LMMSE filter, whose hᴴR⁻¹h is `filtered`
            filtered = filter_gains(residual_powers[None], self._gains, self._noise)[0][:, first]
            return unit_sinr(
                filtered, residual_powers[:, first], self._gains[..., first], self._noise
            )
        # Rails of unequal variance give the interference a pseudo-variance. Turned to the user's
        # phase, it adds to what one of the user's rails sees, and is taken from the other.
        received = residual_powers * self._energies
        pseudo = (rail_variances[0] - rail_variances[1]) * (powers / 2) * self._squares
        interference = received.sum(axis=1, keepdims=True) - received[:, first]
        others_pseudo = pseudo.sum(axis=1, keepdims=True) - pseudo[:, first]
        imbalance = (others_pseudo * self._derotation).real
        by_rail = np.vstack([interference + imbalance, interference - imbalance])
        return 1 / (by_rail.clip(0) + self._noise)

    def _with_further_layers(self, faded: Floats, mse: Floats, deviations: Floats) -> Floats:
        """The histograms `faded` of each group's log SNR, once its other layers interfere too."""
        groups = len(mse)
        # The sum of L − 1 variances has L − 1 times the mean, and √(L − 1) times the spread.
        further = (self._layers - 1)[:, None]
        coarse = deviations.reshape(groups, _LAYER_STRATA, -1).mean(axis=2)
        variance = (further * mse[:, None] + further**0.5 * coarse).clip(0)
        log_snr = -np.log(np.exp(-self._faded_grid) + variance[..., None]).reshape(groups, -1)
        weights = np.tile(faded, _LAYER_STRATA) / _LAYER_STRATA
        return _histograms(log_snr, weights, self._faded_grid)


def _members(channel: Ergodic | Phased) -> np.ndarray:
    """For each group, how many gains of its own it has."""
    if isinstance(channel, Ergodic):
        return channel.members
    if channel.phases is None:
        return channel.layers.astype(int)
    return np.ones(channel.users, int)


def _histograms(values: Floats, weights: Floats | float, grid: Floats) -> Floats:
    """A histogram of each row of `values`, which splits a weight between the two nearest points."""
    place = ((values - grid[0]) / _SPACING).clip(0, len(grid) - 1.000001)
    below = place.astype(np.int64)
    upper_weights = (place - below) * weights
    cells = len(values) * len(grid)
    index = (below + len(grid) * np.arange(len(values))[:, None]).ravel()
    sums: np.ndarray = np.bincount(index, (weights - upper_weights).ravel(), cells)
    sums += np.bincount(index + 1, upper_weights.ravel(), cells)
    return sums.reshape(len(values), -1)
