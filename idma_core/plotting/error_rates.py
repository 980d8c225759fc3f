"""The waterfall: measured error rates against SNR, beside their limit and their prediction."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis import Verdict
from ..crowds import crowds, row_name
from ..formats import BerCurve
from ..model import Model
from ..scenario import Scenario
from ..simulation import PointTally
from ..snr_units import SNR_NAMES, SnrUnit, offset_db
from ..theory.finite_length import ErrorKind
from . import theme
from .data import ON_THE_AXIS
from .overlays import Overlay, overlay_traces, overlays_of
from .theme import Figure, Trace
from .typed_labels import label_markup

EBN0 = "<i>E</i><sub>b</sub>/<i>N</i><sub>0</sub>"
_USERS_IN_LEGEND = 6
SHAPES = ("circle", "square", "diamond", "triangle-up", "pentagon", "star")
SNR_TITLES = SNR_NAMES | {"ebn0": EBN0}
RATE_TITLES = {"ber": "Bit error rate", "bler": "Block error rate", "fer": "Frame error rate"}
_LEAST_DRAWN = 1e-12  # stands in for a smaller predicted rate on the logarithmic axis
# These shape the axes, and were chosen by trial.
_SPAN_DB = 1  # above the limit, while no point is planned
_SLOW_FADING_SPAN_DB = 25  # the same, where error rates fall only as the outage does
_MARGIN_SHARE = 0.06  # of the x axis's span, added at each end
_LEAST_MARGIN_DB = 0.1
_TOP_DECADES = 0.05  # how far the y axis reaches above a rate of 1
_HIGHEST_BOTTOM = 0.03  # the y axis reaches below this rate, whatever was measured
_HIGHEST_BOTTOM_WITHOUT_POINTS = {"ber": 3e-5, "bler": 3e-3, "fer": 3e-3}
_LOWEST_BOTTOM = 1e-30
_BOTTOM_CLEARANCE_DECADES = 0.3
_OUTAGE_POINTS = 60


class Style(Model):
    """What the waterfall shows. `users` adds a curve for each user of the first run.

    A block is one user's codeword. A frame holds a block of each user, and fails if any does.
    """

    rate: ErrorKind = "ber"
    axis: SnrUnit = "snr"
    intervals: bool = True
    users: bool = True


class Run(NamedTuple):
    name: str
    scenario: Scenario
    points: Sequence[PointTally]


class _Rate(NamedTuple):
    """A measured error rate at `x` dB, with the ends of its 95% interval."""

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
    """Draw the runs' error rates, with the `verdict`'s prediction and others' `overlays`.

    The verdict is the analysis for infinite length. A point without errors is a triangle on the
    lower axis, and the line has a gap there. The limit, the prediction and the conversion of
    overlays are the first run's.
    """
    scenario = runs[0].scenario
    shift = offset_db(scenario, style.axis)
    converted = overlays_of(overlays, style.rate, scenario, shift)
    y_bottom = _y_bottom(runs, style, converted)
    limit = scenario.shannon_limit_db() + shift
    low, high = _x_range(runs, style, verdict, converted, limit)

    traces = _run_traces(runs, style, y_bottom)
    if style.users:
        traces += _user_traces(runs[0], style)
    traces += overlay_traces(converted, style.intervals)
    snr_db = np.linspace(low, high, _OUTAGE_POINTS) - shift
    traces += _references(scenario, verdict, style, snr_db, shift)
    if not scenario.fades_slowly:  # with gains that hold for a frame, outage takes its place
        traces.append(
            theme.line(
                [limit, limit],
                [y_bottom, 1],
                theme.ACCENT,
                width=1.3,
                dash="dashdot",
                name="Shannon limit",
            )
        )
    return theme.legend_figure(
        traces,
        xaxis=theme.axis(f"{SNR_TITLES[style.axis]} (dB)", range=[low, high]),
        yaxis=theme.axis(
            RATE_TITLES[style.rate], type="log", range=[math.log10(y_bottom), _TOP_DECADES], dtick=1
        ),
        meta={"columns": [f"{style.axis}_db", style.rate]},
        legend=theme.LEGEND_ABOVE | {"x": 0, "xanchor": "left", "font": {"size": 12}},
        margin={"l": 58, "r": 12, "t": 12, "b": 42},
    )


def _run_traces(runs: Sequence[Run], style: Style, y_bottom: float) -> list[Trace]:
    """Return each run's curve, and its marks for points without errors."""
    traces = []
    marks_are_in_legend = False
    for i, run in enumerate(runs):
        rates = _rates(run, style)
        if not rates:
            continue
        name = label_markup(run.name)
        colour = theme.RUN_COLOURS[i % len(theme.RUN_COLOURS)]
        marker = {"symbol": SHAPES[i % len(SHAPES)], "size": 7}
        curve = _curve(rates, name, colour, width=2.2, marker=marker)
        if style.intervals:
            curve["error_y"] = _error_bars(rates, colour)
        traces.append(curve)
        if error_free := [rate for rate in rates if rate.rate == 0]:
            marks = _error_free_marks(error_free, name, colour, y_bottom)
            traces.append(marks | {"showlegend": not marks_are_in_legend})
            marks_are_in_legend = True
    return traces


