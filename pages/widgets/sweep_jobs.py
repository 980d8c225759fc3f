"""From the form on Plan to a sweep's settings, and to this browser's job for those.

The form varies the variable `key`. Its `family_key`, if any, is a second variable, each of whose
values gets a curve. `find` is what each point computes.
"""

from contextlib import suppress

from idma_core import InputError, Scenario
from idma_core.jobs import Job, SweepJob, served_store
from idma_core.sweeps import SweepSettings, parse_axis

from ..sweep_form import SweepForm
from ..workspace import Workspace
from . import jobs
from .snr_points import suggest_points

_JOBS_KEPT = 6  # earlier sweeps, whose results come back with their scenarios
_USUAL_VALUES = {
    "users": "1, 2, 4, 8, 12, 16, 24, 32",
    "repeat": "1, 2, 3, 4, 6, 8",
    "imbalance_db": "0:1:11",
    "antennas": "1, 2, 4, 8",
    "iterations": "10, 20, 40, 80, 160, 320",
}
_USUAL_FAMILIES = {"users": "2, 4, 8", "repeat": "1, 2, 4", "imbalance_db": "0, 3, 6"}
_FAMILY_SIZE = 3
_USUAL_LENGTH = 4096  # bits, in the middle of the lengths if the scenario has none
_LENGTH_FACTORS = (0.25, 0.5, 1, 2, 4, 8)
_PILOTS_A_USER = (0, 1, 2, 4, 8, 16)
_SNR_STEPS_DB = (-6, -3, 0, 3, 6, 9)  # from the scenario's, at which the users that fit are found


def usual_values(workspace: Workspace, form: SweepForm, key: str) -> tuple[str, bool]:
    """The values of a variable for which none were typed, and whether they may yet change."""
    scenario = workspace.scenario
    values: list[float]
    if key == "length":
        length = scenario.frame_length() or _USUAL_LENGTH
        values = [round(factor * length) for factor in _LENGTH_FACTORS]
    elif key == "pilots":
        values = [count * len(scenario.users) for count in _PILOTS_A_USER]
    elif key == "snr_db" and (form.find == "users" or key != form.key):
        values = [round(scenario.snr_db + workspace.snr_offset_db) + x for x in _SNR_STEPS_DB]
    elif key == "snr_db":
        # Under frame fading, a search would take longer than the sweep, and tell little more.
        points, pending, _ = suggest_points(workspace, measures=not scenario.fades_slowly)
        return points.as_text(workspace.snr_offset_db) if points else "", pending
    else:
        return _USUAL_VALUES[key], False
    return ", ".join(map(str, values)), False


def usual_family(workspace: Workspace, form: SweepForm) -> str:
    """The values of the second variable, if none were typed."""
    if form.family_key in _USUAL_FAMILIES:
        return _USUAL_FAMILIES[form.family_key]
    # Unless they are the first variable, SNRs come as a list, and not as start:step:stop.
    text, _ = usual_values(workspace, form.replace(key="users"), form.family_key)
    return ", ".join(text.split(", ")[1 : 1 + _FAMILY_SIZE])


def settings_of(workspace: Workspace, form: SweepForm, usual: str) -> SweepSettings:
    """The form's settings, with the `usual` values if it has none. Raises `InputError`."""
    axes = [parse_axis(form.key, form.values or usual)]
    if form.family_key:
        axes.append(
            parse_axis(form.family_key, form.family_values or usual_family(workspace, form))
        )
    settings = SweepSettings(
        vary=tuple(axes),
        find=form.find,
        snr_unit=workspace.view.snr_unit,
        target=workspace.view.target,
    )
    if form.find == "threshold":  # which has neither a target nor a limit of time
        settings = settings.replace(target=SweepSettings().target)
    else:
        settings = settings.replace(seconds=form.seconds)
    return settings.replace(baselines=form.baselines and not form.family_key)


def sweep_jobs() -> list[Job]:
    """This browser's sweeps, newest first."""
    return [job for job in jobs.browser_jobs() if job.kind == "sweep"]


def find_job(
    workspace: Workspace, form: SweepForm, settings: SweepSettings
) -> tuple[Job, SweepJob] | None:
    """The newest sweep with these settings, which started from this scenario or has it as a point.

    Usual values follow the scenario. So in place of them, any that were usual at the start will do.
    """
    for job in sweep_jobs():
        with suppress(InputError):  # its matrix is no longer in the store
            own = SweepSettings.parse(job.settings)
            if own.keys != settings.keys:
                continue
            wanted = list(settings.vary)
            if job.name == _job_name(form):  # the same fields were left empty
                typed = (form.values, form.family_values)
                axes = zip(own.vary, settings.vary, typed, strict=False)
                wanted = [new if text else old for old, new, text in axes]
            if own != settings.replace(vary=wanted):
                continue
            sweep = served_store().open(job)
            if isinstance(sweep, SweepJob) and _covers(sweep, workspace.scenario):
                return job, sweep
    return None


def _job_name(form: SweepForm) -> str:
    """A name that tells which variables' values were typed, as a job's settings do not."""
    text_by_key = {form.key: form.values, form.family_key: form.family_values}
    typed = [key for key, text in text_by_key.items() if key and text]
    return f"Sweep of typed {' and '.join(typed)}" if typed else "Sweep"


def _covers(sweep: SweepJob, present: Scenario) -> bool:
    """Whether the sweep started from the present scenario, or has it as one of its points."""
    settings = sweep.settings
    ignored: dict[str, object] = {"name": "", "path": None}
    if settings.finds_snr or "snr_db" in settings.keys:
        ignored["snr_db"] = 0.0
    wanted = present.replace(**ignored)
    if sweep.scenario.replace(**ignored) == wanted:
        return True
    for values in settings.points():
        if settings.find == "users":
            values["users"] = len(present.users)
        with suppress(InputError):
            if settings.scenario_of(sweep.scenario, values).replace(**ignored) == wanted:
                return True
    return False


def start(workspace: Workspace, form: SweepForm, settings: SweepSettings) -> None:
    """Queue the sweep in place of any unfinished one, or go on with it if it was stopped."""
    store, owner = served_store(), jobs.job_owner()
    found = find_job(workspace, form, settings)
    earlier = [job for job in sweep_jobs() if not (found and job.id == found[0].id)]
    for old in earlier[:_JOBS_KEPT]:
        store.cancel(old.id, owner)
    for old in earlier[_JOBS_KEPT:]:
        store.delete(old.id, owner)
    if found:
        store.requeue(found[0].id, owner, found[0].settings)
    else:
        name = _job_name(form)
        store.submit("sweep", workspace.scenario, settings.model_dump(mode="json"), owner, name)
