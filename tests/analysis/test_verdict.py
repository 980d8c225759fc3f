"""Verdicts and tunnels against independent thresholds, closed forms and simulation."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, Scenario, Uncoded, User, load_preset, simulate, threshold
from idma_core.analysis import de_verdict, exit_verdict, tunnel, wording
from idma_core.theory.path import sic_path

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


@pytest.mark.parametrize(
    ("name", "exit_db", "de_db", "within"),
    [
        ("case-1", 0.05, 0.54, 0.05),
        ("case-2", 0.01, 0.45, 0.05),
        ("case-3", 0.06, 0.49, 0.05),
        ("high-rate", 4.73, 5.60, 0.1),
    ],
)
def test_thresholds_of_the_papers_codes(name, exit_db, de_db, within):
    """The reference is an independent DE with an LLR step of 0.025."""
    scenario = load_preset(name)
    assert exit_verdict(scenario).threshold_db == pytest.approx(exit_db, abs=within)
    verdict = de_verdict(scenario)
    assert verdict.threshold_db == pytest.approx(de_db, abs=within)
    assert not verdict.decodes
    ber = [point[1] for point in verdict.ber_curve]
    assert ber == sorted(ber, reverse=True)
    assert ber[-1] < 1e-6 < 1e-3 < ber[-2]


def test_a_cycle_code_is_limited_by_its_stability():
    cycle = Ensemble(variable={2: 1}, check={4: 1})
    verdict = de_verdict(Scenario(snr_db=3, users=[User(power=1, code=cycle)]))
    assert verdict.stability_db == pytest.approx(10 * np.log10(2 * np.log(3)))
    assert verdict.stability_db <= verdict.threshold_db < verdict.stability_db + 0.1
    assert not verdict.decodes


@pytest.mark.parametrize("judge", [exit_verdict, de_verdict])
def test_good_single_user_codes_never_decode_together(judge):
    verdict = judge(Scenario(snr_db=60, users=[User(power=1, code=REGULAR)] * 4))
    assert (verdict.threshold_db, verdict.decodes) == (None, False)


@pytest.mark.parametrize("culprit", range(3))
def test_the_user_with_too_high_a_rate_stalls_first(culprit):
    scenario = load_preset("case-1").replace(snr_db=1.0)
    codes = list(scenario.ensembles())
    codes[culprit] = REGULAR
    assert exit_verdict(scenario.with_codes(codes)).stalled_user == culprit


def test_a_blocked_path_does_not_stop_codes_that_have_another():
    scenario = load_preset("case-1").replace(snr_db=1.0)
    assert min(tunnel(scenario, k).width_db for k in range(len(scenario.users))) > 0
    blocked = scenario.replace(path=sic_path([0, 1, 2]))
    assert tunnel(blocked, 0).width_db < 0
    assert exit_verdict(blocked).decodes


def test_one_users_tunnel_is_its_margin():
    scenario = Scenario(snr_db=2, users=[User(power=1, code=REGULAR)])
    margin = 2 - exit_verdict(scenario).threshold_db
    assert tunnel(scenario, 0).width_db == pytest.approx(margin, abs=0.003)


@pytest.mark.parametrize("interference", ["gaussian", "true"])
@pytest.mark.long
def test_first_llrs_of_section_iii_e(interference):
    """Three interferers put the LLR at four levels; taken as Gaussian, they make one hump."""
    verdict = de_verdict(load_preset("gaussian-test"), interference)
    first, snr = verdict.densities[0], 0.25 / 0.76
    assert verdict.decodes
    assert (first.mean[0], first.variance[0]) == pytest.approx((2 * snr, 4 * snr), rel=1e-3)
    pdf = np.array(first.by_user[0])
    peaks = (pdf[1:-1] > np.maximum(pdf[:-2], pdf[2:])) & (pdf[1:-1] > 0.01)
    assert peaks.sum() == (4 if interference == "true" else 1)


def test_codes_without_a_threshold_get_a_ber_and_a_clearing_point():
    scenario = load_preset("classic-convolutional")
    verdict = de_verdict(scenario)
    shift = scenario.ebn0_db(0)
    assert not verdict.sharp and verdict.cleared
    assert 3 < verdict.clears_db + shift < 4  # simulated BERs: 0.29 at 3 dB, and 1.7e-4 at 4 dB
    assert "interference clears" in wording.explanation(verdict)
    predicted = {snr_db: ber for snr_db, ber, _ in verdict.ber_curve}
    for snr_db, ber in verdict.single_user:
        assert (predicted[snr_db] < 1.5 * ber) == (snr_db > verdict.clears_db) or ber > 0.1


def test_the_single_user_curve_of_uncoded_bits_is_the_q_function():
    scenario = load_preset("classic-uncoded")
    snr_db, ber = np.transpose(exit_verdict(scenario).single_user)
    assert ber == pytest.approx(
        norm.sf(np.sqrt(2 * 10 ** ((snr_db + scenario.ebn0_db(0)) / 10))), rel=1e-3
    )
    overloaded = de_verdict(scenario.replace(users=[u.replace(repeat=4) for u in scenario.users]))
    assert (overloaded.clears_db, overloaded.cleared) == (None, False)
    assert "never clears" in wording.explanation(overloaded)


def test_a_verdict_warns_where_few_strong_interferers_mislead_it():
    def uncoded(users, repeat):
        return Scenario(snr_db=16, users=[User(power=1, code=Uncoded(), repeat=repeat)] * users)

    few, many = uncoded(5, 3), uncoded(16, 10)
    assert max(threshold(few).ber, threshold(many).ber) < 1e-5
    assert simulate(few, frames=1).points[0]["ber"] > 0.05
    assert simulate(many, length=50_000, frames=1).points[0]["ber"] < 1e-4
    assert threshold(few).few_interferers and not threshold(many).few_interferers
    assert "far from Gaussian" in threshold(few)._repr_markdown_()


@pytest.mark.parametrize(("powers", "is_too_hopeful"), [((1, 1), True), ((1, 2), False)])
def test_two_users_are_warned_if_long_frames_miss_their_threshold(powers, is_too_hopeful):
    code = Ensemble(variable={3: 1}, check={6: 1})
    scenario = Scenario(snr_db=0, users=[User(power=power, code=code) for power in powers])
    verdict = threshold(scenario)
    run = simulate(scenario, verdict.threshold_db + 1, length=20_000, frames=3, iterations=120)
    assert verdict.few_interferers == (run.points[0]["fer"] > 0) == is_too_hopeful
