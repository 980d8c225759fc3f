"""The capacity region. Of its 2^K − 1 constraints Σ_S R_k ≤ C(S), only K are ever looked at."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .channels.channel import Channel
from .path import sic_path
from .rates import gaussian_rates


@dataclass(frozen=True)
class Constraint:
    """The `users` (counted from 0) have the sum `rate`, which their `capacity` bounds."""

    users: tuple[int, ...]
    rate: float
    capacity: float

    @property
    def excess(self) -> float:
        return self.rate - self.capacity


def tightest_constraint(channel: Channel, rates: Floats) -> Constraint:
    """The constraint with the largest excess. `rates` is in the region if that is at most 0."""
    order = channel.demand_order(rates)
    prefix_rates = np.cumsum(rates[order])
    capacities = channel.capacity(channel.prefixes(order))
    last = int(np.argmax(prefix_rates - capacities))
    users = tuple(sorted(order[: last + 1].tolist()))
    return Constraint(users, float(prefix_rates[last]), float(capacities[last]))


def sic_corner(channel: Channel, order: Sequence[int]) -> Floats:
    """The rates of successive cancellation, with `order[0]` decoded first."""
    return gaussian_rates(channel, sic_path(order))


def rate_bounds(channel: Channel) -> tuple[Floats, Floats]:
    """Each user's least and greatest rate on the dominant face: decoded first, and last."""
    alone = np.eye(channel.users)
    return channel.sum_capacity - channel.capacity(1 - alone), channel.capacity(alone)


def nearest_on_face(channel: Channel, point: Floats) -> Floats:
    """The point of the dominant face nearest to `point`."""
    step_to_face = channel.slack(point)
    return np.maximum(point + step_to_face, 0)


def orthogonal_rates(channel: Channel, shares: Floats) -> Floats:
    """The rates of TDMA: each user sends alone for its share of the time, at a power to match."""
    # `potential(x)` is the sum capacity with each user's power multiplied by its entry of x.
    power_factors = np.eye(channel.users) / np.maximum(shares, 1e-9)[..., None]
    return shares * channel.potential(power_factors)
