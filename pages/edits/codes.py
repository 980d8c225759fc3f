"""Edits to the users' codes."""

from typing import Any

from idma_core import CurveCode, InputError, MatrixCode, Scenario
from idma_core.crowds import who
from idma_core.formats import Hints, parse_code_file, punctured, require_code_text
from idma_core.numbers import parse_number

from ..messages import sentence
from ..workspace import Workspace
from .registry import Edited, edit, require
from .scenario_and_view import uploaded_bytes
from .users import change_user, chosen_users, length_remark


@edit
def type_code(workspace: Workspace, user: int, text: str, count: int | None = 1) -> Edited:
    changes, echo = require_code_text(text, by_node=workspace.view.perspective == "node")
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
    code, echo = parse_code_file(uploaded_bytes(content), name, user, Hints.from_texts(hints or {}))
    if isinstance(code, MatrixCode):
        graph = code.graph
        echo += f". It has {graph.check_count:,} checks on {graph.length:,} bits"
        echo += "" if code.is_large else f", of rank {code.rank:,}"
        echo += "" if code.is_large else "".join(f". {text[:-1]}" for text in code.remarks())
    return _with_code(workspace, user, count, {"code": code}, echo)


def _with_code(
    workspace: Workspace, user: int, count: int | None, changes: dict[str, Any], echo: str
) -> Edited:
    changed = change_user(workspace.scenario, user, count, **changes)
    remarks = [
        f"{who(chosen_users(changed, user, count))}: {echo}",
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
    """For every user who has this one's matrix."""
    require(user, range(len(workspace.scenario.users)), "user")
    scenario, old = workspace.scenario, workspace.scenario.users[user].code
    if not isinstance(old, MatrixCode):
        raise InputError("", "that matrix is no longer there; try again")
    new = punctured(old, text)
    users = [own.replace(code=new) if own.code == old else own for own in scenario.users]
    changed = scenario.replace(users=users, length=None)
    return Edited(workspace.replace(scenario=changed), length_remark(changed))
