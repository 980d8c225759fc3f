"""Figures of what layers do to the ESE curves and to the rates of a finite alphabet.

A user with L layers sends the sum of L streams that are coded apart. An ESE curve is the SNR that
the detector gives a user, against that user's MSE along the path: the planned course of all
users' MSEs from 1 to 0. A *row* is a range of equal users, which are drawn once.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..analysis import LayerReport
from ..crowds import Users, as_rows, row_name
from ..scenario import Scenario
from ..theory import (
    equal_users_sum_rate,
    ese_curves,
    with_layers,
)
from ..user import User
from . import theme
from .exit_chart import MOST_PATH_SAMPLES, Panel, panel_figure
from .region import RATE_UNIT
from .theme import Figure

_SNR_DB = np.linspace(-10, 30, 41)
_LAYER_COUNTS = (1, 2, 4, 8)
_SAMPLES_PER_SEGMENT = 40
_MOST_LABELLED_PANELS = 3
_MARGIN_BELOW, _MARGIN_ABOVE = 1.2, 1.5  # factors that widen the SNR axis


def layered_curves_figure(scenario: Scenario, users: Users) -> Figure:
    """Draw each user's ESE curve with its present layers, and thinly as if all had 1, 2, 4 or 8."""
    channel = scenario.channel()
    path = scenario.vertices
    samples = min(_SAMPLES_PER_SEGMENT, MOST_PATH_SAMPLES // len(path))
    layered = {
        count: ese_curves(with_layers(channel, count), path, samples) for count in _LAYER_COUNTS
    }
    snr, mse = ese_curves(channel, path, samples)  # each [point along the path, user]
    snr_of_fewest, _ = layered[min(_LAYER_COUNTS)]
    snr_of_most, _ = layered[max(_LAYER_COUNTS)]
    rows = as_rows(users)
    panels = []
    for row in rows:
        user = row.start
        low = min(snr_of_most[0, user], snr[0, user]) / _MARGIN_BELOW
        high = snr_of_fewest[-1, user] * _MARGIN_ABOVE
        panel = Panel(user, row_name(row).capitalize(), low, high, logarithmic=True)
        for count, (layered_snr, layered_mse) in layered.items():
            x, y = layered_snr[:, user], layered_mse[:, user]
            label = str(count) if len(rows) <= _MOST_LABELLED_PANELS else ""
            name = f"user {user + 1}, L = {count}"
            group = "With 1, 2, 4 and 8 layers"
            panel.traces += [
                theme.line(x, y, theme.NEUTRAL, width=1, name=name, legendgroup=group),
                theme.dots(
                    x[:1], y[:1], theme.NEUTRAL, size=3, text=[label], textposition="bottom right"
                ),
            ]
        panel.traces.append(
            theme.line(
                snr[:, user],
                mse[:, user],
                theme.user_colour(user),
                width=3,
                name=f"ESE {user + 1}",
                legendgroup="With the present layers",
            )
        )
        panels.append(panel)
    return panel_figure(panels)


def rate_by_layers_figure(scenario: Scenario, users: Users, report: LayerReport) -> Figure:
    """Draw each user's rate against its layers, as a share of its rate with Gaussian symbols."""
    traces = []
    least = 100.0
    for row in as_rows(users):
        percent = 100 * np.array(report.shares)[:, row.start]  # for each number of layers
        colour = theme.user_colour(row.start)
        layers = scenario.users[row.start].layers
        least = min(least, percent.min())
        traces += [
            theme.line(
                report.counts, percent, colour, name=row_name(row).capitalize(), hoverinfo="x+y"
            ),
            theme.dots([layers], [percent[report.counts.index(layers)]], colour, size=10),
        ]
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Layers <i>L</i>", type="log", tickvals=[2**i for i in range(9)]),
        yaxis=theme.axis(
            f"{scenario.modulation.upper()} rate, % of Gaussian",
            range=[min(least - 0.2, 99), 100.1],
            automargin=True,
        ),
        meta={"columns": ["layers", "percent"]},
    )


def sum_rate_figure(counts: Sequence[int], modulation: str = "qpsk") -> Figure:
    """Draw the sum rate against the SNR for each count of equal users.

    They have one antenna, and their MSEs fall together, as in Fig. 2 of Wang et al.
    """
    channel = Scenario.parse(
        {"snr_db": 0, "modulation": modulation, "users": [User(power=1)]}
    ).channel()
    capacity = [channel.at(snr_db).sum_capacity for snr_db in _SNR_DB]
    traces = [theme.line(_SNR_DB, capacity, theme.INK, dash="dash", name="Gaussian")]
    for count, colour in zip(counts, theme.SCALE, strict=False):
        rates = _sum_rates(count, channel.rails)
        traces.append(theme.line(_SNR_DB, rates, colour, name=f"K = {count}", hoverinfo="x+y"))
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Sum SNR (dB)"),
        yaxis=theme.axis(f"{modulation.upper()} sum rate ({RATE_UNIT})", rangemode="tozero"),
        legend={"x": 0.02, "y": 1},
        meta={"columns": ["snr_db", "rate"]},
    )


@lru_cache(maxsize=64)
def _sum_rates(users: int, rails: int) -> np.ndarray:
    """The sum rate at each of `_SNR_DB`. `rails` is 2 for QPSK and 1 for BPSK."""
    return equal_users_sum_rate(users, _SNR_DB, rails)
