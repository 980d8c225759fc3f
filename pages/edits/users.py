"""Edits to the channel and its users.

The browser calls an `@edit` by its name, with the workspace (its tab's state). It returns a new
workspace, a new scenario for it, or `Edited`: a workspace with a note for the user. The path is the
polyline that the users' MSEs follow from all ones to all zeros, with a column for each user. Pins
are paths that are kept for comparison.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from idma_core import InputError, NrCode, Scenario, User
from idma_core.crowds import SMALLEST_CROWD
from idma_core.errors import quote
from idma_core.numbers import parse_count, parse_length, parse_number
from idma_core.scenario import MAX_LAYERS
from idma_core.snr_units import SnrUnit
from idma_core.sweeps import scenario_at
from idma_core.theory import without_repeats

from ..workspace import Workspace
from .registry import Edited, edit, require

_MAX_POWER_DB = 300  # keeps the linear power far from overflow


@edit
def set_snr(workspace: Workspace, text: str) -> Scenario:
    """Set the sum SNR."""
    return workspace.scenario.replace(snr_db=parse_number(text, "snr_db"))


@edit
def type_snr(workspace: Workspace, text: str) -> Scenario:
    """Set the SNR in the view's unit."""
    return workspace.scenario.replace(snr_db=parse_number(text, "snr_db") - workspace.snr_offset_db)


@edit
def set_snr_unit(workspace: Workspace, text: SnrUnit) -> Workspace:
    """Choose the unit in which SNRs are typed, and error rates are drawn."""
    view = workspace.view
    return workspace.replace(view=view.replace(snr_unit=text, plot=view.plot.replace(axis=text)))


@edit
def set_modulation(workspace: Workspace, value: str) -> Scenario:
    return workspace.scenario.replace(modulation=value)


@edit
def set_power(workspace: Workspace, user: int, text: str, count: int | None = 1) -> Scenario:
    power = parse_number(text, "power")
    if workspace.view.power_unit == "db" or "db" in text.lower():
        if abs(power) > _MAX_POWER_DB:
            raise InputError("power", f"must be within ±{_MAX_POWER_DB} dB, not {quote(power)}")
        power = 10 ** (power / 10)
    return change_user(workspace.scenario, user, count, power=power)


@edit
def set_layers(workspace: Workspace, user: int, text: str, count: int | None = 1) -> Scenario:
    return change_user(workspace.scenario, user, count, layers=parse_count(text, "layers"))


@edit
def set_repeat(workspace: Workspace, user: int, text: str, count: int | None = 1) -> Edited:
    changed = change_user(workspace.scenario, user, count, repeat=parse_count(text, "repeat"))
    return Edited(workspace.replace(scenario=changed), length_remark(changed))


@edit
def set_length(workspace: Workspace, text: str) -> Edited:
    """Set the frame length, in bits or channel uses. An empty field stands for very long frames.

    5G codes keep their payload, and are rate-matched to the new length.
    """
    scenario = workspace.scenario
    if not text.strip():
        return Edited(workspace.replace(scenario=scenario.replace(length=None)))
    length = parse_length(text, scenario.bits_per_symbol)
    users = [_rate_matched(user, length) for user in scenario.users]
    changed = scenario.replace(users=users, length=length)
    changed.fixed_length(length)  # refuses a length that the codes cannot have
    note = ""
    if changed.users != scenario.users:
        note = "the 5G codes keep their payload, so their rate has changed"
    return Edited(workspace.replace(scenario=changed), note)


def _rate_matched(user: User, length: int) -> User:
    if isinstance(user.code, NrCode):
        return user.replace(code=user.code.replace(n=length // user.repeat))
    return user


def length_remark(scenario: Scenario) -> str:
    """A warning if the codes' lengths disagree; otherwise empty."""
    try:
        scenario.fixed_length()
    except InputError as error:
        return f"these codes can be checked, but not simulated: {error}"
    return ""


@edit
def use_layers(workspace: Workspace, layers: list[int]) -> Scenario:
    return workspace.scenario.with_layers(layers)


@edit
def set_user_count(workspace: Workspace, text: str) -> Edited:
    """Set the number of users. New ones copy the last: its power, code and MSEs on the path."""
    count = parse_count(text, "users")
    last = len(workspace.scenario.users) - 1
    if not 1 <= count <= MAX_LAYERS:
        raise InputError("users", f"must be from 1 to {MAX_LAYERS}, not {quote(count)}")
    changed = _select_users(workspace, [min(k, last) for k in range(count)])
    powers_db = 10 * np.log10(changed.scenario.powers)
    note = ""
    if count > last + 1 and powers_db.min() < powers_db.max():
        furthest = int(np.argmax(np.abs(powers_db - powers_db[-1])))
        difference_db = powers_db[furthest] - powers_db[-1]
        note = (
            f"the new users copy user {last + 1}, so user {furthest + 1} is "
            f"{abs(difference_db):.1f} dB "
            f"{'stronger' if difference_db > 0 else 'weaker'} than they are"
        )
        if count >= SMALLEST_CROWD:  # with fewer users, the table has no such row
            note += ". For equal powers, type one in the row All"
    return Edited(changed, note)


@edit
def set_equal_users(workspace: Workspace, count: int) -> Workspace:
    """Give the scenario `count` users like its first."""
    scenario = scenario_at(workspace.scenario, {"users": count}, workspace.view.snr_unit)
    return workspace.replace(scenario=scenario, pins=())


@edit
def add_user(workspace: Workspace) -> Edited:
    return set_user_count(workspace, str(len(workspace.scenario.users) + 1))


@edit
def remove_user(workspace: Workspace, user: int) -> Workspace:
    users = range(len(workspace.scenario.users))
    require(user, users, "user")
    if len(users) == 1:
        raise InputError("users", "at least one user must stay")
    return _select_users(workspace, [k for k in users if k != user])


def chosen_users(scenario: Scenario, user: int, count: int | None) -> range:
    """The `count` users from `user` on. With no count, they run to the scenario's last user.

    A control may have been drawn before the last user was added, so it cannot count them itself.
    """
    total = len(scenario.users)
    chosen = range(user, total if count is None else user + max(count, 1))
    require(user, range(total), "user")
    require(chosen[-1], range(total), "user")
    return chosen


def change_user(
    scenario: Scenario, user: int, count: int | None = 1, **changes: object
) -> Scenario:
    """The scenario with `changes` to `count` users from `user` on, or with no count to the last.

    A code of a fixed size replaces the frame's length.
    """
    users = list(scenario.users)
    for k in chosen_users(scenario, user, count):
        users[k] = users[k].replace(**changes)
    changed = scenario.replace(users=users)
    try:
        changed.frame_length()  # raises if the codes' sizes and the frame's length disagree
    except InputError:
        changed = changed.replace(length=None)
        with suppress(InputError):  # a later code of any length then keeps this one
            return changed.replace(length=changed.frame_length())
    return changed


def _select_users(workspace: Workspace, chosen: Sequence[int]) -> Workspace:
    """The workspace with only the `chosen` users, in its path and pins too. A user may recur.

    The SNR stays as it is in the view's unit.
    """
    scenario = workspace.scenario
    changed = workspace.replace(
        scenario=scenario.replace(
            users=[scenario.users[k] for k in chosen],
            path=without_repeats(scenario.vertices[:, chosen]),
        ),
        pins=[without_repeats(np.array(pin)[:, chosen]).tolist() for pin in workspace.pins],
    )
    snr_db = scenario.snr_db + (workspace.snr_offset_db - changed.snr_offset_db)
    return changed.replace(scenario=changed.scenario.replace(snr_db=snr_db))
