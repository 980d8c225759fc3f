"""A path for any rate tuple of a MIMO or fading channel, by Newton's method.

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

_MET = 2e-8
_FEW_USERS = 4
_STEPS = 150


def ramp_path(channel: MultiAntenna | Ergodic, rates: Floats) -> Floats:
    """Spare rate is shared as evenly as the constraints allow."""
    wanted, straight = rates + channel.slack(rates), straight_path(channel.users)

    def miss(path: Floats) -> Floats:
        return gaussian_rates(channel, path) - wanted

    if np.abs(miss(straight)).max() < _MET:
        return straight
    if channel.users <= _FEW_USERS:
        middle = np.full(channel.users, 0.5)
        vertex = least_squares(
            lambda x: miss(np.insert(straight, 1, x, axis=0)),
            middle,
            bounds=(0, 1),
            method="dogbox",
            gtol=1e-15,
            max_nfev=20,
        )
        if np.abs(vertex.fun).max() < _MET:
            return np.insert(straight, 1, vertex.x, axis=0)
    return _ramps(_find_starts(channel, wanted))


def _ramps(starts: Floats) -> Floats:
    times = np.sort(np.append(starts, starts + 1))[:, None]
    return np.where(times <= starts, 1, np.clip(starts + 1 - times, 0, 1))


def _find_starts(channel: MultiAntenna | Ergodic, wanted: Floats) -> Floats:
    def miss(starts: Floats) -> Floats:
        return gaussian_rates(channel, _ramps(starts)) - wanted

    def slope(length: float, starts: Floats, step: Floats) -> float:
        return float(miss(starts + length * step) @ step)

    starts = np.zeros(channel.users)
    for _ in range(_STEPS):
        error = miss(starts)
        if (size := np.abs(error).max()) < _MET:
            break
        path = _ramps(starts)
        falls = path[:-1] - path[1:]
        shared = np.minimum(falls[:, :, None], falls[:, None])
        links = (shared * channel.segment_coupling(path[:-1], path[1:])).sum(axis=0)
        # The damping keeps a step within one ramp where users no longer overlap.
        step = np.linalg.solve(np.diag(links.sum(axis=1) + size) - links, error.mean() - error)
        if slope(0, starts, step) >= 0:
            break
        if slope(1, starts, step) > 0:
            step *= brentq(slope, 0, 1, args=(starts, step), xtol=1e-14, rtol=0.05, disp=False)
        starts += step
    return starts
