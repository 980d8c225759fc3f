"""So many detector passes of so many decoder iterations, simulated and predicted."""

import numpy as np
import pytest

from idma_core import Ensemble, InputError, NrCode, Scenario, User, simulate, threshold

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
ALONE = Scenario(snr_db=1.6, users=[User(power=1, code=REGULAR)])
FOUR = Scenario(snr_db=2.6, users=[User(power=1, code=REGULAR, repeat=4)] * 4)


def counts(scenario, **run):
    (point,) = simulate(scenario, **run).points
    return point["bit_errors"], point["mean_decoder_iterations"]


@pytest.mark.parametrize("decoder", ["sum-product", "min-sum"])
@pytest.mark.parametrize("code", [REGULAR, NrCode(k=300, n=600)])
def test_alone_only_the_product_of_passes_and_inner_iterations_counts(code, decoder):
    scenario, run = ALONE.with_codes([code]), {"length": 600, "decoder": decoder}
    found = counts(scenario, iterations=4, inner=5, **run)
    assert found == counts(scenario, iterations=20, **run) and found[0] > 0


def test_frames_that_fail_spend_their_whole_budget_and_no_more():
    (point,) = simulate(FOUR, -2, length=2000, frames=3, iterations=3, inner=4).points
    spent = [
        point[f"mean_{key}"] for key in ("iterations", "detector_passes", "decoder_iterations")
    ]
    assert spent == [3, 4, 12]
    assert point["edge_iterations"] == 3 * 4 * 12 * 1500


def test_a_user_who_has_decoded_costs_no_more_work():
    pair = Scenario(snr_db=20, users=[User(power=p, code=REGULAR) for p in (1, 1000)])
    (point,) = simulate(pair, length=1000, frames=5, iterations=10).points
    assert point["fer_by_user"] == [1, 0]
    assert (point["mean_detector_passes"], point["mean_decoder_iterations"]) == (2, 5)


@pytest.mark.parametrize(("iterations", "inner"), [(6, 1), (2, 4)])
def test_density_evolution_predicts_the_ber_within_a_budget(iterations, inner):
    budgeted = FOUR.replace(receiver={"iterations": iterations, "inner": inner})
    (point,) = simulate(budgeted, length=40_000, frames=8).points
    assert 5e-3 < point["ber"] == pytest.approx(threshold(budgeted).ber, rel=0.1)


@pytest.mark.parametrize(("model", "code"), [("de", REGULAR), ("exit", NrCode(k=300, n=600))])
def test_a_threshold_falls_to_the_unlimited_one_as_the_budget_grows(model, code):
    scenario = ALONE.with_codes([code])
    found = [threshold(scenario, model=model, iterations=x).threshold_db for x in (8, 30, 3000)]
    assert np.all(np.diff(found) < -0.1)
    assert found[-1] == pytest.approx(threshold(scenario, model=model).threshold_db, abs=0.02)
    in_passes = threshold(scenario, model=model, iterations=10, inner=3)
    assert in_passes.threshold_db == pytest.approx(found[1], abs=0.005)
    assert in_passes.budget == "10 passes of 3 decoder iterations"


def test_inner_iterations_count_with_the_true_interference_too():
    scenario = ALONE.replace(snr_db=1.3)
    bers = [
        threshold(scenario, interference=kind, iterations=3, inner=4).ber
        for kind in ("true", "gaussian")
    ]
    assert bers[0] == pytest.approx(bers[1], rel=0.03)


def test_a_runs_own_choices_overrule_the_scenarios_and_its_command_repeats_them():
    scenario = ALONE.replace(receiver={"decoder": "min-sum", "scale": 0.9, "iterations": 7})
    own = simulate(scenario, length=200, frames=1)
    assert (own.settings.scale, own.settings.iterations) == (0.9, 7)
    other = simulate(scenario, length=200, frames=1, decoder="sum-product", inner=2)
    assert other.as_run.receiver.differences() == ["7 passes of 2 decoder iterations"]
    assert "--inner 2" in other.command and "--decoder sum-product" in other.command
    assert "--decoder" not in simulate(ALONE, length=200, frames=1).command


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ({"decoder": "min-sum", "scale": 1.5}, "scale: must be less than or equal to 1"),
        ({"decoder": "min-sum", "scale": 0}, "scale: must be greater than 0"),
        ({"offset": 0.5}, 'offset: belongs to the decoder "min-sum"'),
        ({"inner": 0}, "inner: must be greater than or equal to 1"),
    ],
)
def test_bad_choices_are_refused(run, words):
    with pytest.raises(InputError, match=words):
        simulate(ALONE, **run)
