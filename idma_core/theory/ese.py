"""The curves of the elementary signal estimator (ESE) along a path: (17) of Wang et al. (2020).

A user's curve relates the MSE v that its decoder feeds back to the SNR ρ that the ESE then gives
it. It is what the user's code has to match. A path [vertex, user] is the route on which all users'
MSEs fall from 1 to 0.
"""

import numpy as np

from .arrays import Floats
from .channels.channel import Channel
from .path import sample_path, segment_fractions


def ese_curves(
    channel: Channel, path: Floats, samples: int = 40, gaussian: bool = False
) -> tuple[Floats, Floats]:
    """The SNRs and MSEs along the path, each as [point, user], with `samples` points a segment.

    Under fading, ρ varies and the curve shows an equivalent fixed one: that which gives a bit the
    same information or, if `gaussian`, that which gives Gaussian symbols the same rate.
    """
    snr_growth = np.max(channel.ese_snr(path[-1]) / channel.ese_snr(path[0]))
    mse = sample_path(path, segment_fractions(snr_growth, samples)).reshape(-1, channel.users)
    if gaussian:
        return channel.gaussian_snr(mse), mse
    return channel.ese_snr(mse), mse


def posterior_mse(snr: Floats, v: Floats) -> Floats:
    """A Gaussian symbol's MSE, given the ESE's message of this `snr` and the decoder's of MSE `v`.

    Its integral over the SNR is the rate, (7a).
    """
    return v / (1 + snr * v)


def required_snr(channel: Channel, path: Floats, user: int, mse: Floats) -> Floats:
    """The SNR that the ESE gives `user` where the path takes that user below each `mse`."""
    path = channel.pieces(path)
    inverse_snr = 1 / channel.ese_snr(path)[:, user]  # linear between these vertices
    inner_mse = np.clip(mse, 1e-300, 1 - 1e-12)  # the path may dwell at exactly 0 or 1
    return 1 / np.interp(-inner_mse, -path[:, user], inverse_snr)
