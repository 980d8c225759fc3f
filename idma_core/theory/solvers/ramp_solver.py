"""A path of the users' MSEs for any rate tuple of a MIMO or fading channel, by Newton's method.

Let every user's MSE fall from 1 to 0 in one unit of time, user k starting at time t_k. Equal
starts give the straight path, and starts far apart give SIC. Starting later takes rate from the
others, and ∂R_k/∂t_j is symmetric, so the rates are the gradient of a convex function of t, whose
range is the whole dominant face. That path has up to 2K − 1 segments, so a path with one inner
vertex is tried first for a few users.

Cost: a few milliseconds for two users, and up to seconds for 32.
"""

import numpy as np
from scipy.optimize import brentq, least_squares

from ..arrays import Floats
from ..channels.ergodic import Ergodic
from ..channels.multi_antenna import MultiAntenna
from ..path import straight_path
from ..rates import gaussian_rates

# All chosen by trial.
_TOLERANCE = 2e-8  # bits by which a rate may be missed
_FEW_USERS = 4  # up to which one inner vertex is tried
_VERTEX_EVALUATIONS = 20
_NEWTON_STEPS = 150


def ramp_path(channel: MultiAntenna | Ergodic, rates: Floats) -> Floats:
    """A path that gives at least these `rates`. Spare rate is shared as evenly as it can be."""
    target_rates = rates + channel.slack(rates)  # the nearest point of the dominant face
    straight = straight_path(channel.users)

    def rate_errors(path: Floats) -> Floats:
        return gaussian_rates(channel, path) - target_rates

    if np.abs(rate_errors(straight)).max() < _TOLERANCE:
        return straight
    if channel.users <= _FEW_USERS:
        middle = np.full(channel.users, 0.5)
        fit = least_squares(
            lambda x: rate_errors(np.insert(straight, 1, x, axis=0)),
            middle,
            bounds=(0, 1),
            method="dogbox",
            gtol=1e-15,
            max_nfev=_VERTEX_EVALUATIONS,
        )
        if np.abs(fit.fun).max() < _TOLERANCE:
            return np.insert(straight, 1, fit.x, axis=0)
    return _ramps(_find_starts(channel, target_rates))


def _ramps(starts: Floats) -> Floats:
    """The path on which user k's MSE falls from 1 to 0 in the unit of time from `starts[k]`."""
    times = np.sort(np.append(starts, starts + 1))[:, None]
    return np.where(times <= starts, 1, np.clip(starts + 1 - times, 0, 1))


def _find_starts(channel: MultiAntenna | Ergodic, target_rates: Floats) -> Floats:
    """The starting times at which the ramps give `target_rates`, by Newton with a line search."""

    def rate_errors(starts: Floats) -> Floats:
        return gaussian_rates(channel, _ramps(starts)) - target_rates

    def slope(length: float, starts: Floats, step: Floats) -> float:
        return float(rate_errors(starts + length * step) @ step)

    starts = np.zeros(channel.users)
    for _ in range(_NEWTON_STEPS):
        error = rate_errors(starts)
        largest_error = np.abs(error).max()
        if largest_error < _TOLERANCE:
            break
        path = _ramps(starts)
        falls = path[:-1] - path[1:]
        overlaps = np.minimum(falls[:, :, None], falls[:, None])
        # −∂R_k/∂t_j for k ≠ j, summed over the segments on which both users' MSEs fall.
        coupling = (overlaps * channel.segment_coupling(path[:-1], path[1:])).sum(axis=0)
        # The damping keeps a step within one ramp where users no longer overlap.
        hessian = np.diag(coupling.sum(axis=1) + largest_error) - coupling
        step = np.linalg.solve(hessian, error.mean() - error)
        if slope(0, starts, step) >= 0:
            break
        if slope(1, starts, step) > 0:
            step *= brentq(slope, 0, 1, args=(starts, step), xtol=1e-14, rtol=0.05, disp=False)
        starts += step
    return starts
