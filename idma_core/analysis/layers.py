"""All that the suggestions on layers rest on, worked out in one go."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..model import Model
from ..scenario import Scenario
from ..theory.layering import equal_power_split, fewest_layers, layer_spread_db, with_layers
from ..theory.rates import constellation_rates

_COUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)


class Split(Model):
    layers: tuple[int, ...]
    sum_rate: float
    spread_db: float


class LayerReport(Model):
    """`shares[i]` holds each user's rate with `counts[i]` layers, over its Gaussian rate.

    If no split keeps the loss that small, `refusal` says why `fewest` is missing.
    """

    splits: dict[str, Split]
    refusal: str
    counts: tuple[int, ...]
    shares: tuple[tuple[float, ...], ...]


def layer_report(scenario: Scenario, loss: float) -> LayerReport:
    channel, path, refusal = scenario.channel(), scenario.vertices, ""
    present = [user.layers for user in scenario.users]
    splits = {"present": present, "equal_power": equal_power_split(channel)}
    try:
        splits["fewest"] = fewest_layers(channel, path, loss)
    except InputError as error:
        refusal = error.message

    def judged(layers: Sequence[int]) -> Split:
        changed = with_layers(channel, layers)
        rate = constellation_rates(changed, path).sum()
        return Split(layers=tuple(layers), sum_rate=rate, spread_db=layer_spread_db(changed))

    counts = sorted({*_COUNTS, *present})
    rates = np.array([constellation_rates(with_layers(channel, count), path) for count in counts])
    return LayerReport(
        splits={name: judged(layers) for name, layers in splits.items()},
        refusal=refusal,
        counts=tuple(counts),
        shares=(rates / scenario.gaussian_rates()).tolist(),
    )
