"""Equal users side by side are shown as one: one row of a table, and one curve."""

from collections.abc import Iterable
from itertools import groupby

from .scenario import Scenario

FEWEST = 4  # fewer equal users keep their own rows, so that a new one can be edited at once

_FADING = {"rayleigh": "Rayleigh fading", "rice": "Rician fading", "phase": "random phases"}

Users = Iterable[int | range]


def crowds(scenario: Scenario) -> list[range]:
    """Every user is in one. Those of a crowd also share their way along the path."""
    keys = list(zip(scenario.users, scenario.vertices.T.round(9).tolist(), strict=True))
    found: list[range] = []
    for _, run in groupby(range(len(keys)), keys.__getitem__):
        users = list(run)
        found += [range(users[0], users[-1] + 1)] if len(users) >= FEWEST else as_rows(users)
    return found


def as_rows(users: Users) -> list[range]:
    return [k if isinstance(k, range) else range(k, k + 1) for k in users]


def numbers(row: range) -> str:
    return str(row.stop) if len(row) == 1 else f"{row.start + 1}–{row.stop}"


def who(row: range) -> str:
    """Such as `user 3` or `users 1–32`."""
    return f"user{'s' * (len(row) > 1)} {numbers(row)}"


def describe(scenario: Scenario) -> str:
    """A name for a scenario that has none, such as `8 users, 5G (256, 2048), Rayleigh fading`."""
    users, law = scenario.users, scenario.fading
    codes = {user.code.short_name if user.code else "" for user in users}
    parts = [
        f"{len(users)} user{'s' * (len(users) > 1)}",
        "mixed codes" if len(codes) > 1 else codes.pop(),
        f"repetition {users[0].repeat}" * (1 < min(scenario.repeats) == max(scenario.repeats)),
        "unequal powers" * (len({user.power for user in users}) > 1),
        _FADING[law.model] if law else "",
        f"{scenario.receive_antennas} antennas" * (scenario.receive_antennas > 1),
        "BPSK" * (scenario.modulation == "bpsk"),
    ]
    return ", ".join(filter(None, parts))
