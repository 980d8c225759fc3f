"""Every change to the workspace, as a pure function.

A control names its edit in a `data-edit` attribute. assets/state.js sends edits one at a time,
each with the result of the one before, so that quick edits cannot overwrite each other.

The workspace is all the state of a browser tab. Importing a module here registers its edits.
"""

from . import (
    antennas,
    codes,
    comparison,
    paths,
    proposals,
    receiver,
    scenario_and_view,
    sweeps,
    users,
)
from .registry import Edited, apply_edit

__all__ = [
    "Edited",
    "antennas",
    "apply_edit",
    "codes",
    "comparison",
    "paths",
    "proposals",
    "receiver",
    "scenario_and_view",
    "sweeps",
    "users",
]
