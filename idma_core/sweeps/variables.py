"""What a sweep can vary, and the scenario that each value gives."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..analysis.wording import NO_FURTHER_USERS
from ..code_design.power_levels import users_at
from ..codes.kinds.nr import NrCode
from ..codes.kinds.wifi import WifiCode
from ..errors import InputError
from ..scenario import MAX_LAYERS, Scenario
from ..snr_units import SnrUnit, offset_db
from ..user import User

_MOST_IMBALANCE_DB = 120


class Variable(NamedTuple):
    """`title` is that of its axis, and `label` is a format for one value.

    `is_whole` allows only integers. `changed` returns the scenario with a value, and `meaning` is a
    sentence for the results' notes on what that change does.
    """

    title: str
    label: str
    is_whole: bool
    changed: Callable[[Scenario, float], Scenario]
    meaning: str = ""


def _with_users(scenario: Scenario, value: float) -> Scenario:
    """Copies of the first user, or if users have their own channel matrices, the first so many."""
    count, first = int(value), scenario.users[0]
    if not 1 <= count <= MAX_LAYERS:
        raise InputError("users", f"must be from 1 to {MAX_LAYERS}")
    if not first.channel:
        users = (first,) * count
    elif count <= len(scenario.users):
        users = scenario.users[:count]
    else:
        raise InputError("", NO_FURTHER_USERS)
    changed = scenario.replace(users=users, path=None)
    with suppress(InputError):  # codes that disagree have no length to keep
        if not changed.frame_length():  # it may have come from the code of a user who is gone
            return changed.replace(length=scenario.frame_length())
    return changed


def _with_repeat(scenario: Scenario, value: float) -> Scenario:
    users = [user.replace(repeat=int(value)) for user in scenario.users]
    has_fixed_size = any(code.own_length for code in scenario.codes())
    return scenario.replace(users=users, length=None if has_fixed_size else scenario.length)


def _with_length(scenario: Scenario, value: float) -> Scenario:
    length = int(value)
    users = [_resized(user, length // user.repeat) for user in scenario.users]
    changed = scenario.replace(users=users, length=length)
    changed.frame_length()  # refuses codes of another size
    return changed


def _resized(user: User, bits: int) -> User:
    """The user with its standard's code of length `bits` at the same rate, if there is one."""
    if isinstance(user.code, NrCode):
        return user.replace(code=NrCode(k=round(user.code.rate * bits), n=bits))
    if isinstance(user.code, WifiCode):
        return user.replace(code=WifiCode.parse(user.code.model_dump(mode="json") | {"n": bits}))
    return user


def _with_imbalance(scenario: Scenario, imbalance_db: float) -> Scenario:
    if abs(imbalance_db) > _MOST_IMBALANCE_DB:
        raise InputError("imbalance_db", f"must be within ±{_MOST_IMBALANCE_DB} dB")
    if len(scenario.users) == 1 and imbalance_db:
        raise InputError("imbalance_db", "needs two users or more")
    powers = 10 ** (np.linspace(0, imbalance_db, len(scenario.users)) / 10)
    return scenario.replace(users=users_at(scenario, powers.tolist()), path=None)


def _with_antennas(scenario: Scenario, value: float) -> Scenario:
    if scenario.fading is None:
        raise InputError("antennas", "need a fading channel, which draws their gains")
    return scenario.replace(fading=scenario.fading.replace(receive_antennas=int(value)))


def _with_pilots(scenario: Scenario, value: float) -> Scenario:
    return scenario.replace(pilots=int(value))


def _with_iterations(scenario: Scenario, value: float) -> Scenario:
    return scenario.replace(receiver=scenario.receiver.replace(iterations=int(value)))


def _with_snr(scenario: Scenario, snr_db: float) -> Scenario:
    return scenario.replace(snr_db=snr_db)


# They are applied in this order.
VARIABLES = {
    "users": Variable(
        "Users", "K = {:g}", True, _with_users, "Every user has user 1's code and power."
    ),
    "repeat": Variable(
        "Repetition",
        "Repetition {:g}",
        True,
        _with_repeat,
        "Repetition lowers the rate. It lengthens the frame of a code of a fixed size.",
    ),
    "length": Variable(
        "Frame length (bits)", "n = {:,.0f}", True, _with_length, "The codes keep their rates."
    ),
    "imbalance_db": Variable(
        "Power imbalance (dB)",
        "Imbalance {:g} dB",
        False,
        _with_imbalance,
        "The imbalance is the last user's power over the first's, with even steps in dB between.",
    ),
    "antennas": Variable("Receive antennas", "Antennas: {:g}", True, _with_antennas),
    "pilots": Variable(
        "Pilots", "Pilots: {:g}", True, _with_pilots, "With no pilots, the gains are known."
    ),
    "iterations": Variable("Iterations", "Iterations: {:g}", True, _with_iterations),
    "snr_db": Variable("SNR (dB)", "{:g} dB", False, _with_snr),
}


def meaning_in(scenario: Scenario, key: str) -> str:
    """The sentence for the results' notes on what a variable changes in this scenario."""
    if key == "users" and scenario.users[0].channel:
        return "The first K users are kept, with their own codes, powers and channel matrices."
    return VARIABLES[key].meaning


def scenario_at(base: Scenario, values: Mapping[str, float], unit: SnrUnit = "snr") -> Scenario:
    """The scenario with these values of some variables, or `InputError` if there is none.

    A value of `snr_db` is in that `unit`. Without one, the SNR stays as it is in that unit. The
    scenario holds the sum SNR, to which `offset_db` is added to state it in a unit.
    """
    scenario = base.replace(name="")
    for key, variable in VARIABLES.items():
        if key in values and key != "snr_db":
            scenario = variable.changed(scenario, values[key])
    if "snr_db" in values:
        return _with_snr(scenario, values["snr_db"] - offset_db(scenario, unit))
    return _with_snr(scenario, base.snr_db + (offset_db(base, unit) - offset_db(scenario, unit)))
