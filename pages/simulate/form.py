"""The form that queues a run: a Monte Carlo simulation of the present scenario.

The store `run-filling` holds what `fill_form` last put in the fields. The store `run-form` (`kept`)
holds the fields' texts for a later visit, and notes whether the user typed the length and the SNR
points. An error under the key `""` belongs to no field.
"""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from idma_core import InputError, Scenario
from idma_core.environment import worker_count
from idma_core.jobs import served_store
from idma_core.simulation import SimulationSettings, default_length, estimate_seconds
from idma_core.snr_units import SNR_NAMES

from ..messages import explain, sentence
from ..phrases import counted
from ..widgets.card import card
from ..widgets.controls import more
from ..widgets.jobs import browser_jobs, duration, job_owner
from ..widgets.shared_results import clock, next_tick
from ..widgets.snr_points import suggest_points
from ..workspace import Workspace, read_workspace
from .run_access import automatic_name
from .settings import FIELDS, OPTIONAL, read_form

_PLACEHOLDERS = {"snr_db": "choosing points…"}


def layout() -> html.Section:
    fields: dict[str, Any] = {}
    for key, field in FIELDS.items():
        shared: dict[str, Any] = {
            "id": f"run-{key}",
            "label": field.label,
            "description": field.hint,
            "inputWrapperOrder": ["label", "input", "description", "error"],
            "size": "xs",
            "className": f"field {key}",
        }
        placeholder = "no limit" if key in OPTIONAL else _PLACEHOLDERS.get(key, "")
        fields[key] = dmc.TextInput(placeholder=placeholder, **shared)
    first = [fields.pop(key) for key in ("snr_db", "length", "frames", "frame_errors")]
    title = "Simulate the present scenario"
    queue = html.Button("Queue run", id="queue-run", title=title, disabled=True)
    return card(
        "New run",
        html.Div([*first, queue], className="run-fields"),
        more(
            "run",
            "Seed and time limit",
            html.Div([*fields.values()], className="run-fields"),
        ),
        html.Div(id="run-estimate", className="estimate"),
        html.Div(id="run-problem", className="message error", role="status"),
        clock("form-clock"),
        dcc.Store(id="run-filling"),
        dcc.Store(id="run-form", storage_type="session"),
        name="new-run",
    )


@callback(
    Output("run-filling", "data"),
    Output("run-snr_db", "label"),
    Output("run-length", "disabled"),
    Output("form-clock", "max_intervals"),
    Input("workspace", "data"),
    Input("form-clock", "n_intervals"),
    State("run-form", "data"),
)
def fill_form(data: object, tick: int, kept: dict[str, Any] | None) -> list[Any]:
    """The form's texts, the SNR's label, whether the length is fixed, and the clock's next tick.

    The texts restore what was typed. The SNR points follow the scenario, unless they were typed in
    this unit for codes of these rates.
    """
    workspace = read_workspace(data)
    scenario = workspace.scenario
    kept = kept or {}
    texts = {key: kept.get(key, field.default) for key, field in FIELDS.items()}
    points, pending, hopeless = suggest_points(workspace)
    is_length_fixed = False
    if not kept.get("is_length_typed"):  # an earlier scenario's length must not stay behind
        texts["length"] = FIELDS["length"].default
    with suppress(InputError):  # lengths that differ are reported by `check_form`
        fixed_length = scenario.fixed_length()
        is_length_fixed = fixed_length is not None
        if length := fixed_length or scenario.length:  # as in `read_form`, the codes come first
            texts["length"] = str(length)
        elif texts["length"] == FIELDS["length"].default and scenario.has_decoders:
            texts["length"] = str(default_length(scenario))
    suggested = points.as_text(workspace.snr_offset_db) if points else ""
    if kept.get("snr_typed_for") != _unit_and_rates(workspace):
        texts["snr_db"] = suggested
    filling = {
        "texts": {f"run-{key}": text for key, text in texts.items()},
        "suggested": suggested,
        "hopeless": hopeless,
        "is_length_typed": kept.get("is_length_typed") and texts["length"] == kept["length"],
    }
    label = f"{SNR_NAMES[workspace.view.snr_unit]}, dB"
    return [filling, label, is_length_fixed, next_tick(tick, pending)]


# The button waits for the first filling, since a press before it would find the fields empty.
clientside_callback(
    "filling => { window.idma.fill(filling.texts); return false; }",
    Output("queue-run", "disabled"),
    Input("run-filling", "data"),
    prevent_initial_call=True,
)


