"""Results that are too slow for a callback: asked for by content, run as jobs, and shared."""

from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from idma_core import InputError, Scenario, Verdict
from idma_core.analysis import exit_verdict
from idma_core.jobs import Json, SamplesJob, Sweep, VerdictJob, served_store, worker_state

from .jobs import browser_id

Kind = TypeVar("Kind", VerdictJob, SamplesJob, Sweep)
Result = TypeVar("Result")
_NAMES = {VerdictJob: "verdict", SamplesJob: "samples", Sweep: "simulate"}

estimate = lru_cache(maxsize=64)(exit_verdict)


class Answer(NamedTuple, Generic[Result]):
    """The result, or else a sentence on why there is none, and whether one will come."""

    result: Result | None
    reason: str = ""
    pending: bool = False


def ask(kind: type[Kind], scenario: Scenario, settings: Json, alone: bool = False) -> Answer[Kind]:
    """Call it from a callback, and again while it is pending.

    If it is all that the page wants, `alone` withdraws what this browser asked for earlier.
    """
    store, owner = served_store(), browser_id()
    try:
        job = store.share(_NAMES[kind], scenario.replace(name=""), settings, owner)
    except InputError as error:
        return Answer(None, f"Waiting: {error.message}.", pending=True)
    if job.status == "done":
        work = store.open(job)
        assert isinstance(work, kind)
        return Answer(work)
    if not job.active:
        return Answer(None, f"It failed: {job.error}.")
    if alone:
        store.withdraw_shared(owner, but=job.id)
    if worker_state(store) != "ready":
        return Answer(
            None, "Starting the workers. The first time, they compile for a minute.", True
        )
    return Answer(
        None,
        "Computing: about a second for each distinct user, and several with MIMO.",
        pending=True,
    )


def ask_verdict(
    scenario: Scenario, interference: str = "gaussian", alone: bool = False
) -> Answer[Verdict]:
    work, reason, pending = ask(VerdictJob, scenario, {"interference": interference}, alone)
    return Answer(work.result if work else None, reason, pending)
