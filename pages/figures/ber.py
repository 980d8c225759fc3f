"""Measured bit error rates against SNR, beside the Shannon limit."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from idma_core.scenario import Scenario
from idma_core.simulation import PointTally

from . import theme
from .theme import Figure, Trace

USERS_NAMED = 6
_NO_ERRORS = {"symbol": "triangle-down-open", "line": {"width": 1.5}}


class _Count(NamedTuple):
    snr_db: float
    errors: int
    bits: int


def ber_figure(scenario: Scenario, points: Sequence[PointTally]) -> Figure:
    """A point without errors is an open triangle at 1/bits, and no line runs to it.

    The SNR axis spans the points still to come as well, so it holds still while a run goes on.
    """
    measured = sorted((point for point in points if point.frames), key=lambda p: p.snr_db)
    users = len(scenario.users)
    traces = [trace for k in range(users if users > 1 else 0) for trace in _user(measured, k)]
    overall = [_Count(p.snr_db, sum(p.bit_errors_by_user), sum(p.bits_by_user)) for p in measured]
    traces.append(_curve(overall, "All users", theme.INK, 2.5, legendrank=1))
    traces.append(_error_free(overall, "All users", theme.INK, 12, showlegend=True))

    limit_db = scenario.shannon_limit_db()
    low, high = _snr_range([limit_db, *(point.snr_db for point in points)])
    shift = scenario.ebn0_db(0.0)
    decades = max([4.0, *(math.log10(count.bits) for count in overall)])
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
            "Bit error rate (code bits)", type="log", range=[-math.ceil(decades + 0.2), 0], dtick=1
        ),
        showlegend=True,
        legend={"x": 1.01, "y": 1, "xanchor": "left", "font": {"size": 12}},
        margin={"l": 58, "r": 120, "t": 42, "b": 38},
        **_limit_marks(low, limit_db),
    )


def _user(points: Sequence[PointTally], user: int) -> list[Trace]:
    counts = [_Count(p.snr_db, p.bit_errors_by_user[user], p.bits_by_user[user]) for p in points]
    others_failed = [count for count, p in zip(counts, points, strict=True) if p.frame_errors]
    name, colour = f"User {user + 1}", theme.user_colour(user)
    group = {"legendgroup": name}
    return [
        _curve(counts, name, colour, 1.5, showlegend=user < USERS_NAMED, **group),
        _error_free(others_failed, name, colour, 9, showlegend=False, **group),
    ]


def _curve(counts: list[_Count], name: str, colour: str, width: float, **options: Any) -> Trace:
    return theme.line(
        [count.snr_db for count in counts],
        [count.errors / count.bits if count.errors else math.nan for count in counts],
        colour,
        width,
        name=name,
        mode="lines+markers",
        marker={"size": 2 * width + 3},
        hoverinfo="text",
        hovertext=[_describe(name, count) for count in counts],
        **options,
    )


def _error_free(counts: list[_Count], name: str, colour: str, size: int, **options: Any) -> Trace:
    clean = [count for count in counts if not count.errors]
    return theme.dots(
        [count.snr_db for count in clean],
        [1 / count.bits for count in clean],
        colour,
        size,
        name="No errors",
        marker=_NO_ERRORS,
        hoverinfo="text",
        hovertext=[_describe(name, count) for count in clean],
        **options,
    )


def _describe(name: str, count: _Count) -> str:
    rate = f"BER {count.errors / count.bits:.2e}" if count.errors else "no errors"
    return f"{name} at SNR {count.snr_db:g} dB: {rate}<br>{count.errors:,} of {count.bits:,} bits"


def _snr_range(values: list[float]) -> tuple[float, float]:
    margin = max(0.06 * (max(values) - min(values)), 0.1)
    return min(values) - margin, max(values) + margin


def _limit_marks(left: float, limit_db: float) -> dict[str, Any]:
    column = {"yref": "paper", "y0": 0, "y1": 1, "x1": limit_db, "layer": "below"}
    shade = {"type": "rect", "x0": left, "fillcolor": theme.SHADE, "line": {"width": 0}}
    edge = {"type": "line", "x0": limit_db, "line": {"color": theme.ACCENT, "width": 1.5}}
    label = theme.note(
        f"Shannon limit, SNR {limit_db:.2f} dB",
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
