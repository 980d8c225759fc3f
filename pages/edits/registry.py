"""Finds an edit by name and checks its arguments.

An edit is a function that changes the workspace, which is all the state of a browser tab. Beside
its `scenario`, that may hold one that is `compared` with it, and the one from `before` the last
design, allocation or advised step.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import ConfigDict, ValidationError, validate_call

from idma_core import InputError, Scenario, load_preset
from idma_core.errors import quote
from idma_core.presets import PRESETS

from ..workspace import Workspace


class Edited(NamedTuple):
    """The new workspace, and a remark to show beside the control."""

    workspace: Workspace
    note: str = ""


SAME_RATES = "5G codes of the same rates"  # the name of the 5G baseline in a comparison
_KEEP_NAME = ("open_link", "open_file", "rename")  # edits that bring the scenario's name with them

Edit = TypeVar("Edit", bound=Callable[..., Scenario | Workspace | Edited])
_EDITS: dict[str, Callable[..., Scenario | Workspace | Edited]] = {}


def edit(function: Edit) -> Edit:
    """Offer `function(workspace, **arguments)` to the browser under its name."""
    _EDITS[function.__name__] = validate_call(config=ConfigDict(allow_inf_nan=False))(function)
    return function


def apply_edit(workspace: Workspace, action: Any) -> Edited:
    """The workspace after the edit `{"op": name, **arguments}`, with a note for the user.

    What the edit has made stale is dropped: a preset's name, `before`, and the name `SAME_RATES`.
    """
    name = action.get("op") if isinstance(action, dict) else None
    if not isinstance(name, str) or name not in _EDITS:
        raise InputError("", f"there is no edit {quote(name)}; reload the page")
    arguments = {key: value for key, value in action.items() if key != "op"}
    try:
        result = _EDITS[name](workspace, **arguments)
    except ValidationError:
        raise InputError("", f"the arguments of {name} are malformed; reload the page") from None
    if isinstance(result, Scenario):
        result = workspace.replace(scenario=result)
    after, note = result if isinstance(result, Edited) else Edited(result)
    if name not in _KEEP_NAME and _has_stale_preset_name(after.scenario):
        after = after.replace(scenario=after.scenario.replace(name=""))
    if (
        after.before
        and after.before == workspace.before
        and _has_changed(workspace.scenario, after.scenario)
    ):
        after = after.replace(before=None)
    if after.compared and SAME_RATES in (after.scenario.name, after.compared.name):
        after = _without_stale_claim(after, after.compared)
    return Edited(after, note)


def _has_changed(old: Scenario, new: Scenario) -> bool:
    """Whether they differ in more than their SNR and name."""
    return old.replace(snr_db=new.snr_db, name=new.name) != new


def _without_stale_claim(workspace: Workspace, compared: Scenario) -> Workspace:
    """The workspace with the 5G baseline unnamed, if the two scenarios' rates now differ."""
    if _have_same_rates(workspace.scenario, compared):
        return workspace
    first, second = (
        scenario.replace(name="") if scenario.name == SAME_RATES else scenario
        for scenario in (workspace.scenario, compared)
    )
    return workspace.replace(scenario=first, compared=second)


def _have_same_rates(first: Scenario, second: Scenario) -> bool:
    """Whether the users' rates agree, up to the rounding of each stream's message to whole bits."""
    if len(first.users) != len(second.users):
        return False
    try:
        length = second.frame_length() or 1
        differences = np.abs(first.code_rates() - second.code_rates()) * length
    except InputError:
        return False
    streams = [max(a.streams, b.streams) for a, b in zip(first.users, second.users, strict=True)]
    return bool((differences <= np.multiply(streams, second.bits_per_symbol)).all())


def _has_stale_preset_name(scenario: Scenario) -> bool:
    """Whether the scenario has a preset's name, but differs from it in more than SNR and length.

    A preset's name describes its users, channel and path, and must not outlast them.
    """
    return any(
        preset.replace(snr_db=scenario.snr_db, length=scenario.length) != scenario
        for preset in map(load_preset, PRESETS)
        if preset.name == scenario.name
    )


def require(index: int, among: range, what: str) -> None:
    """Refuse an index that is not `among` these: a control can outlive what it points at."""
    if index not in among:
        raise InputError("", f"that {what} is no longer there; try again")
