"""Explore's plots: whole, and just the parts that follow a drag."""

from typing import Any

import numpy as np

from idma_core.plotting import field, region
from idma_core.plotting.exit_chart import area_figure, area_panels, placed_traces
from idma_core.plotting.theme import Figure, blank_figure

from ..workspace import Workspace
from .rate_table import rate_cells, shares_gradient

FIGURES = ("field-plot", "overview-plot", "region-plot", "exit-plot")

_REGIONS = {
    "pentagon": (region.pentagon_figure, region.pentagon_point),
    "face": (region.face_figure, region.face_point),
    "polytope": (region.polytope_figure, region.polytope_point),
    "bars": (region.bars_figure, region.rate_bars),
}


def region_kind(workspace: Workspace) -> str:
    of_three = "bars" if workspace.view.baselines else workspace.view.region
    return {2: "pentagon", 3: of_three}.get(len(workspace.scenario.users), "bars")


def shows_cube(workspace: Workspace) -> bool:
    return len(workspace.scenario.users) == 3 and workspace.view.overview == "cube"


def figures(workspace: Workspace) -> list[Figure]:
    """In the order of `FIGURES`."""
    scenario, users = workspace.scenario, workspace.shown_users
    channel, path = scenario.channel(), scenario.vertices
    pins = [np.array(pin) for pin in workspace.pins]
    draw_region, _ = _REGIONS[region_kind(workspace)]
    rates = draw_region(channel, scenario.gaussian_rates(), workspace.pin_rates)
    return [
        field.field_figure(channel, path, workspace.field_axes, pins)
        if channel.users > 1
        else blank_figure("One user has only one path.<br>Add a user to open up the field."),
        field.cube_figure(path, pins)
        if shows_cube(workspace)
        else field.profile_figure(path, users),
        region.with_baselines(rates, region_kind(workspace), channel)
        if workspace.view.baselines
        else rates,
        area_figure(scenario, workspace.shown_rows, pins),
    ]


def live_view(workspace: Workspace) -> dict[str, Any]:
    """What assets/live.js draws over the plots and the table."""
    scenario, users = workspace.scenario, workspace.shown_users
    path, rates = scenario.vertices, scenario.gaussian_rates()
    panels = area_panels(scenario, workspace.shown_rows)
    _, draw_point = _REGIONS[region_kind(workspace)]
    traces = (
        field.field_path(path, workspace.field_axes) if len(rates) > 1 else [],
        field.cube_path(path) if shows_cube(workspace) else field.profile_paths(path, users),
        draw_point(rates),
        placed_traces(panels),
    )
    return {
        "traces": dict(zip(FIGURES, traces, strict=True)),
        "cells": rate_cells(workspace)[1],
        "shares": shares_gradient(rates),
    }
