"""Measured bit error rates against SNR, beside the Shannon limit and density evolution."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from idma_core import Scenario, Verdict
from idma_core.formats import BerCurve
from idma_core.simulation import PointTally

from ..crowds import crowds, who
from . import theme
from .prediction import predicted_curves
from .theme import Figure, Trace

USERS_NAMED = 6
_SHAPES = ("circle", "square", "diamond", "triangle-up", "pentagon", "star")
_BOUND = {"symbol": "triangle-down-open", "line": {"width": 1.5}}
_OTHER_RUNS = ("#7b5cd6", "#d6336c", "#1098ad", "#b07a12")


class _Rate(NamedTuple):
    snr_db: float
    ber: float
    low: float
    high: float


def ber_figure(
    scenario: Scenario,
    points: Sequence[PointTally],
    verdict: Verdict | None = None,
    others: Sequence[tuple[str, Sequence[PointTally]]] = (),
    overlays: Sequence[BerCurve] = (),
) -> Figure:
    """Bars are 95% intervals. A point without errors is a triangle at its upper bound, with a bar
    and a dotted stretch of curve that run off the bottom toward its measured 0.

    `others` are named runs to compare with, and `overlays` curves from files. The SNR axis spans
    the points still to come as well, so it holds still while a run goes on.
    """
    rows, traces = crowds(scenario), []
    every = [point for run in (points, *(run for _, run in others)) for point in run]
    floor = _floor(every, overlays)
    for i, row in enumerate(rows if len(rows) > 1 else []):
        name, colour = who(row).capitalize(), theme.user_colour(row.start)
        shape = {"symbol": f"{_SHAPES[i % USERS_NAMED]}-open", "size": 8}
        own = _curve(_rates(points, row), name, colour, 1.2, showlegend=i < USERS_NAMED)
        traces.append(own | {"marker": shape})
    for i, (name, run) in enumerate(others):
        traces += _with_bounds(_rates(run), _label(name), _OTHER_RUNS[i % len(_OTHER_RUNS)], floor)
    limit_db, shift = scenario.shannon_limit_db(), scenario.ebn0_db(0.0)
    given = [
        [(x - shift * (c.axis == "ebn0"), ber) for x, ber in c.points if ber] for c in overlays
    ]
    for curve, pairs, colour in zip(overlays, given, _OTHER_RUNS[::-1], strict=False):
        style = {"mode": "lines+markers", "marker": {"symbol": "square-open"}, "hoverinfo": "x+y"}
        x, y = np.reshape(pairs, (-1, 2)).T
        traces.append(theme.line(x, y, colour, 1.3, dash="dot", name=_label(curve.name), **style))
    traces += _with_bounds(_rates(points), "All users", theme.INK, floor)
    traces[-2]["legendrank"], traces[-1]["showlegend"] = 1, True
    if verdict:
        traces += predicted_curves(verdict)

    drawn = [x for pairs in given for x, _ in pairs]
    low, high = _snr_range([limit_db, *drawn, *(point.snr_db for point in every)])
    # Plotly draws a second axis only if a trace uses it.
    traces.append(theme.line([limit_db + shift], [1.0], theme.INK, xaxis="x2", showlegend=False))
    return theme.figure(
        traces,
        xaxis=theme.axis("Sum SNR (dB)", range=[low, high]),
        xaxis2=theme.axis(
            "<i>E</i><sub>b</sub>/<i>N</i><sub>0</sub> (dB)",
            range=[low + shift, high + shift],
            overlaying="x",
            side="top",
            anchor="y",
            tickmode="auto",
            showgrid=False,
        ),
        yaxis=theme.axis(
            "BER of information bits",
            type="log",
            range=[math.log10(floor), 0],
            dtick=1,
        ),
        meta={"columns": ["snr_db", "ber"]},
        showlegend=True,
        legend={"x": 1.01, "y": 1, "xanchor": "left", "font": {"size": 12}},
        margin={"l": 58, "r": 120, "t": 42, "b": 38},
        **_limit_marks(low, limit_db),
    )


def _floor(points: Sequence[PointTally], overlays: Sequence[BerCurve]) -> float:
    """A power of ten below every BER drawn, and below one error where there was none."""
    measured = [max(sum(p.bit_errors_by_user), 1) / sum(p.bits_by_user) for p in points if p.frames]
    given = [ber for curve in overlays for _, ber in curve.points if ber]
    return 10.0 ** math.floor(math.log10(max(min([3e-4, *measured, *given]), 1e-30)) - 0.3)


def _label(name: str) -> str:
    return theme.plain(theme.shortened(name)) or "File"


def _rates(points: Sequence[PointTally], user: range | None = None) -> list[_Rate]:
    return sorted(_Rate(p.snr_db, *p.ber_with_interval(user)) for p in points if p.frames)


def _with_bounds(rates: list[_Rate], name: str, colour: str, floor: float) -> list[Trace]:
    bars = {
        "array": [rate.high - rate.ber for rate in rates],
        "arrayminus": [rate.ber - rate.low for rate in rates],
        "thickness": 1,
        "width": 3,
    }
    clean = [rate for rate in rates if not rate.ber]
    bounds = theme.dots(
        [rate.snr_db for rate in clean],
        [rate.high for rate in clean],
        colour,
        12,
        name="No errors: bound",
        marker=_BOUND,
        showlegend=False,
        hoverinfo="text",
        hovertext=[_describe(name, rate) for rate in clean],
    )
    falls = [(rate.snr_db, rate.high, rate.snr_db) for rate in clean]
    onward = [(a.snr_db, a.ber, b.snr_db) for a, b in pairwise(rates) if a.ber and not b.ber]
    to_zero = [_falling(falls, floor, colour, "solid"), _falling(onward, floor, colour, "dot")]
    return [*to_zero, _curve(rates, name, colour, 2.5, error_y=bars), bounds]


def _falling(
    lines: list[tuple[float, float, float]], floor: float, colour: str, dash: str
) -> Trace:
    """Each from an SNR and a BER down to the `floor` at another SNR."""
    x = [value for start, _, end in lines for value in (start, end, end)]
    y = [value for _, ber, _ in lines for value in (ber, floor, math.nan)]
    return theme.line(x, y, colour, 2 if dash == "dot" else 0.7, dash=dash, showlegend=False)


def _curve(rates: list[_Rate], name: str, colour: str, width: float, **options: Any) -> Trace:
    return theme.line(
        [rate.snr_db for rate in rates],
        [rate.ber or math.nan for rate in rates],
        colour,
        width,
        name=name,
        mode="lines+markers",
        marker={"size": 2 * width + 3},
        hoverinfo="text",
        hovertext=[_describe(name, rate) for rate in rates],
        **options,
    )


def _describe(name: str, rate: _Rate) -> str:
    found = f"BER {rate.ber:.2e}" if rate.ber else "no errors"
    return f"{name} at SNR {rate.snr_db:g} dB: {found}<br>95%: {rate.low:.1e} to {rate.high:.1e}"


def _snr_range(values: list[float]) -> tuple[float, float]:
    margin = max(0.06 * (max(values) - min(values)), 0.1)
    return min(values) - margin, max(values) + margin


def _limit_marks(left: float, limit_db: float) -> dict[str, Any]:
    column = {"yref": "paper", "y0": 0, "y1": 1, "x1": limit_db, "layer": "below"}
    shade = {"type": "rect", "x0": left, "fillcolor": theme.SHADE, "line": {"width": 0}}
    edge = {
        "type": "line",
        "layer": "above",
        "x0": limit_db,
        "line": {"color": theme.ACCENT, "width": 1.5},
    }
    label = theme.note(
        f"Shannon limit {limit_db:.2f} dB",
        limit_db,
        0.02,
        yref="paper",
        xanchor="right",
        yanchor="bottom",
        textangle=-90,
        colour=theme.ACCENT,
        size=12,
    )
    return {"shapes": [column | shade, column | edge], "annotations": [label]}
