"""Edits that replace the scenario, or change only the view."""

import base64
import binascii

from idma_core.errors import InputError
from idma_core.presets import load_preset
from idma_core.scenario import Scenario
from idma_core.scenario_file import parse_scenario

from ..workspace import Workspace, decode_link
from .registry import edit


@edit
def open_link(workspace: Workspace, link: str) -> Workspace:
    return decode_link(link)


@edit
def open_preset(workspace: Workspace, name: str) -> Workspace:
    return _with_scenario(workspace, load_preset(name))


@edit
def open_file(workspace: Workspace, content: str, name: str = "") -> Workspace:
    scenario = parse_scenario(uploaded_bytes(content))
    return _with_scenario(workspace, scenario.replace(name=scenario.name or name[:200]))


@edit
def rename(workspace: Workspace, text: str) -> Scenario:
    return workspace.scenario.replace(name=text.strip())


@edit
def set_view(workspace: Workspace, key: str, value: str | int | tuple[int, int]) -> Workspace:
    return workspace.replace(view=workspace.view.replace(**{key: value}))


@edit
def set_axis(workspace: Workspace, axis: bool, text: int) -> Workspace:
    """Put a user on one axis of the field; choosing the other axis's user swaps them."""
    axes = list(workspace.field_axes)
    axes = axes[::-1] if text in axes and axes[axis] != text else axes
    axes[axis] = text
    return workspace.replace(view=workspace.view.replace(axes=axes))


def uploaded_bytes(data_url: str) -> bytes:
    try:
        return base64.b64decode(data_url.rpartition(",")[2], validate=True)
    except (binascii.Error, ValueError):
        raise InputError("file", "the upload was damaged; choose the file again") from None


def _with_scenario(workspace: Workspace, scenario: Scenario) -> Workspace:
    """Pins stay for comparison as long as they fit."""
    fits = len(scenario.users) == len(workspace.scenario.users)
    return workspace.replace(scenario=scenario, pins=workspace.pins if fits else ())
