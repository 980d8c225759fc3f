"""Channel matrices: their limits, and the ways to make them."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ..arrays import Floats
from .channel import Channel
from .fading import MAX_RECEIVE
from .multi_antenna import Complexes

MAX_TRANSMIT = 4  # antennas of one user
MAX_USERS = 32
_WEAKEST, _STRONGEST = 1e-6, 1e3  # the norms that a column may have

Entries = Sequence[Sequence[Sequence[float]]]  # rows of [re, im]


def to_matrix(entries: Entries) -> Complexes:
    """The complex matrix that a scenario file writes as rows of [re, im]."""
    return np.array(entries, dtype=np.float64) @ np.array([1, 1j])


def to_entries(matrix: np.ndarray) -> list[list[list[float]]]:
    """The matrix as rows of [re, im]. Adding 0.0 turns −0.0 into 0.0."""
    return (np.stack([matrix.real, matrix.imag], axis=-1) + 0.0).tolist()


def check_matrix(entries: Entries) -> None:
    """Raise `InputError` unless the matrix has a usable shape, and columns of usable norms."""
    widths = {len(row) for row in entries}
    if not 1 <= len(entries) <= MAX_RECEIVE:
        raise InputError(
            "", f"has {len(entries)} rows; give one for each of 1 to {MAX_RECEIVE} receive antennas"
        )
    if len(widths) > 1 or not 1 <= min(widths) <= MAX_TRANSMIT:
        raise InputError(
            "",
            f"has rows of {' and '.join(map(str, sorted(widths)))} entries; give every row one "
            f"entry for each of 1 to {MAX_TRANSMIT} transmit antennas",
        )
    norms = np.hypot.reduce(np.abs(to_matrix(entries)), axis=0)
    unusable = np.flatnonzero((norms < _WEAKEST) | (norms > _STRONGEST))
    if len(unusable):
        i = unusable[0]
        raise InputError(
            "",
            f"column {i + 1} has the norm {norms[i]:.3g}; scale it to between {_WEAKEST:g} and "
            f"{_STRONGEST:g}, or remove that antenna",
        )


def rayleigh_matrices(receive: int, transmit: Sequence[int], seed: int) -> list[Complexes]:
    """A matrix for each user, of independent CN(0, 1) entries rounded to four decimals."""
    rngs = np.random.default_rng(seed).spawn(len(transmit))
    draws = [rng.normal(size=(receive, n, 2)) for rng, n in zip(rngs, transmit, strict=True)]
    return [(draw / np.sqrt(2)).round(4) @ np.array([1, 1j]) for draw in draws]


def matrices_at_angle(degrees: float) -> list[Floats]:
    """Two single-antenna users whose unit columns, at two receive antennas, are this far apart."""
    angle = np.radians(degrees)
    return [np.array([[1.0], [0.0]]), np.array([[np.cos(angle)], [np.sin(angle)]]).round(10)]


def antenna_spread_db(channel: Channel, path: Floats) -> Floats:
    """For each user, the most that its antennas' SNRs differ at the MSEs `path` [vertex, user]."""
    if channel.antennas.max() == 1:
        return np.zeros(channel.users)
    snr_db = 10 * np.log10(channel.antenna_snr(path))
    owners = channel.owners  # the user of each transmit antenna
    return np.array([np.ptp(snr_db[:, owners == k], axis=1).max() for k in range(channel.users)])
