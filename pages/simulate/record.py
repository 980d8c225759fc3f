"""The shown run's record: its name, link and command, and more frames for it."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, get_relative_path, html, set_props
from dash.exceptions import PreventUpdate

from idma_core.errors import InputError
from idma_core.jobs.repeat import SCENARIO_FILE, repeat_command
from idma_core.jobs.supervisor import served_store
from idma_core.numbers import parse_count
from idma_core.scenario_file import format_scenario

from ..widgets import jobs
from ..widgets.card import card
from ..widgets.controls import sentence
from ..workspace import Workspace, encode_link
from .chosen import find_run, is_own, open_run


def layout() -> html.Section:
    changes = [
        dmc.TextInput(id="run-name", label="Name", size="xs"),
        html.Button("Rename", id="rename-run"),
        dmc.TextInput(id="run-more", label="More frames a point", value="100", size="xs"),
        html.Button(
            "Extend",
            id="extend-run",
            title="Run every point to this many frames past the furthest one",
        ),
    ]
    tools = [
        html.A(
            "Link to this run", id="run-link", title="Whoever has it can see the run, not change it"
        ),
        html.Button(f"Download {SCENARIO_FILE}", id="save-run", title="The scenario that it ran"),
    ]
    return card(
        "This run",
        html.Div(changes, className="run-changes"),
        html.Div(id="record-problem", className="message error", role="status"),
        html.Code(id="run-command"),
        dcc.Download(id="run-download"),
        tools=tools,
        hint=html.Span(id="run-origin"),
        name="record",
    )


@callback(Output("run-name", "value"), Input("run-id", "data"))
def show_name(job_id: object) -> str:
    job = find_run(job_id)
    return job.name if job else ""


@callback(
    Output("run-command", "children"),
    Output("run-origin", "children"),
    Output("run-link", "href"),
    Output("save-run", "disabled"),
    Output("rename-run", "disabled"),
    Output("extend-run", "disabled"),
    Input("run-version", "data"),
    State("run-id", "data"),
)
def show_record(_version: object, job_id: object) -> list[Any]:
    job = find_run(job_id)
    sweep = open_run(job)
    if job is None or sweep is None:
        return ["", "A run's link and command appear here.", None, True, True, True]
    origin = f"The command repeats this run, which was made with release {job.version}."
    if sweep.settings.seconds:
        origin += " A time limit ends a point at a different frame each time."
    if not is_own(job):
        origin += " It belongs to another browser, so you can only read it."
    link = f"{get_relative_path('/simulate')}?run={job.id}"
    with suppress(InputError):  # too large for a link: the run opens, without it in the sidebar
        link += "#" + encode_link(Workspace(scenario=sweep.scenario))
    return [
        repeat_command(sweep),
        origin,
        link,
        False,
        not is_own(job),
        job.active or not is_own(job),
    ]


@callback(
    Output("record-problem", "children"),
    Input("rename-run", "n_clicks"),
    Input("run-name", "n_submit"),
    Input("extend-run", "n_clicks"),
    State("run-name", "value"),
    State("run-more", "value"),
    State("run-id", "data"),
    prevent_initial_call=True,
)
def change_run(
    _click: int, _enter: int, _extend: int, name: str, more: str, job_id: str
) -> str | None:
    store, sweep = served_store(), open_run(find_run(job_id))
    try:
        if ctx.triggered_id != "extend-run":
            store.rename(job_id, jobs.browser_id(), name or "")
        elif sweep:
            settings = sweep.extended(parse_count(more or "", "more frames"))
            store.requeue(job_id, jobs.browser_id(), settings.model_dump(mode="json"))
    except InputError as error:
        return sentence(str(error))
    set_props("jobs-changed", {"data": [job_id, name, _extend]})
    return None


@callback(
    Output("run-download", "data"),
    Input("save-run", "n_clicks"),
    State("run-id", "data"),
    prevent_initial_call=True,
)
def save_scenario(_clicks: int, job_id: object) -> dict[str, str]:
    if sweep := open_run(find_run(job_id)):
        return {"filename": SCENARIO_FILE, "content": format_scenario(sweep.scenario)}
    raise PreventUpdate
