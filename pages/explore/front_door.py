"""What the first screen is for, and where to go from it."""

from typing import Any

from dash import dcc, get_relative_path, html

from idma_core import load_preset
from idma_core.presets import PRESETS

from ..glossary import explained
from ..workspace import Workspace

# The task, its page, and the preset that it starts from.
_TASKS = {
    "See the idea": ("/learn", ""),
    "Check my code": ("/match?task=check", "5g"),
    "Design codes": ("/match?task=design", "5g-8192"),
    "Plan a system": ("/plan", "classic-convolutional"),
}


def layout() -> html.Section:
    purpose = "This tool designs and tests codes for IDMA, in which all users send at once. "
    words = [
        html.H2("How should several users share one channel?"),
        html.P([*explained(purpose), html.B(id="invitation")]),
    ]
    aria: dict[str, Any] = {"aria-label": "Starting points"}
    return html.Section([html.Div(words), html.Nav(id="tasks", **aria)], className="front-door")


def invitation(workspace: Workspace) -> str:
    """A sentence on what to try first."""
    if len(workspace.scenario.users) == 1:
        return "Add a second user, and see how they share the rate."
    has_inner_vertex = len(workspace.scenario.vertices) > 2
    gesture = "Drag the purple point" if has_inner_vertex else "Bend the purple path"
    return f"{gesture}: the users' rates change, but their sum does not."


def tasks(workspace: Workspace) -> list[Any]:
    """A link for each task.

    A scenario that the visitor has built comes along. The default one gives way to an example.
    """
    scenario = workspace.scenario
    is_default = (
        scenario.users == load_preset(PRESETS[0]).users
        and scenario.length is None
        and scenario.fading is None
    )
    links: list[Any] = []
    for text, (page, preset) in _TASKS.items():
        if preset and is_default:
            links.append(html.A(text, href=f"{get_relative_path(page)}#preset={preset}"))
        else:
            links.append(dcc.Link(text, href=get_relative_path(page)))
    return links
