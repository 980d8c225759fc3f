"""Jobs whose result is a better scenario, and the scenario that each belongs to.

A job belongs to a scenario if its result still answers it, so that a page may offer to apply it.
The path is the decoding path, which gives each user a rate.

A design belongs to the users, channel, path, SNR and length that it was asked for, whatever their
codes are now. One that keeps the rates belongs to those, in place of the path and the SNR. An
allocation belongs to its codes, whatever the powers and the SNR are now.
"""

from contextlib import suppress

import numpy as np

from ..errors import InputError
from ..scenario import Scenario
from ..simulation.counting.notices import has_ldpc_codes, release_notices
from .kinds.allocate import AllocateJob
from .kinds.design import DesignJob
from .kinds.length_design import LengthDesignJob
from .storage.record import Job

Proposal = AllocateJob | DesignJob | LengthDesignJob
_RATE_TOLERANCE = 0.04  # relative: the most by which a design pads a short message


def belongs_to(job: Job, asked: Scenario, present: Scenario) -> bool:
    """Whether a job that was `asked` for one scenario answers the `present` one too."""
    if _question(job, asked) != _question(job, present):
        return False
    if not job.settings.get("keep_rates"):
        return True
    has_codes = all(user.code for user in present.users)
    return has_codes and np.allclose(asked.code_rates(), present.code_rates(), rtol=_RATE_TOLERANCE)


def applied(work: Proposal, present: Scenario) -> Scenario | None:
    """The `present` scenario with the best result so far, if there is one.

    New codes alone leave the present powers, SNR and path as they are.
    """
    if (designed := work.designed) is None:
        return None
    if designed == work.scenario and not isinstance(work, AllocateJob):  # it found none better
        return present.replace(users=designed.users)
    keeps_powers = all(np.allclose(designed.powers, own.powers) for own in (work.scenario, present))
    if isinstance(work, AllocateJob) or not keeps_powers:
        return designed.replace(name=present.name)
    pairs = zip(present.users, designed.users, strict=True)
    users = [old.replace(code=new.code, repeat=new.repeat, layers=new.layers) for old, new in pairs]
    return present.replace(users=users, length=designed.length)


def proposal_notices(job: Job, asked: Scenario) -> list[str]:
    """The known faults of the release that ran the job.

    Some concern only simulated LDPC codes, and only a proposal for a length rests on simulation.
    An allocation has simulated if its state holds "searches" for the SNR that it needs.
    """
    simulated_ldpc = job.kind == "length design"
    if job.kind == "allocate":
        simulated_ldpc = has_ldpc_codes(asked) and bool(job.state.get("searches"))
    return release_notices(job.version, asked, simulated_ldpc)


def _question(job: Job, scenario: Scenario) -> Scenario:
    """The scenario without its name, and without all that the job chooses."""
    changes: dict[str, object] = {"name": ""}
    user_changes: dict[str, object] = {"code": None, "repeat": 1, "layers": 1}
    if job.kind == "allocate":
        changes |= {"snr_db": 0.0, "path": None}
        user_changes = {"power": 1.0}
    elif job.settings["options"].get("powers") == "auto":
        changes["path"] = None
        user_changes["power"] = 1.0
    if job.settings.get("keep_rates"):
        changes |= {"snr_db": 0.0, "path": None}
    if job.kind == "length design":
        with suppress(InputError):  # codes of unequal lengths leave the scenario's own
            changes["length"] = scenario.frame_length()
    users = [user.replace(**user_changes) for user in scenario.users]
    return scenario.replace(users=users, **changes)