@callback(
    output={
        "errors": {key: Output(f"run-{key}", "error") for key in FIELDS},
        "problem": Output("run-problem", "children"),
        "estimate": Output("run-estimate", "children"),
        "kept": Output("run-form", "data"),
    },
    inputs={
        "texts": {key: Input(f"run-{key}", "value") for key in FIELDS},
        "filling": Input("run-filling", "data"),
    },
    state={"data": State("workspace", "data")},
)
def check_form(
    texts: dict[str, str], filling: dict[str, Any] | None, data: object
) -> dict[str, Any]:
    """Mark the wrong fields, estimate the run's time, and keep the texts for a later visit."""
    if not filling or texts["frames"] is None:
        raise PreventUpdate
    workspace = read_workspace(data)
    scenario = workspace.scenario
    settings, errors = read_form(scenario, texts, workspace.view.snr_unit)
    typed = texts["snr_db"] not in ("", filling["suggested"])
    if not (typed or filling["suggested"]):
        errors.pop("snr_db", "")  # the points are still being chosen, which is no error
    estimate: Any = "Estimated time: –"
    if settings:
        estimate = _time_estimate(scenario, settings, filling["hopeless"])
    is_length_typed = (
        filling["is_length_typed"] or texts["length"] != filling["texts"]["run-length"]
    )
    typed_for = _unit_and_rates(workspace) if typed else None
    return {
        "errors": {key: sentence(errors.get(key, ""), "this field") for key in FIELDS},
        "problem": sentence(errors.get("", "")),
        "estimate": estimate,
        "kept": texts | {"snr_typed_for": typed_for, "is_length_typed": is_length_typed},
    }


@callback(
    output=[
        Output("shown-run", "data", allow_duplicate=True),
        Output("run-problem", "children", allow_duplicate=True),
    ],
    inputs={"_clicks": Input("queue-run", "n_clicks")},
    state={
        "texts": {key: State(f"run-{key}", "value") for key in FIELDS},
        "data": State("workspace", "data"),
    },
    running=[(Output("queue-run", "disabled"), True, False)],
    prevent_initial_call=True,
)
def queue_run(_clicks: int, texts: dict[str, str], data: object) -> list[Any]:
    """Queue the form's run. Returns its id, to be shown, or else why it was not queued."""
    workspace = read_workspace(data)
    scenario = workspace.scenario
    settings, errors = read_form(scenario, texts, workspace.view.snr_unit)
    if settings is None:
        problem = errors.get("", "the run was not queued; correct the marked field")
        if "" not in errors and not texts["snr_db"]:
            problem = "there are no SNR points yet; wait a moment, or type your own"
        return [no_update, sentence(problem)]
    try:
        job = served_store().submit(
            "simulate",
            scenario,
            settings.model_dump(mode="json"),
            owner=job_owner(),
            name=_run_name(scenario),
        )
    except InputError as error:
        return [no_update, f"The run was not queued. {explain(error)}"]
    return [job.id, None]


def _run_name(scenario: Scenario) -> str:
    """The scenario's name, numbered if one of this browser's jobs has that name already."""
    base = automatic_name(scenario)
    taken = {job.name for job in browser_jobs()}
    name = base
    number = 1
    while name in taken:
        number += 1
        name = f"{base} ({number})"
    return name


def _unit_and_rates(workspace: Workspace) -> str:
    """The SNR's unit and the users' code rates, as a text that tells when they have changed."""
    users = workspace.scenario.users
    rates = [f"{user.code.rate / user.repeat:.6f}" if user.code else "-" for user in users]
    return " ".join([workspace.view.snr_unit, *rates])


def _time_estimate(scenario: Scenario, settings: SimulationSettings, hopeless: bool) -> list[Any]:
    """How long the run will take. `hopeless` adds that the codes decode at no SNR."""
    points = len(settings.snr_db)
    workers = min(served_store().workers().count or worker_count(), points * settings.frames)
    min_seconds, max_seconds = estimate_seconds(scenario, settings)
    low, high = duration(min_seconds / workers), duration(max_seconds / workers)
    basis = (
        f"That is for {counted(points, 'point')} on {counted(workers, 'worker')}, "
        "if no other job runs. Frames that fail take the longest."
    )
    allowed = served_store().limits.job_seconds
    if max_seconds > allowed:
        basis += f" This server stops a run after {duration(allowed)} of CPU time."
    if hopeless:
        basis += " By the EXIT estimate, these codes decode at no SNR: see Match."
    span = low if low == high else f"{low} to {high}"
    return ["Estimated time: ", html.B(span), html.Div(basis, className="hint")]
