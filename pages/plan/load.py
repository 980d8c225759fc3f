"""The load chart: the Eb/N0 that the first user's code needs as users are added."""

import math
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, dcc, html

from idma_core import InputError, Scenario
from idma_core.jobs import LoadJob
from idma_core.planning import crowd_of
from idma_core.plotting.planning import CURVES, load_figure
from idma_core.plotting.theme import blank_figure

from ..messages import explain
from ..widgets.card import card, graph
from ..widgets.controls import button, group, text_field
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
    finding: list[Any] = [f"So far, {len(rows)} of {len(counts)} points are done."]
    if not pending:
        finding = [*_fitting(rows, alone, workspace.scenario.snr_db), _gain(rows)]
    figure = load_figure(rows, most * alone.code_rates().sum())
    return [figure, [status, *finding], _settings(rows), *polling]


def _fitting(rows: list[dict[str, Any]], alone: Scenario, snr_db: float) -> list[Any]:
    """How many users fit at equal powers, at this sum SNR and at any, each with its button."""
    needs_db = {
        row["users"]: row["equal_db"] - alone.ebn0_db(0.0) + 10 * math.log10(row["users"])
        for row in rows
        if row["equal_db"] is not None
    }
    counts = [row["users"] for row in rows]

    def opener(users: int, **at: float) -> html.Button:
        ebn0_db = rows[counts.index(users)]["equal_db"]
        text = f"{users} users" if users > 1 else "1 user"
        if users + 1 not in counts:  # the chart ends there, or skips the next number
            text = f"at least {text}"
        title, powers = "Open this scenario", [0] * users
        return button(text, title, "open_load_point", powers_db=powers, ebn0_db=ebn0_db, **at)

    assumed = "very long codes" if alone.codes()[0].is_sharp else "a BER of 10⁻⁴"
    parts: list[Any] = [f"With {assumed} and equal powers, "]
    if not needs_db:
        return [*parts, "no SNR is enough even for one user."]
    most = max(needs_db)
    here = max((users for users, own in needs_db.items() if own <= snr_db), default=0)
    parts += [f"your sum SNR of {_db(snr_db, 'g')} is enough for "]
    parts += [opener(here, snr_db=snr_db) if here else "no user", "."]
    if most > here:
        parts += [f" With {_db(needs_db[most], '.1f')}, it would be ", opener(most)]
        parts.append(", and no SNR is enough for more." if most + 1 in counts else ".")
    return parts


def _db(value: float, form: str) -> str:
    return f"{value:{form}} dB".replace("-", "−")


def _gain(rows: list[dict[str, Any]]) -> str:
    last = next((row for row in rows[::-1] if row["allocated_db"] is not None), None)
    if last is None or last.get("orthogonal_db") is None:
        return ""
    gain = last["orthogonal_db"] - last["allocated_db"]
    need = f"{abs(gain):.1f} dB {'less' if gain > 0 else 'more'} than"
    need = "as much as" if abs(gain) < 0.05 else need
    return f" At allocated powers, we estimate that {last['users']} users need {need} with TDMA."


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
    """({ points: [{ customdata }] }) => {
        const edit = { op: "open_load_point", ...customdata };
        if (customdata) window.idma.edit(edit, { area: "load-message" });
    }""",
    Input("load-plot", "clickData"),
    prevent_initial_call=True,
)
