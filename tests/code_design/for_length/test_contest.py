import json
from pathlib import Path

import numpy as np
import pytest

from idma_core import InputError, Scenario, User, design, load_preset, simulate, threshold
from idma_core.code_design import DesignOptions
from idma_core.code_design.for_length.candidates import Recipe, build_candidate
from idma_core.code_design.for_length.constants import MEASUREMENTS
from idma_core.codes.method import GRAPHS_VERSION
from idma_core.formats import format_quasi_cyclic, parse_code_file
from idma_core.jobs import KINDS, design_request

PAIR = Scenario(snr_db=2, users=[User(power=1)] * 2)
STORED = Path(__file__).parents[2] / "stored"


@pytest.mark.parametrize("family", ["5G NR", "protograph", "ensemble"])
def test_each_family_fills_a_length_that_no_repetition_divides(family):
    scenario = Scenario(snr_db=0, length=4001, users=[User(power=1), User(power=8)])
    rates = np.array([0.06, 0.6])
    built = build_candidate(scenario, rates, Recipe(family=family, effort=0.03), DesignOptions())
    assert built.repeats[0] > 1
    assert built.code_rates() == pytest.approx(rates, rel=0.03)
    assert simulate(built, 8, frames=2).points[0]["fer"] == 0


@pytest.mark.long
def test_a_fit_meets_its_target_on_other_frames_and_survives_restarts():
    kind, *given = design_request(PAIR, "fit", DesignOptions(), length=256, seconds=6)
    job = KINDS[kind](*given)
    while task := next(job.tasks(), None):
        job.fold(task.key, task.call())
        if task.key == "start" or isinstance(task.key, int):
            job = KINDS[kind](*given, json.loads(json.dumps(job.checkpoint())))
    assert "played no part" in job.summary()
    assert job.designed.code_rates().sum() > 0.5 * PAIR.sum_capacity()
    (point,) = simulate(job.designed, frames=2000, seed=7).points
    assert point["fer_interval"][0] < 0.01


def test_a_frame_too_short_for_its_users_is_refused():
    with pytest.raises(InputError, match="longer frames"):
        design(Scenario(snr_db=-5, users=[User(power=1)] * 64), fit=True, length=256)


def test_the_short_preset_beats_5g_and_exports_as_shifts():
    scenario = load_preset("short-2048")
    assert simulate(scenario, 1.9, frames=500, seed=3).points[0]["fer"] <= 0.01
    code = scenario.codes()[0]
    again = parse_code_file(format_quasi_cyclic(code).encode()).code
    assert (again.packed, again.punctured) == (code.packed, code.punctured)


@pytest.mark.long
def test_messages_too_short_for_an_ldpc_code_get_a_convolutional_one():
    fitted = design(Scenario(snr_db=4, users=[User(power=1)] * 5), fit=True, length=96, seconds=3)
    assert fitted.codes()[0].short_name.startswith("convolutional")
    assert simulate(fitted, frames=3000, seed=7).points[0]["fer_interval"][0] < 0.01


def test_a_block_that_is_punctured_in_part_keeps_its_edge_types():
    scenario = load_preset("short-2048")
    code = scenario.codes()[0]
    hidden = [*code.punctured, (code.graph.length - 2, code.graph.length)]
    other = scenario.with_codes([code.replace(punctured=hidden)] * 4)
    whole, part = (threshold(own, model="exit").threshold_db for own in (scenario, other))
    assert whole < part < whole + 0.05


def test_a_stored_contest_opens_unchanged_and_resumes():
    record = json.loads((STORED / "design-of-0.2.json").read_text())
    kind, scenario = KINDS[record["kind"]], Scenario.parse(record["scenario"])
    job = kind(scenario, record["settings"], record["state"])
    assert job.summary() == record["state"]["summary"]
    assert not list(job.tasks())

    # Without its last round, it must plan that round again.
    *chosen, confirming = job.contest.trials
    resumed = job.contest.replace(trials=chosen, rounds=job.contest.rounds - 2, done=False)
    planned = resumed.advanced().trials[-1]
    assert (planned.stage, planned.scenario) == ("confirm", confirming.scenario)
    present_frame = confirming.search.frame.replace(graphs=GRAPHS_VERSION)
    seconds = MEASUREMENTS["confirm"].time_share * record["settings"]["seconds"]
    assert planned.search == confirming.search.replace(frame=present_frame, seconds=seconds)
