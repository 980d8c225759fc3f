"""Edits to the users' codes."""

from typing import Any

from idma_core import CurveCode, InputError, MatrixCode, Scenario
from idma_core.crowds import who
from idma_core.formats import parse_code_file, require_code_text
from idma_core.numbers import parse_number

from ..widgets.controls import sentence
from ..workspace import Workspace
from .registry import Edited, edit, require
from .scenario_and_view import uploaded_bytes
from .users import change_user, length_remark


@edit
def type_code(workspace: Workspace, user: int, text: str, count: int = 1) -> Edited:
    changes, echo = require_code_text(text, by_node=workspace.view.perspective == "node")
    return _with_code(workspace, user, count, changes, echo)


@edit
def open_code(
    workspace: Workspace, content: str, user: int, name: str = "", count: int = 1
) -> Edited:
    """A matrix or a measured curve."""
    code, echo = parse_code_file(uploaded_bytes(content), name, user)
    if isinstance(code, MatrixCode):
        graph = code.graph
        echo += f": {graph.check_count:,} checks on {graph.length:,} bits"
        echo += "" if code.is_large else f", of rank {code.rank:,}"
    return _with_code(workspace, user, count, {"code": code}, echo)


def _with_code(
    workspace: Workspace, user: int, count: int, changes: dict[str, Any], echo: str
) -> Edited:
    changed = change_user(workspace.scenario, user, count, **changes)
    remarks = [f"{who(range(user, user + count))}: {echo}", sentence(length_remark(changed))]
    return Edited(workspace.replace(scenario=changed), ". ".join(filter(None, remarks)))


@edit
def type_code_rate(workspace: Workspace, user: int, text: str, count: int = 1) -> Scenario:
    require(user, range(len(workspace.scenario.users)), "user")
    code = workspace.scenario.users[user].code
    if not isinstance(code, CurveCode):
        raise InputError("", "only a measured curve has a rate to type; reload the page")
    return change_user(workspace.scenario, user, count, code=code.replace(rate=parse_number(text)))
