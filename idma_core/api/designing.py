"""The public calls that choose codes and powers.

The paper is Wang, Liang, Li Ping and ten Brink (2020). A scenario's path is the course that the
users' MSEs are to take from 1 to 0, which shares the sum rate out among them.
"""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from ..code_design import DesignOptions
from ..jobs import KINDS, AllocateJob, design_request, method_of
from ..scenario import Scenario
from ..simulation.search.target import target_of
from .running import run


def design(
    scenario: Scenario,
    *,
    fit: bool = False,
    refine: bool = False,
    keep_rates: bool = False,
    length: int | None = None,
    fer: float | None = None,
    bler: float | None = None,
    ber: float | None = None,
    per_user: bool = False,
    repeat: Literal["auto", "keep"] | None = None,
    powers: Literal["auto", "keep"] = "keep",
    degrees: Sequence[int] | None = None,
    max_degree: int | None = None,
    margin_db: float = 0.0,
    check: Mapping[int, float] | None = None,
    seconds: float | None = None,
    workers: int | None = None,
) -> Scenario:
    """The scenario with new codes, as `idma design` makes them.

    With `keep_rates`, they have the present codes' rates and length, and need the least SNR found;
    the present codes stay if none are better. With `fit`, they have the highest rates, in the
    path's proportions, that decode at the scenario's SNR. With `refine`, they have the path's rates
    and the lowest threshold found. With none of these, they are those of the paper's Algorithm 1,
    which warns if they exceed capacity.

    With a `length`, here or in the scenario, the first three give fixed matrices that simulation
    chose for the target `fer` (0.01), `bler` or `ber`, in up to about `seconds` of CPU time.
    Without one, `keep_rates` and `fit` take the length that the present codes fix, if they do;
    `refine` then designs for very long frames.

    With `powers="auto"`, the three choose the powers too, which high sum rates need. `degrees` are
    the variable degrees allowed, up to `max_degree`; `check` fixes the edge fractions by check
    degree. Codes are designed for `margin_db` less SNR than the scenario has. `repeat` says whether
    the users' repetitions are chosen or kept; by default they are chosen with `fit` or a length.
    With `per_user`, each user must meet the target. `workers` is the number of processes, as in
    `simulate`.

    >>> from idma_core import User
    >>> coded = design(Scenario(snr_db=0, users=[User(power=1)]), max_degree=8, check={6: 1})
    >>> 0.8 < float(coded.code_rates()[0]) < 1
    True
    """
    method = method_of(fit, refine, keep_rates)
    given = {"degrees": degrees, "max_degree": max_degree, "margin_db": margin_db, "check": check}
    options = DesignOptions.parse(given | {"repeat": repeat, "powers": powers})
    target = target_of(fer=fer, ber=ber, per_user=per_user, bler=bler)
    kind, scenario, settings = design_request(scenario, method, options, length, target, seconds)
    job: Any = KINDS[kind](scenario, settings)
    designed: Scenario = run("Designing", job, lambda: job.designed, workers)
    if method == "paper" and designed.shannon_limit_db() > scenario.snr_db:
        warnings.warn(job.summary().removeprefix("warning: "), stacklevel=2)
    return designed


def allocate(
    scenario: Scenario,
    *,
    spread_db: float | None = None,
    levels: int | None = None,
    fer: float | None = None,
    bler: float | None = None,
    ber: float | None = None,
    per_user: bool = False,
    seconds: float = 50.0,
    workers: int | None = None,
) -> Scenario:
    """The scenario with the powers, and the least SNR, at which its codes decode.

    The received powers lie within `spread_db`, and take at most `levels` values. Density evolution
    confirms the SNR. If the scenario has a length, simulation does, for the `fer` (0.01), `bler`
    or `ber` (1e-4 for codes without a threshold), in about `seconds` of CPU time.

    >>> from idma_core import Ensemble, User, threshold
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))
    >>> threshold(allocate(Scenario(snr_db=0, users=[user] * 3))).decodes
    True
    """
    limits = {"spread_db": spread_db, "levels": levels, "seconds": seconds}
    target = target_of(fer=fer, ber=ber, per_user=per_user, bler=bler)
    job = AllocateJob(scenario, limits | {"target": target})
    return run("Allocating", job, lambda: job.designed, workers)
