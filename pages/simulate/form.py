"""The form that queues a run."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, dcc, html, no_update
from dash.exceptions import PreventUpdate

from idma_core import InputError, Scenario
from idma_core.crowds import describe
from idma_core.environment import worker_count
from idma_core.jobs import served_store
from idma_core.simulation import SimulationSettings, default_length, estimate_seconds

from ..messages import explain, sentence
from ..widgets.card import card
from ..widgets.controls import more
from ..widgets.jobs import duration, job_owner, browser_jobs
from ..widgets.shared_results import Answer, ask_estimate, ask_requirement, clock, next_tick
from ..workspace import read_scenario, read_workspace
from .settings import CHOICES, FIELDS, OPTIONAL, measured_snr, read_form, suggested_snr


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
        if key in CHOICES:
            data: Any = [{"value": value, "label": label} for value, label in CHOICES[key].items()]
            fields[key] = dmc.Select(data=data, allowDeselect=False, **shared)
        else:
            fields[key] = dmc.TextInput(placeholder="never" * (key in OPTIONAL), **shared)
    first = [fields.pop(key) for key in ("snr_db", "length", "frames", "frame_errors")]
    queue = html.Button("Queue run", id="queue-run", title="Simulate the present scenario")
    return card(
        "New run",
        html.Div([*first, queue], className="run-fields"),
        more(
            "run",
            "Receiver, iterations and seed",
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
    Output("form-clock", "max_intervals"),
    Input("workspace", "data"),
    Input("form-clock", "n_intervals"),
    State("run-form", "data"),
)
def fill_form(data: object, tick: int, kept: dict[str, Any] | None) -> tuple[dict[str, Any], int]:
    """Restore what was typed. The SNR points follow the scenario unless typed for these codes."""
    workspace, kept = read_workspace(data), kept or {}
    scenario, texts = (
        workspace.scenario,
        {key: kept.get(key, f.default) for key, f in FIELDS.items()},
    )
    estimate = ask_estimate(scenario) if scenario.has_decoders else Answer(None)
    suggested, pending = (
        "" if estimate.pending else suggested_snr(scenario, estimate.result),
        estimate.pending,
    )
    with suppress(InputError):  # lengths that differ are reported by `check_form`
        if length := scenario.frame_length():
            texts["length"] = str(length)
        elif texts["length"] == FIELDS["length"].default and scenario.has_decoders:
            texts["length"] = str(default_length(scenario))
        if length and scenario.has_decoders:
            found, _, measuring = ask_requirement(scenario, workspace.view.target)
            measured = measured_snr(found) if found else ""
            suggested, pending = measured or suggested, pending or (measuring and not measured)
    if kept.get("snr_typed_for") != _code_rates(scenario):
        texts["snr_db"] = suggested
    hopeless = bool(estimate.result and estimate.result.threshold_db is None)
    filling = {"texts": {f"run-{key}": text for key, text in texts.items()}, "suggested": suggested}
    return filling | {"hopeless": hopeless}, next_tick(tick, pending)


clientside_callback(
    "filling => window.idma.fill(filling.texts)",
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
    state={"data": State("scenario", "data")},
)
def check_form(
    texts: dict[str, str], filling: dict[str, Any] | None, data: object
) -> dict[str, Any]:
    if not filling or texts["frames"] is None:
        raise PreventUpdate
    scenario = read_scenario(data)
    settings, errors = read_form(scenario, texts)
    typed = texts["snr_db"] not in ("", filling["suggested"])
    if not (typed or filling["suggested"]):
        errors["snr_db"] = "the points are being chosen; wait a moment, or type your own"
    return {
        "errors": {key: sentence(errors.get(key, ""), "this field") for key in FIELDS},
        "problem": sentence(errors.get("", "")),
        "estimate": _estimate(scenario, settings, filling["hopeless"])
        if settings
        else "Estimated time: –",
        "kept": texts | {"snr_typed_for": _code_rates(scenario) if typed else None},
    }


@callback(
    output=[
        Output("shown-run", "data", allow_duplicate=True),
        Output("run-problem", "children", allow_duplicate=True),
    ],
    inputs={"_clicks": Input("queue-run", "n_clicks")},
    state={
        "texts": {key: State(f"run-{key}", "value") for key in FIELDS},
        "data": State("scenario", "data"),
    },
    running=[(Output("queue-run", "disabled"), True, False)],
    prevent_initial_call=True,
)
def queue_run(_clicks: int, texts: dict[str, str], data: object) -> list[Any]:
    scenario = read_scenario(data)
    settings, errors = read_form(scenario, texts)
    if settings is None:
        return [
            no_update,
            sentence(errors.get("", "the run was not queued; correct the marked field")),
        ]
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
    """One that none of this browser's runs has. Release 0.1 put `Edited:` before a stale name."""
    name = describe(scenario) if scenario.name.startswith("Edited: ") else scenario.name[:190]
    name, taken = name or describe(scenario), {job.name for job in browser_jobs()}
    numbered = (name if i == 1 else f"{name} ({i})" for i in range(1, len(taken) + 2))
    return next(own for own in numbered if own not in taken)


def _code_rates(scenario: Scenario) -> str:
    return " ".join(
        f"{user.code.rate / user.repeat:.6f}" if user.code else "-" for user in scenario.users
    )


def _estimate(scenario: Scenario, settings: SimulationSettings, hopeless: bool) -> list[Any]:
    points = len(settings.snr_db)
    workers = min(served_store().workers().count or worker_count(), points * settings.frames)
    least, most = estimate_seconds(scenario, settings)
    low, high = duration(least / workers), duration(most / workers)
    basis = (
        f"That is for {points} point{'s' * (points > 1)} on {workers} worker{'s' * (workers > 1)}, "
        "if no other job runs. Frames that fail take the longest."
    )
    allowed = served_store().limits.job_seconds
    if most > allowed:
        basis += f" This server stops a run after {duration(allowed)} of CPU time."
    if hopeless:
        basis += " By the EXIT estimate, these codes decode at no SNR: see Match."
    span = low if low == high else f"{low} to {high}"
    return ["Estimated time: ", html.B(span), html.Div(basis, className="hint")]
