import numpy as np
import pytest

from idma_core import (
    Ensemble,
    InputError,
    NrCode,
    Scenario,
    Uncoded,
    User,
    allocate,
    load,
    load_preset,
    simulate,
    threshold,
)
from idma_core.code_design.power_levels import in_levels, stacked
from idma_core.jobs import AllocateJob
from idma_core.jobs.work import run_here
from idma_core.planning.allocation import Allocation
from idma_core.planning.power_search import search_powers
from idma_core.theory.qam import qam_entropy

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
ALONE = 10**0.11  # the ρ that (3,6) needs


def crowd(users, code=REGULAR, repeat=4, **more):
    return Scenario(snr_db=0, users=[User(power=1, code=code, repeat=repeat)] * users, **more)


@pytest.mark.long
def test_sixteen_users_do_as_well_as_the_reference_search():
    allocated = allocate(crowd(16))
    assert allocated.snr_db <= 14.3
    assert threshold(allocated).decodes
    assert (allocated.gaussian_rates() >= allocated.code_rates()).all()


def test_limits_on_the_spread_and_the_levels_hold_and_cost_something():
    free, limited = (
        search_powers(crowd(12), 1e-4),
        search_powers(crowd(12), 1e-4, spread_db=6, levels=2),
    )
    assert len(set(limited.powers_db)) == 2
    assert limited.powers_db.max() <= 6 + 1e-9
    assert free.snr_db < limited.snr_db < np.inf


def test_the_search_never_needs_more_than_cancelling_in_turn():
    for users in (2, 5, 40):
        in_turn_db = 10 * np.log10((1 + ALONE / 4) ** users - 1)
        assert search_powers(crowd(users), 1e-4, moves=100_000).snr_db < in_turn_db + 0.15


@pytest.mark.long
def test_with_a_length_simulation_sets_the_snr():
    users = [User(power=1, code=NrCode(k=64, n=256))] * 2 + [User(power=1, code=REGULAR)]
    allocated = allocate(Scenario(snr_db=0, users=users), fer=0.05, seconds=8)
    (point,) = simulate(allocated, frames=600, seed=5).points
    assert point["fer"] > 0.005 and point["fer_interval"][0] < 0.05


def test_a_load_that_no_powers_carry_says_what_to_change():
    with pytest.raises(InputError, match="allow more spread, use more repetition"):
        allocate(crowd(24), spread_db=3)


def test_the_baselines_have_their_closed_forms():
    one, four, many = load(crowd(1, Uncoded(), 64), [1, 4, 64])
    snr = 3.719**2 / 64  # Q⁻¹(1e-4)², shared among the copies
    ebn0_db = 10 * np.log10(3.719**2 / 2)
    assert [
        one[key] for key in ("equal_db", "orthogonal_db", "noise_db", "sic_db")
    ] == pytest.approx([ebn0_db] * 4, abs=0.03)
    assert four["noise_db"] == pytest.approx(ebn0_db - 10 * np.log10(1 - 3 * snr), abs=0.03)
    assert four["sic_db"] == pytest.approx(
        ebn0_db + 10 * np.log10(((1 + snr) ** 4 - 1) / 4 / snr), abs=0.03
    )
    assert (many["noise_db"], many["orthogonal_db"]) == (None, pytest.approx(ebn0_db, abs=0.03))
    assert many["limit_db"] == pytest.approx(10 * np.log10(3 / 2))


def test_taking_turns_moves_to_higher_rates_and_larger_constellations():
    (row,) = load(crowd(1), [16])
    assert "QAM" in row["orthogonal_settings"]
    assert row["equal_db"] is None
    assert (
        row["limit_db"]
        < min(row["orthogonal_db"], row["allocated_db"])
        <= row["allocated_db"]
        < row["sic_db"]
    )


def test_16_qam_agrees_with_sampling():
    rng, points = np.random.default_rng(1), np.array([-3, -1, 1, 3]) / 5**0.5 * 10**0.4
    sent = rng.integers(4, size=200_000)
    likely = np.exp(-(((points[sent] + rng.normal(size=len(sent)))[:, None] - points) ** 2) / 2)
    labels = np.array([[0, 0, 1, 1], [0, 1, 1, 0]])
    doubt = [
        -np.log2((likely * (own == own[sent, None])).sum(1) / likely.sum(1)).mean()
        for own in labels
    ]
    assert qam_entropy(2, np.array(10**0.8)) == pytest.approx(np.mean(doubt), abs=0.004)


@pytest.mark.long
def test_sixteen_users_carry_four_bits_near_the_limit():
    scenario = load_preset("four-bits")
    assert scenario.code_rates() == pytest.approx([0.25] * 16, rel=1e-3)
    assert threshold(scenario).threshold_db < 10 * np.log10(15) + 1.0


def test_each_level_of_a_design_gets_its_own_margin():
    users = Scenario(snr_db=0, users=[User(power=1)] * 4)
    exact = in_levels(users, np.ones(4), np.arange(4))
    assert exact.powers / exact.powers[0] == pytest.approx(2 ** np.arange(4))
    spaced, snr_db = stacked(users, np.ones(4), np.arange(4), [0.14, 0.27, 0.27, 0.27])
    assert snr_db == pytest.approx(13.0, abs=0.05)  # four levels at an SINR of 0.55 dB
    powers = spaced.powers * 10 ** (snr_db / 10)
    sinr = powers / (1 + np.cumsum(powers) - powers)
    assert 10 * np.log10(sinr) == pytest.approx([0.55] * 4, abs=1e-3)


def test_an_allocation_whose_time_runs_out_does_not_blame_the_users():
    scenario = crowd(1, NrCode(k=64, n=256), repeat=1)
    job = AllocateJob(scenario, {"seconds": 1e-9})
    for task in list(job.tasks()):  # in place of the searches for powers
        job.fold(task.key, Allocation(scenario=scenario))
    with pytest.raises(InputError, match="seconds: ran out"):
        run_here(job)