def _user_traces(run: Run, style: Style) -> list[Trace]:
    """Return a thin curve for each user, or crowd of equal users, if there are several."""
    user_ranges = crowds(run.scenario)
    if len(user_ranges) == 1 or not any(point.frames for point in run.points):
        return []
    return [
        _curve(
            _rates(run, style, users),
            row_name(users).capitalize(),
            theme.user_colour(users.start),
            width=1,
            marker={"symbol": f"{SHAPES[i % len(SHAPES)]}-open", "size": 7},
            showlegend=i < _USERS_IN_LEGEND,
        )
        for i, users in enumerate(user_ranges)
    ]


def predicted_curves(verdict: Verdict, shift: float = 0.0) -> list[Trace]:
    """Return the predicted BER, and a single user's if known, at their SNR plus `shift` dB."""
    snr_db, ber, _ber_by_user = zip(*verdict.ber_curve, strict=True)
    name = _prediction_name(verdict)
    x = np.add(snr_db, shift)
    y = np.maximum(ber, _LEAST_DRAWN)
    traces = [theme.line(x, y, theme.NEUTRAL, 1.6, name=name, hoverinfo="x+y", dash="dash")]
    if verdict.single_user:
        x, y = np.transpose(verdict.single_user)
        traces.append(theme.line(x + shift, y, theme.NEUTRAL, 1.3, dash="dot", name="Single user"))
    return traces


def _prediction_name(verdict: Verdict) -> str:
    """Return the prediction's name in the legend.

    A verdict is `sharp` if every code has a threshold, so that no BER falls gradually.
    """
    model = "DE" if verdict.model == "de" else "EXIT estimate"
    return f"{'Very long codes' if verdict.sharp else 'Predicted'} ({model})"


def _references(
    scenario: Scenario, verdict: Verdict | None, style: Style, snr_db: np.ndarray, shift: float
) -> list[Trace]:
    """Return what theory expects: the outage at `snr_db`, a BER curve, or a threshold."""
    look: dict[str, Any] = {"dash": "dash", "hoverinfo": "x+y"}
    if scenario.fades_slowly:
        if style.rate == "ber":
            return []
        name, outage_at = "Outage probability", scenario.outage
        if style.rate == "bler":
            name, outage_at = "Individual outage", scenario.individual_outage
        outage = [max(outage_at(x), _LEAST_DRAWN) for x in snr_db]
        return [theme.line(snr_db + shift, outage, theme.NEUTRAL, name=name, **look)]
    if verdict and verdict.ber_curve and style.rate == "ber":
        return predicted_curves(verdict, shift)
    if verdict and verdict.sharp and verdict.threshold_db is not None:
        x = verdict.threshold_db + shift
        name = _prediction_name(verdict)
        return [theme.line([x, x], [_LEAST_DRAWN, 1], theme.NEUTRAL, 1.6, name=name, **look)]
    return []


