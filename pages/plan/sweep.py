"""The sweep's card: how an answer changes with one or two of the scenario's settings.

The workspace's `sweep_form` is the sweep as it was chosen and typed, or `None` while the load chart
is on show instead. `usual` is the text of the values to take if none were typed. `asked` holds the
ids of the jobs that the previous poll asked for.
"""

import json
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html

from idma_core import InputError
from idma_core.environment import worker_count
from idma_core.jobs import Job, SweepJob, served_store
from idma_core.plotting.sweeps import limit_figure, sweep_figure
from idma_core.plotting.theme import blank_figure
from idma_core.sweeps import SWEEP_FILE, SweepSettings

from ..glossary import explained
from ..messages import explain
from ..phrases import counted
from ..sweep_form import SweepForm
from ..widgets import jobs
from ..widgets.card import card, graph
from ..widgets.controls import action, group, messages_go_to, more
from ..widgets.downloads import download
from ..widgets.outputs import update_only
from ..widgets.shared_results import clock, next_tick, note_awaited, withdraw_from_unasked_jobs
from ..widgets.sweep_jobs import find_job, settings_of, sweep_jobs, usual_values
from ..workspace import Workspace, read_workspace
from .sweep_controls import further_controls, main_controls, ready_made_menu

_NOT_STARTED = "Press Run to start this sweep."
_HINT = "Hollow points are rough, or estimates. Click a point of IDMA to open its scenario."


def layout() -> html.Section:
    # These send edits, which are applied in order, so they wait for whatever was typed just before.
    buttons = [
        html.Button("Run", id="run-sweep", className="primary", **action("run_sweep")),
        html.Button("Cancel", id="cancel-sweep", hidden=True, **action("cancel_sweep")),
    ]
    files = [
        html.Button(SWEEP_FILE, id="save-sweep", title="Download the results, with the scenario"),
        html.Button("sweep.csv", id="save-sweep-rows", title="Download a row for each point"),
        html.Code(id="sweep-command"),
    ]
    section = card(
        "Sweep",
        group(
            "sweep",
            html.Div([html.Div(id="sweep-controls"), *buttons], className="buttons"),
            html.Div(id="sweep-status", role="status"),
        ),
        graph("sweep-plot"),
        html.Div(id="sweep-notes", className="hint"),
        more(
            "sweep",
            "Other variables, baselines, data and command",
            html.Div(id="sweep-options", className="buttons", **messages_go_to("sweep")),
            html.Div(files, id="sweep-files", className="buttons"),
        ),
        clock("sweep-clock"),
        dcc.Store(id="sweep-asked"),
        dcc.Store(id="sweep-shown"),
        tools=html.Div(id="sweep-menu"),
        name="sweep",
    )
    section.id = "sweep-card"
    section.hidden = True
    return section


_OUTPUTS = {
    "hidden": Output("sweep-card", "hidden"),
    "classes": Output("sweep-card", "className"),
    "menu": Output("sweep-menu", "children"),
    "controls": Output("sweep-controls", "children"),
    "options": Output("sweep-options", "children"),
    "status": Output("sweep-status", "children"),
    "figure": Output("sweep-plot", "figure"),
    "notes": Output("sweep-notes", "children"),
    "command": Output("sweep-command", "children"),
    "files_hidden": Output("sweep-files", "hidden"),
    "run_hidden": Output("run-sweep", "hidden"),
    "cancel_hidden": Output("cancel-sweep", "hidden"),
    "shown": Output("sweep-shown", "data"),
    "next_tick": Output("sweep-clock", "max_intervals"),
    "asked": Output("sweep-asked", "data"),
}
_NOTHING_YET = {"notes": "", "command": "", "files_hidden": True, "shown": None}


