"""A path for any rate tuple of the single-antenna channel, in closed form.

A path [vertex, user] is the route on which the users' MSEs fall from 1 to 0. On the straight path
they all fall together.

Let s = gᵀv + σ² be the power not yet cancelled, for the users' powers g and MSEs v. A segment takes
s through an interval, and gives every user the same rate per unit of power cancelled there: the
interval's mean of 1/s, which is the slope of the capacity curve's chord. So the task is to cut
[σ², 1 + σ²] into intervals, and to share them out such that user k gets the width g_k at the
average slope R_k/g_k. The `noise` of a group of users includes the power of those decoded later.

Sort the users by R_k/g_k, and plot summed rate against summed power: a concave polyline under
the capacity curve. The cuts can be shared out exactly when the chords between them stay above
that polyline. The longest such chords give the fewest segments that any path can have.

Cost: O(K²) at worst. Rates are met to about 1e-10.
"""

import math

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats
from ..channels.single_antenna import SingleAntenna

_TIGHT = 2e-13  # the part of its bound within which a constraint counts as met with equality
_MOST_BLEND = 0.999  # the largest share of the straight path; the solver divides by the rest


def chord_path(channel: SingleAntenna, rates: Floats) -> Floats:
    """A path of the fewest segments that gives at least these `rates`.

    Spare rate goes to the users in proportion to their powers, as far as constraints allow.
    """
    order = channel.demand_order(rates)  # by falling rate per unit of power
    powers = channel.powers[order]
    nats = rates[order] / channel.bits_per_nat
    path = [np.zeros(channel.users)]
    first = 0
    noise = channel.noise
    while first < channel.users:
        lifted = _lift_first_group(powers[first:], nats[first:], noise)
        group = slice(first, first + len(lifted))
        for level in _solve_group(powers[group], lifted, noise):
            path.append(path[-1].copy())
            path[-1][order[group]] = level
        first = group.stop
        noise = noise + powers[group].sum()
    return np.array(path[::-1])


def _lift_first_group(powers: Floats, nats: Floats, noise: float) -> Floats:
    """Raise all rates with the powers until a prefix is tight, and return that prefix's rates.

    Those users must be decoded after all the others, so they are a problem of their own.
    """
    prefix_powers = np.cumsum(powers)
    bound = np.log1p(prefix_powers / noise)
    room = bound - np.cumsum(nats)
    lift = np.min(room / prefix_powers)  # in nats for each unit of power
    is_tight = room - lift * prefix_powers <= _TIGHT * bound
    last = int(np.argmax(is_tight))
    return nats[: last + 1] + powers[: last + 1] * room[last] / prefix_powers[last]


def _solve_group(powers: Floats, nats: Floats, noise: float) -> Floats:
    """The group's vertices, from the one next to zero up to all ones."""
    prefix_powers, prefix_rates = np.cumsum(powers), np.cumsum(nats)
    cuts = _choose_cuts(prefix_powers, prefix_rates, noise)
    if len(cuts) == 2:
        return np.ones((1, len(powers)))
    widths = np.diff(cuts)
    slopes = np.log1p(widths / (noise + cuts[:-1])) / widths
    # Blend in as much of the straight path as fits, so that every user moves on every segment.
    average_slope = prefix_rates[-1] / prefix_powers[-1]
    chords = np.interp(prefix_powers[:-1], cuts, np.log1p(cuts / noise))
    spare = chords - prefix_rates[:-1]
    bulge = chords - average_slope * prefix_powers[:-1]
    blend = float(np.clip(np.min(spare / np.maximum(bulge, 1e-300)), 0, _MOST_BLEND))
    wanted_slopes = (nats / powers - blend * average_slope) / (1 - blend)
    straight_shares = (widths / prefix_powers[-1]).reshape(-1, 1)
    other_shares = _share_out(powers, wanted_slopes, widths, slopes)
    shares = (1 - blend) * other_shares + blend * straight_shares
    levels = np.cumsum(shares, axis=0)
    return levels / levels[-1]


def _choose_cuts(prefix_powers: Floats, prefix_rates: Floats, noise: float) -> Floats:
    """The fewest cuts of [0, total power], each midway between its earliest and latest place."""
    total = float(prefix_powers[-1])
    inner_points = prefix_powers[:-1], prefix_rates[:-1]
    earliest = [total]
    while earliest[-1] > 0:
        earliest.append(_chord_end(earliest[-1], 0.0, *inner_points, noise))
    cuts = [0.0]
    for early in earliest[-2:0:-1]:
        late = _chord_end(cuts[-1], total, *inner_points, noise)
        cuts.append(math.sqrt((noise + early) * (noise + max(early, late))) - noise)
    return np.unique(np.clip([*cuts, total], 0, total))


def _chord_end(
    start: float, goal: float, prefix_powers: Floats, prefix_rates: Floats, noise: float
) -> float:
    """How far toward `goal` a chord of the capacity curve from `start` stays above the prefixes."""
    ahead = (prefix_powers - start) * (goal - start) > 0
    prefix_powers, prefix_rates = prefix_powers[ahead], prefix_rates[ahead]
    if not len(prefix_powers):
        return goal
    rise = prefix_rates * (1 - _TIGHT / 2) - math.log1p(start / noise)

    def clearance(end: float) -> float:
        slope = math.log1p(abs(end - start) / (noise + min(start, end))) / abs(end - start)
        passed = np.abs(prefix_powers - start) <= abs(end - start)
        return float(np.min((slope * (prefix_powers - start) - rise)[passed]))

    nearest = float(prefix_powers[0] if goal > start else prefix_powers[-1])
    if clearance(goal) >= 0:
        return goal
    if clearance(nearest) <= 0:
        return nearest
    return float(brentq(clearance, nearest, goal, xtol=1e-300, rtol=1e-15, disp=False))


def _share_out(powers: Floats, wanted_slopes: Floats, widths: Floats, slopes: Floats) -> Floats:
    """Each user's share of its power on each interval, shaped [interval, user].

    A user takes one unbroken stretch of what is left, placed to have the mean slope that it wants.
    That leaves the rest feasible in any order (the "shadow" of martingale transport). Weak users
    go first, so that rounding falls to the strong ones, where it is smallest.
    """
    free_widths = widths.copy()
    shares = np.zeros((len(widths), len(powers)))
    for k in np.argsort(powers, stable=True):
        edges = np.append(0.0, np.cumsum(free_widths))
        starts = np.unique(np.clip([edges, edges - powers[k]], 0, max(edges[-1] - powers[k], 0)))
        stretches = np.diff(np.clip(edges - starts[:, None], 0, powers[k]), axis=1)
        stretches /= stretches.sum(axis=1, keepdims=True)
        mean_slopes = np.minimum.accumulate(stretches @ slopes)
        place = np.interp(-wanted_slopes[k], -mean_slopes, np.arange(len(starts)))
        before, part = int(place), place % 1
        shares[:, k] = (1 - part) * stretches[before] + part * stretches[math.ceil(place)]
        free_widths = np.maximum(free_widths - shares[:, k] * powers[k], 0)
    return shares
