"""The decoding path as a table, so that a keyboard can do all that dragging its vertices does.

`path[i, k]` is the mean-square error (MSE) of user k at vertex i.
"""

from typing import Any

from dash import html

from idma_core.crowds import row_name, user_numbers
from idma_core.theory import Floats

from ..workspace import Workspace, page_range
from .controls import button, pager, text_field
from .symbols import subscript

VERTICES_SHOWN = 12


def vertex_table(workspace: Workspace) -> list[Any]:
    """One page of vertices, a row each. A column is a user, or a range of equal users."""
    path = workspace.scenario.vertices
    columns = workspace.shown_rows
    shown = page_range(workspace.view.vertex_page, VERTICES_SHOWN, len(path))
    header = [
        html.Th("#", title="Vertex"),
        *(html.Th(subscript("v", user_numbers(users))) for users in columns),
        html.Td(),
    ]
    table = html.Table(
        [html.Thead(html.Tr(header)), html.Tbody([_row(path, i, columns) for i in shown])],
        className="entry vertex-table",
    )
    return [
        html.Div(table, className="scroll"),
        pager("vertices", "vertex_page", shown, len(path), VERTICES_SHOWN),
        html.Div("Each user's mean-square error v falls from 1 to 0.", className="hint"),
    ]


def _row(path: Floats, i: int, columns: list[range]) -> html.Tr:
    """The row of vertex `i`. Only an inner vertex can be changed or removed."""
    inner = 0 < i < len(path) - 1
    digits = 4 if len(columns) <= 3 else 3  # more columns leave less room

    def cell(users: range) -> Any:
        k = users.start
        text = f"{path[i, k]:.{digits}g}"
        if not inner:
            return html.Span(text, className="fixed")
        label = f"MSE of {row_name(users)} at vertex {i}"
        return text_field(
            f"vertex-{i}-{k}", text, label, "type_vertex", index=i, user=k, count=len(users)
        )

    tools = []
    if i < len(path) - 1:
        title = f"Add a vertex after vertex {i}"
        # A drag that splits the segment at its middle, and moves the new vertex nowhere.
        tools.append(button("+", title, "drag_vertex", index=i + 1, to={}, split=0.5))
    if inner:
        tools.append(button("×", f"Remove vertex {i}", "remove_vertex", index=i))
    cells = [html.Td(cell(users)) for users in columns]
    return html.Tr([html.Th(str(i), scope="row"), *cells, html.Td(tools, className="row-tools")])
