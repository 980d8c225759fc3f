"""This browser's runs, and which of them is shown. All are read from the store."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from idma_core.jobs import Job, served_store
from idma_core.simulation import parse_results

from ..edits.scenario_and_view import uploaded_bytes
from ..widgets import jobs
from ..widgets.card import card
from ..widgets.controls import clicked
from .run_access import find_run, own_runs


def layout(linked: str | None) -> html.Section:
    """`run-id` is the run on show. `run-version` changes whenever its results do."""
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
    if job_id := clicked("show-job"):
        return job_id
    raise PreventUpdate


@callback(
    Output("shown-run", "data", allow_duplicate=True),
    Output("open-results", "data"),
    Input("open-results", "data"),
    prevent_initial_call=True,
)
def open_results(content: str | None) -> tuple[str, None]:
    if not content:
        raise PreventUpdate
    results = parse_results(uploaded_bytes(content))
    name = f"{results.scenario.name[:150] or 'Results'} (from a file)"
    return served_store().adopt(results, jobs.job_owner(), name).id, None


@callback(
    Output("runs-drawn", "data"),
    Output("job-clock", "interval"),
    Output("run-list", "children"),
    Output("compared-runs", "data"),
    Output("run-id", "data"),
    Output("run-version", "data"),
    Output("worker-status", "children"),
    Input("job-clock", "n_intervals"),
    Input("jobs-changed", "data"),
    Input("shown-run", "data"),
    State("linked-run", "data"),
    State("runs-drawn", "data"),
)
def show_runs(_tick: int, _change: object, chosen: object, linked: object, drawn: Any) -> list[Any]:
    """Send only the parts that differ from what the page has `drawn`."""
    owned = jobs.browser_jobs()
    statuses, runs = jobs.describe_jobs(owned), own_runs(owned)
    shown = find_run(chosen) or find_run(linked) or (runs[0] if runs and not linked else None)
    now = {
        "rows": [[job.id, job.name, job.active, job == shown] for job in runs],
        "id": shown.id if shown else "missing" if linked else "",
        "version": [shown.id, shown.name, shown.status, shown.worker_seconds] if shown else [],
    }
    changed = {key: not drawn or drawn.get(key) != value for key, value in now.items()}
    active = [job for job in runs if job.active]
    rows: Any = no_update
    choices: Any = no_update
    if changed["rows"]:
        rows = [jobs.job_row(job, statuses[job.id], _details(job), job == shown) for job in runs]
        rows = rows or html.Li(
            "There are none yet. Runs go on if you close this tab, and wait for you here.",
            className="hint",
        )
        choices = [{"value": job.id, "label": f"{job.name}, {_details(job)}"} for job in runs]
    else:
        for job in active:
            jobs.refresh_row(job, statuses[job.id])
    busy = active or (shown and shown.active)
    stores = [now[key] if changed[key] else no_update for key in ("id", "version")]
    return [now, 1000 if busy else 3000, rows, choices, *stores, jobs.describe_workers()]


def _details(job: Job) -> str:
    points, length = job.settings.get("snr_db"), job.settings.get("length")
    if not (points and length):
        return ""
    span = f"{min(points):g} to {max(points):g}" if len(points) > 1 else f"{points[0]:g}"
    users = len(job.scenario.get("users", ()))
    return f"{users} user{'s' * (users > 1)}, n = {length:,}, {span} dB"
