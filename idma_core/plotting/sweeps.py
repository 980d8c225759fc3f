"""A sweep's curves: what it found against what it varied, beside limits and baselines.

A sweep varies one or two variables, its `keys`. The first runs along x, and a second gives a family
of curves. At each point it finds what `settings.find` names: the "threshold", the SNR "required"
for a target error rate, the error rates ("ber"), or the most "users" that fit. A `Reading` is the
answer so far at one point, for IDMA or for a baseline: SIC or TDMA.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..errors import InputError
from ..scenario import Scenario
from ..snr_units import SnrUnit
from ..sweeps import VARIABLES, Reading, SweepPoint, SweepResults, SweepSettings, scenario_at
from ..sweeps.results import CURVE_NAMES, Curve, describe_values
from . import theme
from .error_rates import RATE_TITLES, SHAPES, SNR_TITLES
from .theme import Figure, Trace

_BASELINE_LOOKS: dict[Curve, tuple[str, str, str]] = {  # the colour, dash and marker of each
    "sic": ("#d55e00", "dashdot", "square"),
    "tdma": ("#009e73", "dash", "diamond"),
}
_LOGARITHMIC_RATIO = 8  # whole values that span this ratio in growing steps get a log axis
_MOST_TICKS = 12
_BASELINE_SPAN_DB = 12  # above IDMA's highest point, the axis follows no baseline
_MOST_USER_POINTS = 200  # with MIMO, a limit takes up to 3 ms for each user at each point


class _Mark(NamedTuple):
    """A point of a curve, at the height `y` with the interval from `low` to `high`."""

    point: SweepPoint
    reading: Reading
    y: float
    low: float
    high: float


def sweep_figure(results: SweepResults) -> Figure:
    """Draw a sweep of at least one variable. IDMA's points carry their values, for a click.

    Hollow markers are estimates and unfinished answers. A point without an answer is a gap.
    """
    settings = results.settings
    count = len(settings.vary[0].values)
    points_by_curve = [results.points[i : i + count] for i in range(0, len(results.points), count)]
    traces: list[Trace] = []
    for i, points in enumerate(points_by_curve):
        name, colour = "IDMA", theme.ACCENT
        if len(settings.vary) == 2:
            key = settings.keys[1]
            name, colour = describe_values({key: points[0].values[key]}), theme.user_colour(i)
        traces += _curve(settings, points, "idma", name, (colour, "solid", SHAPES[i]))
        limit_colour = colour if len(points_by_curve) > 1 else theme.NEUTRAL
        traces += _limits(results, points, limit_colour, is_named=i == 0)
    for curve, look in _BASELINE_LOOKS.items():
        if curve in results.points[0].readings:
            traces += _curve(settings, results.points, curve, CURVE_NAMES[curve], look)
    traces.sort(key=lambda trace: "customdata" in trace)  # IDMA's points lie on top
    return theme.legend_figure(
        traces,
        xaxis=_x_axis(settings),
        yaxis=_y_axis(results, traces),
        legend=theme.LEGEND_ABOVE | {"x": 0, "xanchor": "left", "font": {"size": 12}},
        margin={"l": 58, "r": 12, "t": 12, "b": 42},
        meta={"columns": [results.column_of(settings.keys[0]), _y_column(settings)]},
    )


def limit_figure(scenario: Scenario, settings: SweepSettings) -> Figure | None:
    """Draw the Shannon limit of a sweep that has not run, if that can be found at once."""
    if scenario.fading or not settings.finds_snr or len(settings.vary) != 1:
        return None
    if len(scenario.users) * len(settings.points()) > _MOST_USER_POINTS:
        return None
    points = []
    for values in settings.points():
        reading = Reading()
        with suppress(InputError):  # the sweep will say why
            varied = scenario_at(scenario, values, settings.snr_unit)
            limit_db = varied.shannon_limit_db()
            reading = Reading(limit_db=limit_db).at_snr(varied, limit_db)
        points.append(SweepPoint(values=values, readings={"idma": reading}))
    figure = sweep_figure(SweepResults(scenario=scenario, settings=settings, points=points))
    return figure if figure["data"] else None


def _y_column(settings: SweepSettings) -> str:
    """Return the field of a `Reading` that is drawn."""
    if settings.finds_snr:
        return f"{settings.snr_unit}_db"
    if settings.find == "users":
        return "users"
    return settings.target.kind


def _shift_db(reading: Reading, unit: SnrUnit) -> float:
    """The reading's SNR in that unit, less its sum SNR."""
    return getattr(reading, f"{unit}_db") - reading.snr_db


