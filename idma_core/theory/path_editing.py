"""Changes to a decoding path that keep it a path.

A path is an array [vertex, user] of MSEs that starts at all ones, ends at all zeros and never
rises. It sets the users' rates. A trajectory is the MSEs that an iterative receiver goes through.
"""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats
from .channels.channel import Channel
from .path import without_repeats
from .rates import gaussian_rates

# How far in MSE a path may stray from its sketch, and from a trajectory. Chosen by trial.
_SKETCH_TOLERANCE = 0.012
_TRAJECTORY_TOLERANCE = 0.002


def move_vertex(path: Floats, index: int, users: Sequence[int], values: Sequence[float]) -> Floats:
    """Move an inner vertex toward `values` for `users`, as far as its neighbours allow."""
    moved = path.copy()
    moved[index, users] = np.clip(values, path[index + 1, users], path[index - 1, users])
    return moved


def split_segment(path: Floats, segment: int, fraction: float = 0.5) -> Floats:
    """The same curve with a new vertex, at index `segment + 1`."""
    start, end = path[segment], path[segment + 1]
    vertex = np.clip(start + (end - start) * fraction, end, start)
    return np.insert(path, segment + 1, vertex, axis=0)


def path_from_sketch(path: Floats, users: Sequence[int], stroke: Floats) -> Floats:
    """Redraw the MSEs of two `users` along a freehand stroke, drawn in either direction.

    The other users keep the values that they had at the same progress of these two.
    """
    if stroke[0].sum() < stroke[-1].sum():
        stroke = stroke[::-1]
    points = path_through(stroke, _SKETCH_TOLERANCE)
    old_progress = -path[:, users].sum(axis=1)
    new_progress = -points.sum(axis=1)
    redrawn = np.column_stack([np.interp(new_progress, old_progress, column) for column in path.T])
    redrawn[:, users] = points
    redrawn[0], redrawn[-1] = 1, 0
    return np.minimum.accumulate(np.clip(redrawn, 0, 1))


def path_through(points: Floats, tolerance: float = _TRAJECTORY_TOLERANCE) -> Floats:
    """A path of few vertices along the `points` [point, user], which ignores any rise."""
    falling = np.minimum.accumulate(np.clip(points, 0, 1))
    ones = np.ones(points.shape[1])
    return _simplify(without_repeats(np.vstack([ones, falling, 0 * ones])), tolerance)


def rates_with_one_changed(channel: Channel, path: Floats, user: int, rate: float) -> Floats:
    """Rates on the dominant face that bring `user` as near to `rate` as the face allows.

    They lie between this path's rates and those with `user` decoded last, or first.
    """
    rates = gaussian_rates(channel, path)
    if rate > rates[user]:  # decode the user last
        extreme = np.vstack([path, path[-1]])
        extreme[:, user] = 1
    else:  # decode the user first
        extreme = np.vstack([path[0], path])
        extreme[:, user] = 0
    extreme[0], extreme[-1] = 1, 0
    change = gaussian_rates(channel, extreme) - rates
    if change[user] == 0:
        return rates
    return rates + change * np.clip((rate - rates[user]) / change[user], 0, 1)


def _simplify(points: Floats, tolerance: float) -> Floats:
    """Ramer-Douglas-Peucker: drop the points that lie close to the line through the kept ones."""
    keep = {0, len(points) - 1}
    spans = [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        chord = points[last] - points[first]
        offsets = points[first:last] - points[first]
        across = offsets - np.outer(offsets @ chord / (chord @ chord), chord)
        distance = np.linalg.norm(across, axis=1)
        if distance.max() > tolerance:
            farthest = first + int(distance.argmax())
            keep.add(farthest)
            spans += [(first, farthest), (farthest, last)]
    return points[sorted(keep)]
