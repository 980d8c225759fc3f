"""EXIT charts: one panel for each user, with the SNR ρ across and the MSE v up.

The ESE curve is the SNR that the detector gives a user along the path, which is the planned course
of all users' MSEs from 1 to 0. The DEC curve is the MSE that the user's decoder returns at each
SNR. `users` holds indices, or rows: ranges of equal users, which share a panel.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..analysis import DecCurve, code_curve
from ..crowds import Users, as_rows, row_name
from ..scenario import Scenario
from ..theory import Floats, ese_curves, posterior_mse
from . import theme
from .theme import Figure, Trace

ESE = "ESE curve"
DEC = "DEC curve"
_LOG_ABOVE = 30  # the ratio of greatest to least ρ from which a linear axis hides the curve
_HOVER = {"hoverinfo": "all", "hovertemplate": "ρ = %{x:.4g}<br>v = %{y:.4g}"}
# Chosen by trial: how many points a curve gets, and where things stand.
_SAMPLES_PER_SEGMENT = 60
_SAMPLES_PER_SEGMENT_IN_FADING = 20
MOST_PATH_SAMPLES = 300
_AREA_SAMPLES = 60
_DEC_STRIDE = 3
_FIRST_LETTER_MSE = 0.6  # the height of the first pinned path's letter
_LETTER_STEP_MSE = 0.12  # each further one stands this much lower
_PANEL_GAP = 0.07  # as a share of the figure's width
_ROW_GAPS = 0.62  # the gap between two rows is this / (rows + 1) of the height
_MOST_COLUMNS = 3


@dataclass
class Panel:
    """One user's chart, before it has a place in a figure.

    `low` and `high` are the ends of its SNR axis, and `crowd` counts the equal users it stands for.
    """

    user: int
    title: str
    low: float
    high: float
    logarithmic: bool
    traces: list[Trace] = field(default_factory=list)
    crowd: int = 1

    def extend(self, snr: Floats, v: Floats) -> tuple[Floats, Floats]:
        """Return an ESE curve carried on to both sides of the panel."""
        return np.concatenate([[self.low], snr, [self.high]]), np.concatenate([[1], v, [0]])


def ese_panels(scenario: Scenario, users: Users) -> list[Panel]:
    """Return panels that hold only the ESE curve. Their ranges do not depend on the path."""
    return _ese_panels(*_curves(scenario, scenario.vertices), users)


def _ese_panels(snr: Floats, v: Floats, users: Users) -> list[Panel]:
    """Return the panels of ESE curves, given with a column for each user."""
    rows = {row.start: row for row in as_rows(users)}
    logarithmic = any(snr[-1, user] / snr[0, user] > _LOG_ABOVE for user in rows)
    panels = []
    for user, row in rows.items():
        least, greatest = float(snr[0, user]), float(snr[-1, user])
        if logarithmic:
            low, high = least / 30, greatest * 2
        else:
            low, high = 0.0, greatest * 1.12
        panel = Panel(user, row_name(row).capitalize(), low, high, logarithmic, crowd=len(row))
        x, y = panel.extend(snr[:, user], v[:, user])
        colour = theme.user_colour(user)
        panel.traces = [
            theme.line(x, y, colour, width=2.5, name=f"ESE {user + 1}", legendgroup=ESE, **_HOVER)
        ]
        panels.append(panel)
    return panels


def curve_panels(
    scenario: Scenario, users: Users, curves: Mapping[int, DecCurve] | None = None
) -> list[Panel]:
    """Return panels with the ESE curve, and then the DEC curve if the user has a code.

    That is the EXIT model's, unless `curves` has another for the user.
    """
    panels = ese_panels(scenario, users)
    for panel in panels:
        panel.traces += _dec_curve(scenario, panel, (curves or {}).get(panel.user))
    return panels


def area_panels(scenario: Scenario, users: Users) -> list[Panel]:
    """Return panels with the ESE curve, over the area that is the rate with Gaussian symbols.

    Under fading the area is that of Gaussian symbols, which have a curve of their own.
    """
    snr, mse = _curves(scenario, scenario.vertices)
    panels = _ese_panels(snr, mse, users)
    rates = scenario.gaussian_rates()
    if scenario.fading:
        snr, mse = _curves(scenario, scenario.vertices, gaussian=True)
    for panel in panels:
        user = panel.user
        area = _rate_area(panel, snr[:, user], mse[:, user])
        panel.traces = theme.following_drag(f"user{user}", [area, *panel.traces])
        panel.title = f"{theme.symbol('R', user)} = {rates[user]:.4g}"
        if panel.crowd > 1:
            panel.title += f" (×{panel.crowd})" if len(panels) > 1 else ", for each user"
    return panels


def _rate_area(panel: Panel, ese_snr: Floats, ese_mse: Floats) -> Trace:
    """Return the shaded area ∫ m dρ, where m = v/(1 + ρv) is the posterior MSE on an ESE curve.

    A logarithmic axis measures d(ln ρ), so there the shaded curve is ρm.
    """
    ese_snr, ese_mse = panel.extend(ese_snr, ese_mse)
    # m bends even where v is straight, so a grid adds to the curve's own points.
    spaced = np.geomspace if panel.logarithmic else np.linspace
    grid = spaced(panel.low, panel.high, _AREA_SAMPLES)
    snr = np.append(grid, ese_snr)
    mse = np.append(np.interp(grid, ese_snr, ese_mse), ese_mse)
    order = np.lexsort((-mse, snr.round(12)))  # by SNR, and downwards where the curve drops
    snr, mse = snr[order], mse[order]
    height = posterior_mse(snr, mse)
    formula = "v/(1 + ρv)"
    if panel.logarithmic:
        height = height * snr
        formula = "ρv/(1 + ρv)"
    colour = theme.user_colour(panel.user)
    return theme.line(
        snr,
        height,
        theme.translucent(colour, 0.5),
        width=1,
        name=f"area {panel.user + 1}",
        fill="tozeroy",
        fillcolor=theme.translucent(colour, 0.2),
        legendgroup=f"Area under {formula}: the rate",
    )


def area_figure(scenario: Scenario, users: Users, pins: Sequence[Floats] = ()) -> Figure:
    """Draw the ESE and DEC curves over the rates' areas. `pins` are other paths to compare."""
    panels = area_panels(scenario, users)
    pinned_curves = [_curves(scenario, pin) for pin in pins]
    for panel in panels:
        user = panel.user
        area, ese = panel.traces
        pinned = [
            _pinned_curve(snr[:, user], mse[:, user], user, name)
            for name, (snr, mse) in zip(theme.PIN_NAMES, pinned_curves, strict=False)
        ]
        panel.traces = [area, *pinned, ese, *_dec_curve(scenario, panel)]
    return panel_figure(panels)


