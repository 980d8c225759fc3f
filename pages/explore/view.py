"""Explore's plots: whole, and just the parts that follow a drag.

The path is the polyline that the users' MSEs follow from all ones to all zeros. The field plots it
in the plane of two users' MSEs, and the overview for all users shown. Pins are paths that are kept
for comparison.
"""

from typing import Any

import numpy as np

from idma_core.plotting import field, region
from idma_core.plotting.exit_chart import area_figure, area_panels, placed_traces
from idma_core.plotting.theme import Figure, blank_figure

from ..workspace import Workspace
from .rate_table import rate_cells, shares_gradient

FIGURES = ("field-plot", "overview-plot", "region-plot", "exit-plot")

# For each view of the capacity region, what draws all of it, and what draws the present rates.
_REGIONS = {
    "pentagon": (region.pentagon_figure, region.pentagon_point),
    "face": (region.face_figure, region.face_point),
    "polytope": (region.polytope_figure, region.polytope_point),
    "bars": (region.bars_figure, region.rate_bars),
}


def region_kind(workspace: Workspace) -> str:
    """How the capacity region is drawn: a key of `_REGIONS`."""
    users = len(workspace.scenario.users)
    if users == 2:
        return "pentagon"
    if users == 3 and not workspace.view.baselines:
        return workspace.view.region
    return "bars"


def shows_cube(workspace: Workspace) -> bool:
    return len(workspace.scenario.users) == 3 and workspace.view.overview == "cube"


def figures(workspace: Workspace) -> list[Figure]:
    """The four plots, in the order of their ids in `FIGURES`."""
    scenario = workspace.scenario
    channel = scenario.channel()
    path = scenario.vertices
    pins = [np.array(pin) for pin in workspace.pins]

    if channel.users > 1:
        mse_field = field.field_figure(channel, path, workspace.field_axes, pins)
    else:
        mse_field = blank_figure("One user has only one path.<br>Add a user to open up the field.")

    if shows_cube(workspace):
        overview = field.cube_figure(path, pins)
    else:
        overview = field.profile_figure(path, workspace.shown_users)

    kind = region_kind(workspace)
    draw_region, _ = _REGIONS[kind]
    capacity_region = draw_region(channel, scenario.gaussian_rates(), workspace.pin_rates)
    if workspace.view.baselines:
        capacity_region = region.with_baselines(capacity_region, kind, channel)

    return [mse_field, overview, capacity_region, area_figure(scenario, workspace.shown_rows, pins)]


def live_view(workspace: Workspace) -> dict[str, Any]:
    """What assets/live.js draws over the plots and the table."""
    scenario = workspace.scenario
    path = scenario.vertices
    rates = scenario.gaussian_rates()
    if shows_cube(workspace):
        overview = field.cube_path(path)
    else:
        overview = field.profile_paths(path, workspace.shown_users)
    _, draw_point = _REGIONS[region_kind(workspace)]
    traces = (
        field.field_path(path, workspace.field_axes) if len(rates) > 1 else [],
        overview,
        draw_point(rates),
        placed_traces(area_panels(scenario, workspace.shown_rows)),
    )
    return {
        "traces": dict(zip(FIGURES, traces, strict=True)),
        "cells": rate_cells(workspace)[1],
        "shares": shares_gradient(rates),
    }
