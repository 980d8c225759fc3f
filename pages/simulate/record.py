"""The shown run's record: its name, link and command, and more frames for it.

A run is a simulation job. The store `run-id` names the one on show, and `run-version` changes
whenever its results do. `job.version` is the release that made it, and `settings.graphs` is the
version of the method that drew its matrices.
"""

import io
import json
import zipfile
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import (
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    get_relative_path,
    html,
    set_props,
)

from idma_core import InputError, Results
from idma_core.codes import Code
from idma_core.formats import format_alist
from idma_core.jobs import served_store
from idma_core.numbers import parse_count
from idma_core.simulation import RESULTS_FILE, simulated_matrix

from ..messages import explain
from ..widgets import jobs
from ..widgets.card import card
from ..widgets.downloads import download
from ..workspace import Workspace, encode_link
from .run_access import belongs_to_browser, find_run, open_run

_MAX_MATRIX_BITS = 50_000  # columns of all the matrices that one request may draw
# By each button's id: its text, and what it does.
_DOWNLOADS = {
    "save-run": (RESULTS_FILE, "Download the counts, with the scenario, settings and release"),
    "save-counts": ("run.csv", "Download the error rates and their intervals"),
    "save-matrices": ("Matrices", "Download the parity-check matrices of this run, as alist"),
}


def layout() -> html.Section:
    changes = [
        dmc.TextInput(id="run-name", label="Name", size="xs"),
        html.Button("Rename", id="rename-run"),
        dmc.TextInput(id="run-more", label="More frames per point", value="100", size="xs"),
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
        *(html.Button(text, id=name, title=title) for name, (text, title) in _DOWNLOADS.items()),
    ]
    return card(
        "This run",
        html.Div(changes, className="run-changes"),
        html.Div(id="record-problem", className="message error", role="status"),
        html.Code(id="run-command"),
        dcc.Store(id="run-naming"),
        tools=tools,
        hint=html.Span(id="run-origin"),
        name="record",
    )


@callback(Output("run-naming", "data"), Input("run-id", "data"))
def show_name(job_id: object) -> dict[str, str]:
    job = find_run(job_id)
    return {"run-name": job.name if job else ""}


clientside_callback(
    "texts => window.idma.fill(texts)", Input("run-naming", "data"), prevent_initial_call=True
)


@callback(
    output={
        "command": Output("run-command", "children"),
        "origin": Output("run-origin", "children"),
        "link": Output("run-link", "href"),
        "downloads_disabled": {name: Output(name, "disabled") for name in _DOWNLOADS},
        "rename_disabled": Output("rename-run", "disabled"),
        "extend_disabled": Output("extend-run", "disabled"),
    },
    inputs=[Input("run-version", "data")],
    state=[State("run-id", "data")],
)
def show_record(_version: object, job_id: object) -> dict[str, Any]:
    job = find_run(job_id)
    simulation = open_run(job)
    if job is None or simulation is None:
        return {
            "command": "",
            "origin": "A run's link and command appear here.",
            "link": None,
            "downloads_disabled": dict.fromkeys(_DOWNLOADS, True),
            "rename_disabled": True,
            "extend_disabled": True,
        }
    origin = f"The command repeats this run, which was made with release {job.version}."
    if RESULTS_FILE in simulation.results().command:
        origin += f" Download {RESULTS_FILE} first."
    if simulation.settings.seconds:
        origin += " A time limit ends a point at a different frame each time."
    if not belongs_to_browser(job):
        origin += " It belongs to another browser, so you can only read it."
    link = f"{get_relative_path('/simulate')}?run={job.id}"
    with suppress(InputError):  # too large for a link: the run opens, without it in the sidebar
        link += "#" + encode_link(Workspace(scenario=simulation.scenario))
    return {
        "command": simulation.results().command,
        "origin": origin,
        "link": link,
        "downloads_disabled": dict.fromkeys(_DOWNLOADS, False),
        "rename_disabled": not belongs_to_browser(job),
        "extend_disabled": job.active or not belongs_to_browser(job),
    }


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
    _click: int, _enter: int, extend_clicks: int, name: str, more: str, job_id: str
) -> str | None:
    """Rename the shown run, or give it more frames. Returns the problem, if there is one."""
    store = served_store()
    simulation = open_run(find_run(job_id))
    try:
        if ctx.triggered_id != "extend-run":
            store.rename(job_id, jobs.browser_id(), name or "")
        elif simulation:
            settings = simulation.extended(parse_count(more or "", "more frames"))
            store.requeue(job_id, jobs.browser_id(), settings.model_dump(mode="json"))
    except InputError as error:
        return explain(error)
    set_props("jobs-changed", {"data": [job_id, name, extend_clicks]})  # redraws the list of runs
    return None


@callback(
    *(Input(name, "n_clicks") for name in _DOWNLOADS),
    State("run-id", "data"),
    prevent_initial_call=True,
)
def save_run(_json: int, _csv: int, _matrices: int, job_id: object) -> None:
    job = find_run(job_id)
    if job is None or (simulation := open_run(job)) is None:
        raise InputError("", "this run is no longer there")
    results = simulation.results(job.version)
    if ctx.triggered_id == "save-run":
        download(RESULTS_FILE, json.dumps(results.to_json()))
    elif ctx.triggered_id == "save-counts":
        download("run.csv", results.to_csv())
    else:
        download("matrices.zip", _matrices_archive(results))


def _matrices_archive(results: Results) -> bytes:
    """A zip file with an alist for each distinct code, named after the first user that has it."""
    settings = results.settings
    first_user: dict[tuple[Code, int], int] = {}
    for k, code in enumerate(results.scenario.codes()):
        if code.ensemble:
            first_user.setdefault((code, results.scenario.repeats[k]), k)
    users = list(first_user.values())
    if not users:
        raise InputError("", "only LDPC codes have a parity-check matrix to download")
    if sum(settings.length // results.scenario.repeats[k] for k in users) > _MAX_MATRIX_BITS:
        flags = f"--length {settings.length} --seed {settings.seed} --graphs {settings.graphs}"
        raise InputError(
            "", f"these matrices are too large to draw here; use `idma export --as alist {flags}`"
        )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for k in users:
            matrix = simulated_matrix(
                results.scenario, k, settings.length, settings.seed, settings.graphs
            )
            archive.writestr(f"user-{k + 1}.alist", format_alist(matrix))
    return stream.getvalue()
