"""The load chart: the Eb/N0 that the first user's code needs as users are added.

Each of its `rows` is for one number of `users`. It holds the Eb/N0 needed at equal powers
(`equal_db`), at allocated powers (`allocated_db`) and by each baseline, or `None` if none will do.
The baselines are TDMA (`orthogonal_db`), SIC (`sic_db`) and interference as noise (`noise_db`).

A name such as `open_load_point` is the edit that a control sends: a function of `pages.edits`.
`asked` holds the ids of the jobs that the previous poll asked for.
"""

import math
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, dcc, html

from idma_core import InputError, Scenario
from idma_core.jobs import LoadJob
from idma_core.planning import closed_form_limits, crowd_of
from idma_core.plotting.planning import CURVES, load_figure
from idma_core.plotting.theme import blank_figure
from idma_core.receiver_notes import model_caveat
from idma_core.scenario import MAX_LAYERS
from idma_core.snr_units import in_db

from ..messages import explain
from ..phrases import counted
from ..widgets.card import card, graph
from ..widgets.controls import button, group, messages_go_to, text_field
from ..widgets.shared_results import ask, clock, next_tick, withdraw_from_unasked_jobs
from ..workspace import Workspace, read_workspace
from .sweep_controls import ready_made_menu

_MAX_POINTS = 32
_NO_GAIN_DB = 0.05  # a smaller gain would be printed as 0.0 dB
_HINT = (
    "This is for very long codes; those with no threshold must reach a BER of 10⁻⁴. Equal powers "
    "are judged by density evolution, and the other curves are estimates. Click an IDMA point to "
    "open its scenario."
)


def layout() -> html.Section:
    section = card(
        "Load chart",
        group("load", html.Div(id="load-status", role="status")),
        graph("load-plot"),
        html.Div(id="load-settings", className="hint"),
        html.Div(id="load-range", className="buttons", **messages_go_to("load")),
        clock("load-clock"),
        dcc.Store(id="load-asked"),
        tools=html.Div(id="load-menu", **messages_go_to("load")),
        hint=_HINT,
        name="load",
    )
    section.id = "load-card"
    return section


@callback(
    Output("load-range", "children"),
    Output("load-menu", "children"),
    Output("load-card", "hidden"),
    Input("workspace", "data"),
)
def show_range(data: object) -> list[Any]:
    workspace = read_workspace(data)
    max_users = workspace.view.most_users
    label = "The most users in the chart"
    field = text_field("most_users", str(max_users), label, "set_view_from_text", key="most_users")
    limit = [html.Label("Max users", htmlFor="most_users"), field]
    return [limit, ready_made_menu(workspace), workspace.sweep_form is not None]


@callback(
    output={
        "figure": Output("load-plot", "figure"),
        "status": Output("load-status", "children"),
        "settings": Output("load-settings", "children"),
        "next_tick": Output("load-clock", "max_intervals"),
        "asked": Output("load-asked", "data"),
    },
    inputs=[Input("workspace", "data"), Input("load-clock", "n_intervals")],
    state=[State("load-asked", "data")],
)
def show_load(data: object, tick: int, asked: object) -> dict[str, Any]:
    workspace = read_workspace(data)
    try:
        if workspace.sweep_form:
            raise InputError("", "another sweep is on show")
        single_user, counts = load_request(workspace)
    except InputError as error:
        return {
            "figure": blank_figure(),
            "status": f"There is no chart. {explain(error)}",
            "settings": "",
            "next_tick": 0,
            "asked": withdraw_from_unasked_jobs(asked),
        }
    work, reason, pending = ask(LoadJob, single_user, {"users": counts}, partial=True)
    rows = work.rows() if work else []
    polling = {"next_tick": next_tick(tick, pending), "asked": withdraw_from_unasked_jobs(asked)}
    code_words = _code_words(single_user)
    if caveat := model_caveat(workspace.scenario, "This chart is"):
        code_words += f"{caveat} "
    limits = closed_form_limits(single_user, counts)
    top_rate = counts[-1] * single_user.code_rates().sum()
    if not rows:
        figure = load_figure([], top_rate, limits) if limits else blank_figure()
        return {"figure": figure, "status": code_words + reason, "settings": "", **polling}
    if pending:
        findings: list[Any] = [f"So far, {len(rows)} of {len(counts)} points are done."]
    else:
        findings = [*_users_that_fit(rows, single_user, workspace.scenario.snr_db), _gain(rows)]
    return {
        "figure": load_figure(rows, top_rate, limits),
        "status": [code_words, *findings],
        "settings": _baseline_settings(rows),
        **polling,
    }


