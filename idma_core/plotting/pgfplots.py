"""A sheet as pgfplots source, with its data inside, in the fonts of the paper that inputs it."""

import numpy as np

from .marks import COLUMN_INCHES, TEXT_POINTS, Colour, Look, Panel, Scale, Series, Sheet
from .markup import as_latex

_HEAD = r"""% Needs \usepackage{pgfplots}. Use it with \input inside a figure.
\begingroup\pgfplotsset{compat=1.16}%
\begin{tikzpicture}"""
_MARKS = {
    **{"square": "square*", "diamond": "diamond*", "pentagon": "pentagon*", "star": "star"},
    **{"triangle-up": "triangle*", "triangle-down": "triangle*", "x": "x", "line-ew": "-"},
}
# Hatching needs a library, which cannot be loaded inside a figure. Darker fills stand in for it.
_DARKER = (1.0, 0.65, 0.35, 0.82, 0.5, 0.2)
_MOST_POINTS = 1500  # of a series, since TeX's memory is small


def pgfplots_source(sheet: Sheet, columns: int, legend_columns: int) -> str:
    across = sheet.across(columns)
    gap = 0.14 if sheet.shares_y else 0.55
    ticks = [len(text) for panel in sheet.panels for _, text in panel.y.ticks]
    margin = max(0.68, 0.25 + 0.055 * max(ticks, default=0))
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
        place = f"{i % across * (width + gap):.2f}in,{-(i // across) * (height + 0.62):.2f}in"
        lines += _panel(panel, place, bool(i % across and sheet.shares_y))
    return "\n".join([*lines, *_legend(sheet, legend_columns), r"\end{tikzpicture}\endgroup", ""])


def _legend(sheet: Sheet, columns: int) -> list[str]:
    """An empty axis under the others holds it."""
    if not sheet.legend:
        return []
    lines = [
        r"\coordinate (below) at (current bounding box.south);",
        r"\begin{axis}[hide axis, scale only axis, width=1pt, height=1pt, at={(below)},",
        f"  xmin=0, xmax=1, ymin=0, ymax=1, legend columns={columns}, legend cell align=left,",
        "  legend style={at={(0,0)}, anchor=north, draw=none, inner sep=0pt,",
        "    /tikz/every even column/.append style={column sep=4pt}}]",
    ]
    for own in sheet.legend:
        style = _line(own.look) if own.kind == "line" else f"area legend, {_patch(own.look)}"
        lines.append(rf"\addlegendimage{{{style}}}\addlegendentry{{{as_latex(own.label)}}}")
    return [*lines, r"\end{axis}"]


def _panel(panel: Panel, place: str, is_inner: bool) -> list[str]:
    options = [f"title={{{as_latex(panel.title)}}}", *_scale("x", panel.x), *_scale("y", panel.y)]
    options += ["ylabel={}, yticklabels={}"] * is_inner + ["axis equal image"] * panel.equal
    options += ["hide axis"] * (not panel.x.visible)
    lines = [rf"\begin{{axis}}[panel, at={{({place})}}, " + ",\n  ".join(options) + "]"]
    lines += [_series(own, panel) for own in panel.series]
    for text, x, y, (right, up) in panel.labels:
        anchor = f"{('north', '', 'south')[up + 1]} {('east', '', 'west')[right + 1]}".strip()
        node = f"[anchor={anchor or 'center'}, inner sep=2.5pt] at (axis cs:{x:.6g},{y:.6g})"
        lines.append(rf"\node{node} {{{as_latex(text)}}};")
    return [*lines, r"\end{axis}"]


def _scale(name: str, scale: Scale) -> list[str]:
    low, high = sorted(scale.limits)
    options = [
        f"{name}label={{{as_latex(scale.title)}}}, {name}min={low:.6g}, {name}max={high:.6g}"
    ]
    options += [f"{name} dir=reverse"] * bool(scale.limits[0] > low)
    options += [f"{name}majorgrids"] * scale.grid
    options.append(
        f"{name}mode=log"
        if scale.logarithmic
        else f"{name}ticklabel style={{/pgf/number format/fixed, /pgf/number format/precision=4}}"
    )
    if scale.ticks:
        places = ",".join(f"{at:.6g}" for at, _ in scale.ticks)
        names = ",".join(f"{{{as_latex(text)}}}" for _, text in scale.ticks)
        options.append(f"{name}tick={{{places}}}, {name}ticklabels={{{names}}}")
    return options


def _series(series: Series, panel: Panel) -> str:
    x, y = _within_reach(series.x, panel.x), _within_reach(series.y, panel.y)
    points, look = [f"({a:.6g},{b:.6g})" for a, b in zip(x, y, strict=True)], series.look
    if series.errors is not None:
        below, above = series.errors
        below = np.minimum(below, np.nan_to_num(y) - min(panel.y.limits)).clip(0)
        pairs = zip(points, below, above, strict=True)
        points = [f"{at} -= (0,{a:.4g}) += (0,{b:.4g})" for at, a, b in pairs]
    if look.width and len(points) > _MOST_POINTS and np.isfinite(x).all():
        points = [*points[: -1 : 1 + len(points) // _MOST_POINTS], points[-1]]
    style = {
        "area": _patch(look),
        "bars": f"ybar, bar shift=0pt, bar width={series.bar_width:.4g}, {_patch(look)}",
        "line": f"{_line(look)}, mark repeat={series.step}",
    }[series.kind]
    if series.errors is not None:
        style += ", error bars/.cd, y dir=both, y explicit, error mark=none"
        style += ", error bar style={line width=0.4pt, opacity=0.6}"
    rows = "\n  ".join(" ".join(points[i : i + 4]) for i in range(0, len(points), 4))
    return f"\\addplot[{style}] coordinates {{\n  {rows}}}{' --cycle' * (series.kind == 'area')};"


def _within_reach(values: np.ndarray, scale: Scale) -> np.ndarray:
    """TeX cannot measure more than a few metres."""
    low, high = sorted(scale.limits)
    if scale.logarithmic:
        return values.clip(low * (low / high) ** 10, high * (high / low) ** 10)
    return values.clip(low - 10 * (high - low), high + 10 * (high - low))


def _colour(colour: Colour) -> str:
    return "{{rgb,1:red,{:.3f};green,{:.3f};blue,{:.3f}}}".format(*colour)


def _patch(look: Look) -> str:
    shade = _DARKER[look.hatch % len(_DARKER)]
    red, green, blue = (shade * part for part in look.fill or look.colour)
    edge = f"draw={_colour(look.colour)}, line width={look.width}pt" if look.width else "draw=none"
    return f"fill={_colour((red, green, blue))}, {edge}"


def _line(look: Look) -> str:
    style = [f"color={_colour(look.colour)}"]
    style.append(f"line width={look.width:.2f}pt" if look.width else "only marks")
    if look.dash:
        steps = (f"{'off' if i % 2 else 'on'} {length}pt" for i, length in enumerate(look.dash))
        style.append(f"dash pattern={' '.join(steps)}")
    if look.marker:
        fill = "white" if look.hollow else _colour(look.colour)
        turned = ", rotate=180" * (look.marker == "triangle-down")
        style.append(f"mark={_MARKS.get(look.marker, '*')}, mark size={look.size / 2:.2f}pt")
        style.append(f"mark options={{solid, line width=0.5pt, fill={fill}{turned}}}")
    return ", ".join(style)