def overlay_figure(scenarios: Mapping[str, Scenario]) -> Figure:
    """Draw the first user's curves of each named scenario, on one pair of axes."""
    panels = []
    traces = []
    for (name, scenario), colour in zip(scenarios.items(), theme.RUN_COLOURS, strict=False):
        (panel,) = curve_panels(scenario, users=[0])
        panels.append(panel)
        for trace in panel.traces:
            group = f"{name}: {trace['legendgroup']}"
            line = trace["line"] | {"color": colour}
            traces.append(trace | {"name": group, "legendgroup": group, "line": line})
    logarithmic = any(panel.logarithmic for panel in panels)
    low = 0.0
    if logarithmic:  # a linear panel starts at 0, and is given two decades
        low = min(panel.low or panel.high / 100 for panel in panels)
    high = max(panel.high for panel in panels)
    figure = panel_figure(
        [Panel(user=0, title="", low=low, high=high, logarithmic=logarithmic, traces=traces)]
    )
    legend = theme.LEGEND_ABOVE | {"tracegroupgap": 0}
    figure["layout"] |= {"showlegend": True, "legend": legend, "annotations": []}
    return figure


def _pinned_curve(snr: Floats, v: Floats, user: int, name: str) -> Trace:
    """Return a pinned path's ESE curve: solid like any other, with its letter at its own height."""
    lettered = np.argmin(
        np.abs(v - _FIRST_LETTER_MSE + _LETTER_STEP_MSE * theme.PIN_NAMES.index(name))
    )
    return theme.line(
        snr,
        v,
        theme.INK,
        width=1,
        name=f"ESE {user + 1} pin {name}",
        legendgroup="ESE curve of a pinned path",
        mode="lines+text",
        text=[name if i == lettered else "" for i in range(len(v))],
        textposition="top right",
    )


