"""Edits that replace the scenario, or change only the view.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user. The view holds
the choices that change only what is drawn. Pins are decoding paths that are kept for comparison,
and overlays are error-rate curves from files.
"""

import base64
import binascii
from typing import Literal

from idma_core import InputError, Scenario, load_preset
from idma_core.formats import Hints, is_latex, parse_curves, parse_latex
from idma_core.numbers import parse_number, parse_numbers
from idma_core.scenario_file import parse_scenario
from idma_core.simulation import Target

from ..workspace import MAX_OVERLAYS, Workspace, decode_link
from .registry import Edited, edit, require


@edit
def open_link(workspace: Workspace, link: str) -> Workspace:
    return decode_link(link)


@edit
def open_preset(workspace: Workspace, text: str, snr_db: float | None = None) -> Workspace:
    preset = load_preset(text)
    return _with_scenario(workspace, preset if snr_db is None else preset.replace(snr_db=snr_db))


@edit
def project(workspace: Workspace, cards: list[str]) -> Workspace:
    """Fill the screen with these cards. With none, leave the projector view."""
    return workspace.replace(view=workspace.view.replace(projector=cards))


@edit
def open_file(workspace: Workspace, content: str, name: str = "") -> Workspace:
    """Open an uploaded scenario, or take the users' codes from an uploaded LaTeX table."""
    data = uploaded_bytes(content)
    if not name.lower().endswith(".json") and is_latex(data):
        return workspace.replace(scenario=workspace.scenario.with_codes(parse_latex(data)))
    scenario = parse_scenario(data)
    return _with_scenario(workspace, scenario)


@edit
def rename(workspace: Workspace, text: str) -> Scenario:
    return workspace.scenario.replace(name=text.strip())


@edit
def set_view(
    workspace: Workspace, key: str, value: str | bool | int | tuple[int, int]
) -> Workspace:
    return workspace.replace(view=workspace.view.replace(**{key: value}))


@edit
def set_view_from_text(
    workspace: Workspace, key: Literal["loss", "equal_users", "most_users"], text: str
) -> Workspace:
    value = parse_numbers(text, key) if key == "equal_users" else parse_number(text, key)
    return workspace.replace(view=workspace.view.replace(**{key: value}))


@edit
def set_plot(workspace: Workspace, key: str, value: str | bool) -> Workspace:
    plot = workspace.view.plot.replace(**{key: value})
    return workspace.replace(view=workspace.view.replace(plot=plot))


@edit
def set_target(workspace: Workspace, text: str) -> Workspace:
    return workspace.replace(view=workspace.view.replace(target=Target.from_text(text)))


@edit
def open_overlay(
    workspace: Workspace, content: str, name: str = "", hints: dict[str, str] | None = None
) -> Edited:
    """Add the error-rate curves of an uploaded file to the plot.

    `hints` answer earlier questions about the file. The note, `echo`, says how it was read.
    """
    room = MAX_OVERLAYS - len(workspace.overlays)
    if not room:
        raise InputError("", f"{MAX_OVERLAYS} curves can be overlaid at most; remove some first")
    curves, echo = parse_curves(uploaded_bytes(content), name, Hints.from_texts(hints or {}), room)
    view = workspace.view
    if all(curve.rate != view.plot.rate for curve in curves):
        view = view.replace(plot=view.plot.replace(rate=curves[0].rate))
    if any(curve.axis == "ebn0" for curve in curves):
        echo += ". Eb/N0 is converted at the rate of the run on show"
    return Edited(workspace.replace(overlays=[*workspace.overlays, *curves], view=view), echo)


@edit
def remove_overlay(workspace: Workspace, index: int) -> Workspace:
    require(index, range(len(workspace.overlays)), "curve")
    return workspace.replace(overlays=workspace.overlays[:index] + workspace.overlays[index + 1 :])


@edit
def set_axis(workspace: Workspace, axis: bool, text: int) -> Workspace:
    """Put the user `text` on the MSE field's vertical axis, or if `axis` is false its horizontal.

    Choosing the other axis's user swaps the two.
    """
    axes = list(workspace.field_axes)
    index = 1 if axis else 0
    if text in axes and axes[index] != text:
        axes.reverse()
    axes[index] = text
    return workspace.replace(view=workspace.view.replace(axes=axes))


def uploaded_bytes(data_url: str) -> bytes:
    """The content of a file that the browser sent as a data URL."""
    try:
        return base64.b64decode(data_url.rpartition(",")[2], validate=True)
    except (binascii.Error, ValueError):
        raise InputError("file", "the upload was damaged; choose the file again") from None


def _with_scenario(workspace: Workspace, scenario: Scenario) -> Workspace:
    """The workspace with another scenario. Its pins stay if the number of users does."""
    fits = len(scenario.users) == len(workspace.scenario.users)
    return workspace.replace(scenario=scenario, pins=workspace.pins if fits else ())
