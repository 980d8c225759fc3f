"""A sheet drawn by matplotlib: on a figure of a column's width, or on the caller's axes.

A `Sheet` is a whole figure for print: its panels and its legend. A `Scale` is a panel's axis, a
`Series` is a line, an area or some bars, and a `Look` is how a series is drawn.
"""

import io
import math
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
    "xtick.major.width": 0.4,
    "xtick.minor.width": 0.4,
    "ytick.major.width": 0.4,
    "ytick.minor.width": 0.4,
    "xtick.direction": "in",
    "ytick.direction": "in",
}
# matplotlib's names for Plotly's symbols.
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle-up": "^",
    "triangle-down": "v",
    "pentagon": "p",
    "star": "*",
    "x": "x",
    "line-ew": "_",
}
_HATCHES = ("", "/////", ".....", "\\" * 5, "xxxxx", "-----")
# By the side of its point on which a label stands: −1, 0 or 1 to the right, and up.
_HORIZONTAL_ALIGNMENT = {-1: "right", 0: "center", 1: "left"}
_VERTICAL_ALIGNMENT = {-1: "top", 0: "center", 1: "bottom"}
_NO_DATE: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": None}
_DPI = 600
# The room that things take, chosen by trial.
_LETTER_INCHES = 0.052
_KEY_INCHES = 0.42  # a legend entry's sample and the gaps around it
_ROW_INCHES = 0.155  # of the legend
_X_AXIS_INCHES = 0.4
_TITLE_INCHES = 0.16
_LABEL_SHIFT_POINTS = 3
_MOST_LEGEND_COLUMNS = 6
_drawing = threading.Lock()  # the style is global to the process


def render(sheet: Sheet, form: str, columns: int) -> bytes:
    """Return the sheet as a file of the `form` pdf, svg or png, one or two `columns` wide."""
    stream = io.BytesIO()
    with _drawing, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        figure = Figure()
        fill_figure(figure, sheet, columns)
        figure.savefig(stream, format=form, dpi=_DPI, metadata=_NO_DATE[form])
    return stream.getvalue()


def fill_figure(figure: Figure, sheet: Sheet, columns: int) -> None:
    """Size the figure and draw the sheet, with the legend below, where it covers nothing."""
    across = sheet.across(columns)  # panels side by side
    down = math.ceil(len(sheet.panels) / across)
    entries_across = legend_columns(sheet, columns)
    legend_rows = math.ceil(len(sheet.legend) / entries_across)
    text_inches = _X_AXIS_INCHES
    if any(panel.title for panel in sheet.panels):
        text_inches += _TITLE_INCHES
    height = down * (sheet.panel_inches(columns) + text_inches) + _ROW_INCHES * legend_rows
    figure.set_size_inches(COLUMN_INCHES[columns], height + 0.05)
    figure.set_layout_engine("constrained", w_pad=0.03, h_pad=0.035)
    for i, panel in enumerate(sheet.panels):
        axes = figure.add_subplot(down, across, i + 1)
        draw_panel(axes, panel, is_narrow=across > 1)
        if i % across and sheet.shares_y:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
    if sheet.legend:
        figure.legend(
            *_legend_entries(sheet.legend),
            loc="outside lower center",
            ncols=entries_across,
            borderpad=0.1,
            labelspacing=0.25,
            columnspacing=1.2,
            frameon=False,
        )


def legend_columns(sheet: Sheet, columns: int) -> int:
    """Return the most legend entries that fit side by side in one or two `columns` of a paper."""
    widths = sorted(
        len(plain_text(entry.label)) * _LETTER_INCHES + _KEY_INCHES for entry in sheet.legend
    )
    for count in range(_MOST_LEGEND_COLUMNS, 1, -1):
        if sum(widths[-count:]) < COLUMN_INCHES[columns]:
            return count
    return 1


def fill_axes(axes: Sequence[Axes], sheet: Sheet) -> None:
    """Draw each panel on one of the caller's axes, in the caller's own style."""
    for panel_axes, panel in zip(axes, sheet.panels, strict=True):
        draw_panel(panel_axes, panel, is_narrow=len(axes) > 1)
    if sheet.legend:
        axes[0].legend(*_legend_entries(sheet.legend))


def draw_panel(axes: Axes, panel: Panel, is_narrow: bool) -> None:
    _set_scale(axes, "x", panel.x, ticks=4 if is_narrow else 7)
    _set_scale(axes, "y", panel.y, ticks=7)
    for series in panel.series:
        _draw(axes, series, panel)
    for text, x, y, (right, up) in panel.labels:
        axes.annotate(
            as_mathtext(text),
            (x, y),
            (_LABEL_SHIFT_POINTS * right, _LABEL_SHIFT_POINTS * up),
            textcoords="offset points",
            ha=_HORIZONTAL_ALIGNMENT[right],
            va=_VERTICAL_ALIGNMENT[up],
        )
    axes.set_title(as_mathtext(panel.title))
    axes.set_axisbelow(True)
    if panel.equal:
        axes.set_aspect("equal")
    if not panel.x.visible:
        axes.set_axis_off()


def _set_scale(axes: Axes, name: str, scale: Scale, ticks: int) -> None:
    """Set up the axis "x" or "y", with about this many `ticks` if the scale lists none."""
    axis = axes.xaxis if name == "x" else axes.yaxis
    axes.set(**{f"{name}scale": "log" if scale.logarithmic else "linear"})
    axes.set(**{f"{name}lim": scale.limits, f"{name}label": as_mathtext(scale.title)})
    if scale.ticks:
        places = [place for place, _ in scale.ticks]
        axis.set_ticks(places, [as_mathtext(text) for _, text in scale.ticks])
        axes.set(**{f"{name}lim": scale.limits})  # the ticks may have widened them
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
    x, y = series.x, series.y
    look = series.look
    label = as_mathtext(series.label)
    if series.kind == "area":
        axes.fill(x, y, label=label, **_patch_style(look))
    elif series.kind == "bars":
        axes.bar(x, y, series.bar_width, label=label, **_patch_style(look))
    else:
        # Markers on the lower axis would be cut in half.
        on_edge = bool(not look.width and (y == panel.y.limits[0]).all())
        axes.plot(
            x, y, label=label, markevery=series.step, clip_on=not on_edge, **_line_style(look)
        )
        if series.errors is not None:
            axes.errorbar(
                x, y, series.errors, fmt="none", ecolor=look.colour, elinewidth=0.5, alpha=0.6
            )


def _patch_style(look: Look) -> dict[str, Any]:
    hatch = _HATCHES[look.hatch % len(_HATCHES)]
    return {"facecolor": look.fill, "edgecolor": look.colour, "lw": look.width, "hatch": hatch}


def _line_style(look: Look) -> dict[str, Any]:
    style: Any = "-"
    if not look.width:
        style = "none"
    elif look.dash:  # matplotlib measures dashes in line widths
        style = (0, [length / look.width for length in look.dash])
    return {
        "color": look.colour,
        "linewidth": look.width,
        "linestyle": style,
        "marker": _MARKERS.get(look.marker, "o") if look.marker else "none",
        "markersize": look.size,
        "markerfacecolor": "white" if look.hollow else look.colour,
        "markeredgewidth": 0.7 if look.size > 2 else 0,
    }


def _legend_entries(legend: list[Series]) -> tuple[list[Any], list[str]]:
    handles = [
        Line2D([], [], **_line_style(entry.look))
        if entry.kind == "line"
        else Patch(**_patch_style(entry.look))
        for entry in legend
    ]
    return handles, [as_mathtext(entry.label) for entry in legend]
