"""The capacity region, at a cost of K log K.

The region has 2^K − 1 constraints Σ_S R_k ≤ C(Σ_S g_k). Since C is concave, only the K prefixes
of the users sorted by R_k/g_k, descending, can be the tightest.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .channel import Channel
from .path import sic_path
from .rates import gaussian_rates


@dataclass(frozen=True)
class Constraint:
    """The `users` (counted from 0) ask for `rate` together, and may have `capacity`."""

    users: tuple[int, ...]
    rate: float
    capacity: float

    @property
    def excess(self) -> float:
        return self.rate - self.capacity


def demand_order(channel: Channel, rates: Floats) -> NDArray[np.intp]:
    """Users by rate per unit of power, the most demanding first."""
    return np.argsort(-rates / channel.powers, kind="stable")


def tightest_constraint(channel: Channel, rates: Floats) -> Constraint:
    """The constraint with the largest excess. `rates` is in the region if that is at most 0."""
    order = demand_order(channel, rates)
    asked = np.cumsum(rates[order])
    allowed = channel.capacity_of_power(np.cumsum(channel.powers[order]))
    last = int(np.argmax(asked - allowed))
    users = tuple(sorted(order[: last + 1].tolist()))
    return Constraint(users, float(asked[last]), float(allowed[last]))


def shannon_limit_db(channel: Channel, rates: Floats) -> float:
    """The least SNR at which the region holds `rates`, some of which must be positive."""
    order = demand_order(channel, rates)
    nats = np.cumsum(rates[order]) / channel.bits_per_nat
    log_snr = nats + np.log(-np.expm1(-nats)) - np.log(np.cumsum(channel.powers[order]))
    return float(10 / np.log(10) * log_snr.max())


def sic_corner(channel: Channel, order: Sequence[int]) -> Floats:
    """The rates of successive cancellation, with `order[0]` decoded first."""
    return gaussian_rates(channel, sic_path(order))


def rate_bounds(channel: Channel) -> tuple[Floats, Floats]:
    """Each user's least and greatest rate on the dominant face: decoded first, and last."""
    alone = np.eye(channel.users)
    return channel.sum_capacity - channel.capacity(1 - alone), channel.capacity(alone)


def nearest_on_face(channel: Channel, point: Floats) -> Floats:
    """The point of the dominant face nearest to `point`, for a few users.

    This is Fujishige's decomposition for the base of a polymatroid: spread the gap to the sum
    capacity evenly; if a constraint then breaks, the worst one is tight at the answer, which
    splits the users in two. It lists all subsets, so it serves the drawn regions only.
    """
    users = channel.users
    subsets = ((np.arange(1, 2**users)[:, None] >> np.arange(users)) & 1).astype(np.float64)
    nearest = np.zeros(users)
    groups = [(np.ones(users), np.zeros(users))]
    while groups:
        group, later = groups.pop()
        inside = subsets[(subsets <= group).all(axis=1)]
        room = channel.capacity(inside + later) - channel.capacity(later)
        moved = point + (room[-1] - point @ group) / group.sum()
        excess = (inside @ moved - room)[:-1]
        if (excess <= 0).all():
            nearest += np.maximum(moved, 0) * group
        else:
            tight = inside[np.argmax(excess)]
            groups += [(tight, later), (group - tight, later + tight)]
    return nearest
