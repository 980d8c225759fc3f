"""From a figure on the screen to one for print, which has a full legend and reads in grey.

The result is a `Sheet` of panels. A `Scale` is a panel's axis, a `Series` is a line, an area or
some bars, and a `Look` is how a series is drawn.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from ..errors import InputError
from . import schema
from .marks import Label, Look, Panel, Scale, Series, Sheet
from .print_series import (
    DASHES,
    GREY,
    capitalised,
    hollow_markers,
    on_white,
    trace_labels,
    trace_points,
    trace_series,
)

_MOST_POINTS = 150_000
_MOST_PANELS = 6
_MOST_LABELS = 60  # in a panel
_MOST_ENTRIES = 24  # in the legend
_MOST_DECADES = 40  # that a logarithmic axis reaches from 1
_RULE_DASHES = (DASHES["dot"], DASHES["dashdot"], DASHES["longdash"])
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "x", "star")
# Chosen by trial.
_MARGIN_SHARE = 0.04  # of the data's span, on an axis with no range of its own
_MOST_CATEGORY_TICKS = 18
_MOST_WHOLE_TICKS = 20
_MARKERS_PER_LINE = 8  # at least, on a line that needs them
_FAINT_ABOVE = 0.6  # in each of red, green and blue
_DISTINCT_WIDTH_RATIO = 1.8


def sheet_of(figure: Any) -> Sheet:
    """Return the panels and the legend of a Plotly figure, which may come from a browser."""
    plot = _checked(figure)
    traces_by_axes: dict[tuple[str, str], list[schema.Trace]] = {}
    for trace in plot.data:
        if trace.visible is True:
            traces_by_axes.setdefault((trace.xaxis, trace.yaxis), []).append(trace)
    panels = []
    for (x_name, y_name), traces in traces_by_axes.items():
        y_axis = _axis(plot, y_name)
        if not y_axis.title.text:  # it is shared with the first panel
            y_axis = plot.axes.get("yaxis", y_axis).model_copy(update={"domain": y_axis.domain})
        x_axis = _axis(plot, x_name)
        if not x_axis.title.text:  # it stands under the last panel
            last_name, _ = list(traces_by_axes)[-1]
            x_axis = x_axis.model_copy(update={"title": _axis(plot, last_name).title})
        panel = _panel(plot, traces, x_axis, y_axis)
        _tell_apart(panel.series)
        panels.append(panel)
    all_series = [series for panel in panels for series in panel.series]
    if not figure["layout"].get("showlegend"):  # the names are then ours, and never a user's
        for series in all_series:
            series.label = capitalised(series.label)
    return Sheet(panels, _legend(all_series))


def _checked(figure: Any) -> schema.Plot:
    """Return the figure as a `Plot`, unless it is unreadable, empty, 3-D or too large."""
    try:
        layout = figure["layout"]
        if "scene" in layout:
            raise InputError("", "a 3-D plot has no form for print; choose one of its flat views")
        axes = {key: axis for key, axis in layout.items() if re.fullmatch(r"[xy]axis\d?", key)}
        plot = schema.Plot.model_validate({**layout, "data": figure["data"], "axes": axes})
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise InputError("", "this plot cannot be read; reload the page") from None
    if not any(trace.visible is True and (trace.x or trace.z) for trace in plot.data):
        raise InputError("", "this plot has nothing to export yet")
    points = sum(len(trace.x) + schema.MAX_GRID_SIDE * len(trace.z) for trace in plot.data)
    panels = {(trace.xaxis, trace.yaxis) for trace in plot.data}
    if points > _MOST_POINTS or len(panels) > _MOST_PANELS:
        raise InputError("", "this plot has too many points to export; save its data as CSV")
    return plot


def _axis(plot: schema.Plot, name: str) -> schema.Axis:
    """Return the axis that a trace names: `x2` is the layout's `xaxis2`."""
    return plot.axes.get(f"{name[:1]}axis{name[1:]}", schema.Axis())


def _panel(
    plot: schema.Plot, traces: list[schema.Trace], x_axis: schema.Axis, y_axis: schema.Axis
) -> Panel:
    """Return the panel of the traces on one pair of axes, with the plot's rules and notes."""
    all_series: list[Series] = []
    labels: list[Label] = []
    for trace in traces:
        x, y = trace_points(trace, x_axis)
        if series := trace_series(trace, x, y):
            all_series.append(series)
        if markers := hollow_markers(trace, x, y):
            all_series.append(markers)
        labels += trace_labels(trace, x, y)
    _side_by_side([series for series in all_series if series.kind == "bars"])
    x_scale = _scale(x_axis, [series.x for series in all_series])
    y_scale = _scale(y_axis, [series.y for series in all_series])
    if any(trace.z for trace in traces):  # a matrix, with its first row on top
        rows, columns = np.shape(traces[0].z)[:2]
        x_scale = x_scale._replace(limits=(0.5, traces[0].dx * columns + 0.5))
        y_scale = y_scale._replace(limits=(traces[0].dx * rows + 0.5, 0.5))
    all_series += _rules(plot, y_scale)
    titles = [plot.title.text]
    for note in plot.annotations:
        is_above = x_axis.domain[0] <= note.x <= x_axis.domain[1] and y_axis.domain[0] <= note.y
        if note.xref == "paper" and is_above and note.y <= y_axis.domain[1]:
            titles.append(note.text)
        elif "paper" not in (note.xref, note.yref):
            side = int(np.sign(round(note.xshift))), int(np.sign(round(note.yshift)))
            labels.append(Label(note.text, note.x, note.y, side))
    title = ", ".join(filter(None, titles))
    return Panel(
        x_scale, y_scale, title, all_series, labels[:_MOST_LABELS], equal=bool(y_axis.scaleanchor)
    )


