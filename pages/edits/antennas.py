"""Edits to the antennas and the channel matrices.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user. A user's
`channel` is its fixed matrix, receive by transmit antennas; with one antenna or under fading, no
user has one.
"""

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
from .receiver import flattened
from .registry import Edited, edit, require
from .users import change_user

_FIRST_ANGLE_DEGREES = 45  # between two users' new channels: halfway from parallel to orthogonal


@edit
def set_channel(
    workspace: Workspace, text: Literal["one", "mimo", "phase", "rayleigh", "rice"]
) -> Scenario:
    """Choose the channel: fixed with `one` antenna, fixed matrices (`mimo`), or a fading model."""
    users = workspace.scenario.users
    fixed = workspace.scenario.replace(fading=None, pilots=None)
    if text == "mimo":
        if users[0].channel:
            return fixed
        if len(users) == 2:
            return _with_matrices(fixed, matrices_at_angle(_FIRST_ANGLE_DEGREES))
        return _resized(workspace.replace(scenario=fixed), receive=2, transmit=[1] * len(users))
    single_antenna = _with_matrices(fixed, [None] * len(users))
    if text == "one":
        return single_antenna
    law = workspace.scenario.fading
    if law and text == "phase":  # under random phases no tap fades, so the multipath goes
        law = flattened(law)
    fading = dict(law or {}) | {"model": text, "k_factor_db": None}
    return single_antenna.replace(fading=fading, pilots=workspace.scenario.pilots)


@edit
def set_fading(
    workspace: Workspace, key: Literal["coherence", "k_factor_db", "receive_antennas"], text: str
) -> Scenario:
    if (fading := workspace.scenario.fading) is None:
        raise InputError("", "the channel no longer fades; try again")
    value: float | str
    if key == "coherence" and text.strip().lower() in ("frame", "each frame"):
        value = "frame"
    elif key == "k_factor_db":
        value = parse_number(text, key)
    else:
        value = parse_count(text, key)
    return workspace.scenario.replace(fading=fading.replace(**{key: value}))


@edit
def set_receive(workspace: Workspace, text: str) -> Scenario:
    transmit = [user.antennas for user in workspace.scenario.users]
    return _resized(workspace, _parse_antennas(text, MAX_RECEIVE), transmit)


@edit
def set_transmit(workspace: Workspace, user: int, text: str) -> Scenario:
    receive, transmit = _antenna_counts(workspace.scenario)
    require(user, range(len(transmit)), "user")
    transmit[user] = _parse_antennas(text, MAX_TRANSMIT)
    return _resized(workspace, receive, transmit)


@edit
def type_channel(workspace: Workspace, user: int, text: str) -> Edited:
    matrix = parse_complex_matrix(text)
    receive, _ = _antenna_counts(workspace.scenario)
    if len(matrix) != receive and len(workspace.scenario.users) > 1:
        raise InputError(
            "channel", f"has {len(matrix)} rows; give {receive}, or change Receive to match first"
        )
    changed = change_user(workspace.scenario, user, channel=matrix)
    note = f"read as {len(matrix)} receive by {matrix.shape[1]} transmit antennas"
    return Edited(workspace.replace(scenario=changed), note)


@edit
def draw_rayleigh(workspace: Workspace, text: str | None = None) -> Workspace:
    """Draw new channel matrices with the seed in `text`, or else with the next seed."""
    seed = workspace.view.seed + 1 if text is None else parse_count(text, "seed")
    view = workspace.view.replace(seed=seed)
    matrices = rayleigh_matrices(*_antenna_counts(workspace.scenario), seed)
    return workspace.replace(scenario=_with_matrices(workspace.scenario, matrices), view=view)


@edit
def set_angle(workspace: Workspace, text: str) -> Scenario:
    """Give two users channel vectors that are this many degrees apart."""
    require(len(workspace.scenario.users), range(2, 3), "pair of users")  # exactly two
    return _with_matrices(workspace.scenario, matrices_at_angle(parse_number(text)))


def _parse_antennas(text: str, maximum: int) -> int:
    count = parse_count(text, "antennas")
    if not 1 <= count <= maximum:
        raise InputError("antennas", f"must be from 1 to {maximum}, not {count}")
    return count


def _antenna_counts(scenario: Scenario) -> tuple[int, list[int]]:
    """The number of receive antennas, and each user's number of transmit antennas."""
    matrix = scenario.users[0].channel
    receive = len(matrix) if matrix else 1
    return receive, [user.antennas for user in scenario.users]


def _resized(workspace: Workspace, receive: int, transmit: Sequence[int]) -> Scenario:
    """The scenario with matrices of these sizes. Entries stay where they fit; others are drawn."""
    matrices = rayleigh_matrices(receive, transmit, workspace.view.seed)
    for matrix, user in zip(matrices, workspace.scenario.users, strict=True):
        if user.channel:
            kept = to_matrix(user.channel)[:receive, : matrix.shape[1]]
            corner = matrix[: len(kept), : kept.shape[1]]
            # A column that the cut leaves all zero takes the drawn entries.
            corner[:] = np.where(kept.any(axis=0), kept, corner)
    return _with_matrices(workspace.scenario, matrices)


def _with_matrices(scenario: Scenario, matrices: Sequence[np.ndarray | None]) -> Scenario:
    pairs = zip(scenario.users, matrices, strict=True)
    return scenario.replace(users=[user.replace(channel=matrix) for user, matrix in pairs])
