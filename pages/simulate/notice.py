"""The notice on a run whose counts may be wrong, and the button that runs it again.

A run is a simulation job. Its notices depend on `job.version`, the release that made it.
"""

from typing import Any

from dash import Input, Output, State, callback, html, no_update

from idma_core import InputError
from idma_core.jobs import served_store

from ..messages import explain
from ..widgets.jobs import job_owner
from .run_access import find_run, open_run

_MAX_NAME_CHARACTERS = 190  # leaves room for the suffix


def layout() -> html.Div:
    again = html.Button("Run again", id="run-again", title="Queue it anew. This run is kept")
    parts = [html.Span(id="run-notice-text"), again]
    return html.Div(parts, id="run-notice", className="message warning", role="status", hidden=True)


@callback(
    Output("run-notice-text", "children"), Output("run-notice", "hidden"), Input("run-id", "data")
)
def show_notice(job_id: object) -> tuple[str, bool]:
    job = find_run(job_id)
    simulation = open_run(job)
    notices = simulation.results(job.version).notices if job and simulation else []
    return " ".join(notices), not notices


@callback(
    Output("shown-run", "data", allow_duplicate=True),
    Output("run-notice-text", "children", allow_duplicate=True),
    Input("run-again", "n_clicks"),
    State("run-id", "data"),
    running=[(Output("run-again", "disabled"), True, False)],
    prevent_initial_call=True,
)
def run_again(_clicks: int, job_id: object) -> list[Any]:
    """Queue the shown run anew. Returns the new run's id, or else why there is none."""
    job = find_run(job_id)
    if job is None or (simulation := open_run(job)) is None:
        return [no_update, "This run is no longer there."]
    settings = simulation.afresh().model_dump(mode="json")
    name = f"{job.name[:_MAX_NAME_CHARACTERS]}, again"
    try:
        new = served_store().submit("simulate", simulation.scenario, settings, job_owner(), name)
    except InputError as error:
        return [
            no_update,
            f"These counts may be wrong, and the run was not queued. {explain(error)}",
        ]
    return [new.id, no_update]