def load_request(workspace: Workspace) -> tuple[Scenario, list[int]]:
    """The chart's scenario of one user, and its numbers of users.

    The chart depends on neither the SNR nor the receiver, so changing those starts no new job.
    """
    single_user = crowd_of(workspace.scenario, 1).replace(snr_db=0.0, receiver={})
    max_users = min(workspace.view.most_users, MAX_LAYERS // single_user.users[0].layers)
    return single_user, _user_counts(max_users)


def _user_counts(max_users: int) -> list[int]:
    """The numbers of users that get a point: 1, and even steps up to `max_users`."""
    steps = (round(max_users * i / _MAX_POINTS) for i in range(1, _MAX_POINTS + 1))
    return sorted({1, *(users for users in steps if users > 0)})


def _code_words(single_user: Scenario) -> str:
    text = f"Every user has {single_user.codes()[0].describe()}"
    if (repeat := single_user.users[0].repeat) > 1:
        text += f", with repetition {repeat}"
    return f"{text}. "


def _users_that_fit(rows: list[dict[str, Any]], single_user: Scenario, snr_db: float) -> list[Any]:
    """How many users fit at equal powers, at this sum SNR and at any, each with its button."""
    ebn0_db = {row["users"]: row["equal_db"] for row in rows}
    ebn0_offset_db = single_user.ebn0_db(snr_db=0.0)  # Eb/N0 less SNR, for one user
    snr_needed_db = {
        users: needed_db - ebn0_offset_db + 10 * math.log10(users)
        for users, needed_db in ebn0_db.items()
        if needed_db is not None
    }

    def open_button(users: int, **arguments: float) -> html.Button:
        text = counted(users, "user")
        if users + 1 not in ebn0_db:  # the chart ends there, or skips the next number
            text = f"at least {text}"
        point = {"powers_db": [0] * users, "ebn0_db": ebn0_db[users]}
        return button(text, "Open this scenario", "open_load_point", **point, **arguments)

    has_threshold = single_user.codes()[0].is_sharp
    assumed = "very long codes" if has_threshold else "a BER of 10⁻⁴"
    parts: list[Any] = [f"With {assumed} and equal powers, "]
    if not snr_needed_db:
        return [*parts, "no SNR is enough even for one user."]
    fit_at_any_snr = max(snr_needed_db)
    fit_now = max((users for users in snr_needed_db if snr_needed_db[users] <= snr_db), default=0)
    parts.append(f"your sum SNR of {in_db(snr_db, 'g')} is enough for ")
    parts += [open_button(fit_now, snr_db=snr_db) if fit_now else "no user", "."]
    if fit_at_any_snr > fit_now:
        parts.append(f" With {in_db(snr_needed_db[fit_at_any_snr], '.1f')}, it would be ")
        parts.append(open_button(fit_at_any_snr))
        parts.append(", and no SNR is enough for more." if fit_at_any_snr + 1 in ebn0_db else ".")
    return parts


def _last_row_with(rows: list[dict[str, Any]], key: str) -> dict[str, Any] | None:
    """The row with the most users that has a value for `key`."""
    return next((row for row in reversed(rows) if row.get(key) is not None), None)


def _gain(rows: list[dict[str, Any]]) -> str:
    """A sentence on IDMA at allocated powers against TDMA; empty without both, or for one user."""
    row = _last_row_with(rows, "allocated_db")
    if row is None or row["users"] == 1 or row.get("orthogonal_db") is None:
        return ""
    gain_db = row["orthogonal_db"] - row["allocated_db"]
    if abs(gain_db) < _NO_GAIN_DB:
        need = "as much as"
    elif gain_db > 0:
        need = f"{gain_db:.1f} dB less than"
    else:
        need = f"{-gain_db:.1f} dB more than"
    return f" At allocated powers, we estimate that {row['users']} users need {need} with TDMA."


def _baseline_settings(rows: list[dict[str, Any]]) -> list[html.Div]:
    """A line on the settings at each baseline's highest point. The others show on pointing."""
    lines = []
    for baseline in ("orthogonal", "sic", "noise"):
        if row := _last_row_with(rows, f"{baseline}_db"):
            name = CURVES[baseline].label
            settings = row[f"{baseline}_settings"]
            lines.append(html.Div(f"{name}, at {counted(row['users'], 'user')}: {settings}."))
    return lines


# A click on a point of IDMA opens its scenario.
clientside_callback(
    """({ points: [{ customdata }] }) => {
        const edit = { op: "open_load_point", ...customdata };
        if (customdata) window.idma.edit(edit, { area: "load-message" });
    }""",
    Input("load-plot", "clickData"),
    prevent_initial_call=True,
)
