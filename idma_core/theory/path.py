"""Piecewise-linear paths of the users' MSEs during decoding: (15) and (16) of Wang et al. (2020).

A path is an array with one row for each vertex and one column for each user. It starts at all
ones, ends at all zeros, and no column rises.
"""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, quote
from .arrays import Floats

MAX_VERTICES = 512


def check_path(vertices: Sequence[Sequence[float]], users: int) -> None:
    """Raise `InputError` at the first entry that keeps `vertices` from being a path."""
    if not 2 <= len(vertices) <= MAX_VERTICES:
        raise InputError("path", f"needs 2 to {MAX_VERTICES} vertices, not {len(vertices)}")
    for i, vertex in enumerate(vertices):
        if len(vertex) != users:
            raise InputError(
                f"path[{i}]", f"has {len(vertex)} entries; give one for each of the {users} users"
            )
    path = np.array(vertices, dtype=np.float64)
    for i, level, rule in ((0, 1, "start at all ones"), (len(path) - 1, 0, "end at all zeros")):
        if (path[i] != level).any():
            raise InputError(f"path[{i}]", f"is {quote(list(vertices[i]))}; a path must {rule}")
    outside = (path < 0) | (path > 1)
    if outside.any():
        i, k = np.argwhere(outside)[0]
        raise InputError(f"path[{i}][{k}]", f"{quote(path[i, k])} is outside 0 to 1")
    rises = np.diff(path, axis=0) > 0
    if rises.any():
        i, k = np.argwhere(rises)[0]
        raise InputError(
            f"path[{i + 1}][{k}]",
            f"the MSE of user {k + 1} rises from {quote(path[i, k])} to {quote(path[i + 1, k])}; "
            "it may only fall or stay",
        )


def straight_path(users: int) -> Floats:
    """The path on which all users improve together, and rates are proportional to powers."""
    return np.array([np.ones(users), np.zeros(users)])


def sic_path(order: Sequence[int]) -> Floats:
    """The path of successive cancellation: `order[0]` is decoded first, against all the others."""
    position = np.argsort(order)  # of each user in the order
    is_undecoded = np.arange(len(order) + 1)[:, None] <= position
    return is_undecoded.astype(np.float64)


def sample_path(path: Floats, fractions: Floats) -> Floats:
    """The points at `fractions` (0 to 1) of every segment, shaped [segment, fraction, user]."""
    start, end = path[:-1, None], path[1:, None]
    return end + (start - end) * (1 - fractions)[:, None]


def segment_fractions(growth: float, count: int) -> Floats:
    """Places from 0 to 1 on a segment along which the SNR ρ grows by a factor of up to `growth`.

    At high SNR, ρ does most of its growing at the very end of a segment, so half of the places
    close in on that end geometrically.
    """
    half = max(count // 2, 2)
    return np.union1d(np.linspace(0, 1, half), 1 - np.geomspace(1, 0.1 / growth, half))


def without_repeats(path: Floats) -> Floats:
    """The same path with no segment of zero length."""
    moves = np.diff(path, axis=0).any(axis=1)
    return path[np.append(True, moves)]


def kept_steps(mse: Floats, most: int) -> np.ndarray:
    """The indices of at most `most` rows of `mse` [iteration, user], with the first and the last.

    Half are evenly spaced in time and half in the fall of the summed MSE, so that neither a crawl
    nor a plunge is lost.
    """
    if len(mse) <= most:
        return np.arange(len(mse))
    travelled = np.maximum.accumulate(-mse.sum(axis=1))
    by_distance = np.searchsorted(travelled, np.linspace(travelled[0], travelled[-1], most // 2))
    by_time = np.linspace(0, len(mse) - 1, most // 2).astype(int)
    return np.union1d(by_time, by_distance.clip(0, len(mse) - 1))
