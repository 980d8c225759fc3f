"""This browser's runs (simulation jobs), and which is shown. All are read from the job store."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from idma_core.jobs import Job, served_store
from idma_core.simulation import parse_results

from ..edits.scenario_and_view import uploaded_bytes
from ..phrases import counted
from ..widgets import jobs
from ..widgets.card import card
from ..widgets.controls import clicked_key
from ..widgets.outputs import update_only
from .run_access import find_run, runs_among

_BUSY_POLL_MS = 1000
_IDLE_POLL_MS = 3000
_MAX_NAME_CHARACTERS = 150  # leaves room for the suffix


def layout(linked: str | None) -> html.Section:
    """The card. `linked` is the id of the run that the page's address names.

    The store `shown-run` holds the run that the user last chose or queued. `run-id` holds the run
    on show, and `run-version` changes whenever its results do.
    """
    title = "A run.json, or the output of idma simulate --json"
    into_store: dict[str, Any] = {"data-upload": "open-results"}
    return card(
        "Your runs",
        html.Ul(id="run-list", className="scroll jobs"),
        html.Div(id="worker-status", className="hint"),
        *jobs.poller(),
        dcc.Store(id="linked-run", data=linked),
        dcc.Store(id="shown-run"),
        dcc.Store(id="runs-drawn"),
        dcc.Store(id="run-id"),
        dcc.Store(id="run-version"),
        dcc.Store(id="open-results"),
        tools=html.Button("Open results…", title=title, **into_store),
        name="runs",
    )


@callback(
    Output("shown-run", "data"), Input({"show-job": ALL}, "n_clicks"), prevent_initial_call=True
)
def choose_run(_clicks: object) -> str:
    if job_id := clicked_key("show-job"):
        return job_id
    raise PreventUpdate


@callback(
    Output("shown-run", "data", allow_duplicate=True),
    Output("open-results", "data"),
    Input("open-results", "data"),
    prevent_initial_call=True,
)
def open_results(content: str | None) -> tuple[str, None]:
    """Keep an uploaded file of results as a run. Returns its id, and empties the upload."""
    if not content:
        raise PreventUpdate
    results = parse_results(uploaded_bytes(content))
    name = f"{results.scenario.name[:_MAX_NAME_CHARACTERS] or 'Results'} (from a file)"
    return served_store().adopt(results, jobs.job_owner(), name).id, None


_OUTPUTS = {
    "drawn": Output("runs-drawn", "data"),
    "poll_ms": Output("job-clock", "interval"),
    "rows": Output("run-list", "children"),
    "overlay_choices": Output("compared-runs", "data"),
    "run_id": Output("run-id", "data"),
    "run_version": Output("run-version", "data"),
    "workers": Output("worker-status", "children"),
}


@callback(
    output=_OUTPUTS,
    inputs=[
        Input("job-clock", "n_intervals"),
        Input("jobs-changed", "data"),
        Input("shown-run", "data"),
    ],
    state=[State("linked-run", "data"), State("runs-drawn", "data")],
)
def show_runs(
    _tick: int, _change: object, chosen: object, linked: object, drawn: Any
) -> dict[str, Any]:
    """List the runs, and pick the one on show. Only what differs from `drawn` is sent."""
    all_jobs = jobs.browser_jobs()
    statuses = jobs.describe_jobs(all_jobs)
    runs = runs_among(all_jobs)
    shown = find_run(chosen) or find_run(linked)
    if shown is None and runs and not linked:
        shown = runs[0]
    summary = _summary(runs, shown, is_linked=bool(linked))
    changed = {key for key in summary if not drawn or drawn.get(key) != summary[key]}
    active = [job for job in runs if job.active]
    is_busy = bool(active) or (shown is not None and shown.active)

    reply = update_only(
        _OUTPUTS,
        drawn=summary,
        poll_ms=_BUSY_POLL_MS if is_busy else _IDLE_POLL_MS,
        workers=jobs.describe_workers(),
    )
    if "rows" in changed:
        reply["rows"] = _rows(runs, statuses, shown)
        reply["overlay_choices"] = [
            {"value": job.id, "label": f"{job.name}, {_details(job)}"} for job in runs
        ]
    else:
        for job in active:
            jobs.refresh_row(job, statuses[job.id])
    if "id" in changed:
        reply["run_id"] = summary["id"]
    if "version" in changed:
        reply["run_version"] = summary["version"]
    return reply


def _summary(runs: list[Job], shown: Job | None, is_linked: bool) -> dict[str, Any]:
    """All that the list of runs and the run on show depend on, as JSON.

    With no run on show, the id is empty, or "missing" if the address names one that is not there.
    """
    rows = [[job.id, job.name, job.active, job == shown] for job in runs]
    if shown is None:
        return {"rows": rows, "id": "missing" if is_linked else "", "version": []}
    version = [shown.id, shown.name, shown.status, shown.worker_seconds]
    return {"rows": rows, "id": shown.id, "version": version}


def _rows(runs: list[Job], statuses: dict[str, str], shown: Job | None) -> list[html.Li] | html.Li:
    if not runs:
        text = "There are none yet. Runs go on if you close this tab, and wait for you here."
        return html.Li(text, className="hint")
    return [jobs.job_row(job, statuses[job.id], _details(job), job == shown) for job in runs]


def _details(job: Job) -> str:
    """A run's users, length and SNRs in a line; empty if its record cannot be read."""
    points = job.settings.get("snr_db")
    length = job.settings.get("length")
    if not (points and length):
        return ""
    low_db, high_db = round(min(points), 2), round(max(points), 2)
    span = f"{low_db:g} to {high_db:g}" if len(points) > 1 else f"{low_db:g}"
    users = len(job.scenario.get("users", ()))
    return f"{counted(users, 'user')}, n = {length:,}, {span} dB"
