"""Results that are too slow for a callback: asked for by content, run as jobs, and shared."""

from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

import flask
from dash import dcc

from idma_core import Ensemble, InputError, MatrixCode, Requirement, Scenario, User, Verdict
from idma_core.analysis import exit_verdict
from idma_core.analysis.wording import NO_THRESHOLD
from idma_core.codes import MatrixFacts
from idma_core.jobs import (
    KINDS,
    EstimateJob,
    Json,
    MatrixJob,
    OneTask,
    RequiredJob,
    VerdictJob,
    local_store,
    served_store,
)
from idma_core.model import Model
from idma_core.simulation import SimulationSettings, Target, check_simulation

from .jobs import browser_id, worker_trouble

Kind = TypeVar("Kind")
Result = TypeVar("Result")
Content = TypeVar("Content", bound=Model)
_NAMES: dict[type, str] = {kind: name for name, kind in KINDS.items()}
_FEW_USERS = 8
_MEASURING_SECONDS = 60.0

_estimate = lru_cache(maxsize=64)(exit_verdict)


class Answer(NamedTuple, Generic[Result]):
    """The result so far, or else a sentence on why there is none; and whether more will come."""

    result: Result | None
    reason: str = ""
    pending: bool = False


class Pending(Exception):
    """The request needs something that the workers are still computing."""


def ask(
    kind: type[Kind], scenario: Scenario, settings: Json, partial: bool = False
) -> Answer[Kind]:
    """Call it from a callback, and again within a few seconds for as long as it is pending."""
    store = served_store()
    try:
        job = store.share(_NAMES[kind], scenario.replace(name=""), settings, browser_id())
    except InputError as error:
        return Answer(None, f"Waiting: {error.message}.", pending=True)
    flask.g.setdefault("asked", []).append(job.id)
    if job.status == "done" or (partial and job.active and job.progress):
        work = store.open(job)
        assert isinstance(work, kind)
        return Answer(work, pending=job.active)
    if not job.active:
        return Answer(None, f"It failed: {job.error}.")
    waiting = "Computing." if job.status == "running" else "Waiting for a worker."
    return Answer(None, worker_trouble() or waiting, pending=True)


def ask_result(kind: type[OneTask[Content]], scenario: Scenario, settings: Json) -> Answer[Content]:
    work, reason, pending = ask(kind, scenario, settings)
    return Answer(work.result if work else None, reason, pending)


def withdraw_others(earlier: object) -> list[str]:
    """What this callback has asked for. The rest of what it asked for `earlier` is stopped."""
    asked: list[str] = flask.g.get("asked", [])
    for job_id in earlier if isinstance(earlier, list) else ():
        if isinstance(job_id, str) and job_id not in asked:
            served_store().withdraw(job_id, browser_id())
    return asked


def clock(name: str) -> dcc.Interval:
    """It ticks once for each `next_tick`, so that no poll overtakes a slow reply."""
    return dcc.Interval(id=name, interval=500, max_intervals=0)


def next_tick(tick: Any, pending: bool) -> int:
    """For the `max_intervals` of a `clock` whose `n_intervals` is `tick`."""
    return (tick if isinstance(tick, int) else 0) + pending


def ask_verdict(scenario: Scenario, interference: str = "gaussian") -> Answer[Verdict]:
    if scenario.fades_slowly:
        return _no_threshold()
    return ask_result(VerdictJob, scenario, {"interference": interference})


def _no_threshold() -> Answer[Verdict]:
    return Answer(None, f"W{NO_THRESHOLD[1:]}.")


def ask_requirement(scenario: Scenario, target: Target) -> Answer[Requirement]:
    """The answer so far. It depends on neither the SNR nor the path, so those are left out."""
    settings = {"target": target.model_dump(), "seconds": _MEASURING_SECONDS}
    check_simulation(scenario, SimulationSettings(snr_db=(0.0,)))
    work, reason, pending = ask(
        RequiredJob, scenario.replace(snr_db=0.0, path=None), settings, partial=True
    )
    return Answer(work.requirement if work else None, reason, pending)


def ask_estimate(scenario: Scenario) -> Answer[Verdict]:
    """At once for a few distinct users with ensembles, and else from the queue."""
    if scenario.fades_slowly:
        return _no_threshold()
    users = {user.replace(code=user.code and user.code.analysed) for user in set(scenario.users)}
    plain = all(isinstance(user.code, Ensemble) for user in users)
    antennas = max(len(user.channel or ()) for user in users) * len(scenario.users)
    if plain and not scenario.fading and len(users) <= _FEW_USERS and antennas <= _FEW_USERS:
        return Answer(_estimate(scenario))
    return ask_result(EstimateJob, scenario, {})


def ask_matrix_facts(code: MatrixCode) -> MatrixFacts:
    """Raises `Pending` until the workers have found them."""
    matrices = local_store().matrices
    if facts := matrices.facts(code):
        return facts
    alone = Scenario(snr_db=0, users=[User(power=1, code=MatrixCode(packed=code.packed))])
    facts, reason, pending = ask_result(MatrixJob, alone, {})
    if facts is None:
        raise (
            Pending(f"this large matrix's rank is being found. {reason}")
            if pending
            else InputError("matrix", reason)
        )
    matrices.keep_facts(code, facts)
    return facts
