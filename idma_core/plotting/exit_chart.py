"""EXIT charts: one panel for each user, with ρ across and v up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..analysis import code_curve
from ..crowds import Users, as_rows, who
from ..scenario import Scenario
from ..theory import Floats, ese_curves, posterior_mse
from . import theme
from .theme import Figure, Trace

ESE, DEC = "ESE curve", "DEC curve"
_LOG_ABOVE = 30  # the ratio of greatest to least ρ from which a linear axis hides the curve
_HOVER = {"hoverinfo": "all", "hovertemplate": "ρ = %{x:.4g}<br>v = %{y:.4g}"}


@dataclass
class Panel:
    """One user's chart, before it has a place in a figure."""

    user: int
    title: str
    low: float
    high: float
    logarithmic: bool
    traces: list[Trace] = field(default_factory=list)
    crowd: int = 1

    def extend(self, snr: Floats, v: Floats) -> tuple[Floats, Floats]:
        """An ESE curve carried on to both sides of the panel."""
        return np.concatenate([[self.low], snr, [self.high]]), np.concatenate([[1], v, [0]])


def ese_panels(scenario: Scenario, users: Users) -> list[Panel]:
    """Panels that hold only the ESE curve. Their ranges do not depend on the path."""
    return _ese_panels(*_curves(scenario, scenario.vertices), users)


def _ese_panels(snr: Floats, v: Floats, users: Users) -> list[Panel]:
    rows, panels = {row.start: row for row in as_rows(users)}, []
    logarithmic = any(snr[-1, k] / snr[0, k] > _LOG_ABOVE for k in rows)
    for k, row in rows.items():
        low, high = (snr[0, k] / 30, snr[-1, k] * 2) if logarithmic else (0.0, snr[-1, k] * 1.12)
        panel = Panel(
            k, who(row).capitalize(), float(low), float(high), logarithmic, crowd=len(row)
        )
        ese = panel.extend(snr[:, k], v[:, k])
        panel.traces = [
            theme.line(
                *ese, theme.user_colour(k), 2.5, name=f"ESE {k + 1}", legendgroup=ESE, **_HOVER
            )
        ]
        panels.append(panel)
    return panels


def curve_panels(scenario: Scenario, users: Users) -> list[Panel]:
    """The ESE curve, and then the DEC curve if the user has a code."""
    panels = ese_panels(scenario, users)
    for panel in panels:
        panel.traces += _dec_curve(scenario, panel)
    return panels


def area_panels(scenario: Scenario, users: Users) -> list[Panel]:
    """The ESE curve, over the area that equals the user's Gaussian rate.

    The area is ∫ m dρ of the posterior MSE m. A logarithmic axis measures d(ln ρ), so there the
    shaded curve is ρm. Under fading it is that of Gaussian symbols, which have a curve of their
    own.
    """
    under, mse = _curves(scenario, scenario.vertices)
    panels, rates = _ese_panels(under, mse, users), scenario.gaussian_rates()
    if scenario.fading:
        under, mse = _curves(scenario, scenario.vertices, gaussian=True)
    for panel in panels:
        k, (ese,) = panel.user, panel.traces
        x, y = panel.extend(under[:, k], mse[:, k])
        grid = (np.geomspace if panel.logarithmic else np.linspace)(panel.low, panel.high, 60)
        snr, v = np.append(grid, x), np.append(np.interp(grid, x, y), y)
        order = np.lexsort((-v, snr.round(12)))
        snr = snr[order]
        height = posterior_mse(snr, v[order]) * (snr if panel.logarithmic else 1)
        fill = {"fill": "tozeroy", "fillcolor": theme.translucent(theme.user_colour(k), 0.2)}
        edge = theme.translucent(theme.user_colour(k), 0.5)
        fill["legendgroup"] = f"Area under {'ρ' * panel.logarithmic}v/(1 + ρv): the rate"
        area = theme.line(snr, height, edge, 1, name=f"area {k + 1}", **fill)
        panel.traces = theme.live(f"user{k}", [area, ese])
        panel.title = f"{theme.symbol('R', k)} = {rates[k]:.4g}"
        panel.title += f", for each of {panel.crowd} users" * (panel.crowd > 1)
    return panels


def area_figure(scenario: Scenario, users: Users, pins: Sequence[Floats] = ()) -> Figure:
    panels, pinned = area_panels(scenario, users), [_curves(scenario, pin) for pin in pins]
    for panel in panels:
        k = panel.user
        panel.traces[1:1] = [
            _pinned_curve(x[:, k], y[:, k], k, name)
            for name, (x, y) in zip(theme.PIN_NAMES, pinned, strict=False)
        ]
        panel.traces += _dec_curve(scenario, panel)
    return panel_figure(panels)


