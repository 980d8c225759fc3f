"""Each user's code: typed, pasted, picked or uploaded, beside the rate that the path allows.

The path is the polyline that the users' MSEs follow from all ones to all zeros; it sets each user's
achievable rate. A row is a `range` of users that are shown as one: a single user, or several equal
ones. A name such as `type_code` is the edit that a control sends: a function of `pages.edits`. It
changes `count` users from `user` on, or with no count all.
"""

from typing import Any

from dash import Input, Output, State, callback, html

from idma_core import CurveCode
from idma_core.codes import Code
from idma_core.crowds import row_name
from idma_core.formats import EXAMPLES, format_code, format_latex

from ..glossary import explained
from ..widgets.card import card
from ..widgets.controls import button, choice, group, menu, text_field
from ..widgets.downloads import download
from ..widgets.symbols import user_mark
from ..workspace import Workspace, read_scenario, read_workspace
from .code_export import export_codes_button
from .code_menu import code_menu

_RATE_TOLERANCE = 1.001  # a code may carry this factor more than the path allows, unmarked
_FILES = "a matrix, a protograph, degrees or a decoder's curve, in nearly any form"
_HINT = (
    "Type a code such as 5g k=256 n=2048 + rep 2. Efficiencies and rates are in bits per channel "
    "use, and ▲ marks more than the drawn path achieves."
)


def layout() -> html.Section:
    table = group("code-entry", html.Div(id="code-table", className="scroll"))
    return card("Codes", table, html.Div(_HINT, className="hint"), name="codes")


def tools_card() -> html.Section:
    latex = html.Button("Download degrees as LaTeX", id="save-latex")
    marker: dict[str, Any] = {"data-messages": "code-entry-message"}
    return card(
        "Code export and syntax",
        html.P(
            "The download holds each user's H, information bits, interleaver and a test vector, as "
            "MAT, npz and alist."
        ),
        html.Div([export_codes_button(), latex], className="buttons"),
        html.Div(id="code-export-problem", className="message error", role="status"),
        html.P(f"A code can be typed as {EXAMPLES}."),
        html.Div(id="code-tools", **marker),
        name="code-export",
    )


@callback(
    Output("code-table", "children"),
    Output("code-tools", "children"),
    Output("save-latex", "disabled"),
    Input("workspace", "data"),
)
def show_codes(data: object) -> tuple[Any, Any, bool]:
    """The table, the choice between edges and nodes, and whether saving as LaTeX is disabled."""
    workspace = read_workspace(data)
    users = workspace.scenario.users
    allowed = workspace.scenario.gaussian_rates()
    header = ["User", "Code", "Code rate", "Spectral efficiency", "Achievable rate"]
    rows = [_row(workspace, row, allowed[row.start]) for row in workspace.shown_rows]
    if len(workspace.rows) > 1:
        by_node = workspace.view.perspective == "node"
        everyone = range(len(users))
        field, tools = _entry(
            code=None, suffix="all", whose="all users", row=everyone, is_all=True, by_node=by_node
        )
        rows.insert(0, html.Tr([html.Th("All", scope="row"), field, html.Td(colSpan=3), tools]))
    table = html.Table(
        [
            html.Thead(html.Tr([*(html.Th(explained(name)) for name in header), html.Td()])),
            html.Tbody(rows),
        ],
        className="entry",
    )
    views = {"edge": "Fractions of edges", "node": "Fractions of nodes"}
    chosen = workspace.view.perspective
    perspective = choice(
        "How degree distributions are typed and shown", views, chosen, "set_view", key="perspective"
    )
    return table, perspective, not all(user.code and user.code.ensemble for user in users)


@callback(Input("save-latex", "n_clicks"), State("scenario", "data"), prevent_initial_call=True)
def save_latex(_clicks: int, data: object) -> None:
    scenario = read_scenario(data)
    download("codes.tex", format_latex(scenario.codes(), scenario.name))


def _entry(
    code: Code | None, suffix: str, whose: str, row: range, is_all: bool, by_node: bool
) -> tuple[html.Td, html.Td]:
    """Two cells: the field for the code of the users in `row`, and the tools that fill it."""
    users: dict[str, Any] = {"user": row.start, "count": None if is_all else len(row)}
    text = (format_code(code, by_node=by_node) if code else "") or ""
    empty = code.describe() if code else f"Type a code for {whose}"
    field = text_field(
        f"code-{suffix}", text, f"Code of {whose}", "type_code", empty=empty, **users
    )
    tools = [
        menu("Pick…", f"Pick a code for {whose}", code_menu(by_node), "type_code", **users),
        button("File…", f"Open {_FILES}, for {whose}", "open_code", upload=True, **users),
    ]
    return html.Td(field, className="code"), html.Td(tools, className="code-tools")


def _row(workspace: Workspace, row: range, allowed: float) -> html.Tr:
    """The row of these equal users, each of whom the path allows the rate `allowed`."""
    scenario = workspace.scenario
    k = row.start
    code = scenario.users[k].code
    is_all = len(workspace.rows) == 1 and len(row) > 1
    by_node = workspace.view.perspective == "node"
    field, tools = _entry(code, str(k), row_name(row), row, is_all, by_node)

    code_rate: Any = f"{code.rate:.4f}" if code else "–"
    if isinstance(code, CurveCode):  # known only by a measured EXIT curve, so its rate is typed
        label = f"Code rate of {row_name(row)}"
        code_rate = text_field(
            f"code-rate-{k}", f"{code.rate:g}", label, "type_code_rate", user=k, count=len(row)
        )

    carried_text = "–"
    is_over = False
    if code:
        rate = scenario.replace(users=[scenario.users[k]], path=None).code_rates()[0]
        is_over = rate > allowed * _RATE_TOLERANCE
        carried_text = f"{rate:.4f} ▲" if is_over else f"{rate:.4f}"
    carried = html.Td(
        carried_text,
        className="rate over" if is_over else "rate",
        title="Bits per channel use, for each user",
    )
    cells = [field, html.Td(code_rate), carried, html.Td(f"{allowed:.4f}"), tools]
    return html.Tr([html.Th(user_mark(row), scope="row"), *cells])
