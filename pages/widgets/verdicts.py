"""Density-evolution verdicts for pages: asked for by content, and run as jobs."""

from typing import NamedTuple

from idma_core.analysis import Verdict
from idma_core.errors import InputError
from idma_core.jobs.supervisor import served_store, worker_state
from idma_core.scenario import Scenario

from .jobs import claim_browser_id

_KEPT, _UNFINISHED = 8, 3


class Answer(NamedTuple):
    """The verdict, or else a sentence on why there is none, and whether one will come."""

    verdict: Verdict | None
    reason: str = ""
    pending: bool = False


def ask_verdict(scenario: Scenario, interference: str = "gaussian") -> Answer:
    """Call it from a callback, and again while it is pending.

    Verdicts are a cache: they are filed apart from the browser's runs, and old ones make way.
    """
    store, owner = served_store(), f"{claim_browser_id()}-verdicts"
    scenario, settings = scenario.replace(name=""), {"interference": interference}
    known, wanted = store.owned_by(owner), (scenario.to_json(), settings)
    job = next((job for job in known if (job.scenario, job.settings) == wanted), None)
    if job is None:
        for old in [job for job in known if job.active][_UNFINISHED - 1 :] + known[_KEPT - 1 :]:
            store.delete(old.id, owner)
        try:
            job = store.submit("verdict", scenario, settings, owner, "Density evolution")
        except InputError as error:
            return Answer(None, f"Waiting: {error.message}.", pending=True)
    if job.status == "done":
        return Answer(Verdict.parse(job.state["verdict"]))
    if not job.active:
        return Answer(None, f"It failed: {job.error}.")
    if worker_state(store) != "ready":
        return Answer(
            None, "Starting the workers. The first time, they compile for a minute.", True
        )
    return Answer(None, "This takes a few seconds for each distinct user.", pending=True)
