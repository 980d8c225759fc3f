"""The frame around a plot or a table."""

from typing import Any

from dash import dcc, html

from idma_core.plotting.theme import GRAPH_CONFIG, Figure, blank_figure

from ..glossary import explained


def card(title: str, *children: Any, hint: Any = None, tools: Any = None, name: str = "") -> Any:
    """A titled panel. `tools` sit beside the title, and `hint` explains it in a line below.

    One that holds plots can be exported. Those and the tables of rates can be projected.
    """
    plots = _plot_ids(children)
    parts = [html.H2(explained(title)), html.Div(tools, className="tools")]
    head = html.Div(parts + [export_button(title)] * bool(plots), className="card-head")
    foot = [] if hint is None else [html.Div(explained(hint), className="hint")]
    keys = [*plots, *[name] * (name in ("rates", "counts"))]
    marker: dict[str, Any] = {"data-card": keys[0]} if keys else {}
    return html.Section([head, *children, *foot], className=f"card {name}", **marker)


def export_button(what: str) -> html.Button:
    """assets/export.js serves it, for the plots of its card."""
    named: dict[str, Any] = {"aria-label": f"Export: {what}"}
    title = "Save this as a figure for a paper, or as data"
    return html.Button("Export", className="export", title=title, **named)


def graph(graph_id: str, figure: Figure | None = None, title: str = "") -> html.Div:
    """A plot that fills what is left of its card. A `title` tells it from others there."""
    plot = dcc.Graph(
        id=graph_id,
        figure=figure or blank_figure(),
        config=GRAPH_CONFIG,  # type: ignore[arg-type]
        responsive=True,
        style={"position": "absolute", "inset": 0},
    )
    marks: dict[str, Any] = {"data-plot": graph_id, "data-title": title}
    return html.Div(plot, className="plot", **marks)


def _plot_ids(part: Any) -> list[str]:
    if isinstance(part, dcc.Graph):
        return [part.id]  # type: ignore[attr-defined]
    if isinstance(part, list | tuple):
        return [found for child in part for found in _plot_ids(child)]
    return _plot_ids(part.children) if hasattr(part, "children") else []
