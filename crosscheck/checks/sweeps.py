"""A sweep says at each point what a single run of that point's scenario says."""

import json
import math

from idma_core import InputError, Scenario, required, simulate, sweep, threshold
from idma_core.plotting.sweeps import sweep_figure
from idma_core.sweeps import Reading, parse_sweep, scenario_at

from ..case import Case, Json, NotApplicable, expect, need
from ..statistics import ber, bler, confirmed, fer
from .orderings import contradicts

_MOST_DISTINCT_USERS = 3  # of a threshold sweep, which keeps it quick
_MOST_MAP_STREAMS = 2  # likewise, of a simulated one
_ITERATIONS = 30  # a case's own few would leave most targets out of reach
_SAME_DB = 0.011  # a warm start may end one step of the bisection away
_FRAMES = 300


def points_equal_single_runs(case: Case) -> None:
    scenario, asked = case.scenario, case.sweep
    need(scenario.has_decoders)
    scenario = scenario.replace(length=case.run["length"], snr_db=case.snr_db)
    if asked["find"] == "threshold":
        need(len(set(scenario.users)) <= _MOST_DISTINCT_USERS and not scenario.fading)
        need("imbalance_db" not in asked["vary"] or len(scenario.users) <= _MOST_DISTINCT_USERS)
    else:
        streams = sum(user.streams for user in scenario.users)
        need(scenario.receiver.kind != "map" or streams <= _MOST_MAP_STREAMS)
        scenario = scenario.replace(receiver=scenario.receiver.replace(iterations=_ITERATIONS))
    counts = {"frames": case.run["frames"], "frame_errors": 20, "seed": case.run["seed"]}
    limits = case.search | {"seconds": 600} if asked["find"] == "ber" else case.search
    try:
        results = sweep(scenario, **asked, **case.target, **limits, **counts)
    except InputError:
        raise NotApplicable from None
    expect(results.is_complete, "some point has not ended")
    expect(parse_sweep(json.dumps(results.to_json()).encode()) == results, "the results differ")
    results.to_csv()
    sweep_figure(results)
    for point in results.points:
        reading = point.readings["idma"]
        try:
            single = results.settings.scenario_of(scenario, point.values)
            _COMPARISONS[asked["find"]](case, single, reading, counts)
        except InputError as error:
            expect(reading.outcome == "failed", f"{point.values} has {reading}, and alone: {error}")
        else:
            expect(reading.outcome != "failed", f"only the sweep fails: {reading.remark}")


def _same_threshold(case: Case, single: Scenario, reading: Reading, counts: Json) -> None:
    alone_db = threshold(single).threshold_db
    if alone_db is None or reading.snr_db is None:
        is_same = alone_db == reading.snr_db
    else:
        is_same = math.isclose(alone_db, reading.snr_db, abs_tol=_SAME_DB)
    expect(is_same, f"the sweep has {reading.snr_db} dB, and a single run {alone_db} dB")


def _same_counts(case: Case, single: Scenario, reading: Reading, counts: Json) -> None:
    (point,) = simulate(single, **counts).points
    for key in ("ber", "bler", "fer", "frames"):
        expect(getattr(reading, key) == point[key], f"the {key} differs: {reading}, and {point}")


def _same_required_snr(case: Case, single: Scenario, reading: Reading, counts: Json) -> None:
    """The searches start at different SNRs, so they count different frames."""

    def findings(attempt: int, more: int) -> dict[str, str]:
        search = case.search | {"seconds": more * case.search["seconds"]}
        alone = required(single, **case.target, **search, seed=counts["seed"])
        if not (reading.outcome == alone.outcome == "measured"):
            return {}
        (low, high), (other_low, other_high) = reading.interval_db, alone.interval_db
        gap_db = max(low - other_high, other_low - high)
        allowed_db = max(high - low, other_high - other_low) / 2
        return (
            {"the SNR": f"{reading.interval_db}, and {alone.headline()}"}
            if gap_db > allowed_db
            else {}
        )

    confirmed(findings)


def _those_users_fit(case: Case, single: Scenario, reading: Reading, counts: Json) -> None:
    """The interval's lower end surely fits, and one user more than its upper end surely not."""
    unit = case.sweep["snr_unit"]
    simulate(scenario_at(single, {"users": 1}, unit), frames=1)  # raises if the sweep did
    low, high = reading.users_interval or (0, None)
    kind, rate = next((key, value) for key, value in case.target.items() if key != "per_user")
    rate_of = {"fer": bler if case.target["per_user"] else fer, "bler": bler, "ber": ber}[kind]
    claims = {low: True} if high is None else {low: True, high + 1: False}

    def findings(attempt: int, more: int) -> dict[str, str]:
        found = {}
        for users in claims.keys() - {0}:
            crowd = scenario_at(single, {"users": users}, unit)
            (tally,) = simulate(crowd, frames=more * _FRAMES, seed=counts["seed"]).tallies
            if contradicts(rate_of(tally), rate, claims[users]):
                found[f"{users} users"] = f"{reading.users_interval} fit, but {rate_of(tally)}"
        return found

    confirmed(findings)


_COMPARISONS = {
    "threshold": _same_threshold,
    "required": _same_required_snr,
    "ber": _same_counts,
    "users": _those_users_fit,
}
