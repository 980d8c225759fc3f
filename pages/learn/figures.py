"""The plots that only the lessons and the paper's figures need."""

from collections.abc import Mapping, Sequence

import numpy as np

from idma_core.analysis import Densities
from idma_core.plotting import theme
from idma_core.plotting.theme import Figure
from idma_core.simulation import Samples


def samples_figure(samples: Samples, iteration: int) -> Figure:
    sent, values = np.array(samples.sent), np.array(samples.values[iteration])
    traces = [theme.line([0, len(sent)], [0, 0], theme.NEUTRAL, 1)]
    for sign, colour, shape in ((1, theme.user_colour(0), "circle"), (-1, "#e69f00", "diamond")):
        where, name = np.flatnonzero(sent == sign), f"Sent {sign:+}".replace("-", "−")
        traces.append(
            theme.dots(where, values[where], colour, 6, name=name, marker={"symbol": shape})
        )
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("symbol", range=[0, len(sent)]),
        yaxis=theme.axis("user 1's sample <i>y</i><sub>1</sub>, over its amplitude", range=[-5, 5]),
        meta={"columns": ["symbol", "sample"]},
    )


def thresholds_figure(thresholds: Mapping[str, float | None], limit_db: float) -> Figure:
    """Bars from the Shannon limit to each threshold that is known."""
    gaps = {i: x - limit_db for i, x in enumerate(thresholds.values()) if x is not None}
    bars = {
        "type": "bar",
        "name": "threshold",
        "orientation": "h",
        "x": list(gaps.values()),
        "y": list(gaps),
        "width": 0.45,
        "text": [f"SNR {gap + limit_db:.2f} dB" for gap in gaps.values()],
        "textposition": "outside",
        "textfont": {"color": theme.INK},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [theme.ACCENT if i else theme.NEUTRAL for i in gaps]},
    }
    most = max([0.5, *gaps.values()])
    return theme.figure(
        [bars, theme.line([0, 0], [-0.5, 2.5], theme.INK, 1.5)],
        xaxis=theme.axis("threshold above the Shannon limit (dB)", range=[-0.6 * most, 1.5 * most]),
        yaxis=theme.axis(
            tickvals=[0, 1, 2], ticktext=list(thresholds), range=[2.5, -0.5], showgrid=False
        ),
        margin={"l": 110, "r": 12, "t": 10, "b": 44},
        meta={"columns": ["gap_db", "model"]},
    )


def early_densities_figure(densities: Sequence[Densities]) -> Figure:
    """The first user's, iteration by iteration."""
    traces = [
        theme.line(own.llr, own.by_user[0], colour, 1.6, name=f"Iteration {own.iteration}")
        for own, colour in zip(densities, theme.SCALE, strict=False)
    ]
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("LLR at the variable nodes", range=[-10, 20]),
        yaxis=theme.axis("probability density", rangemode="tozero"),
        legend={"x": 1, "xanchor": "right", "y": 1},
        meta={"columns": ["llr", "density"]},
    )
