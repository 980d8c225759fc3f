"""Results that are too slow for a callback: asked for by content, run as jobs, and shared.

Browsers that ask the same share one job. A callback polls with a `clock` for as long as its
`Answer` is pending. `flask.g` collects, for one request, the ids of the jobs `asked` for and the
`ages` in seconds of the unfinished ones.
"""

import time
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

import flask
from dash import ctx, dcc, set_props

from idma_core import Ensemble, InputError, MatrixCode, Requirement, Scenario, User, Verdict
from idma_core.analysis import exit_verdict
from idma_core.analysis.wording import NO_THRESHOLD
from idma_core.codes import MatrixFacts, matrix_facts
from idma_core.jobs import (
    KINDS,
    EstimateJob,
    Job,
    Json,
    MatrixJob,
    OneTask,
    RequiredJob,
    VerdictJob,
    local_store,
    requirement_request,
    served_store,
    verdict_request,
)
from idma_core.model import Model
from idma_core.simulation import SimulationSettings, Target, check_simulation

from .jobs import browser_id, worker_trouble

Kind = TypeVar("Kind")
Result = TypeVar("Result")
Content = TypeVar("Content", bound=Model)
_KIND_NAMES: dict[type, str] = {kind: name for name, kind in KINDS.items()}
# Up to this many distinct users, and users times receive antennas, the EXIT estimate needs no job.
_FEW_USERS = 8
_FIRST_ANSWER_ERRORS = 100  # failed frames, after which a search is within about half a dB
# Each reply costs a browser some 50 ms, so the polls for a long job come at longer intervals.
_POLL_MS, _SLOWEST_POLL_MS = 500, 2000
_POLL_SHARE = 0.25  # of the time for which the newest awaited job has been there

_cached_estimate = lru_cache(maxsize=64)(exit_verdict)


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
    """The finished job of this kind, scenario and settings, which is queued if it is new.

    With `partial`, a job that has made some progress is returned too. Call this from a callback,
    and again within a few seconds for as long as the answer is pending.
    """
    store = served_store()
    try:
        job = store.share(_KIND_NAMES[kind], scenario.replace(name=""), settings, browser_id())
    except InputError as error:
        return Answer(None, f"Waiting: {error.message}.", pending=True)
    flask.g.setdefault("asked", []).append(job.id)
    note_awaited(job)
    if job.status == "done" or (partial and job.active and job.progress):
        work = store.open(job)
        assert isinstance(work, kind)
        return Answer(work, pending=job.active)
    if not job.active:
        return Answer(None, f"It failed: {job.error}.")
    waiting = "Computing." if job.status == "running" else "Waiting for a worker."
    return Answer(None, worker_trouble() or waiting, pending=True)


def ask_result(kind: type[OneTask[Content]], scenario: Scenario, settings: Json) -> Answer[Content]:
    """The result of a job of one task, which is queued if it is new."""
    work, reason, pending = ask(kind, scenario, settings)
    return Answer(work.result if work else None, reason, pending)


def withdraw_from_unasked_jobs(earlier: object) -> list[str]:
    """Return the ids of the jobs that this callback has asked for, and withdraw from the others.

    `earlier` is what this returned to the callback's previous run, as the browser stored it.
    """
    asked: list[str] = flask.g.get("asked", [])
    if isinstance(earlier, list):
        for job_id in earlier:
            if isinstance(job_id, str) and job_id not in asked:
                served_store().withdraw(job_id, browser_id())
    return asked


def clock(name: str) -> dcc.Interval:
    """A timer that ticks once for each `next_tick`, so that no poll overtakes a slow reply."""
    return dcc.Interval(id=name, interval=_POLL_MS, max_intervals=0)


def note_awaited(job: Job) -> None:
    """Let the job's age, if it is unfinished, set the pace of this callback's `next_tick`."""
    if job.active:
        flask.g.setdefault("ages", []).append(time.time() - job.created)


def _pace_clock() -> None:
    """Set the interval of the clock that is among this callback's outputs."""
    wanted_ms = 1000 * _POLL_SHARE * min(flask.g.get("ages", [0]))
    interval_ms = round(min(max(wanted_ms, _POLL_MS), _SLOWEST_POLL_MS))
    for output in ctx.outputs_list:
        if isinstance(output, dict) and output["property"] == "max_intervals":
            set_props(output["id"], {"interval": interval_ms})


def next_tick(tick: Any, pending: bool) -> int:
    """The `max_intervals` at which a `clock` that stands at `tick` ticks again if `pending`."""
    if pending:
        _pace_clock()
    ticks_so_far = tick if isinstance(tick, int) else 0
    return ticks_so_far + 1 if pending else ticks_so_far


def ask_verdict(scenario: Scenario, interference: str = "gaussian") -> Answer[Verdict]:
    """The verdict of density evolution on very long codes."""
    if scenario.fades_slowly:  # the gains hold for a whole frame
        return _no_threshold()
    _kind, job_scenario, settings = verdict_request(scenario, interference)
    return ask_result(VerdictJob, job_scenario, settings)


def _no_threshold() -> Answer[Verdict]:
    return Answer(None, f"{NO_THRESHOLD[0].upper()}{NO_THRESHOLD[1:]}.")


def ask_requirement(scenario: Scenario, target: Target) -> Answer[Requirement]:
    """The SNR that the codes need for the target at their length, as far as it is measured."""
    _kind, job_scenario, settings = requirement_request(scenario, target)
    check_simulation(scenario, SimulationSettings(snr_db=(0.0,)))  # raises if it cannot be run
    work, reason, pending = ask(RequiredJob, job_scenario, settings, partial=True)
    return Answer(work.requirement if work else None, reason, pending)


def is_well_under_way(requirement: Requirement) -> bool:
    """Whether a first answer stands, so that further work no longer holds it up."""
    return requirement.outcome != "searching" or requirement.frame_errors >= _FIRST_ANSWER_ERRORS


def ask_estimate(scenario: Scenario) -> Answer[Verdict]:
    """The verdict of the EXIT estimate: at once where that is quick, and else from the queue."""
    if scenario.fades_slowly:
        return _no_threshold()
    if _is_quick_to_estimate(scenario):
        return Answer(_cached_estimate(scenario))
    return ask_result(EstimateJob, scenario, settings={})


def _is_quick_to_estimate(scenario: Scenario) -> bool:
    """Whether there are only a few distinct users, with LDPC ensembles, on a fixed channel."""
    users = {
        user.replace(code=user.code.analysed) if user.code else user for user in set(scenario.users)
    }
    receive_antennas = max(len(user.channel or ()) for user in users)  # 0 without matrices
    return (
        all(isinstance(user.code, Ensemble) for user in users)
        and not scenario.fading
        and len(users) <= _FEW_USERS
        and receive_antennas * len(scenario.users) <= _FEW_USERS
    )


def ask_matrix_facts(code: MatrixCode) -> MatrixFacts:
    """A large matrix's rank and other facts. Raises `Pending` until the workers have them."""
    if not flask.has_request_context():  # a program that has made the app, and has no page to poll
        return matrix_facts(code.graph)
    matrices = local_store().matrices
    if facts := matrices.facts(code):
        return facts
    alone = Scenario(snr_db=0, users=[User(power=1, code=MatrixCode(packed=code.packed))])
    facts, reason, pending = ask_result(MatrixJob, alone, settings={})
    if facts is None:
        if pending:
            raise Pending(f"this large matrix's rank is being found. {reason}")
        raise InputError("matrix", reason)
    matrices.keep_facts(code, facts)
    return facts