def overlay_figure(scenarios: Mapping[str, Scenario]) -> Figure:
    """The first user's curves of each named scenario, on one pair of axes."""
    panels, traces = [], []
    for (name, scenario), colour in zip(scenarios.items(), theme.RUN_COLOURS, strict=False):
        panels += curve_panels(scenario, [0])
        for trace in panels[-1].traces:
            group, line = f"{name}: {trace['legendgroup']}", trace["line"] | {"color": colour}
            traces.append(trace | {"name": group, "legendgroup": group, "line": line})
    high, logarithmic = max(p.high for p in panels), any(p.logarithmic for p in panels)
    low = min(p.low or p.high / 100 for p in panels) if logarithmic else 0.0
    figure = panel_figure([Panel(0, "", low, high, logarithmic, traces)])
    keyed = {"showlegend": True, "legend": theme.LEGEND_ABOVE | {"tracegroupgap": 0}}
    return figure | {"layout": figure["layout"] | keyed | {"annotations": []}}


def _pinned_curve(snr: Floats, v: Floats, user: int, name: str) -> Trace:
    """Solid, as every ESE curve is, and lettered at a height of its own."""
    labelled = np.argmin(np.abs(v - 0.6 + 0.12 * theme.PIN_NAMES.index(name)))
    letter = {
        "text": [name if i == labelled else "" for i in range(len(v))],
        "textposition": "top right",
    }
    return theme.line(
        snr,
        v,
        theme.INK,
        1,
        name=f"ESE {user + 1} pin {name}",
        legendgroup="ESE curve of a pinned path",
        mode="lines+text",
        **letter,
    )


def _dec_curve(scenario: Scenario, panel: Panel) -> list[Trace]:
    k, code = panel.user, scenario.users[panel.user].code
    if code is None:
        return []
    curve = code_curve(code, scenario.users[k].repeat)
    ends, last = [curve.snr[-1], curve.snr[-1], max(curve.snr[-1], panel.high)], curve(np.inf)
    x, y = np.append(curve.snr[::3], ends), np.append(curve.mse[::3], [curve.mse[-1], last, last])
    return [
        theme.line(
            x,
            y,
            theme.user_colour(k),
            2,
            dash="6px,4px",
            name=f"DEC {k + 1}",
            legendgroup=DEC,
            **_HOVER,
        )
    ]


def placed_traces(panels: Sequence[Panel]) -> list[Trace]:
    """Each on its panel's axes."""
    return [
        trace | {"xaxis": f"x{_suffix(i)}", "yaxis": f"y{_suffix(i)}"}
        for i, panel in enumerate(panels)
        for trace in panel.traces
    ]


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def panel_figure(panels: Sequence[Panel]) -> Figure:
    """The panels side by side, sharing the v axis."""
    layout: dict[str, Any] = {"annotations": [], "margin": {"l": 46, "r": 10, "t": 22, "b": 38}}
    gap = 0.045
    width = (1 + gap) / len(panels)
    for i, panel in enumerate(panels):
        suffix = _suffix(i)
        left, right = i * width, min((i + 1) * width - gap, 1)
        span = [panel.low, panel.high]
        layout[f"xaxis{suffix}"] = theme.axis(
            f"SNR {theme.symbol('ρ', panel.user)} (ratio)"
            if len(panels) <= 4
            else f"SNR {theme.symbol('ρ', panel.user)}",
            domain=[left, right],
            anchor=f"y{suffix}",
            type="log" if panel.logarithmic else "linear",
            range=np.log10(span).tolist() if panel.logarithmic else span,
            nticks=6 if len(panels) <= 3 else 3,
            tickangle=0,
            **({"tickformat": "~g", "dtick": _decades(panel)} if panel.logarithmic else {}),
        )
        layout[f"yaxis{suffix}"] = theme.axis(
            "" if i else "MSE <i>v</i>",
            anchor=f"x{suffix}",
            range=[-0.02, 1.03],
            dtick=0.25,
            showticklabels=not i,
        )
        place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
        title = theme.note(panel.title, (left + right) / 2, 1, size=12, colour=theme.INK, **place)
        layout["annotations"].append(title)
    return theme.figure(placed_traces(panels), meta={"columns": ["rho", "v"]}, **layout)


def _decades(panel: Panel) -> int | str:
    """Between the ticks of a logarithmic axis; Plotly's `D2` is 1, 2, 5."""
    span = np.log10(panel.high / panel.low)
    return "D2" if span < 1.1 else 1 + int(span / 3.5)


def _curves(scenario: Scenario, path: Floats, gaussian: bool = False) -> tuple[Floats, Floats]:
    samples = min(20 if scenario.fading else 60, 300 // len(path))
    return ese_curves(scenario.channel(), path, samples, gaussian)
