"""Turns one of Plotly's traces into a series and labels for print, with sizes in points.

A `Series` is a line, an area or some bars, and its `Look` is how it is drawn. A trace with `z` is a
heatmap, whose square cells have the side `dx`.
"""

import re

import numpy as np

from ..errors import InputError
from . import schema
from .marks import Colour, Dash, Label, Look, Series

GREY = (0.25, 0.25, 0.25)
DASHES: dict[str, Dash] = {
    "solid": (),
    "dot": (1, 1.6),
    "dashdot": (4.5, 1.6, 1, 1.6),
    "longdash": (8, 2),
}
_OTHER_DASH = (3.5, 1.8)
_LARGEST_VALUE = 1e12  # a point beyond it is left out
# From the screen's pixels to points, and the range that is kept. Chosen by trial.
_LINE_SCALE, _LINE_POINTS = 0.5, (0.4, 1.4)
_MARKER_SCALE, _MARKER_POINTS = 0.55, (2, 6)
_MATRIX_POINTS = 200  # about the width of a matrix on paper
_LARGEST_CELL_POINTS = 12


def trace_points(trace: schema.Trace, x_axis: schema.Axis) -> tuple[np.ndarray, np.ndarray]:
    """Return a trace's x and y, with NaN for gaps; of a heatmap, its dark cells' middles."""
    if trace.z:
        if len({len(row) for row in trace.z}) > 1:
            raise InputError("", "this plot cannot be read; reload the page")
        cells = np.array(trace.z)  # counts of ones, or soft bits
        is_dark = cells < 0 if (cells < 0).any() else cells != 0
        rows, columns = is_dark.nonzero()
        # The first cell starts at 0.5, since bits and checks are counted from 1.
        return (columns + 0.5) * trace.dx + 0.5, (rows + 0.5) * trace.dx + 0.5
    categories = {name: i for i, name in enumerate(x_axis.categoryarray)}
    x = [categories.get(value) if isinstance(value, str) else value for value in trace.x]
    points = np.array(list(zip(x, trace.y, strict=False)), dtype=float).reshape(-1, 2)
    is_drawable = (np.abs(points) < _LARGEST_VALUE).all(axis=1)
    points[~is_drawable] = np.nan
    return points[:, 0], points[:, 1]


def trace_series(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> Series | None:
    """Return what is drawn for a trace at its points, or `None` if it shows nothing but text."""
    if not len(x):
        return None
    if trace.z:
        size = max(_MATRIX_POINTS / max(len(trace.z[0]), 1), 1) * 0.8
        return Series(
            "line", x, y, Look(GREY, marker="square", size=min(size, _LARGEST_CELL_POINTS))
        )
    if trace.type == "bar":
        colour = _marker_colour(trace)
        look = Look(colour, width=0.5, fill=on_white(colour, opacity=0.35))
        return Series("bars", x, y, look, _legend_label(trace), bar_width=trace.width)
    if trace.fill:
        return _area(trace, x, y)
    look = _line_look(trace)
    if not (look.width or look.marker):
        return None
    if trace.line.shape == "hv":  # steps: across, and then up or down
        x, y = x.repeat(2)[1:], y.repeat(2)[:-1]
    return Series("line", x, y, look, _legend_label(trace), errors=_errors(trace, len(x)))


def hollow_markers(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> Series | None:
    """Return the hollow markers of a trace with a symbol for each point, to draw on its series."""
    symbols = trace.marker.symbol
    if isinstance(symbols, str) or "markers" not in trace.mode:
        return None
    hollow = [i for i, symbol in enumerate(symbols[: len(x)]) if symbol.endswith("-open")]
    if not np.isfinite(x[hollow]).any():
        return None
    return Series("line", x[hollow], y[hollow], _line_look(trace)._replace(width=0, hollow=True))


def _area(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> Series | None:
    if trace.fill == "tozeroy":  # close the outline along the x axis
        x = np.append(x, [x[-1], x[0]])
        y = np.append(y, [0, 0])
    finite = np.isfinite(x)
    if not finite.any():
        return None
    look = Look(GREY, fill=_colour(trace.fillcolor), hatch=1 if trace.fillpattern else 0)
    return Series("area", x[finite], y[finite], look, _legend_label(trace))


def _line_look(trace: schema.Trace) -> Look:
    look = Look(_marker_colour(trace))
    if "lines" in trace.mode:
        width = float(np.clip(_LINE_SCALE * trace.line.width, *_LINE_POINTS))
        look = Look(_colour(trace.line.color), width, DASHES.get(trace.line.dash, _OTHER_DASH))
    if "markers" in trace.mode:
        symbol = trace.marker.symbol
        if isinstance(symbol, list):  # all are drawn filled, and `hollow_markers` covers some
            symbol = symbol[0].removesuffix("-open")
        look = look._replace(
            marker=symbol.removesuffix("-open").removesuffix("-thin"),
            size=float(np.clip(_MARKER_SCALE * trace.marker.size, *_MARKER_POINTS)),
            hollow=symbol.endswith("-open"),
        )
    return look


def _errors(trace: schema.Trace, point_count: int) -> np.ndarray | None:
    """Return the error bars' lengths below and above, if every point has both."""
    below, above = trace.error_y.arrayminus, trace.error_y.array
    if not len(below) == len(above) == point_count:
        return None
    return np.nan_to_num(np.array([below, above], float)).clip(0, _LARGEST_VALUE)


def _legend_label(trace: schema.Trace) -> str:
    """Return a trace's name in the legend. The group "none" keeps it out."""
    label = trace.legendgroup or trace.name
    return "" if label == "none" else label


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the others as they are."""
    return text[:1].upper() + text[1:]


def trace_labels(trace: schema.Trace, x: np.ndarray, y: np.ndarray) -> list[Label]:
    """Return the texts that a trace writes beside its points."""
    if "text" not in trace.mode:
        return []
    texts = _for_each_point(trace.text, len(x))
    positions = _for_each_point(trace.textposition, len(x))
    return [
        Label(text, label_x, label_y, _side(position))
        for text, position, label_x, label_y in zip(texts, positions, x, y, strict=False)
        if text and np.isfinite(label_x)
    ]


def _for_each_point(value: str | list[str], point_count: int) -> list[str]:
    return [value] * point_count if isinstance(value, str) else value


def _side(position: str) -> tuple[int, int]:
    """Return a position such as "top left" as steps to the right and up, each from −1 to 1."""
    words = position.split()
    right = words.count("right") - words.count("left")
    up = words.count("top") - words.count("bottom")
    return int(np.sign(right)), int(np.sign(up))


def _marker_colour(trace: schema.Trace) -> Colour:
    """Return the markers' colour, which is grey if each has its own."""
    return GREY if isinstance(trace.marker.color, list) else _colour(trace.marker.color)


def _colour(text: str) -> Colour:
    """Return `#rrggbb` or `rgba(…)` as it looks on white paper. Anything else is grey."""
    if re.fullmatch("#[0-9a-fA-F]{6}", text):
        red, green, blue = (part / 255 for part in bytes.fromhex(text[1:]))
        return red, green, blue
    if match := re.fullmatch(r"rgba\((\d+),(\d+),(\d+),([01]|0?\.\d+)\)", text.replace(" ", "")):
        red, green, blue = (min(int(part) / 255, 1) for part in match.groups()[:3])
        return on_white((red, green, blue), float(match[4]))
    return GREY


def on_white(colour: Colour, opacity: float) -> Colour:
    """Return the opaque colour that a translucent one gives on white paper."""
    red, green, blue = (1 - opacity * (1 - part) for part in colour)
    return red, green, blue
