"""The parts of Explore that follow a drag."""

from typing import Any

import numpy as np

from idma_core.theory.rates import gaussian_rates

from ..figures import field, region
from ..figures.exit_chart import area_figure
from ..figures.theme import blank_figure
from ..workspace import Workspace
from .rate_table import rate_table

FIGURES = ("field-plot", "overview-plot", "region-plot", "exit-plot")

_REGIONS = {
    "pentagon": region.pentagon_figure,
    "face": region.face_figure,
    "polytope": region.polytope_figure,
    "bars": region.bars_figure,
}


def region_kind(workspace: Workspace) -> str:
    return {2: "pentagon", 3: workspace.view.region}.get(len(workspace.scenario.users), "bars")


def shows_cube(workspace: Workspace) -> bool:
    return len(workspace.scenario.users) == 3 and workspace.view.overview == "cube"


def live_view(workspace: Workspace) -> dict[str, Any]:
    scenario, users = workspace.scenario, workspace.shown_users
    channel, path = scenario.channel(), scenario.vertices
    pins = [np.array(pin) for pin in workspace.pins]
    rates = gaussian_rates(channel, path)
    pin_rates = [gaussian_rates(channel, pin) for pin in pins]
    figures = (
        field.field_figure(channel, path, workspace.field_axes, pins)
        if channel.users > 1
        else blank_figure("One user has only one path.<br>Add a user to open up the field."),
        field.cube_figure(path, pins)
        if shows_cube(workspace)
        else field.profile_figure(path, users),
        _REGIONS[region_kind(workspace)](channel, rates, pin_rates),
        area_figure(scenario, users, pins),
    )
    return {
        "figures": dict(zip(FIGURES, figures, strict=True)),
        "table": rate_table(scenario, users, pin_rates),
    }
