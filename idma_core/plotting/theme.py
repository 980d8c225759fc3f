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

# For what is ordered, and is no user.
SCALE = ("#c9a227", "#d9822b", "#d1495b", "#a23b9c", "#6f4bd8", "#2f6fdb", "#1098ad", "#2b9348")

RUN_COLOURS = (INK, "#7b5cd6", "#d6336c", "#1098ad", "#b07a12", "#2b9348")
PIN_NAMES = "ABCD"
PIN_DASHES = ("dash", "dot", "dashdot", "longdash")

LEGEND_ABOVE = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}

NO_MARGIN = {"l": 0, "r": 0, "t": 0, "b": 0}

GRAPH_CONFIG = {"displayModeBar": False, "showSendToCloud": False, "displaylogo": False}


def user_colour(user: int) -> str:
    return _USER_COLOURS[user % len(_USER_COLOURS)]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: str) -> str:
    """Users' text, safe from Plotly's markup, its templates and MathJax."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def shortened(name: str, most: int = 24) -> str:
    """Its end is kept, since names often differ there."""
    return name if len(name) <= most else f"{name[: most - 7]}…{name[-6:]}"


def symbol(letter: str, user: int) -> str:
    return f"<i>{letter}</i><sub>{user + 1}</sub>"


def axis(title: str = "", **options: Any) -> dict[str, Any]:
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
    """A rotatable 3-D box."""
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
    """A curve; `dash` styles it, and other options go to the trace."""
    style = {"color": colour, "width": width, "dash": options.pop("dash", "solid")}
    return {"type": "scatter", "mode": "lines", "line": style, **_points(x, y)} | options


def dots(x: ArrayLike, y: ArrayLike, colour: str, size: float = 8, **options: Any) -> Trace:
    """Markers; `marker` adds to their style, and other options go to the trace."""
    style = {"color": colour, "size": size} | options.pop("marker", {})
    mode = "markers+text" if "text" in options else "markers"
    return {"type": "scatter", "mode": mode, "marker": style, **_points(x, y)} | options


def handles(x: ArrayLike, y: ArrayLike, colour: str, size: float = 13, **options: Any) -> Trace:
    """Markers that can be dragged."""
    ring = {"line": {"color": PAPER, "width": 2}}
    return dots(x, y, colour, size, marker=ring, cliponaxis=False, **options)


def live(name: str, traces: list[Trace]) -> list[Trace]:
    """Marks traces that follow a drag, so that assets/live.js can stand in for them."""
    return [trace | {"uid": f"live-{name}-{i}"} for i, trace in enumerate(traces)]


def in_space(trace: Trace, z: ArrayLike) -> Trace:
    """A `line` or `dots` trace with a third coordinate."""
    return trace | {"type": "scatter3d", "z": np.asarray(z).tolist()}


def note(text: str, x: float, y: float, **options: Any) -> dict[str, Any]:
    """An annotation without an arrow."""
    font = {"size": options.pop("size", 11), "color": options.pop("colour", MUTED)}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font} | options


def figure(traces: list[Trace], **layout: Any) -> Figure:
    base = {
        "font": {"family": FONT, "size": 11, "color": MUTED},
        "margin": {"l": 46, "r": 12, "t": 10, "b": 38},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "dragmode": False if "scene" not in layout else "turntable",
        "hovermode": "closest",
    }
    return {"data": traces, "layout": base | layout}


def legend_figure(traces: list[Trace], **layout: Any) -> Figure:
    """With a legend of the traces that have a name."""
    marked = [{"showlegend": "name" in trace} | trace for trace in traces]
    return figure(marked, **{"showlegend": True, "legend": LEGEND_ABOVE} | layout)


def with_key(figure: Figure) -> Figure:
    """With a legend of its traces' `legendgroup`s, which otherwise name them only in print."""
    seen, traces = {"none"}, []
    for trace in figure["data"]:
        name = trace.get("legendgroup", "none")
        traces.append(trace | ({"showlegend": False} if name in seen else {"name": name}))
        seen.add(name)
    below = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
    below["tracegroupgap"] = 0
    keyed = {"showlegend": True, "legend": below}
    for key, own in figure["layout"].items():
        if key.startswith("xaxis"):  # the legend may wrap, and would push their titles up
            keyed[key] = own | {"automargin": True}
    return {"data": traces, "layout": figure["layout"] | keyed}


def titled(figure: Figure, title: str) -> Figure:
    """With a line of text above it, for one of several."""
    layout = figure["layout"]
    head = {"text": f"<b>{title}</b>", "x": 0, "y": 1, "yanchor": "top", "pad": {"t": 4}}
    margin = layout["margin"] | {"t": layout["margin"]["t"] + 14}
    font = {"size": 13, "color": INK}
    return figure | {"layout": layout | {"title": head | {"font": font}, "margin": margin}}


def enlarged(part: Any) -> Any:
    """A figure with all its text a third larger, for a projector."""
    if isinstance(part, list) and part and isinstance(part[0], dict):
        return list(map(enlarged, part))
    if not isinstance(part, dict):
        return part
    larger = {key: enlarged(value) for key, value in part.items()}
    for key in {"font", "textfont"} & larger.keys():
        larger[key] = larger[key] | {"size": round(larger[key].get("size", 11) * 4 / 3)}
    if "margin" in larger:
        larger["margin"] = {side: round(size * 4 / 3) for side, size in larger["margin"].items()}
    return larger


def blank_figure(message: str = "") -> Figure:
    """No axes; just a message, if there is one."""
    hidden = {"visible": False, "fixedrange": True}
    text = note(message, 0.5, 0.5, xref="paper", yref="paper", size=13)
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[text])


def _points(x: ArrayLike, y: ArrayLike) -> Trace:
    return {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist(), "hoverinfo": "skip"}
