"""Edits to the users' codes."""

from typing import Any, Literal

from idma_core.codes.alist import parse_alist
from idma_core.codes.distribution_text import parse_distribution, parse_regular
from idma_core.codes.ensemble import Ensemble
from idma_core.codes.matrix_code import MatrixCode
from idma_core.errors import InputError
from idma_core.presets import load_preset
from idma_core.scenario import Scenario

from ..workspace import Workspace
from .registry import Edited, edit, require
from .users import change_user
from .whole import uploaded_bytes


@edit
def type_degrees(
    workspace: Workspace, user: int, side: Literal["variable", "check"], text: str
) -> Edited:
    """A user without a code gets a regular other side, to be typed over next."""
    scenario = workspace.scenario
    require(user, range(len(scenario.users)), "user")
    code, echo = parse_regular(text), "read as a regular code"
    if code is None:
        fractions, echo = parse_distribution(text, by_node=workspace.view.perspective == "node")
        present = scenario.users[user].code
        mean = 1 / sum(share / degree for degree, share in fractions.items())
        fresh = {"variable": {3 if mean > 3 else 2: 1.0}, "check": {int(mean) + 1: 1.0}}
        code = Ensemble.parse((dict(present.ensemble) if present else fresh) | {side: fractions})
    changed = change_user(scenario, user, code=code)
    return Edited(workspace.replace(scenario=changed), f"user {user + 1}, {echo}")


@edit
def pick_code(workspace: Workspace, user: int, text: str) -> Scenario:
    """`text` is a regular code, or `preset:user`."""
    name, _, number = text.partition(":")
    code = parse_regular(text) or dict(enumerate(load_preset(name).codes())).get(
        int(number) if number in tuple("0123456789") else -1
    )
    if code is None:
        raise InputError("code", "there is no such code; reload the page")
    return change_user(workspace.scenario, user, code=code)


@edit
def open_matrix(workspace: Workspace, user: int, content: str, name: str = "") -> Edited:
    code = MatrixCode.from_graph(parse_alist(uploaded_bytes(content)), name)
    graph = code.graph
    note = (
        f"user {user + 1}: {graph.check_count:,} checks on {graph.length:,} bits, of rank "
        f"{code.rank:,}. The verdicts see only its degrees; Simulate uses the matrix itself"
    )
    changed = change_user(workspace.scenario, user, code=code)
    return Edited(workspace.replace(scenario=changed), note)


@edit
def share_code(workspace: Workspace, user: int) -> Scenario:
    users = workspace.scenario.users
    require(user, range(len(users)), "user")
    return workspace.scenario.replace(users=[u.replace(code=users[user].code) for u in users])


@edit
def use_codes(workspace: Workspace, codes: list[dict[str, Any]]) -> Scenario:
    if len(codes) != len(workspace.scenario.users):
        raise InputError("", f"these codes are for {len(codes)} users; design again")
    return workspace.scenario.with_codes([Ensemble.parse(code) for code in codes])
