"""A path for any rate tuple of the single-antenna channel, in closed form.

Let s = gᵀv + σ² be the power not yet cancelled. A segment takes s through an interval, and pays
every user the same rate per unit of power cancelled there: the interval's mean of 1/s. So the
task is to cut [σ², 1 + σ²] into intervals, and to share them out such that user k gets the width
g_k at the average pay R_k/g_k.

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


def chord_path(channel: SingleAntenna, rates: Floats) -> Floats:
    """Spare rate goes to the users in proportion to their powers, as far as constraints allow."""
    order = channel.demand_order(rates)
    powers, nats = channel.powers[order], rates[order] / channel.bits_per_nat
    path = [np.zeros(channel.users)]
    first, floor = 0, channel.noise
    while first < channel.users:
        lifted = _lift_first_group(powers[first:], nats[first:], floor)
        group = slice(first, first + len(lifted))
        for level in _solve_group(powers[group], lifted, floor):
            path.append(path[-1].copy())
            path[-1][order[group]] = level
        first, floor = group.stop, floor + powers[group].sum()
    return np.array(path[::-1])


def _lift_first_group(powers: Floats, nats: Floats, floor: float) -> Floats:
    """Raise all rates with the powers until a prefix is tight, and return that prefix's rates.

    Those users must be decoded after all the others, so they are a problem of their own.
    """
    power = np.cumsum(powers)
    bound = np.log1p(power / floor)
    room = bound - np.cumsum(nats)
    last = int(np.argmax(room - np.min(room / power) * power <= _TIGHT * bound))
    return nats[: last + 1] + powers[: last + 1] * room[last] / power[last]


def _solve_group(powers: Floats, nats: Floats, floor: float) -> Floats:
    """The group's vertices, from the one next to zero up to all ones."""
    power, rate = np.cumsum(powers), np.cumsum(nats)
    cuts = _choose_cuts(power, rate, floor)
    if len(cuts) == 2:
        return np.ones((1, len(powers)))
    widths = np.diff(cuts)
    pay = np.log1p(widths / (floor + cuts[:-1])) / widths
    # Blend in as much of the straight path as fits, so that every user moves on every segment.
    average = rate[-1] / power[-1]
    chords = np.interp(power[:-1], cuts, np.log1p(cuts / floor))
    spare, bulge = chords - rate[:-1], chords - average * power[:-1]
    blend = float(np.clip(np.min(spare / np.maximum(bulge, 1e-300)), 0, 0.999))
    wanted = (nats / powers - blend * average) / (1 - blend)
    shares = (1 - blend) * _share_out(powers, wanted, widths, pay) + blend * (
        widths / power[-1]
    ).reshape(-1, 1)
    levels = np.cumsum(shares, axis=0)
    return levels / levels[-1]


def _choose_cuts(power: Floats, rate: Floats, floor: float) -> Floats:
    """The fewest cuts of [0, total power], each midway between its earliest and latest place."""
    total = float(power[-1])
    inner = power[:-1], rate[:-1]
    earliest = [total]
    while earliest[-1] > 0:
        earliest.append(_chord_end(earliest[-1], 0.0, *inner, floor))
    cuts = [0.0]
    for early in earliest[-2:0:-1]:
        late = _chord_end(cuts[-1], total, *inner, floor)
        cuts.append(math.sqrt((floor + early) * (floor + max(early, late))) - floor)
    return np.unique(np.clip([*cuts, total], 0, total))


def _chord_end(start: float, goal: float, power: Floats, rate: Floats, floor: float) -> float:
    """How far toward `goal` a chord of the capacity curve from `start` clears the points."""
    ahead = (power - start) * (goal - start) > 0
    power, rate = power[ahead], rate[ahead]
    if not len(power):
        return goal
    rise = rate * (1 - _TIGHT / 2) - math.log1p(start / floor)

    def clearance(end: float) -> float:
        slope = math.log1p(abs(end - start) / (floor + min(start, end))) / abs(end - start)
        passed = np.abs(power - start) <= abs(end - start)
        return float(np.min((slope * (power - start) - rise)[passed]))

    nearest = float(power[0] if goal > start else power[-1])
    if clearance(goal) >= 0:
        return goal
    if clearance(nearest) <= 0:
        return nearest
    return float(brentq(clearance, nearest, goal, xtol=1e-300, rtol=1e-15, disp=False))


def _share_out(powers: Floats, wanted: Floats, widths: Floats, pay: Floats) -> Floats:
    """Each user's share of its power on each interval, shaped [interval, user].

    A user takes one unbroken stretch of what is left, placed so that its mean pay is `wanted`.
    That leaves the rest feasible in any order (the "shadow" of martingale transport). Weak users
    go first, so that rounding falls to the strong ones, where it is smallest.
    """
    left = widths.copy()
    shares = np.zeros((len(widths), len(powers)))
    for k in np.argsort(powers, stable=True):
        edges = np.append(0.0, np.cumsum(left))
        starts = np.unique(np.clip([edges, edges - powers[k]], 0, max(edges[-1] - powers[k], 0)))
        stretches = np.diff(np.clip(edges - starts[:, None], 0, powers[k]), axis=1)
        stretches /= stretches.sum(axis=1, keepdims=True)
        paid = np.minimum.accumulate(stretches @ pay)
        place = np.interp(-wanted[k], -paid, np.arange(len(starts)))
        before, part = int(place), place % 1
        shares[:, k] = (1 - part) * stretches[before] + part * stretches[math.ceil(place)]
        left = np.maximum(left - shares[:, k] * powers[k], 0)
    return shares
