"""Edits to the path and the pins.

The path is the polyline that the users' MSEs follow from all ones to all zeros: `path[i, k]` is
user k's MSE at vertex i. Pins are paths that are kept for comparison. The browser calls an `@edit`
by its name, with the workspace (its tab's state). It returns a new workspace, a new scenario for
it, or `Edited`: a workspace with a note for the user.
"""

import re
from typing import Annotated

import numpy as np
from pydantic import Field

from idma_core import InputError, Scenario
from idma_core.analysis import path_taken
from idma_core.errors import quote
from idma_core.numbers import parse_number, parse_numbers
from idma_core.theory import (
    move_vertex,
    nearest_on_face,
    path_from_sketch,
    rates_with_one_changed,
    sic_path,
    solve_path,
    split_segment,
    straight_path,
)

from ..phrases import counted
from ..widgets.shared_results import ask_estimate, ask_verdict
from ..workspace import MAX_PINS, Workspace
from .registry import Edited, edit, require

Fraction = Annotated[float, Field(ge=0, le=1)]
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]


@edit
def go_straight(workspace: Workspace) -> Scenario:
    return workspace.scenario.replace(path=straight_path(len(workspace.scenario.users)))


@edit
def cancel_in_order(workspace: Workspace, text: str) -> Scenario:
    """Take the path of SIC, in the order of the users' numbers in `text`."""
    users = len(workspace.scenario.users)
    order = [int(number) - 1 for number in re.findall(r"\d{1,6}", text)]
    if sorted(order) != list(range(users)):
        raise InputError("order", f"{quote(text)} must name each of the users 1 to {users} once")
    return workspace.scenario.replace(path=sic_path(order))


@edit
def adopt_path(workspace: Workspace) -> Edited:
    """Take the path that decoding takes: by density evolution, or else by the EXIT estimate."""
    scenario = workspace.scenario
    verdict = None
    if scenario.has_decoders:
        verdict = ask_verdict(scenario, workspace.view.interference).result
    estimate = ask_estimate(scenario)
    if (verdict := verdict or estimate.result) is None:
        raise InputError("path", f"the path taken is not known. {estimate.reason}")
    adopted = scenario.replace(path=path_taken(verdict.trajectory))
    note = f"The path now has {counted(len(adopted.vertices) - 1, 'segment')}."
    return Edited(workspace.replace(scenario=adopted), note)


@edit
def drag_vertex(
    workspace: Workspace,
    index: int,
    to: dict[int, Coordinate],
    split: Fraction | None = None,
) -> Scenario:
    """Move a vertex. `to` maps users to their new MSEs.

    With `split`, first insert the vertex, at that fraction of the segment before `index`.
    """
    path = workspace.scenario.vertices
    if split is not None:
        require(index, range(1, len(path)), "segment")
        path = split_segment(path, index - 1, split)
    require(index, range(1, len(path) - 1), "vertex")
    for user in to:
        require(user, range(path.shape[1]), "user")
    moved = move_vertex(path, index, list(to), [round(v, 4) for v in to.values()])
    return workspace.scenario.replace(path=moved)


@edit
def type_vertex(workspace: Workspace, index: int, user: int, text: str, count: int = 1) -> Scenario:
    """Set the MSE of `count` users from `user` on, at one vertex."""
    path = workspace.scenario.vertices
    require(index, range(1, len(path) - 1), "vertex")
    require(user, range(path.shape[1]), "user")
    path[index, user : user + count] = parse_number(text, "path")
    return workspace.scenario.replace(path=path)


@edit
def remove_vertex(workspace: Workspace, index: int) -> Scenario:
    path = workspace.scenario.vertices
    require(index, range(1, len(path) - 1), "vertex")
    return workspace.scenario.replace(path=np.delete(path, index, axis=0))


@edit
def sketch(
    workspace: Workspace,
    stroke: Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=1, max_length=5000)],
) -> Scenario:
    """Take the path along a stroke that was drawn in the field: the plane of two users' MSEs."""
    scenario = workspace.scenario
    require(1, range(len(scenario.users)), "user")  # the field needs a second user
    points = np.round(stroke, 3)
    path = path_from_sketch(scenario.vertices, list(workspace.field_axes), points)
    return scenario.replace(path=path)


@edit
def type_rates(workspace: Workspace, text: str) -> Edited:
    """Solve for a path that gives the typed Gaussian rates."""
    scenario = workspace.scenario
    solution = solve_path(scenario.channel(), np.array(parse_numbers(text, "rates")))
    solved = workspace.replace(scenario=scenario.replace(path=solution.path))
    segments = len(solution.path) - 1
    note = f"Solved with {counted(segments, 'segment')}."
    if solution.slack.any():
        slacks = ", ".join(f"+{solution.slack[k]:.3g}" for k in workspace.shown_users)
        note += f" Below the dominant face, with a slack of {solution.slack.sum():.3g} ({slacks})."
    return Edited(solved, note)


@edit
def drag_rates(
    workspace: Workspace, rates: Annotated[list[Coordinate], Field(max_length=3)]
) -> Scenario:
    """Solve for a path to the point of the dominant face that is nearest to `rates`."""
    scenario = workspace.scenario
    require(len(scenario.users), range(len(rates), len(rates) + 1), "region")  # a rate for each
    return scenario.solve(nearest_on_face(scenario.channel(), np.array(rates)))


@edit
def drag_bar(workspace: Workspace, user: int, rate: Coordinate) -> Scenario:
    """Solve for a path that gives one user this rate."""
    scenario = workspace.scenario
    require(user, range(len(scenario.users)), "user")
    rates = rates_with_one_changed(scenario.channel(), scenario.vertices, user, rate)
    return scenario.solve(rates)


@edit
def pin(workspace: Workspace) -> Workspace:
    if len(workspace.pins) == MAX_PINS:
        raise InputError("pins", f"{MAX_PINS} paths are pinned already; remove one first")
    return workspace.replace(pins=[*workspace.pins, workspace.scenario.vertices.tolist()])


@edit
def unpin(workspace: Workspace, index: int) -> Workspace:
    require(index, range(len(workspace.pins)), "pin")
    return workspace.replace(pins=workspace.pins[:index] + workspace.pins[index + 1 :])


@edit
def restore_pin(workspace: Workspace, index: int) -> Scenario:
    require(index, range(len(workspace.pins)), "pin")
    return workspace.scenario.replace(path=workspace.pins[index])
