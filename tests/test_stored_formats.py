"""One file of each stored format, as its first release wrote it. These files never change."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from idma_core import CurveCode, Ensemble, MatrixCode, load_preset, load_scenario, simulate
from idma_core.jobs.storage.store import JobStore
from idma_core.jobs.work import run_here
from idma_core.simulation.counting.results import parse_results
from pages.workspace import decode_link

STORED = Path(__file__).with_name("stored")


def test_a_scenario_with_every_kind_of_code():
    scenario = load_scenario(STORED / "scenario-1.json")
    assert [type(code) for code in scenario.codes()] == [Ensemble, MatrixCode, CurveCode]
    assert scenario.code_rates() == pytest.approx([4, 4 / 3, 2 / 3])
    assert scenario.to_json() == json.loads((STORED / "scenario-1.json").read_text())


def test_a_link():
    workspace = decode_link((STORED / "link-1.txt").read_text().strip())
    assert workspace.scenario == load_scenario(STORED / "scenario-1.json")
    assert workspace.pins == (((1, 1, 1), (0, 0, 0)),)
    assert (workspace.view.region, workspace.overlays[0].points) == ("bars", ((1, 0.01),))


def test_a_job_record_resumes_to_the_stored_results(tmp_path):
    store, record = JobStore(tmp_path), json.loads((STORED / "job-1.json").read_text())
    store._table[f"job:{record['id']}"] = record
    sweep = store.open(store.get(record["id"]))
    assert sweep.points[0].frames == 2
    for task in list(sweep.tasks()):
        sweep.fold(task.key, task.call())
    (stored,) = parse_results((STORED / "results-1.json").read_bytes()).tallies
    assert (
        sweep.settings.graphs
        == parse_results((STORED / "results-1.json").read_bytes()).settings.graphs
        == 1
    )
    assert (sweep.points[0].frames, stored.frames) == (4, 4)
    # Another processor may round a marginal bit the other way.
    assert sweep.points[0].bit_errors_by_user == pytest.approx(stored.bit_errors_by_user, abs=2)


def test_old_results_keep_their_graphs_when_adopted_and_extended(tmp_path):
    store, results = JobStore(tmp_path), parse_results((STORED / "results-1.json").read_bytes())
    job = store.adopt(results, "ann", "Old")
    store.requeue(job.id, "ann", store.open(job).extended(1).model_dump(mode="json"))
    assert "--graphs 1" in store.open(store.get(job.id)).results().command


def test_results_of_0_2_open_whole_with_their_notices():
    content = (STORED / "results-of-0.2.json").read_bytes()
    results = parse_results(content)
    for point, stored in zip(results.points, json.loads(content)["points"], strict=True):
        assert {key: point[key] for key in stored} == stored
        assert point["bler_interval"][0] <= point["bler"] <= point["bler_interval"][1]
    assert "wrong kernel" in results.notices[0] and "base graph 1" in results.notices[1]
    assert "# Release 0.2.0 could decode LDPC codes with the wrong kernel" in results.to_csv()
    again = simulate(results.scenario, 3, frames=4, iterations=3, graphs=2)
    assert again.tallies[0].bit_errors_by_user == results.tallies[0].bit_errors_by_user
    assert simulate(results.scenario, 3, frames=1).notices == []


def test_results_of_0_1_carry_no_notice_on_kernels():
    assert parse_results((STORED / "results-1.json").read_bytes()).notices == []


def test_shared_results_of_0_2_are_not_reused(tmp_path, monkeypatch):
    store, request = JobStore(tmp_path), ("verdict", load_preset("case-1"), {})
    present = store.shared_id(*request)
    monkeypatch.setattr("idma_core.jobs.storage.store.VERSION", "0.2.0")
    assert store.shared_id(*request) != present


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_store_that_diskcache_wrote_keeps_its_queue_and_takes_new_jobs(release, tmp_path):
    with closing(sqlite3.connect(tmp_path / "cache.db")) as database:
        database.executescript((STORED / f"store-of-{release}.sql").read_text())
    store = JobStore(tmp_path)
    (old,) = store.owned_by("ann")
    new = store.submit("simulate", store.open(old).scenario, old.settings, "ann", "Again")
    assert JobStore(tmp_path).queued_ids() == [old.id, new.id]
    sweep = store.open(old)
    run_here(sweep)
    assert sweep.results().points[0]["frames"] == 3
