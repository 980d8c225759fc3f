"""Edits to the users' codes.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user.
"""

from typing import Any

from idma_core import CurveCode, InputError, MatrixCode, Scenario
from idma_core.crowds import row_name
from idma_core.formats import Hints, parse_code_file, punctured, require_code_text
from idma_core.numbers import parse_number

from ..messages import sentence
from ..workspace import Workspace
from .registry import Edited, edit, require
from .scenario_and_view import uploaded_bytes
from .users import change_user, chosen_users, length_remark


@edit
def type_code(
    workspace: Workspace,
    user: int,
    text: str,
    count: int | None = 1,
    hints: dict[str, str] | None = None,
) -> Edited:
    """Give `count` users from `user` on the code in `text`. With no count, it is all of them.

    If the user was asked what the text means, `hints` has the answer, which takes its place.
    """
    text = (hints or {}).get("code", text)
    by_node = workspace.view.perspective == "node"
    bits_per_symbol = workspace.scenario.bits_per_symbol
    changes, echo = require_code_text(text, by_node=by_node, bits_per_symbol=bits_per_symbol)
    return _with_code(workspace, user, count, changes, echo)


@edit
def open_code(
    workspace: Workspace,
    content: str,
    user: int,
    name: str = "",
    count: int | None = 1,
    hints: dict[str, str] | None = None,
) -> Edited:
    """Give users the code in an uploaded file. `hints` answer earlier questions about it."""
    code, echo = parse_code_file(uploaded_bytes(content), name, user, Hints.from_texts(hints or {}))
    if isinstance(code, MatrixCode):
        graph = code.graph
        echo += f". It has {graph.check_count:,} checks on {graph.length:,} bits"
        if not code.is_large:
            echo += f", of rank {code.rank:,}"
            for remark in code.remarks():
                echo += f". {remark[:-1]}"  # without its full stop
    return _with_code(workspace, user, count, {"code": code}, echo)


def _with_code(
    workspace: Workspace, user: int, count: int | None, changes: dict[str, Any], echo: str
) -> Edited:
    """Apply the `changes` to the users. The note repeats `echo`: how the input was read."""
    changed = change_user(workspace.scenario, user, count, **changes)
    remarks = [
        f"{row_name(chosen_users(changed, user, count))}: {echo}",
        sentence(length_remark(changed)),
    ]
    return Edited(workspace.replace(scenario=changed), ". ".join(filter(None, remarks)))


@edit
def type_code_rate(workspace: Workspace, user: int, text: str, count: int | None = 1) -> Scenario:
    require(user, range(len(workspace.scenario.users)), "user")
    code = workspace.scenario.users[user].code
    if not isinstance(code, CurveCode):
        raise InputError("", "only a measured curve has a rate to type; reload the page")
    return change_user(workspace.scenario, user, count, code=code.replace(rate=parse_number(text)))


@edit
def set_punctured(workspace: Workspace, user: int, text: str) -> Edited:
    """Set the punctured columns of this user's matrix, for every user who has that matrix."""
    require(user, range(len(workspace.scenario.users)), "user")
    scenario = workspace.scenario
    old = scenario.users[user].code
    if not isinstance(old, MatrixCode):
        raise InputError("", "that matrix is no longer there; try again")
    new = punctured(old, text)
    users = [other.replace(code=new) if other.code == old else other for other in scenario.users]
    changed = scenario.replace(users=users, length=None)
    return Edited(workspace.replace(scenario=changed), length_remark(changed))
