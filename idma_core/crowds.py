"""Groups equal users side by side into a crowd, which is shown as one row and one curve.

A row is a `range` of users, counted from 0: a crowd, or a single user. The scenario's path is the
route along which the users' MSEs fall from 1 to 0, given by its `vertices`.
"""

from collections.abc import Iterable
from itertools import groupby

from .receiver_notes import differences
from .scenario import Scenario

SMALLEST_CROWD = 4  # fewer equal users keep their own rows, so that a new one can be edited at once

_FADING = {"rayleigh": "Rayleigh fading", "rice": "Rician fading", "phase": "random phases"}

Users = Iterable[int | range]


_PATH_DECIMALS = 9  # to which the paths of equal users agree


def crowds(scenario: Scenario) -> list[range]:
    """Return the rows that hold all users. Those of a crowd also have equal MSEs along the path."""
    mse_by_user = scenario.vertices.T.round(_PATH_DECIMALS).tolist()
    keys = list(zip(scenario.users, mse_by_user, strict=True))
    rows: list[range] = []
    for _, run in groupby(range(len(keys)), key=lambda user: keys[user]):
        users = list(run)
        if len(users) >= SMALLEST_CROWD:
            rows.append(range(users[0], users[-1] + 1))
        else:
            rows += as_rows(users)
    return rows


def as_rows(users: Users) -> list[range]:
    """Return each single user as a row of one, and each row as it is."""
    return [user if isinstance(user, range) else range(user, user + 1) for user in users]


def user_numbers(row: range) -> str:
    """Return the row's users counted from 1, such as `3` or `1–32`."""
    return str(row.stop) if len(row) == 1 else f"{row.start + 1}–{row.stop}"


def row_name(row: range) -> str:
    """Return the row's name, such as `user 3` or `users 1–32`."""
    noun = "users" if len(row) > 1 else "user"
    return f"{noun} {user_numbers(row)}"


def describe_codes(scenario: Scenario) -> str:
    """Return the short name of the users' code; an empty one if they have none."""
    names = {user.code.short_name if user.code else "" for user in scenario.users}
    return "mixed codes" if len(names) > 1 else names.pop()


def describe_channel(scenario: Scenario) -> str:
    if scenario.fading is None:
        return "fixed MIMO" if scenario.users[0].channel else "AWGN"
    return scenario.fading.multipath_name or _FADING[scenario.fading.model]


def describe_scenario(scenario: Scenario) -> str:
    """Return a name for a scenario, such as `8 users, 5G (256, 2048), Rayleigh fading`."""
    users = scenario.users
    parts = [f"{len(users)} users" if len(users) > 1 else "1 user"]
    if codes := describe_codes(scenario):
        parts.append(codes)
    if 1 < min(scenario.repeats) == max(scenario.repeats):
        parts.append(f"repetition {users[0].repeat}")
    if len({user.power for user in users}) > 1:
        parts.append("unequal powers")
    if scenario.fading:
        parts.append(describe_channel(scenario))
    if scenario.receive_antennas > 1:
        parts.append(f"{scenario.receive_antennas} antennas")
    if scenario.modulation == "bpsk":
        parts.append("BPSK")
    return ", ".join(parts + differences(scenario))
