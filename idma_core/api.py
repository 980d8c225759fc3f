"""The public calls that need numba. `idma_core` loads this module on first use."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from . import analysis, simulation
from .analysis import Verdict
from .code_design import DesignOptions
from .codes.code import Code
from .codes.method import GRAPHS_VERSION
from .codes.realised import RealisedCode
from .errors import InputError, quote
from .figures import plot
from .jobs import KINDS, AllocateJob, LoadJob, Method, RequiredJob, design_request
from .jobs.running.foreground import run_on
from .receiver_settings import CheckRule, Estimation, Schedule
from .scenario import Scenario
from .simulation import Requirement, Results
from .simulation.search.target import target_of
from .snr_units import SnrUnit
from .user import User

__all__ = [
    "Requirement",
    "Results",
    "Verdict",
    "allocate",
    "design",
    "load",
    "plot",
    "realise",
    "required",
    "simulate",
    "threshold",
]


def design(
    scenario: Scenario,
    *,
    fit: bool = False,
    refine: bool = False,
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
    workers: int = 1,
) -> Scenario:
    """The scenario with new codes, as `idma design` makes them.

    With `fit`, they have the highest rates, in the path's proportions, that decode at the
    scenario's SNR. With `refine`, they have the path's rates and the lowest threshold found. With
    neither, they are those of the paper's Algorithm 1, which warns if they exceed capacity.

    With a `length`, here or in the scenario, the first two give fixed matrices that simulation
    chose for the target `fer` (0.01), `bler` or `ber`, in up to about `seconds` of CPU time. With
    `powers="auto"`, they choose the powers too, which high sum rates need. `degrees` are the
    variable degrees allowed, up to `max_degree`; `check` fixes the edge fractions by check degree.
    Codes are designed for `margin_db` less SNR than the scenario has. More `workers` than one are
    processes, so a script must guard its main code.

    >>> from idma_core import User
    >>> coded = design(Scenario(snr_db=0, users=[User(power=1)]), max_degree=8, check={6: 1})
    >>> 0.8 < float(coded.code_rates()[0]) < 1
    True
    """
    if fit and refine:
        raise InputError("fit", "changes the rates, and refine holds them; give one of the two")
    given = {"degrees": degrees, "max_degree": max_degree, "margin_db": margin_db, "check": check}
    options = DesignOptions.parse(given | {"repeat": repeat, "powers": powers})
    method: Method = "paper"
    if fit or refine:
        method = "fit" if fit else "refine"
    target = target_of(fer, ber, per_user, bler)
    kind, scenario, settings = design_request(scenario, method, options, length, target, seconds)
    job: Any = KINDS[kind](scenario, settings)
    run_on(job, workers)
    if method == "paper" and job.designed.shannon_limit_db() > scenario.snr_db:
        warnings.warn(job.summary().removeprefix("warning: "), stacklevel=2)
    return job.designed


def required(
    scenario: Scenario,
    *,
    fer: float | None = None,
    bler: float | None = None,
    ber: float | None = None,
    per_user: bool = False,
    length: int | None = None,
    within_db: float = 0.08,
    seconds: float = 120.0,
    iterations: int | None = None,
    inner: int | None = None,
    schedule: Schedule | None = None,
    receiver: str | None = None,
    estimation: Estimation | None = None,
    decoder: CheckRule | None = None,
    scale: float | None = None,
    offset: float | None = None,
    seed: int = 1,
    workers: int = 1,
) -> Requirement:
    """The SNR at which the codes meet the `fer` (0.01), `bler` or `ber`, by adaptive simulation.

    The FER counts frames in which any user is wrong, and the BLER is the mean of the users' own
    FERs. With `per_user`, each user's own rate must meet the target. It ends when the 95% interval
    is ±`within_db`, or after `seconds` of CPU time. The other settings are those of `simulate`.

    >>> from idma_core import Uncoded, User
    >>> alone = Scenario(snr_db=0, users=[User(power=1, code=Uncoded())])
    >>> round(required(alone, ber=1e-3).snr_db)
    10
    """
    frame = _given(
        snr_db=[0.0],  # the search chooses its own
        length=length,
        iterations=iterations,
        inner=inner,
        schedule=schedule,
        receiver=receiver,
        estimation=estimation,
        decoder=decoder,
        scale=scale,
        offset=offset,
        seed=seed,
    )
    settings = {
        "target": target_of(fer, ber, per_user, bler) or {},
        "frame": frame,
        "within_db": within_db,
        "seconds": seconds,
    }
    job = RequiredJob(scenario, settings)
    run_on(job, workers)
    assert job.requirement
    return job.requirement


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
    workers: int = 1,
) -> Scenario:
    """The scenario with the powers, and the least SNR, at which its codes decode.

    The received powers lie within `spread_db`, on at most so many `levels`. Density evolution
    confirms the SNR. If the scenario has a length, simulation does, for the `fer` (0.01), `bler`
    or `ber` (1e-4 for codes without a threshold), in about `seconds` of CPU time.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))
    >>> threshold(allocate(Scenario(snr_db=0, users=[user] * 3))).decodes
    True
    """
    limits = {"spread_db": spread_db, "levels": levels, "seconds": seconds}
    job = AllocateJob(scenario, limits | {"target": target_of(fer, ber, per_user, bler)})
    run_on(job, workers)
    assert job.designed
    return job.designed


def load(
    scenario: Scenario, users: Sequence[int] = range(1, 33), *, ber: float = 1e-4, workers: int = 1
) -> list[dict[str, Any]]:
    """The Eb/N0 that so many `users` like the first need, with baselines: a row for each number.

    The keys are those of `idma load --json`. A code without a threshold must reach the `ber`.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}), repeat=4)
    >>> [round(row["equal_db"], 1) for row in load(Scenario(snr_db=0, users=[user]), [1, 8])]
    [1.1, 5.7]
    """
    job = LoadJob(scenario, {"users": [int(count) for count in users], "ber": ber})
    run_on(job, workers)
    return job.rows()


def threshold(
    scenario: Scenario,
    *,
    model: Literal["de", "exit"] = "de",
    interference: Literal["gaussian", "true"] = "gaussian",
    iterations: int | None = None,
    inner: int | None = None,
) -> Verdict:
    """Whether and from which SNR the codes decode, by density evolution or the EXIT estimate.

    Density evolution takes the `interference` to be Gaussian given its variance, or as it is.
    Of the scenario's receiver, the models take only the budget, which `iterations` and `inner`
    overrule. The BER must then fall below 10⁻⁶ within it.

    >>> from idma_core import Ensemble, User
    >>> user = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))
    >>> round(threshold(Scenario(snr_db=2, users=[user])).threshold_db, 1)
    1.1
    """
    budget = _given(iterations=iterations, inner=inner)
    scenario = scenario.replace(receiver=scenario.receiver.overruled(budget))
    if model == "de":
        return analysis.de_verdict(scenario, interference)
    if (model, interference) != ("exit", "gaussian"):
        given = quote((model, interference))
        raise InputError(
            "model", f"must be 'de', or 'exit' with Gaussian interference, not {given}"
        )
    return analysis.exit_verdict(scenario)


def simulate(
    scenario: Scenario,
    snr_db: float | Sequence[float] | None = None,
    *,
    snr_unit: SnrUnit = "snr",
    length: int | None = None,
    frames: int = 100,
    frame_errors: int | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    inner: int | None = None,
    schedule: Schedule | None = None,
    receiver: str | None = None,
    estimation: Estimation | None = None,
    decoder: CheckRule | None = None,
    scale: float | None = None,
    offset: float | None = None,
    seed: int = 1,
    graphs: int = GRAPHS_VERSION,
) -> Results:
    """Measure error rates in this process. The counts equal those of `idma simulate`.

    Each sum SNR in `snr_db`, by default the scenario's, gets `frames` frames, or fewer if it
    reaches `frame_errors` frames in error or `seconds` of CPU time. A frame has `length` bits in
    each stream: by default the scenario's or the codes' own, and else 10,000. The `seed` fixes
    graphs, interleavers, messages and noise. `graphs=1` or `graphs=2` repeats a run of release 0.1
    or 0.2. The keywords from `iterations` to `offset` overrule the scenario's `ReceiverSettings`,
    in which `receiver` is the `kind`. With the `snr_unit` "user_snr" or "ebn0", `snr_db` holds the
    SNR per user or Eb/N0.

    >>> from idma_core import load_preset
    >>> results = simulate(load_preset("case-1"), [-3, 4], length=2000, frames=2)
    >>> [point["fer"] for point in results.points]
    [1.0, 0.0]
    """
    asked = _given(
        snr_db=np.atleast_1d(scenario.snr_db if snr_db is None else snr_db).tolist(),
        frames=frames,
        frame_errors=frame_errors,
        seconds=seconds,
        length=length,
        iterations=iterations,
        inner=inner,
        schedule=schedule,
        receiver=receiver,
        estimation=estimation,
        decoder=decoder,
        scale=scale,
        offset=offset,
        seed=seed,
        graphs=graphs,
    )
    checked = simulation.check_simulation(scenario, simulation.SimulationSettings.parse(asked))
    if snr_db is not None:
        points = simulation.as_sum_snr(checked.snr_db, snr_unit, scenario, checked.length)
        checked = checked.replace(snr_db=points)
    tallies = simulation.simulate(scenario, checked)
    return Results(scenario=scenario, settings=checked, tallies=tuple(tallies))


def realise(
    subject: Code | Scenario,
    user: int = 0,
    *,
    length: int | None = None,
    seed: int = 1,
    graphs: int = GRAPHS_VERSION,
) -> RealisedCode:
    """One code of finite length, with `H`, `info_bits`, `sent_bits` and `encode`.

    Of a scenario, it is the very code that `simulate` gives the `user`, counted from 0, with the
    same `length`, `seed` and `graphs`. Its `sent_bits` then include the user's repetition.

    >>> from idma_core import NrCode
    >>> code = realise(NrCode(k=40, n=120))
    >>> word = code.encode(np.ones(40, int))
    >>> len(code.sent_bits), bool((code.H @ word % 2).any())
    (120, False)
    """
    scenario = subject
    if not isinstance(scenario, Scenario):
        scenario = Scenario(snr_db=0, users=[User(power=1, code=subject)])
    if user not in range(len(scenario.users)):
        raise InputError("user", f"must be from 0 to {len(scenario.users) - 1}, not {quote(user)}")
    asked = _given(snr_db=[0.0], length=length, seed=seed, graphs=graphs)
    plain = scenario.replace(receiver={"estimation": "known"})  # which plays no part in the code
    run = simulation.check_simulation(plain, simulation.SimulationSettings.parse(asked))
    return simulation.simulated_code(scenario, user, run.length, run.seed, run.graphs)


def _given(**keywords: Any) -> dict[str, Any]:
    """Those that are not `None`, so that the scenario or a default fills in the others."""
    return {key: value for key, value in keywords.items() if value is not None}
