"""The steps that may lower the SNR that some codes need, and a quick trial of each.

A step is advised only once its trial has gained something, so the rules here only save time. Each
trial is among the first candidates of the full step, which can therefore do little worse.

The steps are to design codes of the same rates, to allocate powers, and to add a receive antenna.
"""

from typing import Literal

import numpy as np

from ..analysis import de_verdict
from ..code_design import DesignOptions, start_refinement
from ..code_design.for_length import constants
from ..code_design.for_length.candidates import build_candidate, promising_recipes
from ..code_design.matching import for_present_rates, user_groups
from ..errors import InputError
from ..model import Model
from ..scenario import Scenario
from ..simulation import Target, check_receiver
from ..theory.channels.fading import MAX_RECEIVE
from .allocation import AllocationOptions, candidate, interference_margins, with_powers

Step = Literal["design", "powers", "antenna"]
DESIGN_OPTIONS = DesignOptions(repeat="auto")  # those of the advised design

# All were chosen by trial.
WORTHWHILE_DB = 0.25  # the least gain that is advised
_LEAST_GAP_DB = 0.7  # codes nearer to their bound than this are left alone
_LEAST_GAP_FOR_POWERS_DB = 1.5  # to the limit of the sum rate
_MOST_DISTINCT_USERS = 4  # for a quick design
_MOST_USERS = 64
_LONGEST_FRAME = 70_000  # bits


class Advice(Model):
    """A step whose trial needed `snr_db`.

    `gain_db` is a cautious figure for its gain over the present codes, or `None` if no SNR is
    enough for those.
    """

    step: Step
    snr_db: float
    gain_db: float | None


def worth_trying(scenario: Scenario, needed_db: float | None, bound_db: float) -> list[Step]:
    """The steps to try for codes that need `needed_db`, which is `None` if no SNR is enough.

    `bound_db` is the limit that they are compared with: what ideal codes of their rates need.
    """
    users, length = len(scenario.users), scenario.frame_length() or 0
    if users > _MOST_USERS or length > _LONGEST_FRAME:
        return []
    steps: list[Step] = []
    if scenario.fading and scenario.receive_antennas < MAX_RECEIVE:
        steps.append("antenna")
    has_room = needed_db is None or needed_db > bound_db + _LEAST_GAP_DB
    if has_room and user_groups(scenario.replace(path=None)).max() < _MOST_DISTINCT_USERS:
        steps.append("design")
    channel = scenario.channel()
    sum_limit_db = channel.snr_for(members=np.ones(users), rate=float(scenario.code_rates().sum()))
    if users > 1 and (needed_db is None or needed_db > sum_limit_db + _LEAST_GAP_FOR_POWERS_DB):
        steps.append("powers")
    return steps


def with_further_antenna(scenario: Scenario) -> Scenario:
    if scenario.fading is None:
        raise InputError("fading", "is needed for a further antenna, whose gains it draws")
    fading = scenario.fading.replace(receive_antennas=scenario.receive_antennas + 1)
    return scenario.replace(fading=fading)


def quick_trial(scenario: Scenario, step: Step, target: Target) -> Scenario | None:
    """The scenario after a quick form of the step; `None` if that gives nothing new."""
    try:
        if step == "antenna":
            tried: Scenario | None = with_further_antenna(scenario)
        elif step == "powers":
            tried = _quick_powers(scenario, target)
        else:
            tried = _quick_design(scenario)
        if tried:
            check_receiver(tried)
    except InputError:
        return None
    return tried


def threshold_db(scenario: Scenario) -> float | None:
    """The DE threshold, as the dashboard's Match page shows it for very long codes."""
    return de_verdict(scenario).threshold_db


def _quick_powers(scenario: Scenario, target: Target) -> Scenario | None:
    """The scenario with the powers of one search; `None` if it finds none, or the present ones.

    If the gains hold for a whole frame, the search knows too little, and equal powers are the
    better guess.
    """
    if scenario.fades_slowly:
        tried = with_powers(scenario, powers_db=np.zeros(len(scenario.users)))
    else:
        options = AllocationOptions(target=target if scenario.frame_length() else None)
        middle_margin = interference_margins(scenario)[1]
        found = candidate(scenario, options, middle_margin)
        if found is None:
            return None
        tried = found.scenario
    return None if np.allclose(tried.powers, scenario.powers, rtol=1e-3) else tried


def _quick_design(scenario: Scenario) -> Scenario | None:
    """The scenario with the first codes that a design at the present rates would try."""
    length = scenario.frame_length()
    codeless, rates = for_present_rates(scenario.replace(length=length))
    if length is None:
        return start_refinement(codeless, DESIGN_OPTIONS, rates).scenario
    for recipe in promising_recipes(codeless, rates, DESIGN_OPTIONS)[:1]:
        quick = recipe.replace(effort=constants.FIRST_ROUND_EFFORT)
        built = build_candidate(codeless, rates, quick, DESIGN_OPTIONS)
        if isinstance(built, Scenario):  # or else it is the reason why there are no codes
            return built
    return None
