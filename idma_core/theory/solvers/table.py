"""A path for any rate tuple in the capacity region: Theorem 2 of Wang et al. (2020).

A path [vertex, user] is the route on which the users' MSEs fall from 1 to 0. It sets their rates.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, quote
from ...tables import entry_for
from ..arrays import Floats
from ..channels.channel import Channel
from ..channels.ergodic import Ergodic
from ..channels.multi_antenna import MultiAntenna
from ..channels.single_antenna import SingleAntenna
from ..path import without_repeats
from ..rates import gaussian_rates
from ..region import tightest_constraint
from .chord_solver import chord_path
from .ramp_solver import ramp_path

_OUTSIDE = 2e-9  # bits by which a constraint may be exceeded, as rounding
_MISSED = 1e-6  # bits by which a path may fall short of a rate
_HIGHEST_RATE = 1e6
_MOST_NAMED = 4  # the sum of all rates is written out for up to this many users


class Solver(NamedTuple):
    """`find(channel, rates)` gives a path. The rates may exceed a constraint by `outside` bits."""

    find: Callable[[Any, Floats], Floats]
    outside: float


SOLVERS: dict[type, Solver] = {
    SingleAntenna: Solver(chord_path, outside=_OUTSIDE),
    MultiAntenna: Solver(ramp_path, outside=_MISSED / 5),
    Ergodic: Solver(ramp_path, outside=_MISSED / 5),
}


@dataclass(frozen=True, eq=False)
class Solution:
    """`path` gives `rates`, which exceed the rates asked for by `slack`."""

    path: Floats
    rates: Floats
    slack: Floats


def solve_path(channel: Channel, rates: Floats) -> Solution:
    """A path of few segments with at least `rates`, or `InputError` if they are out of reach."""
    _check_rates(channel, rates)
    path = without_repeats(entry_for(SOLVERS, channel).find(channel, rates))
    achieved = gaussian_rates(channel, path)
    slack = achieved - rates
    if slack.min() < -_MISSED:
        raise InputError(
            "rates",
            f"the best path found misses these rates by {-slack.min():.2g}, as rounding can at a "
            "very high SNR; lower them by that much",
        )
    below_face = channel.sum_capacity - rates.sum() > _OUTSIDE * channel.users
    return Solution(path, achieved, np.where(below_face & (slack > _OUTSIDE), slack, 0.0))


def _check_rates(channel: Channel, rates: Floats) -> None:
    """Raise `InputError` unless there is a rate for each user, and the region holds them."""
    if rates.shape != (channel.users,):
        raise InputError(
            "rates", f"got {rates.size} rates; give one for each of the {channel.users} users"
        )
    is_usable = (rates >= 0) & (rates <= _HIGHEST_RATE)  # which NaN is not
    if not is_usable.all():
        k = np.flatnonzero(~is_usable)[0]
        raise InputError(
            f"rates[{k}]", f"user {k + 1}'s rate must be from 0 to 1e6, not {quote(rates[k])}"
        )
    worst = tightest_constraint(channel, rates)
    if worst.excess > entry_for(SOLVERS, channel).outside:
        names = [f"R{k + 1}" for k in worst.users]
        if len(names) == channel.users and channel.users > _MOST_NAMED:
            names = [names[0], "…", names[-1]]
        enough_db = math.ceil(channel.shannon_limit_db(rates) * 1e4) / 1e4
        raise InputError(
            "rates",
            f"outside the capacity region: {' + '.join(names)} = {worst.rate:.7g} exceeds its "
            f"bound {worst.capacity:.7g} by {worst.excess:.3g} bits per channel use; "
            f"lower the rates, or raise the SNR to {enough_db:.4f} dB",
        )
