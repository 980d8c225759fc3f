"""The frame around a plot or a table."""

from typing import Any

from dash import dcc, html

from ..figures.theme import GRAPH_CONFIG, blank_figure


def card(title: str, *children: Any, hint: Any = None, tools: Any = None, name: str = "") -> Any:
    """A titled panel. `tools` sit beside the title, and `hint` explains it in a line below."""
    head = html.Div([html.H2(title), html.Div(tools, className="tools")], className="card-head")
    foot = [] if hint is None else [html.Div(hint, className="hint")]
    return html.Section([head, *children, *foot], className=f"card {name}")


def graph(graph_id: str) -> html.Div:
    """A plot that fills what is left of its card."""
    plot = dcc.Graph(
        id=graph_id,
        figure=blank_figure(),
        config=GRAPH_CONFIG,  # type: ignore[arg-type]
        responsive=True,
        style={"position": "absolute", "inset": 0},
    )
    return html.Div(plot, className="plot")
