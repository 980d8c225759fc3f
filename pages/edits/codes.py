"""Edits to the users' codes."""

from typing import Any, Literal

from idma_core import CurveCode, Ensemble, InputError, MatrixCode, Scenario, load_preset
from idma_core.analysis import stagger_powers
from idma_core.formats import parse_code_file, parse_distribution, parse_regular
from idma_core.numbers import parse_number

from ..workspace import Workspace
from .registry import Edited, edit, require
from .scenario_and_view import uploaded_bytes
from .users import change_user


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
        base = dict(present.ensemble) if present and present.ensemble else fresh
        code = Ensemble.parse(base | {side: fractions})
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
def open_code(
    workspace: Workspace, content: str, name: str = "", user: int | None = None
) -> Edited:
    """A matrix or a measured curve, for one user or for all."""
    scenario = workspace.scenario
    code, echo = parse_code_file(uploaded_bytes(content), name, user or 0)
    if isinstance(code, MatrixCode):
        graph = code.graph
        echo += f": {graph.check_count:,} checks on {graph.length:,} bits, of rank {code.rank:,}"
    if user is None:
        scenario = scenario.with_codes([code] * len(scenario.users))
    else:
        scenario = change_user(scenario, user, code=code)
    try:
        scenario.fixed_length()
    except InputError as error:
        echo += f". These codes can be checked, but not simulated: {error}"
    return Edited(workspace.replace(scenario=scenario), echo)


@edit
def type_code_rate(workspace: Workspace, user: int, text: str) -> Scenario:
    require(user, range(len(workspace.scenario.users)), "user")
    code = workspace.scenario.users[user].code
    if not isinstance(code, CurveCode):
        raise InputError("", "only a measured curve has a rate to type; reload the page")
    return change_user(workspace.scenario, user, code=code.replace(rate=parse_number(text)))


@edit
def stagger(workspace: Workspace) -> Edited:
    before, after = workspace.scenario, stagger_powers(workspace.scenario)
    note = (
        f"the powers are staggered, the path is SIC, and the SNR is now {after.snr_db:g} dB, "
        f"not {before.snr_db:g} dB. Undo takes this back"
    )
    return Edited(workspace.replace(scenario=after), note)


@edit
def share_code(workspace: Workspace, user: int) -> Scenario:
    users = workspace.scenario.users
    require(user, range(len(users)), "user")
    return workspace.scenario.replace(users=[u.replace(code=users[user].code) for u in users])


@edit
def use_codes(workspace: Workspace, codes: list[dict[str, Any]]) -> Scenario:
    return workspace.scenario.with_codes([Ensemble.parse(code) for code in codes])
