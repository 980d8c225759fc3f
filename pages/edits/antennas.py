"""Edits to the antennas and the channel matrices."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from idma_core import InputError, Scenario
from idma_core.formats import parse_complex_matrix
from idma_core.numbers import parse_count, parse_number
from idma_core.theory import (
    MAX_RECEIVE,
    MAX_TRANSMIT,
    matrices_at_angle,
    rayleigh_matrices,
    to_matrix,
)

from ..workspace import Workspace
from .registry import Edited, edit, require
from .users import change_user


@edit
def set_channel(
    workspace: Workspace, text: Literal["one", "mimo", "phase", "rayleigh", "rice"]
) -> Scenario:
    law, users = workspace.scenario.fading, workspace.scenario.users
    workspace = workspace.replace(scenario=workspace.scenario.replace(fading=None))
    if text == "mimo" and users[0].channel:
        return workspace.scenario
    if text == "mimo" and len(users) == 2:
        return _with_matrices(workspace.scenario, matrices_at_angle(45))
    if text == "mimo":
        return _resized(workspace, 2, [1] * len(users))
    fading = {**dict(law or {}), "model": text, "k_factor_db": None} if text != "one" else None
    return _with_matrices(workspace.scenario, [None] * len(users)).replace(fading=fading)


@edit
def set_fading(
    workspace: Workspace, key: Literal["coherence", "k_factor_db", "receive_antennas"], text: str
) -> Scenario:
    if (law := workspace.scenario.fading) is None:
        raise InputError("", "the channel no longer fades; try again")
    value: object = "frame"
    if key != "coherence" or text.strip().lower() not in ("frame", "each frame"):
        value = (parse_number if key == "k_factor_db" else parse_count)(text, key)
    return workspace.scenario.replace(fading=law.replace(**{key: value}))


@edit
def set_receive(workspace: Workspace, text: str) -> Scenario:
    transmit = [user.antennas for user in workspace.scenario.users]
    return _resized(workspace, _count(text, MAX_RECEIVE), transmit)


@edit
def set_transmit(workspace: Workspace, user: int, text: str) -> Scenario:
    receive, transmit = _sizes(workspace.scenario)
    require(user, range(len(transmit)), "user")
    transmit[user] = _count(text, MAX_TRANSMIT)
    return _resized(workspace, receive, transmit)


@edit
def type_channel(workspace: Workspace, user: int, text: str) -> Edited:
    matrix, (receive, _) = parse_complex_matrix(text), _sizes(workspace.scenario)
    if len(matrix) != receive and len(workspace.scenario.users) > 1:
        raise InputError(
            "channel", f"has {len(matrix)} rows; give {receive}, or change Receive to match first"
        )
    changed = change_user(workspace.scenario, user, channel=matrix)
    note = f"read as {len(matrix)} receive by {matrix.shape[1]} transmit antennas"
    return Edited(workspace.replace(scenario=changed), note)


@edit
def draw_rayleigh(workspace: Workspace, text: str | None = None) -> Workspace:
    """With no seed typed, the next one."""
    seed = workspace.view.seed + 1 if text is None else parse_count(text, "seed")
    view = workspace.view.replace(seed=seed)
    matrices = rayleigh_matrices(*_sizes(workspace.scenario), seed)
    return workspace.replace(scenario=_with_matrices(workspace.scenario, matrices), view=view)


@edit
def set_angle(workspace: Workspace, text: str) -> Scenario:
    require(len(workspace.scenario.users), range(2, 3), "pair of users")
    return _with_matrices(workspace.scenario, matrices_at_angle(parse_number(text)))


def _count(text: str, most: int) -> int:
    count = parse_count(text, "antennas")
    if not 1 <= count <= most:
        raise InputError("antennas", f"must be from 1 to {most}, not {count}")
    return count


def _sizes(scenario: Scenario) -> tuple[int, list[int]]:
    return len(scenario.users[0].channel or (1,)), [user.antennas for user in scenario.users]


def _resized(workspace: Workspace, receive: int, transmit: Sequence[int]) -> Scenario:
    """Entries stay where they fit, and new ones are drawn."""
    matrices = rayleigh_matrices(receive, transmit, workspace.view.seed)
    for matrix, user in zip(matrices, workspace.scenario.users, strict=True):
        if user.channel:
            kept = to_matrix(user.channel)[:receive, : matrix.shape[1]]
            corner = matrix[: len(kept), : kept.shape[1]]
            corner[:] = np.where(kept.any(axis=0), kept, corner)
    return _with_matrices(workspace.scenario, matrices)


def _with_matrices(scenario: Scenario, matrices: Sequence[np.ndarray | None]) -> Scenario:
    pairs = zip(scenario.users, matrices, strict=True)
    return scenario.replace(users=[user.replace(channel=matrix) for user, matrix in pairs])