def _mark(settings: SweepSettings, point: SweepPoint, curve: Curve) -> _Mark:
    reading = point.readings[curve]
    y = getattr(reading, _y_column(settings))
    if y is None or (settings.find == "ber" and y == 0):
        return _Mark(point, reading, math.nan, math.nan, math.nan)
    low = high = y
    if settings.finds_snr and reading.interval_db:
        low, high = (end + _shift_db(reading, settings.snr_unit) for end in reading.interval_db)
    elif settings.find == "users" and reading.users_interval:
        low, high = reading.users_interval[0], reading.users_interval[1] or y
    elif settings.find == "ber":
        low, high = getattr(reading, f"{settings.target.kind}_interval") or (y, y)
    return _Mark(point, reading, y, low, high)


def _curve(
    settings: SweepSettings,
    points: Sequence[SweepPoint],
    curve: Curve,
    name: str,
    look: tuple[str, str, str],
) -> list[Trace]:
    """Return the curve. A baseline's estimates are a curve of their own, which is named so."""
    marks = [_mark(settings, point, curve) for point in points]
    started = [mark for mark in marks if mark.reading.outcome != "waiting"]
    parts = {name: started}
    if curve != "idma":
        parts = {
            name: [mark for mark in started if not mark.reading.is_estimate],
            f"{name} (estimate)": [mark for mark in started if mark.reading.is_estimate],
        }
    colour, dash, shape = look
    traces = []
    for label, part in parts.items():
        if all(math.isnan(mark.y) for mark in part):
            continue
        is_sure = [mark.reading.has_ended and not mark.reading.is_estimate for mark in part]
        symbols = [shape if sure else f"{shape}-open" for sure in is_sure]
        trace = theme.line(
            [mark.point.values[settings.keys[0]] for mark in part],
            [mark.y for mark in part],
            colour,
            width=2.2 if curve == "idma" else 1.6,
            dash=dash,
            name=label,
            mode="lines+markers",
            marker={"symbol": symbols[0] if len(set(symbols)) == 1 else symbols, "size": 8},
            hoverinfo="text",
            hovertext=[_hover_text(settings, label, mark) for mark in part],
            legendrank=list(CURVE_NAMES).index(curve) + 1,
        )
        if any(mark.low < mark.high for mark in part):
            trace["error_y"] = {
                "array": [mark.high - mark.y for mark in part],
                "arrayminus": [mark.y - mark.low for mark in part],
                "thickness": 1,
                "width": 0,
                "color": theme.translucent(colour, 0.6),
            }
        if curve == "idma":
            trace["customdata"] = [_opened_by(mark) for mark in part]
        traces.append(trace)
    return traces


def _opened_by(mark: _Mark) -> dict[str, float]:
    """Return the values of the scenario that a click on the mark opens."""
    if mark.reading.users:
        return mark.point.values | {"users": mark.reading.users}
    return mark.point.values


def _hover_text(settings: SweepSettings, name: str, mark: _Mark) -> str:
    form = ".2f" if settings.finds_snr else ".3g"
    lines = [f"{name} at {describe_values(mark.point.values)}: {mark.y:{form}}"]
    if settings.finds_snr:
        lines[0] += " dB"
    if mark.reading.users_interval and mark.reading.users_interval[1] is None:
        lines.append(f"95% interval: {mark.low:{form}} or more")
    elif mark.low < mark.high:
        lines.append(f"95% interval: {mark.low:{form}} to {mark.high:{form}}")
    if not mark.reading.has_ended:
        lines.append("So far")
    elif mark.reading.is_estimate and mark.reading.remark:
        lines.append(theme.escaped(mark.reading.remark))
    return "<br>".join(lines)


