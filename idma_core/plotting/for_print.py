"""From a figure on the screen to one for print, which has a full legend and reads in grey."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from ..errors import InputError
from . import schema
from .marks import Colour, Dash, Label, Look, Panel, Scale, Series, Sheet

_MOST_POINTS, _MOST_LABELS, _MOST_ENTRIES = 150_000, 60, 24
_DASHES: dict[str, Dash] = {
    "solid": (),
    "dot": (1, 1.6),
    "dashdot": (4.5, 1.6, 1, 1.6),
    "longdash": (8, 2),
}
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "x", "star")
_SIDES = {"left": (-1, 0), "right": (1, 0), "top": (0, 1), "bottom": (0, -1)}
_GREY = (0.25, 0.25, 0.25)


def sheet_of(figure: Any) -> Sheet:
    plot = _checked(figure)
    traces = [trace for trace in plot.data if trace.visible is True]
    panels = []
    for x, y in dict.fromkeys((trace.xaxis, trace.yaxis) for trace in traces):
        own = [trace for trace in traces if (trace.xaxis, trace.yaxis) == (x, y)]
        across, up = (plot.axes.get(f"{a[:1]}axis{a[1:]}", schema.Axis()) for a in (x, y))
        up = up if up.title.text else plot.axes.get("yaxis", up)
        panels.append(_panel(plot, own, across, up))
    for panel in panels:
        _tell_apart(panel.series)
    return Sheet(panels, _legend([series for panel in panels for series in panel.series]))


def _checked(figure: Any) -> schema.Plot:
    try:
        layout = figure["layout"]
        if "scene" in layout:
            raise InputError("", "a 3-D plot has no form for print; choose one of its flat views")
        axes = {key: own for key, own in layout.items() if re.fullmatch(r"[xy]axis\d?", key)}
        plot = schema.Plot.model_validate({**layout, "data": figure["data"], "axes": axes})
    except (ValidationError, KeyError, TypeError, AttributeError):
        raise InputError("", "this plot cannot be read; reload the page") from None
    if not any(trace.visible is True and (trace.x or trace.z) for trace in plot.data):
        raise InputError("", "this plot has nothing to export yet")
    places = {(trace.xaxis, trace.yaxis) for trace in plot.data}
    if sum(len(t.x) + 250 * len(t.z) for t in plot.data) > _MOST_POINTS or len(places) > 6:
        raise InputError("", "this plot has too many points to export; save its data as CSV")
    return plot


def _panel(
    plot: schema.Plot, traces: list[schema.Trace], across: schema.Axis, up: schema.Axis
) -> Panel:
    series, labels = list[Series](), list[Label]()
    for trace in traces:
        x, y = _points(trace, across)
        series += _series(trace, x, y) if len(x) else []
        labels += _labels(trace, x, y)
    _side_by_side([own for own in series if own.kind == "bars"])
    is_matrix = any(trace.z for trace in traces)
    x_scale = _scale(across, [own.x for own in series])
    y_scale = _scale(up, [own.y for own in series])
    if is_matrix:
        rows, columns = (traces[0].dx * size + 0.5 for size in np.shape(traces[0].z)[:2])
        x_scale, y_scale = (
            x_scale._replace(limits=(0.5, columns)),
            y_scale._replace(limits=(rows, 0.5)),
        )
    panel = Panel(x_scale, y_scale, plot.title.text, series, labels, bool(up.scaleanchor))
    names = {note.x: note.text for note in plot.annotations if note.yref == "paper"}
    for i, rule in enumerate(plot.shapes):
        look = Look(_GREY, 0.6, [*_DASHES.values()][1 + i % 3])
        ends = np.full(2, rule.x0), np.array(y_scale.limits)
        series.append(Series("line", *ends, look, names.get(rule.x0, "")))
    for note in plot.annotations:
        if note.xref == "paper" and across.domain[0] <= note.x <= across.domain[1]:
            panel.title = ", ".join(filter(None, (panel.title, note.text)))
        elif "paper" not in (note.xref, note.yref):
            side = int(np.sign(round(note.xshift))), int(np.sign(round(note.yshift)))
            labels.append(Label(note.text, note.x, note.y, side))
    del labels[_MOST_LABELS:]
    return panel


def _points(trace: schema.Trace, across: schema.Axis) -> tuple[np.ndarray, np.ndarray]:
    if trace.z:
        if len({len(row) for row in trace.z}) > 1:
            raise InputError("", "this plot cannot be read; reload the page")
        cells = np.array(trace.z)  # counts of ones, or soft bits
        rows, columns = (cells < 0 if (cells < 0).any() else cells).nonzero()
        return (columns + 0.5) * trace.dx + 0.5, (rows + 0.5) * trace.dx + 0.5
    places = {name: i for i, name in enumerate(across.categoryarray)}
    x = [places.get(own) if isinstance(own, str) else own for own in trace.x]
    both = np.array([*zip(x, trace.y, strict=False)], dtype=float).reshape(-1, 2)
    both[~(np.abs(both) < 1e12).all(axis=1)] = np.nan
    return both[:, 0], both[:, 1]


def _series(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> list[Series]:
    label, marker = trace.legendgroup or trace.name, trace.marker
    label = "" if label == "none" else label[:1].upper() + label[1:]
    colour = _GREY if isinstance(marker.color, list) else _colour(marker.color)
    if trace.z:
        size = max(200 / max(len(trace.z[0]), 1), 1) * 0.8
        return [Series("line", x, y, Look(_GREY, marker="square", size=min(size, 12)))]
    if trace.type == "bar":
        look = Look(colour, 0.5, fill=_mixed(colour, 0.35))
        return [Series("bars", x, y, look, label, bar_width=trace.width)]
    if trace.fill:
        if trace.fill == "tozeroy":
            x, y = np.append(x, x[[-1, 0]]), np.append(y, [0, 0])
        look = Look(_GREY, fill=_colour(trace.fillcolor), hatch=bool(trace.fillpattern))
        kept = np.isfinite(x)
        return [Series("area", x[kept], y[kept], look, label)] * bool(kept.any())
    look = Look(colour)
    if "lines" in trace.mode:
        width = float(np.clip(0.5 * trace.line.width, 0.4, 1.4))
        look = Look(_colour(trace.line.color), width, _DASHES.get(trace.line.dash, (3.5, 1.8)))
    if "markers" in trace.mode:
        shape = marker.symbol.removesuffix("-open").removesuffix("-thin")
        size = float(np.clip(0.55 * marker.size, 2, 6))
        look = look._replace(marker=shape, size=size, hollow=marker.symbol.endswith("-open"))
    if trace.line.shape == "hv":
        x, y = x.repeat(2)[1:], y.repeat(2)[:-1]
    bars = trace.error_y.arrayminus, trace.error_y.array
    errors = (
        np.nan_to_num(np.array(bars, float)).clip(0, 1e12)
        if {*map(len, bars)} == {len(x)}
        else None
    )
    return [Series("line", x, y, look, label, errors=errors)] * bool(look.width or look.marker)


def _labels(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> list[Label]:
    if "text" not in trace.mode:
        return []
    texts, sides = (
        [own] * len(x) if isinstance(own, str) else own for own in (trace.text, trace.textposition)
    )
    return [
        Label(
            text,
            a,
            b,
            tuple(
                np.sum([_SIDES.get(word, (0, 0)) for word in f"- {side}".split()], axis=0)
                .clip(-1, 1)
                .tolist()
            ),
        )
        for text, side, a, b in zip(texts, sides, x, y, strict=False)
        if text and np.isfinite(a)
    ]


def _scale(axis: schema.Axis, values: list[np.ndarray]) -> Scale:
    logarithmic, drawn = axis.type == "log", np.concatenate([[], *values])
    drawn = drawn[drawn > 0] if logarithmic else drawn[np.isfinite(drawn)]
    drawn = (np.log10(drawn) if logarithmic else drawn) if len(drawn) else np.arange(2.0)
    room = 0.04 * np.ptp(drawn) or 0.5
    low, high = drawn.min() - room, drawn.max() + room
    if axis.range and axis.range[0] != axis.range[1]:
        low, high = axis.range
    elif axis.rangemode == "tozero":
        low = min(drawn.min(), 0)
    names = axis.ticktext or [f"{place:g}" for place in axis.tickvals]
    ticks = tuple(zip(axis.tickvals, map(str, names), strict=False))
    if axis.categoryarray:
        low, high = -0.6, len(axis.categoryarray) - 0.4
        ticks = tuple(enumerate(axis.categoryarray))[:: 1 + len(axis.categoryarray) // 18]
    elif axis.dtick == 1 and not logarithmic and 0 < high - low < 20:
        ticks = tuple((float(k), str(k)) for k in range(int(np.ceil(low)), int(high) + 1))
    if logarithmic:
        low, high = 10 ** np.clip(low, -40, 39), 10 ** np.clip(high, -39, 40)
    title = axis.title.text[:1].upper() + axis.title.text[1:]
    return Scale(title, (low, high), logarithmic, ticks, axis.visible, axis.showgrid)


def _side_by_side(bars: list[Series]) -> None:
    for i, own in enumerate(bars):
        own.bar_width /= len(bars)
        own.x = own.x + (i - (len(bars) - 1) / 2) * own.bar_width
        own.look = own.look._replace(hatch=i)


def _tell_apart(series: list[Series]) -> None:
    """Named lines that only their colours tell apart get markers."""
    lines = [own for own in series if own.label and own.look.width and own.kind == "line"]
    for dash in {own.look.dash for own in lines}:
        alike = [own for own in lines if own.look.dash == dash and not own.look.marker]
        alike = [a for a in alike if any(_confusable(a, b) for b in alike)]
        for i, own in enumerate(alike):
            shape, hollow = _SHAPES[i % len(_SHAPES)], i < len(_SHAPES)
            own.look = own.look._replace(marker=shape, size=3.5, hollow=hollow)
            own.step = max(len(own.x) // (8 + i), 1)


def _confusable(one: Series, other: Series) -> bool:
    thinner, thicker = sorted((one.look.width, other.look.width))
    faint = min(one.look.colour) > 0.6 or min(other.look.colour) > 0.6
    return one.label != other.label and thicker < 1.8 * thinner and not faint


def _legend(series: list[Series]) -> list[Series]:
    """An entry that stands for several colours is grey."""
    entries: dict[str, Series] = {}
    for own in (own for own in series if own.label and np.isfinite(own.x).any()):
        first = entries.setdefault(own.label, own)
        if first.look != own.look:
            fill = first.look.fill and _mixed(_GREY, 0.2)
            entries[own.label] = replace(first, look=first.look._replace(colour=_GREY, fill=fill))
    return [*entries.values()][:_MOST_ENTRIES]


def _colour(text: str) -> Colour:
    """As it looks on white paper."""
    if re.fullmatch("#[0-9a-fA-F]{6}", text):
        red, green, blue = (part / 255 for part in bytes.fromhex(text[1:]))
        return red, green, blue
    if found := re.fullmatch(r"rgba\((\d+),(\d+),(\d+),([01]|0?\.\d+)\)", text.replace(" ", "")):
        red, green, blue = (min(int(part) / 255, 1) for part in found.groups()[:3])
        return _mixed((red, green, blue), float(found[4]))
    return _GREY


def _mixed(colour: Colour, opacity: float) -> Colour:
    red, green, blue = (1 - opacity * (1 - part) for part in colour)
    return red, green, blue