def _dec_curve(scenario: Scenario, panel: Panel, curve: DecCurve | None = None) -> list[Trace]:
    """Return the DEC curve, carried on to the panel's right edge, if its user has a code."""
    user = scenario.users[panel.user]
    if user.code is None:
        return []
    stride = 1 if curve else _DEC_STRIDE
    curve = curve or code_curve(user.code, user.repeat)
    last_snr = curve.snr[-1]
    final_mse = curve(np.inf)
    return [
        theme.line(
            np.append(curve.snr[::stride], [last_snr, last_snr, max(last_snr, panel.high)]),
            np.append(curve.mse[::stride], [curve.mse[-1], final_mse, final_mse]),
            theme.user_colour(panel.user),
            width=2,
            dash="6px,4px",
            name=f"DEC {panel.user + 1}",
            legendgroup=DEC,
            **_HOVER,
        )
    ]


def placed_traces(panels: Sequence[Panel]) -> list[Trace]:
    """Return the traces of all panels, each assigned to its panel's axes."""
    return [
        trace | {"xaxis": f"x{_suffix(i)}", "yaxis": f"y{_suffix(i)}"}
        for i, panel in enumerate(panels)
        for trace in panel.traces
    ]


def _suffix(panel: int) -> str:
    """Return how Plotly numbers a panel's axes: `x`, and then `x2`, `x3` and so on."""
    return str(panel + 1) if panel else ""


def panel_figure(panels: Sequence[Panel], columns: int = _MOST_COLUMNS) -> Figure:
    """Draw the panels in rows of at most `columns`. Those of a row share the v axis."""
    layout: dict[str, Any] = {"annotations": [], "margin": {"l": 46, "r": 14, "t": 22, "b": 38}}
    rows = math.ceil(len(panels) / columns)
    columns = math.ceil(len(panels) / rows)
    width = (1 + _PANEL_GAP) / columns
    row_gap = _ROW_GAPS / (rows + 1)
    height = (1 + row_gap) / rows
    for i, panel in enumerate(panels):
        suffix = _suffix(i)
        row, column = divmod(i, columns)
        left, top = column * width, 1 - row * height
        right = min(left + width - _PANEL_GAP, 1)
        x_axis = _snr_axis(panel, len(panels), domain=[left, right], anchor=f"y{suffix}")
        if rows > 1:  # only the lowest panels have room for it
            x_axis["title"]["text"] = "SNR <i>ρ</i>" if i + columns >= len(panels) else ""
        layout[f"xaxis{suffix}"] = x_axis
        layout[f"yaxis{suffix}"] = theme.axis(
            "MSE <i>v</i>" if column == 0 else "",
            anchor=f"x{suffix}",
            domain=[max(top - height + row_gap, 0), top],
            range=[-0.02, 1.03],
            dtick=0.25 if rows == 1 else 0.5,
            showticklabels=column == 0,
        )
        place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
        size = 12 if len(panels) == 1 else 11
        title = theme.note(
            panel.title, (left + right) / 2, top, size=size, colour=theme.INK, **place
        )
        layout["annotations"].append(title)
    return theme.figure(placed_traces(panels), meta={"columns": ["rho", "v"]}, **layout)


def _snr_axis(panel: Panel, panel_count: int, **options: Any) -> dict[str, Any]:
    """Return a panel's x axis, with a shorter title and fewer ticks among many panels."""
    title = f"SNR {theme.symbol('ρ', panel.user)}"
    if panel_count <= 4:
        title += " (ratio)"
    axis = theme.axis(title, nticks=6 if panel_count == 1 else 4, tickangle=0, **options)
    if not panel.logarithmic:
        return axis | {"type": "linear", "range": [panel.low, panel.high]}
    step = _decades(panel, most_ticks=7 if panel_count == 1 else 3.5)
    exponents = np.log10([panel.low, panel.high]).tolist()
    return axis | {"type": "log", "range": exponents, "tickformat": "~g", "dtick": step}


def _decades(panel: Panel, most_ticks: float) -> int | str:
    """Return the decades between the ticks of a logarithmic axis, or Plotly's `D2` for 1, 2, 5."""
    span = np.log10(panel.high / panel.low)
    return "D2" if span < 1.1 else 1 + int(span / most_ticks)


def _curves(scenario: Scenario, path: Floats, gaussian: bool = False) -> tuple[Floats, Floats]:
    """Return the ESE curves along a path as ρ and v, with a column for each user."""
    samples = _SAMPLES_PER_SEGMENT_IN_FADING if scenario.fading else _SAMPLES_PER_SEGMENT
    return ese_curves(
        scenario.channel(), path, min(samples, MOST_PATH_SAMPLES // len(path)), gaussian
    )
