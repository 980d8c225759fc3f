"""Colours, axes and traces that all figures share. ESE curves are solid, DEC curves dashed."""

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Trace = dict[str, Any]

# assets/dark.css replaces these four in the dark theme; exported figures keep them.
INK = "#1c2733"
MUTED = "#5b6877"
GRID = "#e4e8ed"
PAPER = "#ffffff"

NEUTRAL = "#8593a3"  # reads on light and dark alike, which WebGL plots need
ACCENT = "#7b5cd6"
SHADE = "rgba(133,147,163,0.13)"
FONT = "Inter, system-ui, 'Segoe UI', 'DejaVu Sans', sans-serif"

# Okabe and Ito's colour-blind-safe palette, without its yellow and black.
_USER_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

# For curves that have an order and are not users, such as one for each iteration.
SCALE = ("#c9a227", "#d9822b", "#d1495b", "#a23b9c", "#6f4bd8", "#2f6fdb", "#1098ad", "#2b9348")

RUN_COLOURS = (INK, "#7b5cd6", "#d6336c", "#1098ad", "#b07a12", "#2b9348")
# A pin is a decoding path that the user keeps on the plots, to compare with the present one.
PIN_NAMES = "ABCD"
PIN_DASHES = ("dash", "dot", "dashdot", "longdash")

LEGEND_ABOVE = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}

NO_MARGIN = {"l": 0, "r": 0, "t": 0, "b": 0}

GRAPH_CONFIG = {"displayModeBar": False, "showSendToCloud": False, "displaylogo": False}

_FONT_SIZE = 11
_PROJECTOR_SCALE = 4 / 3
_KEPT_ENDING = 6  # characters of a shortened name


def user_colour(user: int) -> str:
    return _USER_COLOURS[user % len(_USER_COLOURS)]


def translucent(colour: str, opacity: float) -> str:
    """Return a colour `#rrggbb` as `rgba(…)` of this opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def escaped(text: str) -> str:
    """Return users' text made safe from Plotly's markup, its templates and MathJax."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def shortened(name: str, most: int = 24) -> str:
    """Return the name cut to `most` characters. Its end stays: names often differ there."""
    if len(name) <= most:
        return name
    return f"{name[: most - _KEPT_ENDING - 1]}…{name[-_KEPT_ENDING:]}"


def round_step(least: float) -> float:
    """Return the smallest step of 1, 2 or 5 times a power of ten that is at least `least`."""
    unit = 10 ** np.floor(np.log10(least))
    return float(unit * min(factor for factor in (1, 2, 5, 10) if factor * unit >= least))


def symbol(letter: str, user: int) -> str:
    """Return the markup of a letter with a user's index, which is shown counted from 1."""
    return f"<i>{letter}</i><sub>{user + 1}</sub>"


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    """Return an axis in the shared style, with Plotly's `options` on top."""
    return {
        "title": {"text": title, "standoff": 4, "font": {"size": 12, "color": INK}},
        "gridcolor": GRID,
        "linecolor": NEUTRAL,
        "showline": True,
        "zeroline": False,
        "fixedrange": True,
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": NEUTRAL,
        "exponentformat": "power",
    } | options


def scene(titles: list[str], **axis_options: Any) -> dict[str, Any]:
    """Return a rotatable 3-D box, with the `titles` of its three axes."""
    style = {"gridcolor": translucent(NEUTRAL, 0.35), "color": NEUTRAL, "showspikes": False}
    axes = {
        f"{name}axis": {
            "title": {"text": title},
            "nticks": 4,
            "tickangle": 0,
            **style,
            **axis_options,
        }
        for name, title in zip("xyz", titles, strict=True)
    }
    camera = {"eye": {"x": 2.15, "y": 1.1, "z": 0.85}, "center": {"x": 0, "y": 0, "z": -0.15}}
    return {**axes, "aspectmode": "cube", "camera": camera, "uirevision": "kept"}


def line(x: ArrayLike, y: ArrayLike, colour: str, width: float = 2, **options: Any) -> Trace:
    """Return a curve. `dash` styles it, and other options go to the trace."""
    style = {"color": colour, "width": width, "dash": options.pop("dash", "solid")}
    return {"type": "scatter", "mode": "lines", "line": style, **_points(x, y)} | options


