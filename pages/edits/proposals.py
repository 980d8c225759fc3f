"""Edits that take a scenario from a design, an allocation, some advice or the load chart.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user. A proposal is a
design or allocation job, whose result is a better scenario. The workspace's `before` keeps the
scenario that was replaced, and its `pins` are decoding paths that are kept for comparison.
"""

from idma_core import InputError, Scenario
from idma_core.jobs import Job, Proposal, applied, belongs_to, served_store
from idma_core.planning import GRADUAL_BER, crowd_at, with_further_antenna
from idma_core.scenario import MAX_LAYERS
from idma_core.simulation import Target

from ..workspace import Workspace
from .registry import Edited, edit

_GONE = "that result is no longer there; ask for it again"


@edit
def use_proposal(workspace: Workspace, job: str) -> Edited:
    """Put the result of a design or an allocation into the scenario."""
    record, work = _open_job(job)
    present = workspace.scenario
    if not belongs_to(record, work.scenario, present):
        raise InputError("", "that result is for another scenario; ask for it again")
    if (better := applied(work, present)) is None:
        raise InputError("", _GONE)
    note = ""
    if any(old.layers < new.layers for old, new in zip(present.users, better.users, strict=True)):
        note = "the design added layers, since one symbol cannot carry some users' rates"
    return Edited(workspace.replace(scenario=better, before=_before(workspace, better)), note)


def _before(workspace: Workspace, better: Scenario) -> Scenario | None:
    """What to compare a result with. One that changes nothing leaves that as it is."""
    return workspace.before if better == workspace.scenario else workspace.scenario


@edit
def add_antenna(workspace: Workspace) -> Workspace:
    scenario = workspace.scenario
    return workspace.replace(scenario=with_further_antenna(scenario), before=scenario)


@edit
def go_back(workspace: Workspace) -> Workspace:
    """Restore the scenario as it was before its last design, allocation or advised step."""
    if workspace.before is None:
        raise InputError("", "the scenario has changed since; use Undo")
    return workspace.replace(scenario=workspace.before, before=None)


@edit
def open_proposal(workspace: Workspace, job: str) -> Workspace:
    """Go back to the scenario that a design or an allocation was asked for."""
    _, work = _open_job(job)
    return workspace.replace(scenario=work.scenario, pins=())


def _open_job(job: str) -> tuple[Job, Proposal]:
    """The record and the work of the design or allocation with this id."""
    record = served_store().get(job) if job.isalnum() else None
    work = served_store().open(record) if record and record.kind else None
    if record is None or not isinstance(work, Proposal):
        raise InputError("", _GONE)
    return record, work


@edit
def open_load_point(
    workspace: Workspace, powers_db: list[float], ebn0_db: float, snr_db: float | None = None
) -> Edited:
    """Open the scenario of a point of the load chart, with what the chart assumes.

    That is a `crowd`: a copy of the first user for each of the `powers_db`. Its SNR is `snr_db`, or
    else the one that gives `ebn0_db`.
    """
    # One user past the limit is enough for the scenario to be refused.
    crowd = crowd_at(workspace.scenario, powers_db[: MAX_LAYERS + 1], ebn0_db)
    if snr_db is not None:
        crowd = crowd.replace(snr_db=snr_db)
    view = workspace.view
    code = crowd.codes()[0]
    note = f"the scenario now has {len(crowd.users)} of these users, at {crowd.snr_db:g} dB"
    if len(set(powers_db)) > 1:
        note += ", which is an estimate for these powers"
    if not code.is_sharp:  # it has no threshold, so the chart took the SNR that meets a BER
        view = view.replace(target=Target(kind="ber", rate=GRADUAL_BER))
        note += f". The target is now {view.target.describe()}, as in the chart"
    elif length := crowd.frame_length():
        note += (
            f". That is for very long codes; Match measures how much more frames of {length:,} "
            "bits need"
        )
    elif workspace.scenario.length:
        note += ". That is for very long codes, so the frame length was cleared"
    return Edited(workspace.replace(scenario=crowd, pins=(), view=view), note)
