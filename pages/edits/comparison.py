"""Edits to the scenario that is set beside the present one.

The browser calls an `@edit` by its name, with the workspace (its tab's state). The workspace's
`pins` are decoding paths that are kept for comparison, and belong to its present scenario.
"""

from idma_core import InputError, Scenario, load_preset
from idma_core.jobs import BaselineJob, without_snr_and_path
from idma_core.planning import standard_choices

from ..widgets.shared_results import Pending, ask_result
from ..workspace import Workspace
from .registry import SAME_RATES, Edited, edit

# What `compare_with` takes besides the name of a preset.
NOW = "now"  # the scenario as it is now
NR = "5g-alike"  # the scenario with 5G NR codes of the same rates


@edit
def compare_with(workspace: Workspace, text: str) -> Edited:
    """Set a second scenario beside the present one. `text` is `NOW`, `NR` or a preset's name."""
    scenario = workspace.scenario
    if text == NOW:
        note = "this scenario is kept; now change it, and compare the two below"
        return Edited(workspace.replace(compared=scenario), note)
    other = _best_5g(workspace) if text == NR else load_preset(text)
    return Edited(workspace.replace(compared=other))


@edit
def swap_compared(workspace: Workspace) -> Workspace:
    if workspace.compared is None:
        raise InputError("", "there is no other scenario; choose one to compare with")
    return workspace.replace(scenario=workspace.compared, compared=workspace.scenario, pins=())


@edit
def stop_comparing(workspace: Workspace) -> Workspace:
    return workspace.replace(compared=None)


def _best_5g(workspace: Workspace) -> Scenario:
    """The scenario with the 5G codes of the same rates that need the least SNR.

    Raises `Pending` while the workers try the layers and repetitions.
    """
    choices = standard_choices(workspace.scenario)
    if len(choices) == 1:
        return choices[0].replace(name=SAME_RATES)
    settings = {"target": workspace.view.target.model_dump()}
    scenario = without_snr_and_path(workspace.scenario)
    best, reason, pending = ask_result(BaselineJob, scenario, settings)
    if pending:
        raise Pending(f"simulation is choosing the 5G codes' layers and repetition. {reason}")
    if best is None:
        raise InputError("", reason)
    return choices[best.index].replace(name=SAME_RATES)
