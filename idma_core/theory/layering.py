"""How many layers each user should have: Sec. III-B and V-D of Wang et al. (2020), "the paper".

A layer is one of the superposed codewords among which a user splits its power equally. A `path`
[vertex, user] is the route on which the users' MSEs fall from 1 to 0, and it sets their rates.

A user's rate with QPSK or BPSK falls short of its Gaussian rate, by less the more layers it has.
That loss does not depend on the other users' layers.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, quote
from .arrays import Floats
from .channels.channel import Channel
from .channels.table import build_channel
from .path import straight_path
from .rates import constellation_rates, gaussian_rates

MAX_LAYERS = 256
_EVEN_DB = 0.5  # layers this close in power count as equal


def with_layers(channel: Channel, layers: ArrayLike) -> Channel:
    """The same channel with other `layers`: one count for all users, or one for each."""
    return replace(channel, layers=np.full(channel.users, layers, dtype=np.float64))


def layer_spread_db(channel: Channel) -> float:
    """The strongest layer's received power over the weakest's."""
    snr_alone = channel.ese_snr(np.zeros(channel.users))
    return float(10 * np.log10(snr_alone.max() / snr_alone.min()))


def equal_power_split(channel: Channel, most: int = 32) -> list[int]:
    """The paper's L_k = g_k/g: the fewest layers that are within 0.5 dB of one another in power.

    If that takes more than `most` extra layers, the most even split within them.
    """
    splits = list(_splits(channel, most))
    spreads = [max(layer_spread_db(with_layers(channel, split)), _EVEN_DB) for split in splits]
    return splits[int(np.argmin(np.round(spreads, 9)))]


def _splits(channel: Channel, extra: int) -> Iterator[list[int]]:
    """Yield the users' layer counts, adding up to `extra` one by one where layers are strongest."""
    layers = np.ones(channel.users, dtype=int)
    snr_alone = with_layers(channel, 1).ese_snr(np.zeros(channel.users))
    while layers.sum() <= channel.users + extra and layers @ channel.antennas <= MAX_LAYERS:
        yield layers.tolist()
        layers[np.argmax(snr_alone / layers)] += 1


def fewest_layers(channel: Channel, path: Floats, most_loss: float) -> list[int]:
    """Layers with which the sum rate is within `most_loss` bits of the Gaussian one.

    Each layer goes where it gains the most, which is optimal as long as the gains diminish.
    """
    if not most_loss > 0:
        raise InputError("loss", f"must be above 0 bits per channel use, not {quote(most_loss)}")
    ideal_rates = gaussian_rates(channel, path)

    @cache
    def losses_if_all_have(count: int) -> Floats:
        return ideal_rates - constellation_rates(with_layers(channel, count), path)

    def losses_with(layers: np.ndarray) -> Floats:
        counts = layers.tolist()
        return np.array([losses_if_all_have(count)[user] for user, count in enumerate(counts)])

    layers = np.ones(channel.users, dtype=int)
    while (losses := losses_with(layers)).sum() > most_loss:
        layers[np.argmax(losses - losses_with(layers + 1))] += 1
        if layers @ channel.antennas > MAX_LAYERS:
            raise InputError(
                "loss",
                f"even {MAX_LAYERS} layers in all lose {losses.sum():.3g} bits per channel use; "
                "allow that much, or lower the SNR",
            )
    return layers.tolist()


def equal_users_sum_rate(users: int, snr_db: Floats, rails: int = 2) -> Floats:
    """The sum rate of equal users with QPSK or BPSK at each SNR, as in the paper's Fig. 2.

    On the straight path, K equal users are one user of K layers.
    """
    channel = build_channel(powers=np.ones(1), layers=np.full(1, users), rails=rails)
    path = straight_path(users=1)
    return np.array([constellation_rates(channel.at(point), path)[0] for point in snr_db])
