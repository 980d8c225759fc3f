"""Compares ways to split the users into layers, for the suggestions on layers.

A layer is one of the superposed codewords among which a user splits its power equally. More of
them bring its rate with QPSK or BPSK nearer to its rate with Gaussian symbols.
"""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..model import Model
from ..scenario import Scenario
from ..theory.layering import equal_power_split, fewest_layers, layer_spread_db, with_layers
from ..theory.rates import constellation_rates

_COUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # of layers, at which each user's rate is reported


class Split(Model):
    """Each user's `layers`, their sum rate, and the strongest layer's power over the weakest's."""

    layers: tuple[int, ...]
    sum_rate: float
    spread_db: float


class LayerReport(Model):
    """The `splits` "present", "equal_power" and "fewest", and what more layers would give.

    `shares[i]` holds each user's rate with `counts[i]` layers, over its Gaussian rate. If no split
    keeps the loss small enough, `refusal` says why "fewest" is missing.
    """

    splits: dict[str, Split]
    refusal: str
    counts: tuple[int, ...]
    shares: tuple[tuple[float, ...], ...]


def layer_report(scenario: Scenario, loss: float) -> LayerReport:
    """The report, in which the "fewest" layers lose at most `loss` bits per channel use."""
    channel = scenario.channel()
    path = scenario.vertices
    present = [user.layers for user in scenario.users]
    splits = {"present": present, "equal_power": equal_power_split(channel)}
    refusal = ""
    try:
        splits["fewest"] = fewest_layers(channel, path, loss)
    except InputError as error:
        refusal = error.message

    def as_split(layers: Sequence[int]) -> Split:
        layered = with_layers(channel, layers)
        rate = constellation_rates(layered, path).sum()
        return Split(layers=tuple(layers), sum_rate=rate, spread_db=layer_spread_db(layered))

    counts = sorted({*_COUNTS, *present})
    rates = np.array([constellation_rates(with_layers(channel, count), path) for count in counts])
    return LayerReport(
        splits={name: as_split(layers) for name, layers in splits.items()},
        refusal=refusal,
        counts=tuple(counts),
        shares=(rates / scenario.gaussian_rates()).tolist(),
    )
