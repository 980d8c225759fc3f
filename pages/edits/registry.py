"""Finds an edit by name and checks its arguments."""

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


SAME_RATES = "5G codes of the same rates"
_KEEP_NAME = ("open_link", "open_file", "rename")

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
    after, note = result if isinstance(result, Edited) else Edited(result)
    if name not in _KEEP_NAME and _leaves_preset(after.scenario):
        after = after.replace(scenario=after.scenario.replace(name=""))
    if after.compared and SAME_RATES in (after.scenario.name, after.compared.name):
        after = _without_stale_claim(after, after.compared)
    return Edited(after, note)


def _without_stale_claim(workspace: Workspace, compared: Scenario) -> Workspace:
    """The 5G baseline loses its name once the two scenarios no longer have the same rates."""
    if _have_same_rates(workspace.scenario, compared):
        return workspace
    first, second = (
        own.replace(name="") if own.name == SAME_RATES else own
        for own in (workspace.scenario, compared)
    )
    return workspace.replace(scenario=first, compared=second)


def _have_same_rates(first: Scenario, second: Scenario) -> bool:
    """Up to the rounding of each stream's message to whole bits."""
    if len(first.users) != len(second.users):
        return False
    try:
        length = second.frame_length() or 1
        differences = np.abs(first.code_rates() - second.code_rates()) * length
    except InputError:
        return False
    streams = [max(a.streams, b.streams) for a, b in zip(first.users, second.users, strict=True)]
    return bool((differences <= np.multiply(streams, second.bits_per_symbol)).all())


def _leaves_preset(scenario: Scenario) -> bool:
    """A preset's name describes its users, channel and path, and must not outlast them."""
    presets = (preset for preset in map(load_preset, PRESETS) if preset.name == scenario.name)
    return any(
        p.replace(snr_db=scenario.snr_db, length=scenario.length) != scenario for p in presets
    )


def require(index: int, among: range, what: str) -> None:
    """A control can outlive the thing it points at."""
    if index not in among:
        raise InputError("", f"that {what} is no longer there; try again")
