import json
import math
import random

import pytest
from scipy.special import ndtri

from idma_core import (
    Ensemble,
    Fading,
    Scenario,
    Uncoded,
    User,
    load_preset,
    simulate,
    sweep,
    threshold,
)
from idma_core.jobs import RequiredJob, SweepJob, requirement_request, verdict_request
from idma_core.jobs.storage.store import JobStore
from idma_core.jobs.work import run_here
from idma_core.simulation import Target
from idma_core.sweeps import parse_sweep, scenario_at

REGULAR = Scenario(snr_db=3, users=[User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))])
UNCODED = Scenario(snr_db=5, length=240, users=[User(power=1, code=Uncoded())])
BY_REPETITION = {
    "vary": [{"key": "repeat", "values": [1, 2, 3, 4, 6]}],
    "find": "required",
    "target": {"kind": "ber", "rate": 0.01},
    "within_db": 0.3,
}


def test_thresholds_equal_those_of_single_runs_and_a_bad_point_spoils_no_other():
    results = sweep(REGULAR, {"users": [0, 1, 2, 3], "repeat": [2, 4]})
    assert [(row["users"], row["repeat"]) for row in results.rows[3:5]] == [(3, 2), (0, 4)]
    for row, point in zip(results.rows, results.points, strict=True):
        if row["users"]:
            single = threshold(scenario_at(REGULAR, point.values))
            assert row["snr_db"] == pytest.approx(single.threshold_db, abs=1e-9)
        else:
            assert (row["outcome"], row["snr_db"]) == ("failed", None)
    assert "K = 0, Repetition 4: users: must be from 1" in results.problems[0]
    assert parse_sweep(json.dumps(results.to_json()).encode()) == results


def test_a_point_that_fails_on_a_worker_spoils_no_other():
    rows = sweep(load_preset("case-1"), {"length": [64, 2000]}, find="ber", frames=2).rows
    assert [row["outcome"] for row in rows] == ["failed", "measured"]


def test_error_rates_have_the_counts_of_single_runs():
    for row in sweep(UNCODED, {"snr_db": [0, 4]}, snr_unit="ebn0", frames=30).rows:
        (point,) = simulate(UNCODED, row["ebn0_db"], snr_unit="ebn0", frames=30).points
        assert (row["ber"], row["snr_db"]) == (point["ber"], point["snr_db"])


def test_the_pilots_of_a_frame_of_the_default_length_count_in_ebn0_and_outage():
    fading = Fading(model="rayleigh", coherence="frame")
    piloted = UNCODED.replace(length=None, fading=fading, pilots=1000)
    (row,) = sweep(piloted, {"snr_db": [5]}, snr_unit="ebn0", bler=0.1, frames=1).rows
    results = simulate(piloted, 5, snr_unit="ebn0", frames=1)
    (point,) = results.points
    assert (row["snr_db"], row["ber"]) == pytest.approx((point["snr_db"], point["ber"]))
    assert row["outage"] == pytest.approx(results.as_run.individual_outage(point["snr_db"]))


@pytest.mark.long
def test_required_snrs_are_right_whatever_the_order_of_tasks_and_across_restarts():
    in_order = SweepJob(UNCODED, BY_REPETITION)
    run_here(in_order)
    for row in in_order.results().rows:
        truth = 10 * math.log10(ndtri(0.01) ** 2 / row["repeat"])
        assert row["interval_db"][0] - 0.05 < truth < row["interval_db"][1] + 0.05

    shuffled, rng = SweepJob(UNCODED, BY_REPETITION), random.Random(0)
    while tasks := list(shuffled.tasks()):
        task = rng.choice(tasks)
        shuffled.fold(task.key, task.call())
        if rng.random() < 0.1:
            shuffled = SweepJob(
                UNCODED, BY_REPETITION, json.loads(json.dumps(shuffled.checkpoint()))
            )
    assert shuffled.results() == in_order.results()


def test_every_point_is_rough_before_any_is_sharpened_and_starts_between_its_neighbours():
    job = SweepJob(UNCODED, BY_REPETITION)
    while not all(cell["is_rough"] for cell in job.checkpoint()["cells"]):
        task = next(job.tasks())
        job.fold(task.key, task.call())
    cells = job.checkpoint()["cells"]
    assert {cell["reading"]["outcome"] for cell in cells} == {"searching"}
    between = 0.6 * cells[0]["rough_answer"] + 0.4 * cells[4]["rough_answer"]
    assert cells[2]["probe"]["start"]["guess_db"] == pytest.approx(between)


def test_the_number_of_users_that_fit_is_that_of_single_runs():
    crowd = UNCODED.replace(snr_db=-3, users=[User(power=1, code=Uncoded(), repeat=12)])
    (row,) = sweep(crowd, find="users", bler=0.2, snr_unit="user_snr").rows
    low, high = row["users_interval"]

    def bler(users):
        at = scenario_at(crowd, {"users": users}, "user_snr")
        return simulate(at, frames=1500).points[0]["bler"]

    assert 1 < low <= row["users"] <= high < low + 5
    assert bler(low) < 0.2 < bler(high + 1)
    assert row["user_snr_db"] == pytest.approx(-3) and row["bler"] <= 0.2
    assert sweep(crowd.replace(snr_db=-20), find="users").rows[0]["users"] == 0


def test_users_that_the_detector_cannot_take_end_the_search_with_a_remark():
    crowd = UNCODED.replace(
        snr_db=20, receiver={"kind": "map"}, users=[User(power=1, code=Uncoded(), repeat=60)]
    )
    (row,) = sweep(crowd, find="users", fer=0.5, frames=8).rows
    assert (row["users"], row["users_interval"][1]) == (6, None)
    assert "7 cannot be simulated" in row["remark"]


def test_a_sweep_and_match_share_their_results(tmp_path):
    store, target = JobStore(tmp_path), Target.parse(BY_REPETITION["target"])
    rough = SweepJob(UNCODED, BY_REPETITION | {"within_db": 1.5})
    run_here(rough)
    for part in rough.finished_parts():
        store.keep_part(*part)
    assert not store.queued_ids()

    request = requirement_request(scenario_at(UNCODED, {"repeat": 2}), target)
    search = store.open(store.share(*request, owner="ann"))
    assert isinstance(search, RequiredJob) and search.outcome == "searching"
    assert search.requirement.snr_db == rough.results().rows[1]["snr_db"]
    run_here(search)
    store.update(store.shared_id(*request), state=search.checkpoint(), status="done")

    later = store.open(store.submit("sweep", UNCODED, BY_REPETITION, "ann", "Again"))
    row = later.results().rows[1]
    assert (row["outcome"], row["snr_db"]) == ("measured", search.requirement.snr_db)


def test_a_threshold_of_a_sweep_is_the_whole_verdict_for_match(tmp_path):
    store, job = JobStore(tmp_path), SweepJob(REGULAR, {})
    run_here(job)
    store.keep_part(*job.finished_parts()[0])
    shared = store.share(*verdict_request(REGULAR), owner="ann")
    assert shared.status == "done" and store.open(shared).result.densities
    assert store.submit("sweep", REGULAR, {}, "ann", "Again").progress == 1
