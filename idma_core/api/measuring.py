"""The public calls that judge given codes: by density evolution, EXIT or simulation."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from .. import analysis, simulation
from ..analysis import Verdict
from ..codes.code import Code
from ..codes.method import GRAPHS_VERSION
from ..codes.realised import RealisedCode
from ..errors import InputError, quote
from ..jobs import RequiredJob, SimulationJob
from ..receiver_settings import CheckRule, Estimation, Schedule
from ..scenario import Scenario
from ..simulation import Requirement, Results
from ..simulation.search.target import target_of
from ..snr_units import SnrUnit
from ..user import User
from .running import run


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
    workers: int | None = None,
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
        "target": target_of(fer=fer, ber=ber, per_user=per_user, bler=bler) or {},
        "frame": frame,
        "within_db": within_db,
        "seconds": seconds,
    }
    job = RequiredJob(scenario, settings)
    return run("Measuring", job, lambda: job.requirement, workers)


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
    Of the scenario's receiver, both take only the budget: at most `iterations` detector passes,
    each with `inner` decoder iterations. Those keywords overrule it. With a budget, the BER must
    fall below 10⁻⁶ within it.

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
    workers: int | None = None,
) -> Results:
    """Measure error rates. The counts equal those of `idma simulate`.

    Each sum SNR in `snr_db`, by default the scenario's, gets `frames` frames, or fewer if it
    reaches `frame_errors` frames in error or `seconds` of CPU time. A frame has `length` bits in
    each stream: by default the scenario's or the codes' own, and else 10,000. The `seed` fixes
    graphs, interleavers, messages and noise. `graphs=1` or `graphs=2` repeats a run of release 0.1
    or 0.2. The keywords from `iterations` to `offset` overrule the scenario's `ReceiverSettings`,
    in which `receiver` is the `kind`, `inner` the decoder iterations in each detector pass, and
    `scale` and `offset` are those of min-sum. With the `snr_unit` "user_snr" or "ebn0", `snr_db`
    holds the SNR per user or Eb/N0.

    `workers` is the number of processes. By default, long work takes every core in a terminal or a
    notebook, and stays in this process elsewhere.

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
    job = SimulationJob(scenario, checked.model_dump())
    return run("Simulating", job, job.results, workers)


def realise(
    subject: Code | str | Scenario,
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
    settings = simulation.run_of_codes(scenario, **_given(length=length, seed=seed, graphs=graphs))
    return simulation.simulated_code(
        scenario, user, settings.length, settings.seed, settings.graphs
    )


def _given(**keywords: Any) -> dict[str, Any]:
    """Those that are not `None`, so that the scenario or a default fills in the others."""
    return {key: value for key, value in keywords.items() if value is not None}
