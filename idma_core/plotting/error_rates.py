"""The waterfall: measured error rates against SNR, beside their limit and their prediction."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from ..analysis import Verdict
from ..crowds import crowds, who
from ..formats import BerCurve
from ..model import Model
from ..scenario import Scenario
from ..simulation import PointTally
from ..simulation.counting.intervals import fer_interval
from . import theme
from .theme import Figure, Trace

EBN0 = "<i>E</i><sub>b</sub>/<i>N</i><sub>0</sub>"
_USERS_NAMED = 6
_SHAPES = ("circle", "square", "diamond", "triangle-up", "pentagon", "star")
_AXES = {"snr": "Sum SNR (dB)", "ebn0": f"{EBN0} (dB)"}


class Style(Model):
    """`users` adds a curve for each user of the first run."""

    rate: Literal["ber", "fer"] = "ber"
    axis: Literal["snr", "ebn0"] = "snr"
    intervals: bool = True
    users: bool = True


class Run(NamedTuple):
    name: str
    scenario: Scenario
    points: Sequence[PointTally]


class _Rate(NamedTuple):
    x: float
    rate: float
    low: float
    high: float


def error_figure(
    runs: Sequence[Run],
    style: Style,
    verdict: Verdict | None = None,
    overlays: Sequence[BerCurve] = (),
) -> Figure:
    """Only measured points are joined. One without errors is a triangle on the lower axis.

    The limit, the prediction and the conversion of overlays are the first run's. The axis spans the
    points still to come too, so that it holds still while a run goes on.
    """
    scenario, points = runs[0].scenario, runs[0].points
    shift, rows = _shift(scenario, style), crowds(scenario)
    measured = [_rates(run.points, _shift(run.scenario, style), style) for run in runs]
    given = [
        (curve, _overlay_points(curve, scenario, shift))
        for curve in overlays
        if curve.rate == style.rate
    ]
    floor, traces = _floor(runs, style, [y for _, pairs in given for _, y in pairs]), []
    for i, (run, rates) in enumerate(zip(runs, measured, strict=True)):
        colour, name = theme.RUN_COLOURS[i % len(theme.RUN_COLOURS)], theme.plain(run.name)
        marker = {"symbol": _SHAPES[i % len(_SHAPES)], "size": 7}
        bars = {"error_y": _bars(rates, colour)} if style.intervals else {}
        traces += [_curve(rates, name, colour, 2.2, marker=marker, **bars)] * bool(rates)
        traces += _error_free(
            rates, name, colour, floor, not any(r.rate == 0 for own in measured[:i] for r in own)
        )
    for i, row in enumerate(rows if style.users and len(rows) > 1 and measured[0] else []):
        marker = {"symbol": f"{_SHAPES[i % _USERS_NAMED]}-open", "size": 7}
        own = _rates(points, shift, style, row), who(row).capitalize(), theme.user_colour(row.start)
        traces.append(_curve(*own, 1, marker=marker, showlegend=i < _USERS_NAMED))
    for (curve, pairs), colour in zip(given, theme.RUN_COLOURS[:0:-1] * len(given), strict=False):
        x, y = np.reshape(pairs, (-1, 2)).T
        look = {"mode": "lines+markers", "marker": {"symbol": "x-thin-open"}, "hoverinfo": "x+y"}
        name = theme.plain(theme.shortened(curve.name)) or "File"
        traces.append(theme.line(x, y, colour, 1.3, dash="dot", name=name, **look))

    limit = scenario.shannon_limit_db() + shift
    places = [point.snr_db + _shift(run.scenario, style) for run in runs for point in run.points]
    places += [x for _, pairs in given for x, _ in pairs]
    if not points:
        places += [scenario.snr_db + shift, limit + (25 if scenario.fades_slowly else 1)]
        places += [x + shift for x, *_ in verdict.ber_curve[-1:]] if verdict else []
    low, high = min(limit, *places), max(limit, *places)
    low, high = low - max(0.06 * (high - low), 0.1), high + max(0.06 * (high - low), 0.1)
    traces += _references(scenario, verdict, style, np.linspace(low, high, 60) - shift, shift)
    if not scenario.fades_slowly:
        traces.append(
            theme.line(
                [limit] * 2, [floor, 1], theme.ACCENT, 1.3, dash="dashdot", name="Shannon limit"
            )
        )
    title = "Bit error rate" if style.rate == "ber" else "Frame error rate"
    return theme.legend_figure(
        traces,
        xaxis=theme.axis(_AXES[style.axis], range=[low, high]),
        yaxis=theme.axis(title, type="log", range=[math.log10(floor), 0.05], dtick=1),
        meta={"columns": [f"{style.axis}_db", style.rate]},
        legend=theme.LEGEND_ABOVE | {"x": 0, "xanchor": "left", "font": {"size": 12}},
        margin={"l": 58, "r": 12, "t": 12, "b": 42},
    )


def predicted_curves(verdict: Verdict, shift: float = 0.0) -> list[Trace]:
    snr_db, ber, _ = zip(*verdict.ber_curve, strict=True)
    name = _predicted(verdict)
    x, y = np.add(snr_db, shift), np.maximum(ber, 1e-12)
    traces = [theme.line(x, y, theme.NEUTRAL, 1.6, name=name, hoverinfo="x+y", dash="dash")]
    if verdict.single_user:
        x, y = np.transpose(verdict.single_user)
        traces.append(theme.line(x + shift, y, theme.NEUTRAL, 1.3, dash="dot", name="Single user"))
    return traces


def _predicted(verdict: Verdict) -> str:
    model = "DE" if verdict.model == "de" else "EXIT estimate"
    return f"{'Very long codes' if verdict.sharp else 'Predicted'} ({model})"


def _references(
    scenario: Scenario, verdict: Verdict | None, style: Style, snr_db: np.ndarray, shift: float
) -> list[Trace]:
    look: dict[str, Any] = {"dash": "dash", "hoverinfo": "x+y"}
    if scenario.fades_slowly:
        outage = [max(scenario.outage(x), 1e-12) for x in snr_db]
        curve = theme.line(snr_db + shift, outage, theme.NEUTRAL, name="Outage probability", **look)
        return [curve] * (style.rate == "fer")
    if verdict and verdict.ber_curve and style.rate == "ber":
        return predicted_curves(verdict, shift)
    if verdict and verdict.sharp and verdict.threshold_db is not None:
        x = [verdict.threshold_db + shift] * 2
        return [theme.line(x, [1e-12, 1], theme.NEUTRAL, 1.6, name=_predicted(verdict), **look)]
    return []


def _shift(scenario: Scenario, style: Style) -> float:
    return scenario.ebn0_db(0.0) if style.axis == "ebn0" else 0.0


def _overlay_points(curve: BerCurve, scenario: Scenario, shift: float) -> list[tuple[float, float]]:
    per_symbol_db = 10 * math.log10(2 / scenario.bits_per_symbol)
    to_snr = {"snr": 0.0, "ebn0": -scenario.ebn0_db(0.0), "esn0": per_symbol_db}[curve.axis]
    return [(x + to_snr + shift, rate) for x, rate in curve.points if rate]


def _floor(runs: Sequence[Run], style: Style, given: list[float]) -> float:
    """A power of ten below every rate drawn, and below one error where there was none."""
    points = [point for run in runs for point in run.points if point.frames]
    if style.rate == "ber":
        least = [max(sum(p.bit_errors_by_user), 1) / sum(p.bits_by_user) for p in points]
    else:
        least = [max(point.frame_errors, 1) / point.frames for point in points]
    top = 0.03 if points else 3e-5 if style.rate == "ber" else 3e-3
    return 10.0 ** math.floor(math.log10(max(min([top, *least, *given]), 1e-30)) - 0.3)


def _rates(
    points: Sequence[PointTally], shift: float, style: Style, users: range | None = None
) -> list[_Rate]:
    def measured(point: PointTally) -> tuple[float, float, float]:
        if style.rate == "ber":
            return point.ber_with_interval(users)
        own = point.frame_errors_by_user
        errors = point.frame_errors if users is None else sum(own[k] for k in users) / len(users)
        return errors / point.frames, *fer_interval(round(errors), point.frames)

    return sorted(_Rate(point.snr_db + shift, *measured(point)) for point in points if point.frames)


def _bars(rates: list[_Rate], colour: str) -> dict[str, Any]:
    return {
        "array": [(rate.high - rate.rate) * bool(rate.rate) for rate in rates],
        "arrayminus": [rate.rate - rate.low for rate in rates],
        "thickness": 1,
        "width": 0,
        "color": theme.translucent(theme.NEUTRAL if colour == theme.INK else colour, 0.6),
    }


def _error_free(
    rates: list[_Rate], name: str, colour: str, floor: float, named: bool
) -> list[Trace]:
    clean = [rate for rate in rates if not rate.rate]
    marks = theme.dots(
        [rate.x for rate in clean],
        [floor] * len(clean),
        colour,
        10,
        name="No errors seen",
        marker={"symbol": "triangle-down-open", "line": {"width": 1.5}},
        showlegend=named,
        cliponaxis=False,
        hoverinfo="text",
        hovertext=[_describe(name, rate) for rate in clean],
        meta="mark",
    )
    return [marks] * bool(clean)


def _curve(rates: list[_Rate], name: str, colour: str, width: float, **options: Any) -> Trace:
    return theme.line(
        [rate.x for rate in rates],
        [rate.rate or math.nan for rate in rates],
        colour,
        width,
        name=name,
        mode="lines+markers",
        hoverinfo="text",
        hovertext=[_describe(name, rate) for rate in rates],
        **options,
    )


def _describe(name: str, rate: _Rate) -> str:
    found = f"{rate.rate:.2e}" if rate.rate else "no errors"
    return f"{name} at {rate.x:.4g} dB: {found}<br>95% interval: {rate.low:.1e} to {rate.high:.1e}"
