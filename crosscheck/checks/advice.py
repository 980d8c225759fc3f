"""Each advised step, taken in full, delivers at least half of the gain that was stated."""

from idma_core import Scenario, required
from idma_core.jobs import KINDS, AdviceJob, applied, step_request
from idma_core.jobs.work import run_here
from idma_core.planning import Advice, with_further_antenna
from idma_core.simulation import Target
from idma_core.simulation.search.target import target_of

from ..case import Case, expect, need

_MOST_STREAMS = 6
_MOST_DISTINCT_USERS = 2  # each of whom gets a code of its own
_ITERATIONS = 50  # a case's own few would leave most targets out of reach
_STEP_SECONDS = 30.0  # of measuring, in a design or an allocation
_SEARCH = {"within_db": 0.1, "seconds": 6.0, "seed": 77}


def advice_delivers(case: Case) -> None:
    scenario = case.scenario.replace(length=case.run["length"])
    need(scenario.has_decoders and len(set(scenario.users)) <= _MOST_DISTINCT_USERS)
    need(sum(user.streams for user in scenario.users) <= _MOST_STREAMS)
    need(scenario.receiver.kind != "map")
    if scenario.receiver.iterations:
        scenario = scenario.replace(receiver=scenario.receiver.replace(iterations=_ITERATIONS))
    rates = {"fer": None, "ber": None} | case.target
    trials = AdviceJob(scenario, {"target": target_of(**rates)})
    run_here(trials)
    need(trials.advice)
    asked = {trials.target.kind: trials.target.rate, "per_user": trials.target.per_user}
    before = required(scenario, **asked, **_SEARCH)
    for advice in trials.advice:
        after = required(_taken(scenario, advice, trials.target), **asked, **_SEARCH)
        claim = f"{advice}: before, {before.headline()}; after, {after.headline()}"
        expect(after.outcome != "unreachable", claim)
        if advice.gain_db is not None and before.interval_db and after.interval_db:
            expect(before.interval_db[1] - after.interval_db[0] >= advice.gain_db / 2, claim)


def _taken(scenario: Scenario, advice: Advice, target: Target) -> Scenario:
    """The scenario after the step's button, with less time for its measurements."""
    if advice.step == "antenna":
        return with_further_antenna(scenario)
    kind, asked, settings = step_request(scenario, advice.step, target)
    job = KINDS[kind](asked, settings | {"seconds": _STEP_SECONDS})
    run_here(job)
    return applied(job, scenario)
