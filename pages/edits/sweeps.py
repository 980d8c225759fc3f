"""Edits that choose a sweep, run it, or open one of its points.

The browser calls an `@edit` by its name, with the workspace (its tab's state). A `SweepForm` is the
sweep as it was chosen and typed: it varies `key` over `values`, with a curve for each of the
`family_values` of a second variable, and `find` is what each point computes. Usual values are those
taken if none were typed.
"""

from typing import Literal

from idma_core import InputError
from idma_core.jobs import SweepJob, served_store
from idma_core.numbers import parse_number
from idma_core.sweeps import describe_values, parse_axis, usual_find

from ..sweep_form import READY_MADE, SweepForm
from ..widgets.sweep_jobs import settings_of, start, sweep_jobs, usual_values
from ..workspace import Workspace
from .registry import Edited, edit


@edit
def choose_sweep(workspace: Workspace, text: str) -> Workspace:
    """Show the ready-made sweep of this name."""
    if text not in READY_MADE:
        raise InputError("", "there is no such sweep; reload the page")
    return _with_form(workspace, READY_MADE[text].form)


@edit
def set_sweep(
    workspace: Workspace,
    key: Literal["find", "key", "values", "family_key", "family_values", "seconds"],
    text: str,
) -> Workspace:
    """Change one field of the sweep. A new variable gets its usual values, and a find that fits."""
    form = _form_of(workspace)
    if key == "seconds":
        return _with_form(workspace, form.replace(seconds=parse_number(text, "seconds")))
    if key in ("values", "family_values") and text.strip():
        parse_axis(form.key if key == "values" else form.family_key, text)  # refuses a bad list
    form = form.replace(**{key: text.strip()})
    if key == "family_key":
        form = form.replace(family_values="")
    if key == "key":
        form = form.replace(values="")
        usual = usual_find(workspace.scenario, [form.key], has_target=False)
        is_snr_varied_and_found = usual == "ber" and form.find == "required"
        if form.find == "threshold" or is_snr_varied_and_found:
            form = form.replace(find=usual)
    return _with_form(workspace, form)


@edit
def set_sweep_baselines(workspace: Workspace, value: bool) -> Workspace:
    return _with_form(workspace, _form_of(workspace).replace(baselines=value))


@edit
def run_sweep(workspace: Workspace) -> Workspace:
    """Queue the sweep on show. The workspace stays as it is."""
    form = _form_of(workspace)
    usual = "" if form.values else usual_values(workspace, form, form.key)[0]
    start(workspace, form, settings_of(workspace, form, usual))
    return workspace


@edit
def cancel_sweep(workspace: Workspace) -> Workspace:
    for job in sweep_jobs():
        served_store().cancel(job.id, job.owner)
    return workspace


@edit
def open_sweep_point(workspace: Workspace, job: str, values: dict[str, float]) -> Edited:
    """Open the scenario that a sweep has at these values."""
    record = served_store().get(job) if job.isalnum() else None
    sweep = served_store().open(record) if record and record.kind else None
    if not isinstance(sweep, SweepJob):
        raise InputError("", "that sweep is no longer there; run it again")
    for key, value in values.items():
        parse_axis(key, f"{value:f}")  # refuses an unknown variable, or a fraction of a whole one
    scenario = sweep.settings.scenario_of(sweep.scenario, values)
    note = f"the scenario is now that of {describe_values(values)}; Undo goes back"
    return Edited(workspace.replace(scenario=scenario, pins=()), note)


def _form_of(workspace: Workspace) -> SweepForm:
    if (form := workspace.sweep_form) is None:
        raise InputError("", "the load chart has no such setting; choose another sweep")
    return form


def _with_form(workspace: Workspace, form: SweepForm | None) -> Workspace:
    return workspace.replace(view=workspace.view.replace(sweep=form))