def dots(x: ArrayLike, y: ArrayLike, colour: str, size: float = 8, **options: Any) -> Trace:
    """Return markers. `marker` adds to their style, and other options go to the trace."""
    style = {"color": colour, "size": size} | options.pop("marker", {})
    mode = "markers+text" if "text" in options else "markers"
    return {"type": "scatter", "mode": mode, "marker": style, **_points(x, y)} | options


def handles(x: ArrayLike, y: ArrayLike, colour: str, size: float = 13, **options: Any) -> Trace:
    """Return markers that can be dragged."""
    ring = {"line": {"color": PAPER, "width": 2}}
    return dots(x, y, colour, size, marker=ring, cliponaxis=False, **options)


def following_drag(name: str, traces: list[Trace]) -> list[Trace]:
    """Return traces marked as following a drag, so that assets/live.js can stand in for them."""
    return [trace | {"uid": f"live-{name}-{i}"} for i, trace in enumerate(traces)]


def in_space(trace: Trace, z: ArrayLike) -> Trace:
    """Return a `line` or `dots` trace with a third coordinate."""
    return trace | {"type": "scatter3d", "z": np.asarray(z).tolist()}


def note(text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
    """Return an annotation without an arrow. `size` and `colour` are those of its font."""
    font = {"size": options.pop("size", _FONT_SIZE), "color": options.pop("colour", MUTED)}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font} | options


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """Return a figure in the shared style, with Plotly's `layout` options on top."""
    base = {
        "font": {"family": FONT, "size": _FONT_SIZE, "color": MUTED},
        "margin": {"l": 46, "r": 12, "t": 10, "b": 38},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "dragmode": "turntable" if "scene" in layout else False,
        "hovermode": "closest",
    }
    return {"data": traces, "layout": base | layout}


def legend_figure(traces: list[Trace], **layout: Any) -> Figure:
    """Return a figure with a legend of the traces that have a name."""
    marked = [{"showlegend": "name" in trace} | trace for trace in traces]
    return figure(marked, **{"showlegend": True, "legend": LEGEND_ABOVE} | layout)


def with_group_legend(figure: Figure) -> Figure:
    """Return the figure with a legend of its `legendgroup`s, which otherwise only exports list."""
    listed = {"none"}  # the group that is never listed
    traces = []
    for trace in figure["data"]:
        group = trace.get("legendgroup", "none")
        if group in listed:
            traces.append(trace | {"showlegend": False})
        else:
            traces.append(trace | {"name": group})
            listed.add(group)
    below = {
        "orientation": "h",
        "x": 0,
        "y": 0,
        "yref": "container",
        "yanchor": "bottom",
        "tracegroupgap": 0,
    }
    layout = figure["layout"] | {"showlegend": True, "legend": below}
    for key in figure["layout"]:
        if key.startswith("xaxis"):  # the legend may wrap, and would push their titles up
            layout[key] = layout[key] | {"automargin": True}
    return {"data": traces, "layout": layout}


def titled(figure: Figure, title: str) -> Figure:
    """Return the figure with a line of text above it, for one of several."""
    layout = figure["layout"]
    heading = {
        "text": f"<b>{title}</b>",
        "x": 0,
        "y": 1,
        "yanchor": "top",
        "pad": {"t": 4},
        "font": {"size": 13, "color": INK},
    }
    margin = layout["margin"] | {"t": layout["margin"]["t"] + 14}
    return figure | {"layout": layout | {"title": heading, "margin": margin}}


def enlarged(part: Any) -> Any:
    """Return a figure, or a part of one, with all its text a third larger, for a projector."""
    if isinstance(part, list) and part and isinstance(part[0], dict):
        return list(map(enlarged, part))
    if not isinstance(part, dict):
        return part
    larger = {key: enlarged(value) for key, value in part.items()}
    for key in {"font", "textfont"} & larger.keys():
        size = larger[key].get("size", _FONT_SIZE)
        larger[key] = larger[key] | {"size": round(size * _PROJECTOR_SCALE)}
    if "margin" in larger:
        larger["margin"] = {
            side: round(size * _PROJECTOR_SCALE) for side, size in larger["margin"].items()
        }
    return larger


def blank_figure(message: str = "") -> Figure:
    """Return a figure without axes, which shows only the message."""
    hidden = {"visible": False, "fixedrange": True}
    text = note(message, 0.5, 0.5, xref="paper", yref="paper", size=13)
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[text])


def _points(x: ArrayLike, y: ArrayLike) -> Trace:
    return {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist(), "hoverinfo": "skip"}
