"""The ESE curves of a path, (17): what each user's code has to match."""

import numpy as np

from .arrays import Floats
from .channel import Channel
from .path import sample_path


def ese_curves(channel: Channel, path: Floats, samples: int = 40) -> tuple[Floats, Floats]:
    """ρ and v along the path, each shaped [point, user], with `samples` points a segment.

    At high SNR, ρ does most of its growing at the very end of a segment, so half of the points
    close in on that end geometrically.
    """
    half = max(samples // 2, 2)
    growth = np.max(channel.ese_snr(path[-1]) / channel.ese_snr(path[0]))
    closing = 1 - np.geomspace(1, 0.1 / growth, half)
    fractions = np.union1d(np.linspace(0, 1, half), closing)
    v = sample_path(path, fractions).reshape(-1, channel.users)
    return channel.ese_snr(v), v


def posterior_mse(snr: Floats, v: Floats) -> Floats:
    """A Gaussian symbol's MSE given both messages. Over ρ, it integrates to the rate, (7a)."""
    return v / (1 + snr * v)


def required_snr(channel: Channel, path: Floats, user: int, mse: Floats) -> Floats:
    """The ρ with which the path has `user` go below each `mse`."""
    inverse = 1 / channel.ese_snr(path)[:, user]  # linear in v along a segment
    return 1 / np.interp(-np.clip(mse, 1e-300, 1 - 1e-12), -path[:, user], inverse)
