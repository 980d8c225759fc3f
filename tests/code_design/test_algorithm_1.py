import pytest

from idma_core import InputError, Scenario, User, load_preset
from idma_core.analysis import de_verdict, exit_verdict
from idma_core.code_design import DesignOptions, design_codes, refine_step, start_refinement
from idma_core.evolution.density import evolve_densities
from idma_core.evolution.exit_recursion import evolve_exit
from idma_core.evolution.system import System
from idma_core.theory.path import sic_path


@pytest.mark.parametrize(
    ("name", "sum_rate"),
    [("case-1", 1.019), ("case-2", 1.023), ("case-3", 1.012), ("high-rate", 1.964)],
)
def test_algorithm_1_matches_the_papers_sum_rate(name, sum_rate):
    designed = design_codes(load_preset(name))
    assert designed.code_rates().sum() >= 0.99 * sum_rate
    assert exit_verdict(designed).threshold_db == pytest.approx(designed.snr_db, abs=0.1)


def test_options_are_obeyed_at_a_sic_corner():
    corner = load_preset("case-1").replace(path=sic_path([2, 0, 1]))
    options = DesignOptions(degrees=[2, 3, 6, 12, 40], max_degree=20, margin_db=0.5, check={3: 1})
    designed = design_codes(corner, options)
    for code in designed.ensembles():
        assert set(code.variable) <= {2, 3, 6, 12}
        assert code.check == {3: 1}
    assert exit_verdict(designed).threshold_db == pytest.approx(-0.5, abs=0.05)


@pytest.mark.parametrize(("snr_db", "users"), [(-12, 1), (10, 1), (10, 32), (40, 2)])
def test_designs_decode_in_their_own_model(snr_db, users):
    designed = design_codes(Scenario(snr_db=snr_db, users=[User(power=1)] * users))
    assert exit_verdict(designed).threshold_db < snr_db + 0.1
    assert designed.code_rates().sum() > 0.8 * designed.constellation_rates().sum()


def test_an_infeasible_request_says_what_to_change():
    with pytest.raises(InputError, match=r"user 1.*check degrees be searched"):
        design_codes(load_preset("case-1"), DesignOptions(check={30: 1}, max_degree=4))
    with pytest.raises(InputError, match="more layers"):
        start_refinement(Scenario(snr_db=20, users=[User(power=1)]), DesignOptions())


@pytest.mark.long
def test_refinement_lowers_the_threshold_of_an_unlucky_frame_at_the_paths_rates():
    start = start_refinement(Scenario(snr_db=0, users=[User(power=1, layers=2)]), DesignOptions())
    refined = refine_step(refine_step(start))
    assert refined.scenario.code_rates() == pytest.approx([1], rel=1e-3)
    assert refined.merit.wary_db < start.merit.wary_db
    assert refined.threshold_db < 0.45
    assert de_verdict(refined.scenario).threshold_db == pytest.approx(
        refined.threshold_db, abs=0.005
    )


@pytest.mark.parametrize(
    ("name", "gap_db"), [("case-1", 0.25), ("case-2", 0.25), ("case-3", 0.25), ("high-rate", 0.6)]
)
def test_the_refined_presets(name, gap_db):
    scenario = load_preset(f"{name}-refined")
    assert (scenario.code_rates() >= 0.99 * load_preset(name).gaussian_rates()).all()
    verdict = de_verdict(scenario)
    assert 0 < verdict.threshold_db - verdict.limit_db < gap_db
    assert verdict.stability_db < verdict.threshold_db
    system = System.of(scenario.channel(), scenario.codes())
    above = evolve_densities(system, verdict.threshold_db + 0.1)
    assert above.converged
    assert above.iterations < 1000


def test_both_designs_take_the_repetition_into_account():
    crowd = Scenario(snr_db=0, users=[User(power=1, repeat=8)] * 32)
    designed = design_codes(crowd)
    assert designed.code_rates().sum() == pytest.approx(1.05, abs=0.05)
    assert exit_verdict(designed).threshold_db == pytest.approx(0, abs=0.05)
    start = start_refinement(crowd, DesignOptions(repeat="auto"))
    assert start.scenario.users[0].code.rate == pytest.approx(start.scenario.repeats[0] / 64)
    assert start.threshold_db < 0.45


@pytest.mark.parametrize(("users", "repeat", "check"), [(1, 1, 5), (3, 1, 3), (8, 4, 3)])
def test_the_programs_rows_are_the_exit_recursion(users, repeat, check):
    """The optimum presses against its rows, so the reference must just decode it.

    The rows hold back 0.2% of ρ and a little entropy. Where interference is half of what a user
    hears, that is worth about 0.02 dB of the SNR.
    """
    scenario = Scenario(snr_db=0, users=[User(power=1, repeat=repeat)] * users)
    designed = design_codes(scenario, DesignOptions(check={check: 1}, max_degree=20))
    system = System.of(designed.channel(), designed.codes(), designed.repeats)
    assert evolve_exit(system, 0.0).converged
    assert not evolve_exit(system, -0.03).converged
