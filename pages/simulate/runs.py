"""This browser's runs, and the curve and counts of the one chosen. All are read from the store."""

from typing import Any

from dash import ALL, Input, Output, State, callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from idma_core.errors import InputError
from idma_core.jobs.record import Job
from idma_core.jobs.sweep import Sweep
from idma_core.scenario import Scenario

from ..figures.ber import ber_figure
from ..figures.theme import blank_figure
from ..widgets import jobs
from ..widgets.card import card, graph
from .counts import counts_table

_PLOT_HINT = (
    "▽ No error was seen: the triangle stands at one error in the bits sent, and is not a "
    "confidence bound. The receiver finds its own path, so the drawn one plays no part here."
)
_COUNTS_HINT = "A frame is in error if any user has a wrong bit. Iterations are a frame's mean."


def list_layout() -> html.Section:
    return card(
        "Your runs",
        html.Ul(id="run-list", className="scroll jobs"),
        *jobs.poller(),
        dcc.Store(id="shown-run", storage_type="session"),
        dcc.Store(id="runs-drawn"),
        name="runs",
    )


def result_layout() -> list[html.Section]:
    return [
        card(
            "Bit error rate",
            graph("ber-plot"),
            tools=html.Span(id="run-caption", className="hint caption"),
            hint=_PLOT_HINT,
            name="ber",
        ),
        card(
            "Counts",
            html.Div(id="run-counts", className="scroll", tabIndex=0),
            tools=html.Span(_COUNTS_HINT, className="hint"),
            name="counts",
        ),
    ]


@callback(
    Output("shown-run", "data"), Input({"show-job": ALL}, "n_clicks"), prevent_initial_call=True
)
def choose_run(_clicks: object) -> str:
    if job_id := jobs.clicked_job("show-job"):
        return job_id
    raise PreventUpdate


@callback(
    Output("runs-drawn", "data"),
    Output("job-clock", "interval"),
    Output("run-list", "children"),
    Output("ber-plot", "figure"),
    Output("run-counts", "children"),
    Output("run-caption", "children"),
    Input("job-clock", "n_intervals"),
    Input("jobs-changed", "data"),
    Input("shown-run", "data"),
    State("runs-drawn", "data"),
)
def show_runs(_tick: int, _change: object, chosen: object, drawn: Any) -> list[Any]:
    """Send only the parts that differ from what the page has `drawn`."""
    owned = jobs.own_jobs()
    statuses = jobs.describe_jobs(owned)
    runs = [job for job in owned if job.kind in ("simulate", "")]  # "" is an unreadable record
    shown = next((job for job in runs if job.id == chosen), runs[0] if runs else None)
    now = {
        "rows": [[job.id, job.active, job is shown] for job in runs],
        "result": shown and [shown.id, shown.status, shown.worker_seconds],
    }
    active = [job for job in runs if job.active]
    if drawn and drawn["rows"] == now["rows"]:
        rows: Any = no_update
        for job in active:
            jobs.refresh_row(job, statuses[job.id])
    else:
        rows = [jobs.job_row(job, statuses[job.id], _details(job), job is shown) for job in runs]
        rows = rows or html.Li(
            "None yet. Runs go on if you close this tab, and wait for you here.", className="hint"
        )
    result = [no_update] * 3 if drawn and drawn["result"] == now["result"] else _result(shown)
    return [now, 1000 if active else 5000, rows, *result]


def _details(job: Job) -> str:
    if not job.settings:
        return ""
    points, length = job.settings["snr_db"], job.settings["length"]
    span = f"{min(points):g} to {max(points):g}" if len(points) > 1 else f"{points[0]:g}"
    return f"n = {length:,} · {span} dB"


def _result(job: Job | None) -> list[Any]:
    """The figure, the table and the caption."""
    if job is None:
        waiting = html.Div("The counts at each SNR appear here.", className="hint")
        return [blank_figure("Press <b>Queue run</b> to measure this scenario's BER."), waiting, ""]
    try:
        sweep = Sweep(Scenario.parse(job.scenario), job.settings, job.state)
    except (InputError, KeyError):
        return [blank_figure("This run cannot be read. Delete it and queue another."), None, ""]
    figure = ber_figure(sweep.scenario, sweep.points)
    if not any(point.frames for point in sweep.points):
        figure = blank_figure(
            "The curve starts with the first frames. You may leave this page meanwhile."
            if job.active
            else "This run ended before its first frame; Your runs says why. Queue another."
        )
    settings = sweep.settings
    rule = f" or {settings.frame_errors:,} in error" if settings.frame_errors else ""
    caption = (
        f"{job.name} · n = {settings.length:,} · {settings.frames:,} frames{rule} · "
        f"seed {settings.seed}"
    )
    return [figure, counts_table(sweep.scenario, sweep.points), caption]
