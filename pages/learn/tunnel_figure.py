"""EXIT charts for the lessons: a shaded tunnel with its staircase, on axes that hold still."""

from collections.abc import Mapping

import numpy as np

from idma_core import Scenario
from idma_core.plotting import theme
from idma_core.plotting.exit_chart import Panel, panel_figure
from idma_core.plotting.theme import Figure, Trace
from idma_core.plotting.trajectories import Track, staircase_figure

from .results import exit_estimate

_SNR_AXIS = {
    "title": theme.axis("SNR <i>ρ</i> (ratio)")["title"],
    "tickvals": [0.1, 0.2, 0.5, 1, 2, 3],
}


def tunnel_figure(scenarios: Mapping[str, Scenario], snr_range: tuple[float, float]) -> Figure:
    """A panel for each named scenario of equal users, over a logarithmic range of ρ."""
    panels = [_panel(name, scenario, *snr_range) for name, scenario in scenarios.items()]
    figure = panel_figure(panels)
    for key, axis in figure["layout"].items():
        if key.startswith("xaxis"):
            axis |= _SNR_AXIS
    return theme.with_group_legend(figure)


def _panel(name: str, scenario: Scenario, low: float, high: float) -> Panel:
    verdict = exit_estimate(scenario)
    users = [range(len(scenario.users))]  # as one range, they share one chart
    curves = staircase_figure(scenario, users, tracks=[], shaded=True)["data"]
    # A logarithmic axis has no place for ρ = 0.
    traces = [
        trace | {"x": np.maximum(trace["x"], low).tolist()}
        for trace in curves
        if trace.get("legendgroup") != "Narrowest point"
    ]
    traces += _staircase(scenario, Track.of("EXIT estimate", verdict.trajectory))
    title = f"{name}: {'open' if verdict.decodes else 'blocked'}"
    return Panel(user=0, title=title, low=low, high=high, logarithmic=True, traces=traces)


def _staircase(scenario: Scenario, track: Track) -> list[Trace]:
    """The iterations: down by the decoder, and across by the ESE. A dot marks where they end."""
    snr, mse = scenario.channel().ese_snr(track.mse)[:, 0], track.mse[:, 0]
    steps = theme.line(
        snr, mse, theme.INK, width=1.5, name="staircase", legendgroup="Iterations (EXIT estimate)"
    )
    steps["line"]["shape"] = "vh"
    return [steps, theme.dots(snr[-1:], mse[-1:], theme.INK, size=9, cliponaxis=False)]
