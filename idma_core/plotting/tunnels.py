"""The tunnels between ESE and DEC curves, drawn so that they agree with the verdict.

A `Verdict` says whether very long codes decode, by density evolution (DE) or by the EXIT model. A
path is a course of all users' MSEs from 1 to 0, and it shapes their ESE curves. The scenario has a
planned one, but decoding may take another.
"""

from collections.abc import Mapping

import numpy as np

from ..analysis import DecCurve, Verdict, path_taken, tunnel
from ..crowds import Users
from ..evolution.system import DECODED_BER
from ..scenario import Scenario
from .exit_chart import Panel, curve_panels, panel_figure
from .theme import Figure
from .trajectories import Track, add_staircase, tunnel_areas, tunnel_ring

_LEAST_SHOWN_DB = 0.05  # a narrower tunnel's width is within the error of the curves


def tunnel_figure(
    scenario: Scenario,
    users: Users,
    verdict: Verdict,
    curves: Mapping[int, DecCurve],
    along_drawn_path: bool = False,
) -> Figure:
    """Draw the `users`' tunnels along the path that the verdict's decoding takes.

    With `along_drawn_path`, they follow the scenario's planned path instead. `curves` are the DEC
    curves, by user, that stand in for those of the EXIT model.
    """
    taken = path_taken(verdict.trajectory)
    is_taken = not along_drawn_path or np.array_equal(taken, scenario.vertices)
    if is_taken:
        scenario = scenario.replace(path=taken)
    track = Track.of("DE" if verdict.model == "de" else "EXIT estimate", verdict.trajectory)
    panels = curve_panels(scenario, users, curves)
    for panel in panels:
        if scenario.codes()[panel.user].is_sharp:  # the code has a threshold
            _shade(panel, scenario, curves.get(panel.user), verdict if is_taken else None)
        if len(panels) > 1:  # narrow panels have no room for the word
            panel.title = panel.title.removeprefix("Users ").removeprefix("User ")
        add_staircase(panel, scenario, track)
    return panel_figure(panels, columns=2)


def _shade(
    panel: Panel, scenario: Scenario, curve: DecCurve | None, verdict: Verdict | None
) -> None:
    """Shade a tunnel, and say in the title whether it is open.

    A `verdict` is given if its decoding takes the scenario's path. That decoding then decides, and
    not the sampled curves.
    """
    user = panel.user
    narrowest = tunnel(scenario, user, curve)
    width_db = narrowest.width_db
    is_open = width_db > 0
    state = f"{'open' if is_open else 'blocked'} by {abs(width_db):.2f} dB"
    if verdict:
        is_open = verdict.decodes or verdict.trajectory.ber[-1][user] < DECODED_BER
        if not is_open:
            state = f"stops at <i>v</i> = {verdict.trajectory.mse[-1][user]:.2g}"
        elif verdict.trajectory.converged and not verdict.decodes:
            state = "too narrow"
        elif width_db < _LEAST_SHOWN_DB:
            state = "open"
    panel.title += f": {state}"
    panel.traces = [*tunnel_areas(scenario, user, curve, may_block=not is_open), *panel.traces]
    if is_open or not verdict:
        panel.traces.append(tunnel_ring(narrowest))
