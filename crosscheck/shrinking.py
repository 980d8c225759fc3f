"""Makes a failing case small, by leaving out one thing at a time while it still fails."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from .case import Case, Json

_PLAIN_RUN = {
    "schedule": "flooding",
    "receiver": "iterative",
    "estimation": "iterative",
    "inner": 1,
    "frame_errors": None,
    "seconds": None,
}
_MULTIPATH_KEYS = ("taps", "profile", "delay_spread_ns", "subcarriers", "spacing_khz")


def shrink(case: Case, fails: Callable[[Case], bool], seconds: float) -> Case:
    deadline = time.monotonic() + seconds
    while True:
        for simpler in _simpler(case):
            if time.monotonic() > deadline:
                return case
            if simpler != case and fails(simpler):
                case = simpler
                break
        else:
            return case


def _simpler(case: Case) -> Iterator[Case]:
    """The largest steps first."""
    system, users = case.system, case.system["users"]

    def with_users(others: list[Json]) -> Case:
        return replace(case, system=_without(system, "path") | {"users": others})

    if len(users) > 1:
        half = len(users) // 2
        yield from map(with_users, (users[:half], users[half:]))
        yield from (with_users(users[:k] + users[k + 1 :]) for k in range(len(users)))
    for key in ("receiver", "pilots", "fading", "modulation", "path", "name"):
        yield replace(case, system=_without(system, key))
    for key in ("receive_antennas", "coherence", "k_factor_db"):
        if "fading" in system:
            yield replace(case, system=system | {"fading": _without(system["fading"], key)})
    if "fading" in system:
        flat = {key: value for key, value in system["fading"].items() if key not in _MULTIPATH_KEYS}
        yield replace(case, system=system | {"fading": flat})
    yield replace(case, run=case.run | {"decoder": "sum-product", "scale": 0.75, "offset": 0.0})
    for key in ("channel", "layers"):
        yield with_users([_without(user, key) for user in users])
    for change in ({"power": 1}, {"code": "uncoded"}, {"repeat": 1}):
        yield with_users([user | change for user in users])
    for key, value in _PLAIN_RUN.items():
        yield replace(case, run=case.run | {key: value})


def _without(content: Json, key: str) -> Json:
    return {other: value for other, value in content.items() if other != key}
