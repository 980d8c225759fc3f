"""Edits that take a scenario from a design, an allocation or the load chart."""

import numpy as np

from idma_core import InputError, Scenario
from idma_core.jobs import AllocateJob, DesignJob, LengthDesignJob, served_store
from idma_core.planning import crowd_at

from ..workspace import Workspace
from .registry import Edited, edit


@edit
def use_proposal(workspace: Workspace, job: str) -> Edited:
    """New codes alone leave the present powers, SNR and path as they are."""
    record = served_store().get(job) if job.isalnum() else None
    work = served_store().open(record) if record and record.kind else None
    if not isinstance(work, AllocateJob | DesignJob | LengthDesignJob) or not work.designed:
        raise InputError("", "that result is no longer there; ask for it again")
    present, designed = workspace.scenario, work.designed
    if len(present.users) != len(designed.users):
        raise InputError("", f"that result is for {len(designed.users)} users; ask for it again")
    pairs = list(zip(present.users, designed.users, strict=True))
    note = "the design added layers, since one symbol cannot carry some users' rates"
    note *= any(old.layers != new.layers for old, new in pairs)
    if isinstance(work, AllocateJob) or not np.allclose(designed.powers, work.scenario.powers):
        return Edited(workspace.replace(scenario=designed.replace(name=present.name)), note)
    users = [old.replace(code=new.code, repeat=new.repeat, layers=new.layers) for old, new in pairs]
    return Edited(
        workspace.replace(scenario=present.replace(users=users, length=designed.length)), note
    )


@edit
def open_load_point(workspace: Workspace, powers_db: list[float], ebn0_db: float) -> Edited:
    crowd: Scenario = crowd_at(workspace.scenario, powers_db[:257], ebn0_db)
    note = f"the scenario now has {len(crowd.users)} of these users, at {crowd.snr_db:g} dB"
    return Edited(workspace.replace(scenario=crowd, pins=()), note)
