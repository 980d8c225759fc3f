"""The public calls that answer for many scenarios at once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, quote
from ..jobs import LoadJob, SweepJob
from ..scenario import Scenario
from ..simulation.search.target import target_of
from ..snr_units import SnrUnit
from ..sweeps import Axis, Find, SweepResults, usual_find
from .running import run


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[float]] | None = None,
    *,
    find: Find | None = None,
    fer: float | None = None,
    bler: float | None = None,
    ber: float | None = None,
    per_user: bool = False,
    snr_unit: SnrUnit = "snr",
    baselines: bool = False,
    within_db: float = 0.15,
    seconds: float = 15.0,
    frames: int | None = None,
    frame_errors: int = 100,
    seed: int = 1,
    workers: int | None = None,
) -> SweepResults:
    """An answer for each value of one or two variables, as `idma sweep` finds them.

    The keys of `vary` are "users", "length", "repeat", "imbalance_db", "antennas", "pilots",
    "iterations" and "snr_db". Each point is to `find` the "threshold", the SNR "required" for the
    `fer` (0.01), `bler` or `ber`, the error rates ("ber"), or the most "users" that meet that
    target. A simulated point ends after `seconds` of CPU time, or at ±`within_db`, or after
    `frames` frames or `frame_errors` in error. `snr_unit` is the unit of a varied "snr_db". If the
    SNR is not varied, it is held constant in that unit. `baselines` adds SIC and TDMA.
    docs/sweeps.md has the details.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}), repeat=4)
    >>> results = sweep(Scenario(snr_db=0, users=[user]), {"users": [1, 8]})
    >>> [(row["users"], round(row["snr_db"], 2)) for row in results.rows]
    [(1, -4.92), (8, 8.75)]
    """
    axes = [_axis(key, values) for key, values in (vary or {}).items()]
    target = target_of(fer=fer, ber=ber, per_user=per_user, bler=bler)
    keys = [axis.key for axis in axes]
    settings = {
        "vary": axes,
        "find": find or usual_find(scenario, keys, has_target=target is not None),
        "target": target,
        "snr_unit": snr_unit,
        "baselines": baselines,
        "within_db": within_db,
        "seconds": seconds,
        "frames": frames,
        "frame_errors": frame_errors,
        "seed": seed,
    }
    job = SweepJob(scenario, settings)
    return run("Sweeping", job, job.results, workers)


def _axis(key: str, values: Iterable[float]) -> Axis:
    try:
        return Axis(key=key, values=np.array(list(values)).tolist())
    except TypeError:
        raise InputError("vary", f"{key} needs a list of values, not {quote(values)}") from None
    except InputError as error:
        raise InputError("vary", f"{key}'s {error}" if error.field else error.message) from None


def load(
    scenario: Scenario,
    users: Sequence[int] = range(1, 33),
    *,
    ber: float = 1e-4,
    workers: int | None = None,
) -> list[dict[str, Any]]:
    """A row for each number of `users` like the first: the Eb/N0 that they need, and baselines.

    The keys are those of `idma load --json`. A code without a threshold must reach the `ber`.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}), repeat=4)
    >>> [round(row["equal_db"], 1) for row in load(Scenario(snr_db=0, users=[user]), [1, 8])]
    [1.1, 5.7]
    """
    if not isinstance(users, Iterable):
        raise InputError("users", f"must be a list of numbers of users, not {quote(users)}")
    job = LoadJob(scenario, {"users": np.array(list(users)).tolist(), "ber": ber})
    return run("Sweeping", job, job.rows, workers)
