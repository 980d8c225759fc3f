"""The frame around a plot or a table."""

from typing import Any

from dash import dcc, html

from idma_core.plotting.theme import GRAPH_CONFIG, Figure, blank_figure


def card(title: str, *children: Any, hint: Any = None, tools: Any = None, name: str = "") -> Any:
    """A titled panel. `tools` sit beside the title, and `hint` explains it in a line below."""
    head = html.Div([html.H2(title), html.Div(tools, className="tools")], className="card-head")
    foot = [] if hint is None else [html.Div(hint, className="hint")]
    return html.Section([head, *children, *foot], className=f"card {name}")


def graph(graph_id: str, figure: Figure | None = None) -> html.Div:
    """A plot that fills what is left of its card, with the menu that assets/export.js serves."""
    plot = dcc.Graph(
        id=graph_id,
        figure=figure or blank_figure(),
        config=GRAPH_CONFIG,  # type: ignore[arg-type]
        responsive=True,
        style={"position": "absolute", "inset": 0},
    )
    options = [html.Option("Export", value="", hidden=True)]
    options += [html.Option(kind.upper(), value=kind) for kind in ("svg", "png", "csv")]
    marks: dict[str, Any] = {"data-export": graph_id, "aria-label": "Export this plot or its data"}
    return html.Div([plot, html.Select(options, className="export", **marks)], className="plot")