def _rules(plot: schema.Plot, y_scale: Scale) -> list[Series]:
    """Return the plot's vertical lines, each named by the note that stands at its x."""
    names = {note.x: note.text for note in plot.annotations if note.yref == "paper"}
    rules = []
    for i, rule in enumerate(plot.shapes):
        look = Look(GREY, width=0.6, dash=_RULE_DASHES[i % len(_RULE_DASHES)])
        x = np.full(2, rule.x0)
        rules.append(Series("line", x, np.array(y_scale.limits), look, names.get(rule.x0, "")))
    return rules


def _scale(axis: schema.Axis, values: list[np.ndarray]) -> Scale:
    """Return the limits and the ticks of an axis on which these `values` are drawn."""
    logarithmic = axis.type == "log"
    low, high = _limits(axis, np.concatenate([[], *values]))
    names = axis.ticktext or [f"{place:g}" for place in axis.tickvals]
    ticks = tuple(zip(axis.tickvals, map(str, names), strict=False))
    if axis.categoryarray:
        low, high = -0.6, len(axis.categoryarray) - 0.4
        stride = 1 + len(axis.categoryarray) // _MOST_CATEGORY_TICKS
        ticks = tuple(enumerate(axis.categoryarray))[::stride]
    elif axis.dtick == 1 and not logarithmic and 0 < high - low < _MOST_WHOLE_TICKS:
        ticks = tuple((float(k), str(k)) for k in range(int(np.ceil(low)), int(high) + 1))
    if logarithmic:
        low = 10 ** np.clip(low, -_MOST_DECADES, _MOST_DECADES - 1)
        high = 10 ** np.clip(high, 1 - _MOST_DECADES, _MOST_DECADES)
    title = capitalised(axis.title.text)
    return Scale(title, (low, high), logarithmic, ticks, axis.visible, axis.showgrid)


def _limits(axis: schema.Axis, values: np.ndarray) -> tuple[float, float]:
    """Return the axis's range, or else one around the values; as exponents if it is logarithmic."""
    if axis.range and axis.range[0] != axis.range[1]:
        return axis.range
    drawn = np.log10(values[values > 0]) if axis.type == "log" else values[np.isfinite(values)]
    if not len(drawn):
        drawn = np.array([0.0, 1.0])
    margin = _MARGIN_SHARE * np.ptp(drawn) or 0.5
    low = min(drawn.min(), 0) if axis.rangemode == "tozero" else drawn.min() - margin
    return low, drawn.max() + margin


def _side_by_side(bars: list[Series]) -> None:
    """Narrow and move several series of bars so that they share each place, and hatch them."""
    for i, series in enumerate(bars):
        series.bar_width /= len(bars)
        series.x = series.x + (i - (len(bars) - 1) / 2) * series.bar_width
        series.look = series.look._replace(hatch=i)


def _tell_apart(all_series: list[Series]) -> None:
    """Give markers to named lines that only their colours tell apart."""
    lines = [line for line in all_series if line.label and line.look.width and line.kind == "line"]
    for dash in {line.look.dash for line in lines}:
        alike = [line for line in lines if line.look.dash == dash and not line.look.marker]
        confusable = [line for line in alike if any(_confusable(line, other) for other in alike)]
        for i, line in enumerate(confusable):
            shape = _SHAPES[i % len(_SHAPES)]
            line.look = line.look._replace(marker=shape, size=3.5, hollow=i < len(_SHAPES))
            line.step = max(len(line.x) // (_MARKERS_PER_LINE + i), 1)  # points between markers


def _confusable(one: Series, other: Series) -> bool:
    """Tell whether two lines of different names are of like width, with neither of them faint."""
    thinner, thicker = sorted((one.look.width, other.look.width))
    faint = min(one.look.colour) > _FAINT_ABOVE or min(other.look.colour) > _FAINT_ABOVE
    return one.label != other.label and thicker < _DISTINCT_WIDTH_RATIO * thinner and not faint


def _legend(all_series: list[Series]) -> list[Series]:
    """Return one series for each label. An entry that stands for several colours is grey."""
    entries: dict[str, Series] = {}
    for series in all_series:
        if not (series.label and np.isfinite(series.x).any()):
            continue
        first = entries.setdefault(series.label, series)
        if first.look != series.look:
            fill = on_white(GREY, opacity=0.2) if first.look.fill else None
            entries[series.label] = replace(first, look=first.look._replace(colour=GREY, fill=fill))
    return list(entries.values())[:_MOST_ENTRIES]
