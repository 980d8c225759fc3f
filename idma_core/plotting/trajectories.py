"""The way that decoding really goes, over the planned path and on the EXIT charts."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from ..analysis import Trajectory, code_curve, tunnel
from ..crowds import Users
from ..scenario import Scenario
from ..theory import Floats, required_snr
from . import theme
from .exit_chart import Panel, curve_panels, panel_figure
from .field import field_figure
from .theme import Figure, Trace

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


class Track(NamedTuple):
    """`mse[i]` holds every user's MSE after `steps[i]` iterations, from all ones at 0."""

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
        """The largest difference in any MSE, between points of equal summed MSE."""
        progress = np.maximum.accumulate(-other.mse.sum(axis=1))
        alike = [np.interp(-self.mse.sum(axis=1), progress, column) for column in other.mse.T]
        return float(np.abs(self.mse - np.transpose(alike)).max())

    def traces(self, x: Floats, y: Floats, shape: str = "linear", label: str = "") -> list[Trace]:
        """The line, and a dot where it ends."""
        colour, dash = _STYLES[self.name]
        curve = theme.line(x, y, colour, 1.3, dash=dash, name=self.name + label)
        curve["legendgroup"] = f"Iterations, {_SOURCES[self.name]}"
        curve["line"]["shape"] = shape
        return [curve, theme.dots(x[-1:], y[-1:], colour, 8, cliponaxis=False)]


def tracks_figure(scenario: Scenario, axes: tuple[int, int], tracks: Sequence[Track]) -> Figure:
    """In the field; or, for one user, against the iterations."""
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
    for track in tracks:
        colour = theme.NEUTRAL if track.name == "DE" else _STYLES[track.name][0]
        curve = theme.line(track.mse[:, 0], track.mse[:, 1], colour, 4, name=track.name)
        cube["data"].append(theme.in_space(curve, track.mse[:, 2]))
    return cube


def staircase_figure(
    scenario: Scenario, users: Users, tracks: Sequence[Track], shaded: bool = False
) -> Figure:
    """Each track as steps: across by the ESE, down by the decoder. The tunnels may be `shaded`."""
    panels = curve_panels(scenario, users)
    for panel in panels:
        k = panel.user
        if shaded and scenario.codes()[k].is_sharp:
            narrowest = tunnel(scenario, k)
            width = narrowest.width_db
            panel.title += f": {'open by' if width > 0 else 'blocked by'} {abs(width):.2f} dB"
            if len(panels) > 3:
                panel.title = f"{k + 1}: {width:+.2f} dB"
            ring = {"symbol": "circle-open", "line": {"width": 2}}
            mark = theme.dots(
                [narrowest.snr],
                [narrowest.mse],
                theme.INK,
                13,
                marker=ring,
                legendgroup="Narrowest point",
            )
            panel.traces = [*_tunnel(scenario, k), *panel.traces, mark | {"cliponaxis": False}]
        for track in tracks:
            add_staircase(panel, scenario, track)
    return panel_figure(panels)


def add_staircase(panel: Panel, scenario: Scenario, track: Track) -> None:
    k, before = panel.user, np.vstack([track.mse[:1], track.mse[:-1]])
    snr = scenario.channel().ese_snr(before)[:, k]
    panel.traces += track.traces(snr, track.mse[:, k], "hv", f" {k + 1}")


def _tunnel(scenario: Scenario, user: int) -> list[Trace]:
    curve = code_curve(scenario.codes()[user], scenario.repeats[user])
    needed, mse = curve.snr[::2], curve.mse[::2]
    offered = required_snr(scenario.channel(), scenario.vertices, user, mse)
    clear: dict[str, Any] = {"fillcolor": theme.translucent(theme.user_colour(user), 0.22)}
    clear["legendgroup"] = "Open tunnel"
    return [
        theme.line(
            np.append(needed, side(needed, offered)[::-1]),
            np.append(mse, mse[::-1]),
            theme.NEUTRAL,
            0,
            fill="toself",
            **style,
        )
        for style, side in ((clear, np.maximum), (_BLOCKED, np.minimum))
        if (side(needed, offered) != needed).any()
    ]
