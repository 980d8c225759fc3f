"""The load chart: the Eb/N0 that the first user's code needs as users are added."""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback, dcc, html

from idma_core import InputError
from idma_core.jobs import LoadJob
from idma_core.planning import crowd_of
from idma_core.plotting.planning import CURVES, load_figure
from idma_core.plotting.theme import blank_figure

from ..messages import explain
from ..widgets.card import card, graph
from ..widgets.controls import group, text_field
from ..widgets.shared_results import ask, clock, next_tick, withdraw_others
from ..workspace import read_workspace

_MOST_POINTS = 32
_HINT = (
    "This is for very long codes; those with no threshold must reach a BER of 10⁻⁴. Equal powers "
    "are judged by density evolution, and the other curves are estimates. Click an IDMA point to "
    "open its scenario."
)


def layout() -> html.Section:
    marker: dict[str, Any] = {"data-messages": "load-message"}
    return card(
        "How many users fit, and what does IDMA gain?",
        group("load", html.Div(id="load-status", role="status")),
        graph("load-plot"),
        html.Div(id="load-settings", className="hint"),
        clock("load-clock"),
        dcc.Store(id="load-asked"),
        tools=html.Div(id="load-range", **marker),
        hint=_HINT,
        name="load",
    )


@callback(Output("load-range", "children"), Input("workspace", "data"))
def show_range(data: object) -> list[Any]:
    most, label = read_workspace(data).view.most_users, "The most users in the chart"
    field = text_field("most_users", str(most), label, "type_view", key="most_users")
    return [html.Label("Up to", htmlFor="most_users"), field, "users"]


@callback(
    Output("load-plot", "figure"),
    Output("load-status", "children"),
    Output("load-settings", "children"),
    Output("load-clock", "max_intervals"),
    Output("load-asked", "data"),
    Input("workspace", "data"),
    Input("load-clock", "n_intervals"),
    State("load-asked", "data"),
)
def show_load(data: object, tick: int, asked: object) -> list[Any]:
    workspace = read_workspace(data)
    try:
        alone = crowd_of(workspace.scenario, 1).replace(snr_db=0.0)
    except InputError as error:
        return [
            blank_figure(),
            f"There is no chart. {explain(error)}",
            "",
            0,
            withdraw_others(asked),
        ]
    user = alone.users[0]
    most = min(workspace.view.most_users, 256 // user.layers)
    counts = sorted({1, *(round(most * (i + 1) / _MOST_POINTS) or 1 for i in range(_MOST_POINTS))})
    work, reason, pending = ask(LoadJob, alone, {"users": counts}, partial=True)
    rows, polling = work.rows() if work else [], [next_tick(tick, pending), withdraw_others(asked)]
    status = f"Every user has {alone.codes()[0].describe()}"
    status += f", with repetition {user.repeat}" * (user.repeat > 1) + ". "
    if not rows:
        return [blank_figure(reason), status, "", *polling]
    status += (
        f"So far, {len(rows)} of {len(counts)} points are done." if pending else _finding(rows)
    )
    return [load_figure(rows, most * alone.code_rates().sum()), status, _settings(rows), *polling]


def _finding(rows: list[dict[str, Any]]) -> str:
    equal = max((row["users"] for row in rows if row["equal_db"] is not None), default=0)
    last = next((row for row in rows[::-1] if row["allocated_db"] is not None), None)
    text = f"At equal powers, {equal}{' or more' * (equal == rows[-1]['users'])} of them fit."
    if last and last.get("orthogonal_db") is not None:
        gain = last["orthogonal_db"] - last["allocated_db"]
        need = f"{abs(gain):.1f} dB {'less' if gain > 0 else 'more'} than"
        need = "as much as" if abs(gain) < 0.05 else need
        text += f" At allocated powers, {last['users']} users need {need} by taking turns."
    return text


def _settings(rows: list[dict[str, Any]]) -> list[html.Div]:
    """Those of each baseline's highest point. The others are shown on pointing."""
    return [
        html.Div(
            f"{CURVES[key][0]}, at {row['users']} user{'s' * (row['users'] > 1)}: "
            f"{row[f'{key}_settings']}."
        )
        for key in ("orthogonal", "sic", "noise")
        for row in [row for row in rows if row.get(f"{key}_db") is not None][-1:]
    ]


clientside_callback(
    """({ points: [{ customdata, x }] }) => {
        const edit = { op: "open_load_point", powers_db: customdata?.powers, ebn0_db: x };
        if (customdata) window.idma.edit(edit, { area: "load-message" });
    }""",
    Input("load-plot", "clickData"),
    prevent_initial_call=True,
)
