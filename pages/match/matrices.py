"""The facts and the pattern of each matrix in use.

Users come as ranges: a single user, or several equal ones that are shown as one.
"""

from typing import Any

from dash import ALL, Input, Output, State, callback, html

from idma_core import MatrixCode
from idma_core.codes import inspect_matrix
from idma_core.crowds import user_numbers
from idma_core.formats import (
    format_alist,
    format_puncturing,
    format_quasi_cyclic,
    format_repetition,
    shift_table,
)
from idma_core.plotting.codes import sparsity_figure

from ..glossary import explained
from ..widgets.card import card, graph
from ..widgets.controls import clicked_key, group, text_field
from ..widgets.downloads import download
from ..workspace import read_scenario, read_workspace


def layout() -> html.Div:
    return html.Div(id="matrix-cards")


@callback(Output("matrix-cards", "children"), Input("workspace", "data"))
def show_matrices(data: object) -> list[html.Section]:
    workspace = read_workspace(data)
    users_of: dict[MatrixCode, list[range]] = {}
    for equal_users in workspace.shown_rows:
        if isinstance(code := workspace.scenario.users[equal_users.start].code, MatrixCode):
            users_of.setdefault(code, []).append(equal_users)
    return [_card(code, users) for code, users in users_of.items()]


def _card(code: MatrixCode, users: list[range]) -> html.Section:
    """The card of one matrix. Its controls are named after the first of its `users`."""
    facts = inspect_matrix(code)
    first_user = users[0].start

    def degrees(side: str) -> str:
        counts = facts[f"{side}_nodes"]
        return ", ".join(f"{count:,} of degree {degree}" for degree, count in counts.items())

    field_id = f"punctured-{first_user}"
    label = "The columns that are not sent, such as 1-384"
    edit = "set_punctured"  # which the field sends with what is typed
    field = text_field(
        field_id, format_puncturing(code), label, edit, empty="none", user=first_user
    )
    rows: dict[str, Any] = {
        "Name": code.name or "None",
        "Size": f"{facts['m']:,} checks on {facts['n']:,} bits, {facts['edges']:,} ones",
        "Punctured columns": group(field_id, field),  # with a place for its errors
        "Rank": f"{facts['rank']:,}",
        "Code rate": f"{facts['rate']:.5g}",
        "Girth": facts["girth"] or "None",
        "Variable nodes": degrees("variable"),
        "Check nodes": degrees("check"),
    }
    if code.repeated:
        rows["Repeated columns"] = format_repetition(code)
    terms: list[Any] = [  # `explained` gives a term its tooltip from the glossary
        part for key, text in rows.items() for part in (html.Dt(explained(key)), html.Dd(text))
    ]
    plot = graph(f"sparsity-{first_user}", sparsity_figure(code.graph))
    save = [html.Button("Download alist", id={"save-matrix": first_user})]
    if quasi_cyclic := shift_table(code.graph):
        _, lifting = quasi_cyclic
        title = f"A quasi-cyclic table, with Z = {lifting}"
        save.append(html.Button("Download shifts", id={"save-shifts": first_user}, title=title))
    noun = "users" if sum(map(len, users)) > 1 else "user"
    title = f"Matrix of {noun} {', '.join(map(user_numbers, users))}"
    return card(
        title, html.Div([html.Dl(terms), plot], className="pair"), tools=save, name="matrix"
    )


@callback(
    Input({"save-matrix": ALL}, "n_clicks"),
    Input({"save-shifts": ALL}, "n_clicks"),
    State("scenario", "data"),
    prevent_initial_call=True,
)
def save_matrix(_alists: object, _tables: object, data: object) -> None:
    for k, user in enumerate(read_scenario(data).users):
        if clicked_key("save-matrix") == str(k) and isinstance(user.code, MatrixCode):
            download(f"user-{k + 1}.alist", format_alist(user.code))
        if clicked_key("save-shifts") == str(k) and isinstance(user.code, MatrixCode):
            download(f"user-{k + 1}.qc", format_quasi_cyclic(user.code))
