"""The ESE curves of a path, (17): what each user's code has to match."""

import numpy as np

from .arrays import Floats
from .channels.channel import Channel
from .path import sample_path, segment_fractions


def ese_curves(
    channel: Channel, path: Floats, samples: int = 40, gaussian: bool = False
) -> tuple[Floats, Floats]:
    """ρ and v along the path, each shaped [point, user], with `samples` points a segment.

    Under fading, the `gaussian` curves, whose areas are the Gaussian rates, differ from the others.
    """
    growth = np.max(channel.ese_snr(path[-1]) / channel.ese_snr(path[0]))
    v = sample_path(path, segment_fractions(growth, samples)).reshape(-1, channel.users)
    return (channel.gaussian_snr if gaussian else channel.ese_snr)(v), v


def posterior_mse(snr: Floats, v: Floats) -> Floats:
    """A Gaussian symbol's MSE given both messages. Over ρ, it integrates to the rate, (7a)."""
    return v / (1 + snr * v)


def required_snr(channel: Channel, path: Floats, user: int, mse: Floats) -> Floats:
    """The ρ with which the path has `user` go below each `mse`."""
    path = channel.pieces(path)
    inverse = 1 / channel.ese_snr(path)[:, user]
    return 1 / np.interp(-np.clip(mse, 1e-300, 1 - 1e-12), -path[:, user], inverse)
