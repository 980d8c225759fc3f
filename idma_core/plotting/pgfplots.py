"""A sheet as pgfplots source, with its data inside, in the fonts of the paper that inputs it.

A `Sheet` is a whole figure for print: its panels and its legend. A `Scale` is a panel's axis, a
`Series` is a line, an area or some bars, and a `Look` is how a series is drawn.
"""

import numpy as np

from .marks import COLUMN_INCHES, TEXT_POINTS, Colour, Look, Panel, Scale, Series, Sheet
from .markup import as_latex

_HEAD = r"""% Needs \usepackage{pgfplots}. Use it with \input inside a figure.
\begingroup\pgfplotsset{compat=1.16}%
\begin{tikzpicture}"""
# pgfplots' names for Plotly's symbols.
_MARKS = {
    "square": "square*",
    "diamond": "diamond*",
    "pentagon": "pentagon*",
    "star": "star",
    "triangle-up": "triangle*",
    "triangle-down": "triangle*",
    "x": "x",
    "line-ew": "-",
}
# A label's anchor, by the side of its point on which it stands: −1, 0 or 1 up, and to the right.
_VERTICAL_ANCHOR = {-1: "north", 0: "", 1: "south"}
_HORIZONTAL_ANCHOR = {-1: "east", 0: "", 1: "west"}
# Hatching needs a library, which cannot be loaded inside a figure. Darker fills stand in for it.
_DARKER = (1.0, 0.65, 0.35, 0.82, 0.5, 0.2)
_MOST_POINTS = 1500  # of a series, since TeX's memory is small
_POINTS_PER_ROW = 4  # of the source
_REACH = 10  # values are clipped this many of an axis's spans beyond its ends
# The room that things take, chosen by trial.
_SHARED_GAP_INCHES = 0.14  # between panels that share their y axis
_GAP_INCHES = 0.55
_ROW_GAP_INCHES = 0.62
_LEAST_MARGIN_INCHES = 0.68
_Y_TITLE_INCHES = 0.25
_LETTER_INCHES = 0.055


def pgfplots_source(sheet: Sheet, columns: int, legend_columns: int) -> str:
    """Return a tikzpicture of the sheet, one or two `columns` of a paper wide."""
    across = sheet.across(columns)  # panels side by side
    gap = _SHARED_GAP_INCHES if sheet.shares_y else _GAP_INCHES
    tick_letters = [len(text) for panel in sheet.panels for _, text in panel.y.ticks]
    margin = max(
        _LEAST_MARGIN_INCHES, _Y_TITLE_INCHES + _LETTER_INCHES * max(tick_letters, default=0)
    )
    width = (COLUMN_INCHES[columns] - margin - gap * (across - 1)) / across
    font = rf"\fontsize{{{TEXT_POINTS:g}}}{{{TEXT_POINTS + 1:g}}}\selectfont"
    height = sheet.panel_inches(columns)
    shared = [
        f"scale only axis, width={width:.2f}in, height={height}in",
        "grid style={black!12}, major tick length=2pt, minor tick length=1pt",
        "unbounded coords=jump, title style={yshift=-6pt}, scaled ticks=false",
        f"max space between ticks={35 if across == 1 else 45}",
    ]
    lines = [_HEAD + f"[font={font}]", r"\pgfplotsset{panel/.style={" + ",\n  ".join(shared) + "}}"]
    for i, panel in enumerate(sheet.panels):
        row, column = divmod(i, across)
        place = f"{column * (width + gap):.2f}in,{-row * (height + _ROW_GAP_INCHES):.2f}in"
        lines += _panel(panel, place, hides_y=column > 0 and sheet.shares_y)
    return "\n".join([*lines, *_legend(sheet, legend_columns), r"\end{tikzpicture}\endgroup", ""])


def _legend(sheet: Sheet, columns: int) -> list[str]:
    """Return the legend's lines. An empty axis under the others holds it."""
    if not sheet.legend:
        return []
    lines = [
        r"\coordinate (below) at (current bounding box.south);",
        r"\begin{axis}[hide axis, scale only axis, width=1pt, height=1pt, at={(below)},",
        f"  xmin=0, xmax=1, ymin=0, ymax=1, legend columns={columns}, legend cell align=left,",
        "  legend style={at={(0,0)}, anchor=north, draw=none, inner sep=0pt,",
        "    /tikz/every even column/.append style={column sep=4pt}}]",
    ]
    for entry in sheet.legend:
        style = (
            _line_style(entry.look)
            if entry.kind == "line"
            else f"area legend, {_patch_style(entry.look)}"
        )
        lines.append(rf"\addlegendimage{{{style}}}\addlegendentry{{{as_latex(entry.label)}}}")
    return [*lines, r"\end{axis}"]


