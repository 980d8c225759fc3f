"""The way that decoding really goes, over the planned path and on the EXIT charts.

The path is the scenario's plan for how all users' MSEs fall from 1 to 0. A track is how they do
fall: by the EXIT model, by density evolution (DE), or in a simulated frame. A `Panel` is one user's
EXIT chart.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from ..analysis import DecCurve, Trajectory, Tunnel, code_curve, tunnel
from ..crowds import Users
from ..scenario import Scenario
from ..theory import Floats, required_snr
from . import theme
from .exit_chart import Panel, curve_panels, panel_figure
from .field import field_figure
from .theme import Figure, Trace

# A track's colour and dash, by its name.
_STYLES = {
    "EXIT estimate": (theme.NEUTRAL, "dot"),
    "DE": (theme.INK, "solid"),
    "Measured": ("#d6336c", "solid"),
}
_SOURCES = {"EXIT estimate": "EXIT estimate", "DE": "density evolution", "Measured": "measured"}
_BLOCKED: dict[str, Any] = {
    "legendgroup": "Blocked tunnel",
    "fillcolor": "rgba(224,49,49,0.12)",
    "fillpattern": {"shape": "/", "size": 5, "fgcolor": "#e03131"},
}
_AREA_POINTS = 50


class Track(NamedTuple):
    """The course of one decoding, predicted or measured.

    `mse[i]` holds every user's MSE after `steps[i]` iterations, from all ones at 0.
    """

    name: str
    steps: np.ndarray
    mse: Floats

    @classmethod
    def of(cls, name: str, trajectory: Trajectory) -> Self:
        start = np.ones(len(trajectory.mse[0]))
        return cls(name, np.append(0, trajectory.steps), np.vstack([start, trajectory.mse]))

    def until(self, iteration: int) -> "Track":
        reached = self.steps <= iteration
        return Track(self.name, self.steps[reached], self.mse[reached])

    def distance_from(self, other: "Track") -> float:
        """Return the largest difference in any MSE, between points of equal summed MSE."""
        # Negated, and held from falling, since `np.interp` needs an ascending x.
        progress = np.maximum.accumulate(-other.mse.sum(axis=1))
        alike = [np.interp(-self.mse.sum(axis=1), progress, column) for column in other.mse.T]
        return float(np.abs(self.mse - np.transpose(alike)).max())

    def traces(self, x: Floats, y: Floats, shape: str = "linear", label: str = "") -> list[Trace]:
        """Return the track's line through (x, y), and a dot where it ends.

        `shape` is Plotly's, such as "hv" for steps. `label` is appended to the line's name.
        """
        colour, dash = _STYLES[self.name]
        curve = theme.line(x, y, colour, width=1.3, dash=dash, name=self.name + label)
        curve["legendgroup"] = f"Iterations, {_SOURCES[self.name]}"
        curve["line"]["shape"] = shape
        return [curve, theme.dots(x[-1:], y[-1:], colour, size=8, cliponaxis=False)]


def tracks_figure(scenario: Scenario, axes: tuple[int, int], tracks: Sequence[Track]) -> Figure:
    """Draw tracks in the plane of the two users `axes`; for one user, by iteration."""
    if len(scenario.users) == 1:
        figure = theme.figure(
            [trace for track in tracks for trace in track.traces(track.steps, track.mse[:, 0])],
            xaxis=theme.axis("Iteration"),
            yaxis=theme.axis("MSE <i>v</i>", range=[-0.04, 1.04]),
        )
    else:
        figure = field_figure(scenario.channel(), scenario.vertices, axes, editable=False)
        for track in tracks:
            figure["data"] += track.traces(track.mse[:, axes[0]], track.mse[:, axes[1]])
    for trace in figure["data"]:
        trace["showlegend"] = "name" in trace
    figure["layout"] |= {"showlegend": True, "legend": theme.LEGEND_ABOVE}
    return figure


def with_tracks_in_space(cube: Figure, tracks: Sequence[Track]) -> Figure:
    """Add the tracks to a figure of three users' cube, and return it."""
    for track in tracks:
        colour = theme.NEUTRAL if track.name == "DE" else _STYLES[track.name][0]
        curve = theme.line(track.mse[:, 0], track.mse[:, 1], colour, width=4, name=track.name)
        cube["data"].append(theme.in_space(curve, track.mse[:, 2]))
    return cube


def staircase_figure(
    scenario: Scenario, users: Users, tracks: Sequence[Track], shaded: bool = False
) -> Figure:
    """Draw EXIT charts with each track as steps: across by the ESE, down by the decoder.

    The tunnels between the curves may be `shaded`.
    """
    panels = curve_panels(scenario, users)
    for panel in panels:
        if shaded and scenario.codes()[panel.user].is_sharp:  # the code has a threshold
            _shade_tunnel(panel, scenario)
        for track in tracks:
            add_staircase(panel, scenario, track)
    return panel_figure(panels)


def add_staircase(panel: Panel, scenario: Scenario, track: Track) -> None:
    """Add a track's steps to a panel. Each step's SNR comes from the MSEs of the one before."""
    mse_before = np.vstack([track.mse[:1], track.mse[:-1]])
    snr = scenario.channel().ese_snr(mse_before)[:, panel.user]
    panel.traces += track.traces(snr, track.mse[:, panel.user], "hv", f" {panel.user + 1}")


def _shade_tunnel(panel: Panel, scenario: Scenario) -> None:
    """Shade the tunnel of the scenario's path, and put its least width in the title."""
    narrowest = tunnel(scenario, panel.user)
    width_db = narrowest.width_db
    panel.title += f": {'open by' if width_db > 0 else 'blocked by'} {abs(width_db):.2f} dB"
    panel.traces = [*tunnel_areas(scenario, panel.user), *panel.traces, tunnel_ring(narrowest)]


def tunnel_ring(narrowest: Tunnel) -> Trace:
    return theme.dots(
        [narrowest.snr],
        [narrowest.mse],
        theme.INK,
        size=13,
        marker={"symbol": "circle-open", "line": {"width": 2}},
        legendgroup="Narrowest point",
        cliponaxis=False,
    )


def tunnel_areas(
    scenario: Scenario, user: int, curve: DecCurve | None = None, may_block: bool = True
) -> list[Trace]:
    """Return the areas where the ESE offers more SNR than the decoder needs, and where less.

    The latter is left out unless `may_block`. `curve` stands in for the EXIT model's DEC curve.
    """
    curve = curve or code_curve(scenario.codes()[user], scenario.repeats[user])
    # Even steps of the MSE fill in where the curve drops between two of its own points.
    even = np.linspace(curve.mse[-1], curve.mse[0], _AREA_POINTS)
    needed = np.append(curve.snr[::2], np.interp(-even, -curve.mse, curve.snr))
    mse = np.append(curve.mse[::2], even)
    order = np.lexsort((-mse, needed))
    needed, mse = needed[order], mse[order]
    offered = required_snr(scenario.channel(), scenario.vertices, user, mse)
    open_style: dict[str, Any] = {
        "fillcolor": theme.translucent(theme.user_colour(user), 0.22),
        "legendgroup": "Open tunnel",
    }
    areas = []
    for style, far_edge in (
        (open_style, np.maximum(needed, offered)),
        (_BLOCKED, np.minimum(needed, offered)),
    ):
        if (far_edge != needed).any() and (may_block or style is open_style):
            x = np.append(needed, far_edge[::-1])
            y = np.append(mse, mse[::-1])
            areas.append(theme.line(x, y, theme.NEUTRAL, width=0, fill="toself", **style))
    return areas