def _limits(
    results: SweepResults, points: Sequence[SweepPoint], colour: str, is_named: bool
) -> list[Trace]:
    """Return what the best codes need or reach. A family of curves gets only the tightest."""
    settings = results.settings
    fades_slowly = results.scenario.fades_slowly
    outage = "Individual outage" if settings.target.kind == "bler" else "Outage"

    def in_unit(key: str) -> Callable[[Reading], float | None]:
        def height(reading: Reading) -> float | None:
            if reading.snr_db is None or getattr(reading, key) is None:
                return None
            return getattr(reading, key) + _shift_db(reading, settings.snr_unit)

        return height

    heights: dict[str, Callable[[Reading], float | None]] = {}
    if settings.find == "ber":
        heights[outage] = lambda reading: reading.outage or None
    if settings.find == "required":
        heights[outage if fades_slowly else "Normal approximation"] = in_unit("bound_db")
    if settings.finds_snr and not fades_slowly and not (heights and len(settings.vary) == 2):
        heights["Shannon limit"] = in_unit("limit_db")
    traces = []
    for name, height in heights.items():
        pairs = [
            (point.values[settings.keys[0]], height(point.readings["idma"])) for point in points
        ]
        if known := [(x, y) for x, y in pairs if y is not None]:
            x, y = zip(*known, strict=True)
            dash = "solid" if name == "Shannon limit" and len(settings.vary) == 1 else "dot"
            look: dict[str, Any] = {"name": name, "showlegend": is_named, "hoverinfo": "name+y"}
            traces.append(theme.line(x, y, colour, width=1.3, dash=dash, **look))
    return traces


def _x_axis(settings: SweepSettings) -> dict[str, Any]:
    key, values = settings.keys[0], settings.vary[0].values
    variable = VARIABLES[key]
    title = f"{SNR_TITLES[settings.snr_unit]} (dB)" if key == "snr_db" else variable.title
    low, high = values[0], values[-1]
    options: dict[str, Any] = {}
    if variable.is_whole and len(values) <= _MOST_TICKS:
        options = {"tickvals": list(values), "ticktext": [f"{value:,.0f}" for value in values]}
    steps_grow = len(values) > 2 and high - values[-2] > 2 * (values[1] - low)
    if variable.is_whole and low > 0 and high >= _LOGARITHMIC_RATIO * low and steps_grow:
        options["type"] = "log"
        low, high = math.log10(low), math.log10(high)
    margin = 0.04 * (high - low) or 1
    return theme.axis(title, range=[low - margin, high + margin], **options)


def _y_axis(results: SweepResults, traces: list[Trace]) -> dict[str, Any]:
    settings, target = results.settings, results.settings.target
    heights = [y for trace in traces for y in trace["y"] if not math.isnan(y)]
    # Only IDMA's traces have `customdata`.
    idma_heights = [
        y for trace in traces if "customdata" in trace for y in trace["y"] if not math.isnan(y)
    ]
    if settings.find == "users":
        top = 1.1 * max([*heights, 1])
        return theme.axis(f"Users that fit at {target.as_text()}", range=[0, top])
    if settings.find == "ber":
        measured = [y for trace in traces if "error_y" in trace for y in trace["y"] if y > 0]
        bottom = math.floor(math.log10(min([*measured, target.rate])) - 0.3)
        return theme.axis(RATE_TITLES[target.kind], type="log", range=[bottom, 0.05], dtick=1)
    unit = SNR_TITLES[settings.snr_unit]
    title = f"{unit} needed for {target.as_text()} (dB)"
    if settings.find == "threshold":
        title = f"Threshold, as {unit} (dB)".replace("as Sum", "as sum")
    if not idma_heights:
        return theme.axis(title)
    low, high = min(heights), min(max(heights), max(idma_heights) + _BASELINE_SPAN_DB)
    margin = max(0.06 * (high - low), 0.2)
    return theme.axis(title, range=[low - margin, high + margin])
