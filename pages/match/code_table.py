"""Each user's code: typed, pasted, picked or uploaded, beside the rate that the path allows."""

from typing import Any

from dash import Input, Output, State, callback, html

from idma_core import CurveCode, load_preset
from idma_core.codes import Code
from idma_core.formats import format_distribution, format_latex
from idma_core.presets import PRESETS

from ..widgets.card import card
from ..widgets.controls import action, button, choice, group, text_field
from ..widgets.downloads import download
from ..widgets.symbols import CARRIED, user_mark
from ..workspace import Workspace, read_scenario, read_workspace

_REGULAR = ("(3,4)", "(3,5)", "(3,6)", "(4,8)", "(3,9)", "(3,12)")
_FILES = "a matrix (alist, quasi-cyclic, Matrix Market, .npz, 0/1 text) or a DEC curve as CSV"
_HINT = (
    "Paste 2: 0.52, 3: 0.48 (degree: fraction), 0.52x + 0.48x^2, LaTeX, two spreadsheet columns, "
    f"or (3,6). {CARRIED} ▲: more bits per channel use than the path gives."
)


def layout() -> html.Section:
    table = group("code-entry", html.Div(id="code-table", className="scroll"))
    tools = [
        button("File for all users…", f"Open {_FILES}", "open_code", upload=True),
        html.Button("LaTeX", id="save-latex", title="Download the degrees as a LaTeX table"),
        html.Div(id="code-tools"),
    ]
    marker: dict[str, Any] = {"data-messages": "code-entry-message"}
    return card("Codes", table, tools=html.Div(tools, **marker), hint=_HINT, name="codes")


@callback(
    Output("code-table", "children"),
    Output("code-tools", "children"),
    Output("save-latex", "disabled"),
    Input("workspace", "data"),
)
def show_codes(data: object) -> tuple[Any, Any, bool]:
    workspace = read_workspace(data)
    rates = workspace.scenario.gaussian_rates()
    header = ["User", "Variable degrees λ", "Check degrees η", "Code", "Path"]
    rows = [_row(workspace, k, rates[k]) for k in workspace.shown_users]
    table = html.Table(
        [html.Thead(html.Tr([*map(html.Th, header), html.Td()])), html.Tbody(rows)],
        className="entry",
    )
    views = {"edge": "By edge", "node": "By node"}
    chosen = workspace.view.perspective
    counting = choice("What the fractions count", views, chosen, "set_view", key="perspective")
    return table, counting, not workspace.scenario.has_decoders


@callback(Input("save-latex", "n_clicks"), State("scenario", "data"), prevent_initial_call=True)
def save_latex(_clicks: int, data: object) -> None:
    scenario = read_scenario(data)
    rates = [code.rate for code in scenario.codes()]
    download("codes.tex", format_latex(scenario.ensembles(), rates, scenario.name))


def _fields(code: Code | None, k: int, by_node: bool) -> list[html.Td]:
    if isinstance(code, CurveCode):
        label = f"Code rate of user {k + 1}"
        rate = text_field(f"code-rate-{k}", f"{code.rate:g}", label, "type_code_rate", user=k)
        return [
            html.Td(f"Measured curve {code.name}, code rate:", className="measured"),
            html.Td(rate),
        ]
    fields = []
    for side in ("variable", "check"):
        text = format_distribution(getattr(code.ensemble, side), by_node=by_node) if code else ""
        label = f"{side.capitalize()} degrees of user {k + 1}"
        field = text_field(f"{side}-{k}", text, label, "type_degrees", user=k, side=side)
        fields.append(html.Td(field, className=side))
    return fields


def _row(workspace: Workspace, k: int, path_rate: float) -> html.Tr:
    user = workspace.scenario.users[k]
    code, fields = user.code, _fields(user.code, k, workspace.view.perspective == "node")
    rate = code.rate * user.streams * workspace.scenario.bits_per_symbol if code else 0
    over = rate > path_rate * 1.001
    carried = html.Td(
        f"{rate:.4f}{' ▲' * bool(over)}" if code else "–",
        className="rate over" if over else "rate",
        title="More than the path allows this user" if over else None,
    )
    tools = [
        _picker(k),
        button("File…", f"Open {_FILES}, for user {k + 1}", "open_code", user=k, upload=True),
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
