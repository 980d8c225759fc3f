"""What the rest of the theory needs from a multiple-access channel.

v holds the MSE that each user's decoder feeds back, and ρ is the SNR that the elementary signal
estimator (ESE) then gives a user. Every method takes v in the last axis and broadcasts over the
others. A row of `members` marks a set of users with ones. A `path` [vertex, user] is the route
on which v falls from all ones to all zeros.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..polymatroid import least_norm_base


@dataclass(frozen=True, eq=False, kw_only=True)
class Channel(ABC):
    """A user with L `layers` is L virtual users of 1/L of its power that share one MSE.

    Each layer is sent from all of the user's `antennas`. `rails` is the number of real dimensions
    in a symbol: 2 for QPSK, 1 for BPSK, which has the same ρ and half the rates. Signals are
    divided by `gain` to keep them near 1, so `noise` is σ²/gain.
    """

    layers: Floats
    antennas: Floats
    rails: int
    gain: float
    noise: float = 1.0
    is_monte_carlo: ClassVar[bool] = False  # whether each value is a mean over many draws, and slow

    @property
    def users(self) -> int:
        return len(self.layers)

    @property
    def bits_per_nat(self) -> float:
        """The factor from nats on a complex dimension to bits per use of this channel."""
        return self.rails / (2 * np.log(2))

    @property
    def code_bits(self) -> Floats:
        """Each user's code bits in one use of the channel."""
        return self.rails * self.layers * self.antennas

    @property
    def sum_capacity(self) -> float:
        return float(self.capacity(np.ones(self.users)))

    def at(self, snr_db: float) -> Self:
        """The same channel at this sum SNR."""
        return replace(self, noise=10 ** (-snr_db / 10) / self.gain)

    @property
    def owners(self) -> NDArray[np.intp]:
        """The user of each transmit antenna."""
        return np.repeat(np.arange(self.users), self.antennas.astype(int))

    def antenna_snr(self, v: Floats) -> Floats:
        """The ρ of each transmit antenna, which `ese_snr` merges into one for each user."""
        return self.ese_snr(v)

    def snr_levels(self, v: Floats) -> tuple[Floats, Floats]:
        """The ρ that each user's symbols may get, in a new last axis, and their probabilities."""
        return self.ese_snr(v)[..., None], np.ones(1)

    def gaussian_snr(self, v: Floats) -> Floats:
        """The fixed ρ at which Gaussian symbols would gain rate as they do here."""
        return self.ese_snr(v)

    def dispersion(self, members: Floats) -> Floats:
        """The dispersion in nats² of each set of `members`, for codewords of constant power."""
        shares = members * self.rate_density(members) / self.bits_per_nat
        return (2 * shares - shares**2 / self.antennas).sum(axis=-1)

    def stability_snr(self) -> Floats:
        """For each user at v = 0, the ρ whose exp(−ρ/2) is the mean of that over its symbols."""
        antenna_snr = self.antenna_snr(np.zeros(self.users))
        owners = self.owners
        by_user = [antenna_snr[owners == user] for user in range(self.users)]
        return np.array([2 * (np.log(len(snr)) - np.logaddexp.reduce(-snr / 2)) for snr in by_user])

    def group_labels(self) -> Floats:
        """A label for each user. Users of equal labels can be `merged`: their layers fare alike."""
        return np.arange(self.users, dtype=np.float64)

    def merged(self, group_of: NDArray[np.int64]) -> Self:
        """The channel with one user for each group of alike users, who has all their layers."""
        return self

    def capacity(self, members: ArrayLike) -> Floats:
        """The bound on the summed rate of the users marked 1 in `members`."""
        return self.potential(np.asarray(members, dtype=np.float64))

    def prefixes(self, order: NDArray[np.intp]) -> Floats:
        """The `members` of the first user in `order`, of the first two, and so on."""
        return np.cumsum(np.eye(self.users)[order], axis=0)

    def slack(self, rates: Floats) -> Floats:
        """The least change that puts `rates` on the dominant face."""
        return least_norm_base(
            lambda order: self.capacity(self.prefixes(order)) - np.cumsum(rates[order]), self.users
        )

    @abstractmethod
    def ese_snr(self, v: Floats) -> Floats:
        """ρ_k, the SNR of one layer of each user after cancellation."""

    @abstractmethod
    def rate_density(self, v: Floats) -> Floats:
        """The gradient of `potential`: the bits that user k gains per unit fall of v_k."""

    @abstractmethod
    def potential(self, v: Floats) -> Floats:
        """The sum rate still to be gained between v and zero, in bits."""

    @abstractmethod
    def segment_rates(self, start: Floats, end: Floats) -> Floats:
        """Each user's Gaussian rate along straight segments."""

    @abstractmethod
    def pieces(self, path: Floats) -> Floats:
        """The same path, with enough vertices that 1/ρ is linear between them."""

    @abstractmethod
    def demand_order(self, rates: Floats) -> NDArray[np.intp]:
        """An order of the users, one of whose prefixes is the tightest constraint on `rates`."""

    @abstractmethod
    def snr_for(self, members: Floats, rate: float) -> float:
        """The SNR in dB at which these users together can carry that rate."""

    def shannon_limit_db(self, rates: Floats) -> float:
        """The least SNR at which the region holds `rates`, some of which must be positive.

        Each step raises the SNR to meet the worst constraint, until none is broken (Dinkelbach).
        """
        members = np.ones(self.users)
        limit_db = -np.inf
        while (needed_db := self.snr_for(members, float(members @ rates))) > limit_db + 1e-9:
            limit_db = needed_db
            channel = self.at(needed_db)
            prefixes = self.prefixes(channel.demand_order(rates))
            members = prefixes[np.argmax(prefixes @ rates - channel.capacity(prefixes))]
        return limit_db
