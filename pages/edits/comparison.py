"""Edits to the scenario that is set beside the present one."""

from idma_core import InputError, NrCode, Scenario, load_preset

from ..workspace import Workspace
from .registry import Edited, edit

NOW, NR = "now", "5g-alike"


@edit
def compare_with(workspace: Workspace, text: str) -> Edited:
    """With the scenario as it is `NOW`, with `NR` codes in it, or with a preset."""
    scenario = workspace.scenario
    other = scenario if text == NOW else _with_5g(scenario) if text == NR else load_preset(text)
    note = "this scenario is kept; now change it, and compare the two below" * (text == NOW)
    return Edited(workspace.replace(compared=other), note)


@edit
def swap_compared(workspace: Workspace) -> Workspace:
    if workspace.compared is None:
        raise InputError("", "there is no other scenario; choose one to compare with")
    return workspace.replace(scenario=workspace.compared, compared=workspace.scenario, pins=())


@edit
def stop_comparing(workspace: Workspace) -> Workspace:
    return workspace.replace(compared=None)


def _with_5g(scenario: Scenario) -> Scenario:
    """Each user keeps its rate and its frame, and its repetition if that divides the frame."""
    if (length := scenario.frame_length()) is None:
        raise InputError("", "5G codes have a length; set a frame length first")
    users = []
    for user, rate in zip(scenario.users, scenario.code_rates().tolist(), strict=True):
        repeat = 1 if length % user.repeat else user.repeat
        k = round(rate * length / scenario.bits_per_symbol / user.streams)
        try:
            users.append(user.replace(code=NrCode(k=k, n=length // repeat), repeat=repeat))
        except InputError as error:
            size = f"k = {k:,} and n = {length // repeat:,}"
            raise InputError("", f"no 5G code has {size}: {error.message}") from None
    return scenario.replace(users=users, name="5G codes of the same rates")
