"""This browser's jobs: who owns them, and rows that show their progress and stop them."""

import re
import secrets
from typing import Any

import flask
from dash import ALL, Input, callback, dcc, html, set_props

from idma_core import InputError
from idma_core.jobs import Job, queue_positions, served_store, worker_state

from ..phrases import counted
from .controls import clicked_key

COOKIE = "idma_browser"
COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow


def browser_id() -> str:
    """The secret that this browser's jobs are filed under; empty if it refuses cookies."""
    value = flask.request.cookies.get(COOKIE, "")
    return value if re.fullmatch(r"[0-9a-f]{32}", value) else ""


def job_owner() -> str:
    """The `browser_id` to file a new job under. Raises `InputError` if cookies are refused."""
    if not browser_id():
        raise InputError("", "jobs are filed under a cookie; allow it, and reload the page")
    return browser_id()


def issue_cookie(response: flask.Response) -> flask.Response:
    """Set the browser's cookie on the response, if that is a page.

    A callback's response never sets it: two at once would issue two different ids.
    """
    if flask.request.method == "GET" and "text/html" in flask.request.headers.get("Accept", ""):
        response.set_cookie(
            COOKIE,
            browser_id() or secrets.token_hex(16),
            max_age=COOKIE_SECONDS,
            httponly=True,
            samesite="Lax",
            secure=flask.request.is_secure,
        )
    return response


def browser_jobs() -> list[Job]:
    """This browser's jobs, newest first."""
    return served_store().owned_by(browser_id())


def poller() -> list[Any]:
    """Inputs for a page that lists jobs: a clock, and a store that changes on cancel or delete."""
    return [dcc.Interval(id="job-clock", interval=1000), dcc.Store(id="jobs-changed")]


def job_row(job: Job, status: str, details: str, selected: bool) -> html.Li:
    """A job's row in a list. A click on its title raises `n_clicks` of `{"show-job": id}`."""
    pressed: dict[str, Any] = {"aria-current": str(selected).lower()}
    title = html.Button(
        [html.B(job.name), html.Span(details, className="hint")],
        id={"show-job": job.id},
        className="job-title",
        title=job.name,
        **pressed,
    )
    parts: list[Any] = [title]
    if job.active:
        cancel = html.Button(
            "Cancel", id={"cancel-job": job.id}, title="Stop it, and keep the results so far"
        )
        aria: dict[str, Any] = {"aria-label": "Progress"}
        bar = html.Progress(id={"job-progress": job.id}, value=str(job.progress), max=1, **aria)
        parts += [cancel, bar]
    else:
        delete = dcc.ConfirmDialogProvider(
            html.Button("Delete", title="Remove it and its results"),
            id={"delete-job": job.id},
            message=f"Delete “{job.name}” and its results?",
        )
        parts.append(delete)
    parts.append(html.Div(status, id={"job-status": job.id}, className="job-status"))
    classes = f"job {job.status} selected" if selected else f"job {job.status}"
    return html.Li(parts, className=classes)


def refresh_row(job: Job, status: str) -> None:
    """Update a row in place: drawing it again every second would swallow clicks and focus."""
    set_props({"job-progress": job.id}, {"value": str(job.progress)})
    set_props({"job-status": job.id}, {"children": status})


def describe_jobs(jobs: list[Job]) -> dict[str, str]:
    """A line on the state of each job, by id. The `jobs` are one browser's, newest first."""
    trouble = worker_trouble()
    positions = queue_positions(job for job in reversed(jobs) if job.active)
    return {job.id: _describe(job, positions.get(job.id, 0), trouble) for job in jobs}


def worker_trouble() -> str:
    """Why no job advances just now; empty if the workers are ready."""
    return {
        "stopped": "Waiting for the workers to start. If this lasts, see the server's log.",
        "unreachable": f"Waiting: {served_store().workers().problem}.",
        "compiling": "The workers are loading. After an install, that takes half a minute.",
        "ready": "",
    }[worker_state(served_store())]


def describe_workers() -> str:
    """A sentence on how many workers there are, and how many tasks they are running."""
    report = served_store().workers()
    doing = f"{counted(len(report.running), 'task')} running" if report.running else "idle"
    return worker_trouble() or f"{counted(report.count, 'worker')}, {doing}."


def duration(seconds: float) -> str:
    """A time to about two digits, in the unit that suits it."""
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{max(seconds, 0.1):.1f} s"


def _describe(job: Job, position: int, trouble: str) -> str:
    """A line on the job's state. `position` is its place in the queue, or 0 if it has none."""
    percent = f"{int(100 * job.progress)}%"
    if job.status == "done":
        if job.worker_seconds:
            return f"Done, in {duration(job.worker_seconds)} of CPU time"
        return "Done"
    if job.status == "cancelled":
        return f"Cancelled at {percent}"
    if job.status == "failed":
        return f"Failed: {job.error}"
    if trouble:
        return trouble
    if position:
        started = f", {percent} done" if job.progress else ""
        return f"Queued, position {position}{started}. It follows your earlier long runs."
    if job.status == "queued":
        return "Queued, next in line"
    return f"Running, {percent}" if job.progress else "Running, first results to come"


@callback(
    Input({"cancel-job": ALL}, "n_clicks"),
    Input({"delete-job": ALL}, "submit_n_clicks"),
    prevent_initial_call=True,
)
def cancel_or_delete(_cancels: object, _deletes: object) -> None:
    store = served_store()
    for action, change in (("cancel-job", store.cancel), ("delete-job", store.delete)):
        if job_id := clicked_key(action):
            change(job_id, browser_id())
            set_props("jobs-changed", {"data": [action, job_id]})
