"""A sheet drawn by matplotlib: on a figure of a column's width, or on the caller's axes."""

import io
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from .marks import COLUMN_INCHES, TEXT_POINTS, Look, Panel, Scale, Series, Sheet
from .markup import as_mathtext, plain_text

# STIX comes with matplotlib, and sits well with Times. Font type 42 embeds it as TrueType.
STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "text.usetex": False,
    "font.size": TEXT_POINTS + 0.5,
    "axes.titlesize": TEXT_POINTS + 0.5,
    "axes.titlepad": 3,
    "axes.labelpad": 2,
    "axes.linewidth": 0.5,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "idma",
    "savefig.bbox": "standard",
    **{f"{a}tick.{size}.width": 0.4 for a in "xy" for size in ("major", "minor")},
    **{f"{a}tick.direction": "in" for a in "xy"},
}
_MARKERS = {
    **{"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "triangle-down": "v"},
    **{"pentagon": "p", "star": "*", "x": "x", "line-ew": "_"},
}
_HATCHES = ("", "/////", ".....", "\\" * 5, "xxxxx", "-----")
_LETTER_INCHES, _KEY_INCHES, _ROW_INCHES = 0.052, 0.42, 0.155
_drawing = threading.Lock()  # the style is global to the process


def saved(sheet: Sheet, form: str, columns: int) -> bytes:
    """`form` is pdf, svg or png."""
    stream = io.BytesIO()
    undated: Any = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form)
    with _drawing, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        fill_figure(figure := Figure(), sheet, columns)
        figure.savefig(stream, format=form, dpi=600, metadata=undated)
    return stream.getvalue()


def fill_figure(figure: Figure, sheet: Sheet, columns: int) -> None:
    """The legend stands under the panels, where it covers nothing."""
    across, inches = sheet.across(columns), COLUMN_INCHES[columns]
    down, keys = -(-len(sheet.panels) // across), legend_columns(sheet, columns)
    extra = 0.4 + 0.16 * any(panel.title for panel in sheet.panels)
    height = down * (sheet.panel_inches(columns) + extra)
    figure.set_size_inches(inches, height + _ROW_INCHES * -(-len(sheet.legend) // keys) + 0.05)
    figure.set_layout_engine("constrained", w_pad=0.03, h_pad=0.035)
    for i, panel in enumerate(sheet.panels):
        draw_panel(axes := figure.add_subplot(down, across, i + 1), panel, across > 1)
        if i % across and sheet.shares_y:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
    if sheet.legend:
        tight: Any = {
            "borderpad": 0.1,
            "labelspacing": 0.25,
            "columnspacing": 1.2,
            "frameon": False,
        }
        figure.legend(*_keys(sheet.legend), loc="outside lower center", ncols=keys, **tight)


def legend_columns(sheet: Sheet, columns: int) -> int:
    """The most that fit."""
    widths = [len(plain_text(own.label)) * _LETTER_INCHES + _KEY_INCHES for own in sheet.legend]
    fitting = (n for n in range(6, 0, -1) if sum(sorted(widths)[-n:]) < COLUMN_INCHES[columns])
    return next(fitting, 1)


def fill_axes(axes: Sequence[Axes], sheet: Sheet) -> None:
    """In the caller's own style."""
    for own, panel in zip(axes, sheet.panels, strict=True):
        draw_panel(own, panel, len(axes) > 1)
    if sheet.legend:
        axes[0].legend(*_keys(sheet.legend))


def draw_panel(axes: Axes, panel: Panel, is_narrow: bool) -> None:
    for name, scale in (("x", panel.x), ("y", panel.y)):
        _set_scale(axes, name, scale, 4 if is_narrow and name == "x" else 7)
    for series in panel.series:
        _draw(axes, series, panel)
    for text, x, y, (right, up) in panel.labels:
        ha, va = ("right", "center", "left")[right + 1], ("top", "center", "bottom")[up + 1]
        shift = 3 * right, 3 * up
        axes.annotate(as_mathtext(text), (x, y), shift, textcoords="offset points", ha=ha, va=va)
    axes.set_title(as_mathtext(panel.title))
    axes.set_axisbelow(True)
    if panel.equal:
        axes.set_aspect("equal")
    if not panel.x.visible:
        axes.set_axis_off()


def _set_scale(axes: Axes, name: str, scale: Scale, ticks: int) -> None:
    axis = axes.xaxis if name == "x" else axes.yaxis
    axes.set(**{f"{name}scale": "log" if scale.logarithmic else "linear"})
    axes.set(**{f"{name}lim": scale.limits, f"{name}label": as_mathtext(scale.title)})
    if scale.ticks:
        axis.set_ticks([at for at, _ in scale.ticks], [as_mathtext(t) for _, t in scale.ticks])
        axes.set(**{f"{name}lim": scale.limits})
    elif scale.logarithmic:
        steps = (1.0, 2.0, 5.0) if scale.limits[1] < 20 * scale.limits[0] else (1.0,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=ticks + 2))
        if len(steps) > 1:
            axis.set_major_formatter("{x:g}")
    else:
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_minor_formatter(NullFormatter())
    if scale.grid:
        axis.grid(True, color="0.88", linewidth=0.4)


def _draw(axes: Axes, series: Series, panel: Panel) -> None:
    x, y, look, label = series.x, series.y, series.look, as_mathtext(series.label)
    if series.kind == "area":
        axes.fill(x, y, label=label, **_patch(look))
    elif series.kind == "bars":
        axes.bar(x, y, series.bar_width, label=label, **_patch(look))
    else:
        on_edge = bool(not look.width and (y == panel.y.limits[0]).all())
        axes.plot(x, y, label=label, markevery=series.step, clip_on=not on_edge, **_line(look))
        if series.errors is not None:
            faint: Any = {"ecolor": look.colour, "elinewidth": 0.5, "alpha": 0.6}
            axes.errorbar(x, y, series.errors, fmt="none", **faint)


def _patch(look: Look) -> dict[str, Any]:
    hatch = _HATCHES[look.hatch % len(_HATCHES)]
    return {"facecolor": look.fill, "edgecolor": look.colour, "lw": look.width, "hatch": hatch}


def _line(look: Look) -> dict[str, Any]:
    dash = (0, [length / look.width for length in look.dash]) if look.dash and look.width else "-"
    return {
        "color": look.colour,
        "linewidth": look.width,
        "linestyle": dash if look.width else "none",
        "marker": _MARKERS.get(look.marker, "o") if look.marker else "none",
        "markersize": look.size,
        "markerfacecolor": "white" if look.hollow else look.colour,
        "markeredgewidth": 0.7 if look.size > 2 else 0,
    }


def _keys(legend: list[Series]) -> tuple[list[Any], list[str]]:
    handles = [
        Line2D([], [], **_line(own.look)) if own.kind == "line" else Patch(**_patch(own.look))
        for own in legend
    ]
    return handles, [as_mathtext(own.label) for own in legend]
