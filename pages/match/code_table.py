"""Each user's code: typed, pasted, picked or uploaded, beside the rate that the path allows."""

from typing import Any

from dash import Input, Output, callback, html
from dash.exceptions import PreventUpdate

from idma_core.codes.distribution_text import format_distribution
from idma_core.codes.matrix_code import MatrixCode
from idma_core.presets import PRESETS, load_preset

from ..widgets.card import card
from ..widgets.controls import action, button, choice, group, text_field
from ..widgets.symbols import user_mark
from ..workspace import Workspace

_REGULAR = ("(3,4)", "(3,5)", "(3,6)", "(4,8)", "(3,9)", "(3,12)")
_HINT = (
    "Paste 2: 0.52, 3: 0.48 (degree: fraction), 0.52x + 0.48x^2, LaTeX, two spreadsheet columns, "
    "or (3,6). Rates are in bits per channel use."
)


def layout() -> html.Section:
    table = group("code-entry", html.Div(id="code-table", className="scroll"))
    return card("Codes", table, tools=html.Div(id="code-tools"), hint=_HINT, name="codes")


@callback(
    Output("code-table", "children"), Output("code-tools", "children"), Input("workspace", "data")
)
def show_codes(data: object) -> tuple[Any, Any]:
    if data is None:
        raise PreventUpdate
    workspace = Workspace.parse(data)
    rates = workspace.scenario.gaussian_rates()
    header = ["User", "Variable degrees λ", "Check degrees η", "Code", "Path"]
    rows = [_row(workspace, k, rates[k]) for k in workspace.shown_users]
    table = html.Table(
        [html.Thead(html.Tr([*map(html.Th, header), html.Td()])), html.Tbody(rows)],
        className="entry",
    )
    views = {"edge": "Edge fractions", "node": "Node fractions"}
    chosen = workspace.view.perspective
    return table, choice("What the fractions count", views, chosen, "set_view", key="perspective")


def _row(workspace: Workspace, k: int, path_rate: float) -> html.Tr:
    user, by_node = workspace.scenario.users[k], workspace.view.perspective == "node"
    code, fields = user.code, []
    for side in ("variable", "check"):
        text = format_distribution(getattr(code.ensemble, side), by_node=by_node) if code else ""
        label = f"{side.capitalize()} degrees of user {k + 1}"
        field = text_field(f"{side}-{k}", text, label, "type_degrees", user=k, side=side)
        fields.append(html.Td(field, className=side))
    rate = code.rate * user.layers * workspace.scenario.bits_per_symbol if code else 0
    over = rate > path_rate * 1.001
    carried = html.Td(
        f"{rate:.4f}{' ▲' * bool(over)}" if code else "–",
        className="rate over" if over else "rate",
        title="More than the path allows this user" if over else None,
    )
    upload = f"Matrix in use: {code.name}" if isinstance(code, MatrixCode) else "Open an alist file"
    tools = [
        _picker(k),
        button(
            "Matrix ✓" if isinstance(code, MatrixCode) else "Matrix…",
            upload,
            "open_matrix",
            user=k,
            upload=True,
        ),
        button("To all", f"Give every user the code of user {k + 1}", "share_code", user=k),
    ]
    cells = [*fields, carried, html.Td(f"{path_rate:.4f}"), html.Td(tools, className="code-tools")]
    return html.Tr([html.Th(user_mark(k), scope="row"), *cells])


def _picker(k: int) -> html.Select:
    options = [html.Option("Pick…", value="", hidden=True)]
    options += [html.Option(f"Regular {name}", value=name) for name in _REGULAR]
    options += [
        html.Option(f"{name}, user {j + 1}: rate {code.rate:.3f}", value=f"{name}:{j}")
        for name in PRESETS[1:]
        for j, code in enumerate(dict.fromkeys(load_preset(name).codes()))
    ]
    attributes = {"aria-label": f"Pick a code for user {k + 1}", "data-menu": "true"}
    return html.Select(options, **attributes | action("pick_code", user=k))
