"""Explore: which rates does this path give, and which path gives these rates?

The path is the polyline that the users' MSEs follow from all ones to all zeros. The MSE field plots
it in the plane of two users' MSEs.
"""

from typing import Any

from dash import Input, Output, callback, clientside_callback, html

from ..glossary import explained
from ..widgets.card import card, graph, line_keys
from ..widgets.controls import group, more
from ..workspace import read_workspace
from . import front_door, tools
from .rate_table import rate_table
from .view import FIGURES, figures

# The id of each element that follows the workspace, and the function that fills it.
_SLOTS = {
    "invitation": front_door.invitation,
    "tasks": front_door.tasks,
    "path-tools": tools.path_tools,
    "field-tools": tools.field_tools,
    "field-hint": tools.field_hint,
    "overview-tools": tools.overview_tools,
    "overview-hint": tools.overview_hint,
    "region-tools": tools.region_tools,
    "region-hint": tools.region_hint,
    "exit-hint": tools.exit_hint,
    "target-field": tools.target_field,
}


def layout(**_query: str) -> html.Div:
    def plot_card(title: str, name: str) -> html.Section:
        slots = {"tools": html.Div(id=f"{name}-tools"), "hint": html.Span(id=f"{name}-hint")}
        return card(title, graph(f"{name}-plot"), name=name, **slots)

    rates = card(
        "Rates",
        html.Div(id="rate-table", className="scroll", tabIndex=0),
        group("target", html.Div(id="target-field")),
        tools=html.Span("in bits per channel use", className="hint"),
        name="rates",
    )
    curves = card(
        "EXIT curves",
        graph("exit-plot"),
        tools=line_keys(),
        hint=html.Span(id="exit-hint"),
        name="exit",
    )
    title = "More tools: standard paths, pins, sketching, and baselines"
    beside = html.Div([plot_card("Capacity region", "region"), rates], className="stack")
    return html.Div(
        [
            front_door.layout(),
            html.Div([plot_card("MSE field", "field"), beside], className="row first"),
            group("toolbar", more("paths", title, html.Div(id="path-tools"))),
            html.Div([curves, plot_card("MSEs along the path", "overview")], className="row"),
        ],
        className="explore",
    )


@callback(
    *(Output(name, "figure") for name in FIGURES),
    Output("rate-table", "children"),
    *(Output(name, "children") for name in _SLOTS),
    Input("workspace", "data"),
)
def show(data: object) -> list[Any]:
    """The figures, the table of rates, and the content of each slot."""
    workspace = read_workspace(data)
    slots = [
        explained(fill(workspace)) if name.endswith("hint") else fill(workspace)
        for name, fill in _SLOTS.items()
    ]
    return [*figures(workspace), rate_table(workspace), *slots]


# Once an edit is drawn, assets/live.js removes the preview that it drew during the drag.
clientside_callback("() => window.idma.live.caughtUp()", Input("rate-table", "children"))