@callback(
    output=_OUTPUTS,
    inputs=[
        Input("workspace", "data"),
        Input("sweep-clock", "n_intervals"),
    ],
    state=[State("sweep-asked", "data")],
)
def show_sweep(data: object, tick: int, asked: object) -> dict[str, Any]:
    workspace = read_workspace(data)
    if (form := workspace.sweep_form) is None:
        return update_only(_OUTPUTS, hidden=True, asked=withdraw_from_unasked_jobs(asked))
    was_running = any(job.active for job in sweep_jobs())  # it may end while this is drawn
    usual, pending = "", False
    try:
        if not form.values:
            usual, pending = usual_values(workspace, form, form.key)
        content = _content(workspace, form, usual)
    except InputError as error:
        status = "The SNR points are being chosen." if pending else explain(error, "the list")
        content = _NOTHING_YET | {"status": status, "figure": blank_figure(), "run_hidden": True}
    running = [job for job in sweep_jobs() if job.active]
    is_running = bool(running)
    for job in running:
        note_awaited(job)
    # While a sweep runs, the controls are not redrawn, which would close an open list.
    if set(ctx.triggered_prop_ids.values()) != {"sweep-clock"} or not was_running:
        content["menu"] = ready_made_menu(workspace)
        content["controls"] = main_controls(form, usual)
        content["options"] = further_controls(workspace, form)
    return update_only(
        _OUTPUTS,
        **content,
        hidden=False,
        classes="card sweep" if content["shown"] else "card sweep unstarted",
        cancel_hidden=not is_running,
        next_tick=next_tick(tick, pending or was_running or is_running),
        asked=withdraw_from_unasked_jobs(asked),
    )


def _content(workspace: Workspace, form: SweepForm, usual: str) -> dict[str, Any]:
    """The sweep's plot and words."""
    settings = settings_of(workspace, form, usual)
    if (found := find_job(workspace, form, settings)) is None:
        status = _expected_time(workspace, settings)
        figure = limit_figure(workspace.scenario, settings) or blank_figure(_NOT_STARTED)
        return _NOTHING_YET | {"status": status, "figure": figure, "run_hidden": False}
    job, sweep = found
    results = sweep.results(job.version)
    problems = html.Div(" ".join(results.problems), className="doubt")
    return {
        "status": _state(job, sweep),
        "figure": sweep_figure(results),
        "notes": [problems, html.Div(explained(" ".join([*results.notes, _HINT])))],
        "command": results.command,
        "files_hidden": False,
        "run_hidden": job.active or job.status == "done",
        "shown": job.id,
    }


def _expected_time(workspace: Workspace, settings: SweepSettings) -> str:
    sweep = SweepJob(workspace.scenario, settings.model_dump())
    workers = served_store().workers().count or worker_count()
    time = f"about {jobs.duration(sweep.estimated_seconds() / workers)}"
    if settings.find != "threshold":
        time += f", and at most {jobs.duration(sweep.most_seconds() / workers)},"
    points = counted(len(settings.points()), "point")
    return f"We estimate {time} for {points} on {counted(workers, 'worker')}."


def _state(job: Job, sweep: SweepJob) -> str:
    state = jobs.describe_jobs([job])[job.id].removesuffix(".")
    if job.status == "done":
        return f"{state}."
    goes_on = " Run goes on from there." if job.status == "cancelled" else ""
    return f"{state}, with {sweep.summary()} done.{goes_on}"


@callback(
    Input("save-sweep", "n_clicks"),
    Input("save-sweep-rows", "n_clicks"),
    State("sweep-shown", "data"),
    prevent_initial_call=True,
)
def save_sweep(_json: int, _csv: int, job_id: object) -> None:
    job = next((job for job in sweep_jobs() if job.id == job_id), None)
    if job is None or not isinstance(sweep := served_store().open(job), SweepJob):
        raise InputError("", "there is no sweep to download")
    results = sweep.results(job.version)
    if ctx.triggered_id == "save-sweep":
        download(SWEEP_FILE, json.dumps(results.to_json()))
    else:
        download("sweep.csv", results.to_csv())


clientside_callback(
    """({ points: [{ customdata }] }, job) => {
        const edit = { op: "open_sweep_point", job, values: customdata };
        if (customdata) window.idma.edit(edit, { area: "sweep-message" });
    }""",
    Input("sweep-plot", "clickData"),
    State("sweep-shown", "data"),
    prevent_initial_call=True,
)
