"""Explore's buttons and hints, which depend on the number of users and on the view.

The path is the polyline that the users' MSEs follow from all ones to all zeros. The field plots it
in the plane of two users' MSEs, and pins are paths that are kept for comparison. A name such as
`go_straight` is the edit that a control sends: a function of `pages.edits`.
"""

import math
from collections.abc import Iterable
from itertools import permutations
from typing import Any

import numpy as np
from dash import html

from idma_core.plotting.exit_chart import ese_panels
from idma_core.plotting.region import order_name
from idma_core.plotting.theme import PIN_NAMES

from ..glossary import explained
from ..widgets.axis_choice import axis_selects
from ..widgets.controls import button, choice, extra, select, text_field, toggle
from ..workspace import Workspace
from .view import region_kind, shows_cube

_ROUNDING_SLACK = 1e-7  # keeps a rate such as 0.29999999999 from being rounded down to 0.299


def path_tools(workspace: Workspace) -> list[Any]:
    straight = button("Straight path", "All users improve together", "go_straight")
    pins = [
        html.Div(
            [
                button(f"Pin {name}", f"Make pin {name} the path", "restore_pin", index=i),
                button("×", f"Remove pin {name}", "unpin", index=i),
            ],
            className="choice",
        )
        for i, name in enumerate(PIN_NAMES[: len(workspace.pins)])
    ]
    pin = button("Pin this path", "Keep this path in the plots, to compare others with it", "pin")
    return [
        html.Div([straight, *_sic_tools(workspace)], className="buttons"),
        html.Div([*pins, pin], className="buttons"),
    ]


def _sic_tools(workspace: Workspace) -> list[Any]:
    """Buttons for SIC: one for each order of up to three users, and else two and a field."""
    users = len(workspace.scenario.users)
    if users == 1:
        return []

    def order_button(text: str, order: Iterable[int]) -> html.Button:
        title = "Decode one user after another, in this order"
        return button(text, title, "cancel_in_order", text=order_name(list(order)))

    label = html.Span(explained("SIC in the order"), className="order")
    if users <= 3:
        orders = permutations(range(users))
        return [label, *(order_button(order_name(order), order) for order in orders)]
    strongest = np.argsort(-workspace.scenario.powers, kind="stable").tolist()
    return [
        label,
        order_button("Strongest first", strongest),
        order_button("Weakest first", strongest[::-1]),
        html.Span("or"),
        text_field("sic-order", "", "An SIC order, such as 4 2 1 3", "cancel_in_order"),
    ]


def field_tools(workspace: Workspace) -> list[Any]:
    users = len(workspace.scenario.users)
    if users == 1:
        return []
    modes = {"move": "Move", "sketch": "Sketch"}
    tool = choice("What the pointer does", modes, workspace.view.tool, "set_view", key="tool")
    return [*axis_selects(workspace), extra(tool)]


def field_hint(workspace: Workspace) -> str:
    users = len(workspace.scenario.users)
    if users == 1:
        return ""
    lines = (
        "An arrow's two components are the rates that the users gain there as their MSEs fall. "
        "Dotted lines show the sum rate still to gain"
    )
    lines += ", once the other users are decoded." if users > 2 else "."
    if workspace.view.tool == "sketch":
        return f"Draw from one corner to the other. {lines}"
    return f"Press to add a vertex, and double-click to remove it. {lines}"


def overview_tools(workspace: Workspace) -> Any:
    if len(workspace.scenario.users) != 3:
        return None
    views = {"cube": "Cube", "profile": "Each user"}
    return choice("View of the path", views, workspace.view.overview, "set_view", key="overview")


def overview_hint(workspace: Workspace) -> str:
    if shows_cube(workspace):
        return "Drag to turn the cube. Edit the path in the field, or under “Each user”."
    return "Drag a point up or down. Press a line to add a vertex, and double-click to remove it."


def region_tools(workspace: Workspace) -> Any:
    view = workspace.view
    views = {"face": "Face", "polytope": "3-D", "bars": "Bars"}
    title = "Also show the rates of TDMA, and of taking interference as noise"
    baselines = toggle("Baselines", title, view.baselines, "set_view", key="baselines")
    if view.baselines:
        return baselines
    shape = select("View of the region", views, view.region, "set_view", key="region")
    return extra(shape if len(workspace.scenario.users) == 3 else None, baselines)


def region_hint(workspace: Workspace) -> str:
    return {
        "pentagon": "Drag the point along the dominant face, where the sum rate is greatest.",
        "face": "This is the dominant face, seen head on. Its corners are the SIC orders. Drag "
        "the point.",
        "polytope": "The dominant face is shaded. Drag to turn the region.",
        "bars": "Each rate lies between decoding that user first and last. Drag a bar.",
    }[region_kind(workspace)]


def exit_hint(workspace: Workspace) -> str:
    logarithmic = ese_panels(workspace.scenario, workspace.shown_users)[0].logarithmic
    height = "ρv/(1 + ρv)" if logarithmic else "v/(1 + ρv)"
    nats_per_bit = "ln 2" if workspace.scenario.modulation == "qpsk" else "2 ln 2"
    return (
        "A code fits if its DEC curve stays left of the ESE curve, which the path sets. The shaded "
        f"area under {height}, over {nats_per_bit}, is the rate R of one layer."
    )


def target_field(workspace: Workspace) -> list[Any]:
    """The field for the rates to solve a path for.

    It starts from the present rates, rounded down so that they stay inside the region.
    """
    rates = workspace.scenario.gaussian_rates()
    decimals = 4 if rates.mean() >= 1 else 3 - math.floor(math.log10(rates.mean()))
    scale = 10**decimals
    text = ", ".join(f"{math.floor(rate * scale + _ROUNDING_SLACK) / scale:g}" for rate in rates)
    label = "Gaussian rates to solve a path for, one for each user. These are rounded down"
    return [
        html.Label("Target rates", htmlFor="target-rates"),
        text_field("target-rates", text, label, "type_rates"),
    ]
