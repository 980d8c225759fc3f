"""EXIT charts: one panel for each user, with ρ across and v up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from idma_core.codes.dec_curve import dec_curve
from idma_core.scenario import Scenario
from idma_core.theory.arrays import Floats
from idma_core.theory.ese import ese_curves, posterior_mse

from . import theme
from .theme import Figure, Trace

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

    def extend(self, snr: Floats, v: Floats) -> tuple[Floats, Floats]:
        """An ESE curve carried on to both sides of the panel."""
        return np.concatenate([[self.low], snr, [self.high]]), np.concatenate([[1], v, [0]])


def curve_panels(scenario: Scenario, users: range) -> list[Panel]:
    """Panels that hold the ESE curve, and then the DEC curve if the user has a code."""
    snr, v = _curves(scenario, scenario.vertices)
    logarithmic = bool(np.max(snr[-1, users] / snr[0, users]) > _LOG_ABOVE)
    panels = []
    for k in users:
        low = snr[0, k] / 30 if logarithmic else 0.0
        panel = Panel(
            k, f"User {k + 1}", low, snr[-1, k] * (2 if logarithmic else 1.12), logarithmic
        )
        colour, code = theme.user_colour(k), scenario.users[k].code
        ese = panel.extend(snr[:, k], v[:, k])
        panel.traces.append(theme.line(*ese, colour, 2.5, name=f"ESE {k + 1}", **_HOVER))
        if code is not None:
            curve = dec_curve(code.ensemble)
            x = np.append(curve.snr[::3], [curve.threshold, max(curve.threshold, panel.high)])
            y = np.append(curve.mse[::3], [0, 0])
            name = f"DEC {k + 1}"
            panel.traces.append(theme.line(x, y, colour, 2, dash="6px,4px", name=name, **_HOVER))
        panels.append(panel)
    return panels


def area_figure(scenario: Scenario, users: range, pins: Sequence[Floats] = ()) -> Figure:
    """The curves, over the area that equals each user's Gaussian rate.

    The area is ∫ m dρ of the posterior MSE m. A logarithmic axis measures d(ln ρ), so there the
    shaded curve is ρm.
    """
    panels = curve_panels(scenario, users)
    rates = scenario.gaussian_rates()
    pinned = [_curves(scenario, pin) for pin in pins]
    for panel in panels:
        k, ese = panel.user, panel.traces[0]
        grid = (np.geomspace if panel.logarithmic else np.linspace)(panel.low, panel.high, 60)
        snr = np.append(grid, ese["x"])
        v = np.append(np.interp(grid, ese["x"], ese["y"]), ese["y"])
        order = np.lexsort((-v, snr.round(12)))
        snr = snr[order]
        height = posterior_mse(snr, v[order])
        fill = {"fill": "tozeroy", "fillcolor": theme.translucent(theme.user_colour(k), 0.2)}
        area = height * snr if panel.logarithmic else height
        behind = [theme.line(snr, area, theme.NEUTRAL, 0, name=f"area {k + 1}", **fill)]
        for name, dash, (x, y) in zip(theme.PIN_NAMES, theme.PIN_DASHES, pinned, strict=False):
            label = f"ESE {k + 1} pin {name}"
            behind.append(theme.line(x[:, k], y[:, k], theme.INK, 1, dash=dash, name=label))
        panel.traces[:0] = behind
        panel.title = f"{theme.symbol('R', k)} = {rates[k]:.4g}"
    return panel_figure(panels)


def panel_figure(panels: Sequence[Panel]) -> Figure:
    """The panels side by side, sharing the v axis."""
    layout: dict[str, Any] = {"annotations": [], "margin": {"l": 46, "r": 10, "t": 22, "b": 38}}
    traces = []
    gap = 0.03
    width = (1 + gap) / len(panels)
    for i, panel in enumerate(panels):
        suffix = str(i + 1) if i else ""
        left, right = i * width, min((i + 1) * width - gap, 1)
        span = [panel.low, panel.high]
        layout[f"xaxis{suffix}"] = theme.axis(
            f"SNR {theme.symbol('ρ', panel.user)} (linear ratio)"
            if len(panels) <= 4
            else f"SNR {theme.symbol('ρ', panel.user)}",
            domain=[left, right],
            anchor=f"y{suffix}",
            type="log" if panel.logarithmic else "linear",
            range=np.log10(span).tolist() if panel.logarithmic else span,
            nticks=6 if len(panels) <= 3 else 3,
            tickangle=0,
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
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in panel.traces]
    return theme.figure(traces, **layout)


def _curves(scenario: Scenario, path: Floats) -> tuple[Floats, Floats]:
    return ese_curves(scenario.channel(), path, samples=min(60, 300 // len(path)))
