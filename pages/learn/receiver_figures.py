"""The plots of the lessons on real receivers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from idma_core.plotting import theme
from idma_core.plotting.theme import Figure, Trace
from idma_core.simulation import PointTally

# The plain receiver's colour and marker, and the better one's.
_LOOKS = ((theme.INK, "circle"), (theme.ACCENT, "square"))
# The axes hold still while a slider moves. Those of the BLER are in decades.
_NMSE_RANGE_DB = [-30, 0]
_PILOTS_BLER_RANGE = [-1.2, 0]
_DETECTORS_BLER_RANGE = [-3.6, 0.05]


def pilots_figure(
    curves: Mapping[str, Mapping[int, PointTally]], known: PointTally, chosen: int, iterations: int
) -> Figure:
    """The NMSE by iteration with the `chosen` pilots, beside the BLER by the number of pilots.

    `curves` holds each receiver's simulated counts by the number of pilots, and `known` those with
    known channel gains.
    """
    right_panel: dict[str, Any] = {"xaxis": "x2", "yaxis": "y2"}
    traces = []
    for (name, points), look in zip(curves.items(), _LOOKS, strict=True):
        nmse_db = 10 * np.log10(points[chosen].estimation_nmse[: iterations + 1])
        colour = look[0]
        steps = np.arange(len(nmse_db))
        traces.append(theme.line(steps, nmse_db, colour, name=f"NMSE: {name}", hoverinfo="x+y"))
        traces.append(_bler_curve(list(points), list(points.values()), name, *look) | right_panel)
    pilot_counts = list(next(iter(curves.values())))
    ends = [pilot_counts[0], pilot_counts[-1]]
    known_bler = [known.block_errors / known.blocks] * 2
    name = "Known gains, no pilots"
    traces += [
        theme.line(
            ends, known_bler, theme.NEUTRAL, dash="dash", name=name, legendgroup=name, **right_panel
        ),
        theme.line(
            [chosen] * 2, np.power(10.0, _PILOTS_BLER_RANGE), theme.SHADE, width=20, **right_panel
        ),
    ]
    figure = theme.figure(
        traces,
        xaxis=theme.axis("Iteration", domain=[0, 0.36], range=[0, iterations], dtick=5),
        yaxis=theme.axis("NMSE of the gains (dB)", range=_NMSE_RANGE_DB),
        xaxis2=theme.axis(
            "Pilots",
            domain=[0.58, 1],
            anchor="y2",
            type="log",
            tickvals=pilot_counts[::2],
            tickangle=0,
        ),
        yaxis2=theme.axis(
            "BLER", anchor="x2", type="log", range=_PILOTS_BLER_RANGE, tickvals=[0.1, 0.2, 0.5, 1]
        ),
        meta={"columns": ["iteration_or_pilots", "nmse_db_or_bler"]},
    )
    return theme.with_group_legend(figure)


def detectors_figure(curves: Mapping[str, Sequence[PointTally]]) -> Figure:
    """Each detector's BLER against the sum SNR, with its 95% intervals."""
    traces = []
    for (name, points), look in zip(curves.items(), _LOOKS, strict=True):
        seen = [point for point in points if point.block_errors]
        rate, low, high = np.transpose([point.bler_with_interval() for point in seen])
        bars = {"array": (high - rate).tolist(), "arrayminus": (rate - low).tolist()}
        curve = _bler_curve([point.snr_db for point in seen], seen, name, *look)
        traces.append(curve | {"error_y": bars | {"thickness": 1, "width": 0}})
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Sum SNR (dB)"),
        yaxis=theme.axis("Block error rate", type="log", range=_DETECTORS_BLER_RANGE, dtick=1),
        margin={"l": 58, "r": 12, "t": 24, "b": 42},
        meta={"columns": ["snr_db", "bler"]},
    )


def _bler_curve(
    x: Sequence[float], points: Sequence[PointTally], name: str, colour: str, shape: str
) -> Trace:
    return theme.line(
        x,
        [point.block_errors / point.blocks for point in points],
        colour,
        name=name,
        legendgroup=name,
        mode="lines+markers",
        marker={"symbol": shape, "size": 7},
        hoverinfo="x+y",
    )