def _panel(panel: Panel, place: str, hides_y: bool) -> list[str]:
    options = [f"title={{{as_latex(panel.title)}}}", *_scale("x", panel.x), *_scale("y", panel.y)]
    if hides_y:
        options.append("ylabel={}, yticklabels={}")
    if panel.equal:
        options.append("axis equal image")
    if not panel.x.visible:
        options.append("hide axis")
    lines = [rf"\begin{{axis}}[panel, at={{({place})}}, " + ",\n  ".join(options) + "]"]
    lines += [_series(series, panel) for series in panel.series]
    for text, x, y, (right, up) in panel.labels:
        anchor = f"{_VERTICAL_ANCHOR[up]} {_HORIZONTAL_ANCHOR[right]}".strip()
        node = f"[anchor={anchor or 'center'}, inner sep=2.5pt] at (axis cs:{x:.6g},{y:.6g})"
        lines.append(rf"\node{node} {{{as_latex(text)}}};")
    return [*lines, r"\end{axis}"]


def _scale(name: str, scale: Scale) -> list[str]:
    """Return the options of the axis "x" or "y"."""
    low, high = sorted(scale.limits)
    options = [
        f"{name}label={{{as_latex(scale.title)}}}, {name}min={low:.6g}, {name}max={high:.6g}"
    ]
    if scale.limits[0] > low:
        options.append(f"{name} dir=reverse")
    if scale.grid:
        options.append(f"{name}majorgrids")
    if scale.logarithmic:
        options.append(f"{name}mode=log")
    else:
        options.append(
            f"{name}ticklabel style={{/pgf/number format/fixed, /pgf/number format/precision=4}}"
        )
    if scale.ticks:
        places = ",".join(f"{at:.6g}" for at, _ in scale.ticks)
        names = ",".join(f"{{{as_latex(text)}}}" for _, text in scale.ticks)
        options.append(f"{name}tick={{{places}}}, {name}ticklabels={{{names}}}")
    return options


def _series(series: Series, panel: Panel) -> str:
    """Return the command that plots a series."""
    look = series.look
    if series.kind == "area":
        style = _patch_style(look)
    elif series.kind == "bars":
        style = f"ybar, bar shift=0pt, bar width={series.bar_width:.4g}, {_patch_style(look)}"
    else:
        style = f"{_line_style(look)}, mark repeat={series.step}"
    if series.errors is not None:
        style += ", error bars/.cd, y dir=both, y explicit, error mark=none"
        style += ", error bar style={line width=0.4pt, opacity=0.6}"
    points = _coordinates(series, panel)
    rows = "\n  ".join(
        " ".join(points[i : i + _POINTS_PER_ROW]) for i in range(0, len(points), _POINTS_PER_ROW)
    )
    closing = " --cycle" if series.kind == "area" else ""
    return f"\\addplot[{style}] coordinates {{\n  {rows}}}{closing};"


def _coordinates(series: Series, panel: Panel) -> list[str]:
    """Return each point with its error bar. A long line without gaps is thinned."""
    x = _within_reach(series.x, panel.x)
    y = _within_reach(series.y, panel.y)
    points = [f"({point_x:.6g},{point_y:.6g})" for point_x, point_y in zip(x, y, strict=True)]
    if series.errors is not None:
        below, above = series.errors
        below = np.minimum(below, np.nan_to_num(y) - min(panel.y.limits)).clip(0)
        points = [
            f"{point} -= (0,{down:.4g}) += (0,{up:.4g})"
            for point, down, up in zip(points, below, above, strict=True)
        ]
    if series.look.width and len(points) > _MOST_POINTS and np.isfinite(x).all():
        stride = 1 + len(points) // _MOST_POINTS
        points = [*points[:-1:stride], points[-1]]
    return points


def _within_reach(values: np.ndarray, scale: Scale) -> np.ndarray:
    """Clip values far outside the axis, since TeX cannot measure more than a few metres."""
    low, high = sorted(scale.limits)
    if scale.logarithmic:
        return values.clip(low * (low / high) ** _REACH, high * (high / low) ** _REACH)
    return values.clip(low - _REACH * (high - low), high + _REACH * (high - low))


def _colour(colour: Colour) -> str:
    return "{{rgb,1:red,{:.3f};green,{:.3f};blue,{:.3f}}}".format(*colour)


def _patch_style(look: Look) -> str:
    shade = _DARKER[look.hatch % len(_DARKER)]
    red, green, blue = (shade * part for part in look.fill or look.colour)
    edge = f"draw={_colour(look.colour)}, line width={look.width}pt" if look.width else "draw=none"
    return f"fill={_colour((red, green, blue))}, {edge}"


def _line_style(look: Look) -> str:
    style = [f"color={_colour(look.colour)}"]
    style.append(f"line width={look.width:.2f}pt" if look.width else "only marks")
    if look.dash:
        steps = (f"{'off' if i % 2 else 'on'} {length}pt" for i, length in enumerate(look.dash))
        style.append(f"dash pattern={' '.join(steps)}")
    if look.marker:
        fill = "white" if look.hollow else _colour(look.colour)
        turned = ", rotate=180" if look.marker == "triangle-down" else ""
        style.append(f"mark={_MARKS.get(look.marker, '*')}, mark size={look.size / 2:.2f}pt")
        style.append(f"mark options={{solid, line width=0.5pt, fill={fill}{turned}}}")
    return ", ".join(style)
