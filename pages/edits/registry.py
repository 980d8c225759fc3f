"""Finds an edit by name and checks its arguments."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from pydantic import ConfigDict, ValidationError, validate_call

from idma_core.errors import InputError, quote
from idma_core.scenario import Scenario

from ..workspace import Workspace


class Edited(NamedTuple):
    """The new workspace, and a remark to show beside the control."""

    workspace: Workspace
    note: str = ""


Edit = TypeVar("Edit", bound=Callable[..., Scenario | Workspace | Edited])
_EDITS: dict[str, Callable[..., Scenario | Workspace | Edited]] = {}


def edit(function: Edit) -> Edit:
    """Offer `function(workspace, **arguments)` to the browser under its name."""
    _EDITS[function.__name__] = validate_call(config=ConfigDict(allow_inf_nan=False))(function)
    return function


def apply_edit(workspace: Workspace, action: Any) -> Edited:
    """Apply `{"op": name, **arguments}`."""
    name = action.get("op") if isinstance(action, dict) else None
    if not isinstance(name, str) or name not in _EDITS:
        raise InputError("", f"there is no edit {quote(name)}; reload the page")
    try:
        result = _EDITS[name](workspace, **{k: v for k, v in action.items() if k != "op"})
    except ValidationError:
        raise InputError("", f"the arguments of {name} are malformed; reload the page") from None
    if isinstance(result, Scenario):
        result = workspace.replace(scenario=result)
    return result if isinstance(result, Edited) else Edited(result)


def require(index: int, among: range, what: str) -> None:
    """A control can outlive the thing it points at."""
    if index not in among:
        raise InputError("", f"that {what} is no longer there; try again")
