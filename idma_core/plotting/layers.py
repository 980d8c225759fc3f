"""What layers do to the ESE curves and to the rates of a finite alphabet."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..analysis import LayerReport
from ..crowds import Users, as_rows, who
from ..scenario import Scenario, User
from ..theory import (
    equal_users_sum_rate,
    ese_curves,
    with_layers,
)
from . import theme
from .exit_chart import Panel, panel_figure
from .region import UNIT
from .theme import Figure

_SNR_DB = np.linspace(-10, 30, 41)


def layered_curves_figure(scenario: Scenario, users: Users) -> Figure:
    """Each user's ESE curve as it is, and thinly with 1, 2, 4 and 8 layers."""
    channel, path, panels = scenario.channel(), scenario.vertices, []
    samples = min(40, 300 // len(path))
    others = {
        count: ese_curves(with_layers(channel, count), path, samples) for count in (1, 2, 4, 8)
    }
    snr, v = ese_curves(channel, path, samples)
    rows = as_rows(users)
    for row in rows:
        k = row.start
        low, high = min(others[8][0][0, k], snr[0, k]) / 1.2, others[1][0][-1, k] * 1.5
        panel = Panel(k, who(row).capitalize(), low, high, True)
        for count, (x, y) in others.items():
            name = f"user {k + 1}, L = {count}"
            panel.traces += [
                theme.line(
                    x[:, k],
                    y[:, k],
                    theme.NEUTRAL,
                    1,
                    name=name,
                    legendgroup="With 1, 2, 4 and 8 layers",
                ),
                theme.dots(
                    x[:1, k],
                    y[:1, k],
                    theme.NEUTRAL,
                    3,
                    text=[str(count) * (len(rows) <= 3)],
                    textposition="bottom right",
                ),
            ]
        panel.traces.append(
            theme.line(
                snr[:, k],
                v[:, k],
                theme.user_colour(k),
                3,
                name=f"ESE {k + 1}",
                legendgroup="With the present layers",
            )
        )
        panels.append(panel)
    return panel_figure(panels)


def rate_by_layers_figure(scenario: Scenario, users: Users, report: LayerReport) -> Figure:
    """Each user's rate against its layers, as a share of its Gaussian rate."""
    percent, traces, least = 100 * np.array(report.shares), [], 100.0
    for row in as_rows(users):
        own, colour = percent[:, row.start], theme.user_colour(row.start)
        layers, least = scenario.users[row.start].layers, min(least, own.min())
        traces += [
            theme.line(report.counts, own, colour, name=who(row).capitalize(), hoverinfo="x+y"),
            theme.dots([layers], [own[report.counts.index(layers)]], colour, 10),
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
    """The paper's Fig. 2: equal users at one antenna, on the straight path."""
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
        yaxis=theme.axis(f"{modulation.upper()} sum rate ({UNIT})", rangemode="tozero"),
        legend={"x": 0.02, "y": 1},
        meta={"columns": ["snr_db", "rate"]},
    )


@lru_cache(maxsize=64)
def _sum_rates(users: int, rails: int) -> np.ndarray:
    return equal_users_sum_rate(users, _SNR_DB, rails)
