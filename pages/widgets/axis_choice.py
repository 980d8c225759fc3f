"""Which two users span the MSE field: the plot of one user's MSE v against another's."""

from dash import html

from ..workspace import Workspace
from .controls import action


def axis_selects(workspace: Workspace) -> list[html.Select]:
    """A menu of the users for each axis; no menus for two users or fewer, who leave no choice."""
    users = len(workspace.scenario.users)
    if users <= 2:
        return []
    directions = zip(("horizontal", "vertical"), workspace.field_axes, strict=True)
    return [
        html.Select(
            [html.Option(f"v{k + 1}", value=str(k), selected=k == chosen) for k in range(users)],
            key=f"{axis}-{chosen}",
            title=f"The user on the {direction} axis",
            **{"aria-label": f"User on the {direction} axis", **action("set_axis", axis=axis)},
        )
        for axis, (direction, chosen) in enumerate(directions)
    ]
