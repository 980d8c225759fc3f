"""The frame around a plot or a table."""

from typing import Any

from dash import dcc, html

from idma_core.plotting.theme import GRAPH_CONFIG, Figure, blank_figure

from ..glossary import explained

_PROJECTED_TABLES = ("rates", "counts")  # cards without a plot that the projector view offers


def card(title: str, *children: Any, hint: Any = None, tools: Any = None, name: str = "") -> Any:
    """A titled panel. `tools` sit beside the title, and `hint` explains it in a line below.

    `name` is its CSS class. A card that holds plots can be exported. Those and the
    `_PROJECTED_TABLES` can fill the screen in the projector view.
    """
    plots = _plot_ids(children)
    head: list[Any] = [html.H2(explained(title)), html.Div(tools, className="tools")]
    projector_key: dict[str, Any] = {}
    if plots:
        head.append(export_button(title))
        projector_key["data-card"] = plots[0]
    elif name in _PROJECTED_TABLES:
        projector_key["data-card"] = name
    parts = [html.Div(head, className="card-head"), *children]
    if hint is not None:
        parts.append(html.Div(explained(hint), className="hint"))
    return html.Section(parts, className=f"card {name}", **projector_key)


def line_keys() -> list[html.Span]:
    """The legend of an EXIT chart."""
    return [html.Span("ESE", className="key solid"), html.Span("DEC", className="key dashed")]


def export_button(what: str) -> html.Button:
    """The button with which assets/export.js saves the plots of its card."""
    aria: dict[str, Any] = {"aria-label": f"Export: {what}"}
    title = "Save this as a figure for a paper, or as data"
    return html.Button("Export", className="export", title=title, **aria)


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
    """The ids of all plots in a tree of components."""
    if isinstance(part, dcc.Graph):
        return [part.id]  # type: ignore[attr-defined]
    if isinstance(part, list | tuple):
        return [plot_id for child in part for plot_id in _plot_ids(child)]
    return _plot_ids(part.children) if hasattr(part, "children") else []