def _x_range(
    runs: Sequence[Run],
    style: Style,
    verdict: Verdict | None,
    overlays: list[Overlay],
    limit: float,
) -> tuple[float, float]:
    """Return the ends of the x axis, in dB.

    It spans the `limit` and the points still to come too, so that it holds still during a run.
    """
    places = [limit]
    for run in runs:
        places += [point.snr_db + offset_db(run.scenario, style.axis) for point in run.points]
    places += [x for overlay in overlays for x, _ in overlay.points]
    if not runs[0].points:
        scenario = runs[0].scenario
        shift = offset_db(scenario, style.axis)
        places.append(scenario.snr_db + shift)
        places.append(limit + (_SLOW_FADING_SPAN_DB if scenario.fades_slowly else _SPAN_DB))
        if verdict and verdict.ber_curve:
            last_snr_db, _, _ = verdict.ber_curve[-1]
            places.append(last_snr_db + shift)
    margin = max(_MARGIN_SHARE * (max(places) - min(places)), _LEAST_MARGIN_DB)
    return min(places) - margin, max(places) + margin


def _y_bottom(runs: Sequence[Run], style: Style, overlays: list[Overlay]) -> float:
    """Return a power of ten below every rate drawn, and below one error where there was none."""
    points = [point for run in runs for point in run.points if point.frames]
    rates = [_HIGHEST_BOTTOM if points else _HIGHEST_BOTTOM_WITHOUT_POINTS[style.rate]]
    for point in points:
        if style.rate == "ber":
            rates.append(max(sum(point.bit_errors_by_user), 1) / sum(point.bits_by_user))
        elif style.rate == "bler":
            rates.append(max(point.block_errors, 1) / point.blocks)
        else:
            rates.append(max(point.frame_errors, 1) / point.frames)
    if style.users:
        for users in crowds(runs[0].scenario):
            rates += [own.rate for own in _rates(runs[0], style, users) if own.rate > 0]
    rates += [rate for overlay in overlays for _, rate in overlay.points]
    least = max(min(rates), _LOWEST_BOTTOM)
    return 10.0 ** math.floor(math.log10(least) - _BOTTOM_CLEARANCE_DECADES)


def _rates(run: Run, style: Style, users: range | None = None) -> list[_Rate]:
    """Return the run's measured rates in the order of their SNR: of these `users`, or of all."""

    def measured(point: PointTally) -> tuple[float, float, float]:
        if users is None:
            return point.rate_with_interval(style.rate)
        if style.rate == "ber":
            return point.ber_with_interval(users)
        return point.group_bler_with_interval(users)  # which is the FER of each of them too

    shift = offset_db(run.scenario, style.axis)
    points = [point for point in run.points if point.frames]
    return sorted(_Rate(point.snr_db + shift, *measured(point)) for point in points)


def _error_bars(rates: list[_Rate], colour: str) -> dict[str, Any]:
    return {
        "array": [rate.high - rate.rate if rate.rate else 0.0 for rate in rates],
        "arrayminus": [rate.rate - rate.low for rate in rates],
        "thickness": 1,
        "width": 0,
        "color": theme.translucent(theme.NEUTRAL if colour == theme.INK else colour, 0.6),
    }


def _error_free_marks(rates: list[_Rate], name: str, colour: str, y_bottom: float) -> Trace:
    return theme.dots(
        [rate.x for rate in rates],
        [y_bottom] * len(rates),
        colour,
        size=10,
        name="No errors seen",
        marker={"symbol": "triangle-down-open", "line": {"width": 1.5}},
        cliponaxis=False,
        hoverinfo="text",
        hovertext=[_hover_text(name, rate) for rate in rates],
        meta=ON_THE_AXIS,  # so that an export of the data leaves out these y values
    )


def _curve(rates: list[_Rate], name: str, colour: str, width: float, **options: Any) -> Trace:
    """Return the line through these rates, with a gap at each that is 0."""
    return theme.line(
        [rate.x for rate in rates],
        [rate.rate or math.nan for rate in rates],
        colour,
        width,
        name=name,
        mode="lines+markers",
        hoverinfo="text",
        hovertext=[_hover_text(name, rate) for rate in rates],
        **options,
    )


def _hover_text(name: str, rate: _Rate) -> str:
    value = f"{rate.rate:.2e}" if rate.rate else "no errors"
    return f"{name} at {rate.x:.4g} dB: {value}<br>95% interval: {rate.low:.1e} to {rate.high:.1e}"
