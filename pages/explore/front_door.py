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
    named: dict[str, Any] = {"aria-label": "Starting points"}
    return html.Section([html.Div(words), html.Nav(id="tasks", **named)], className="front-door")


def invitation(workspace: Workspace) -> str:
    if len(workspace.scenario.users) == 1:
        return "Add a second user, and see how they share the rate."
    verb = (
        "Drag the purple point" if len(workspace.scenario.vertices) > 2 else "Bend the purple path"
    )
    return f"{verb}: the users' rates change, but their sum does not."


def tasks(workspace: Workspace) -> list[Any]:
    """A scenario that the visitor has built comes along; the first one gives way to an example."""
    first, scenario = load_preset(PRESETS[0]), workspace.scenario
    is_first = (scenario.users, scenario.length, scenario.fading) == (first.users, None, None)
    return [
        html.A(text, href=f"{get_relative_path(page)}#preset={preset}")
        if preset and is_first
        else dcc.Link(text, href=get_relative_path(page))
        for text, (page, preset) in _TASKS.items()
    ]
