import numpy as np
import pytest

from idma_core import (
    Convolutional,
    Ensemble,
    InputError,
    Scenario,
    User,
    design,
    load_preset,
    required,
    threshold,
)
from idma_core.code_design import DesignOptions
from idma_core.code_design.matching import for_present_rates
from idma_core.jobs import KINDS, design_request
from idma_core.jobs.work import run_here

TRELLIS = Convolutional(convolutional=("7", "5"))


def test_users_of_one_power_and_unequal_rates_get_a_path_with_those():
    users = [User(power=1, code=TRELLIS, repeat=repeat) for repeat in (2, 3, 3)]
    scenario = Scenario(snr_db=9, users=users)
    bare, rates = for_present_rates(scenario)
    at_limit = bare.replace(snr_db=scenario.shannon_limit_db())
    assert at_limit.gaussian_rates() == pytest.approx(rates, rel=1e-3)


def test_there_must_be_rates_to_keep():
    with pytest.raises(InputError, match="no rates to keep"):
        design(Scenario(snr_db=0, users=[User(power=1)]), keep_rates=True)
    with pytest.raises(InputError, match="one of the two"):
        design(load_preset("5g"), keep_rates=True, fit=True)


@pytest.mark.long
def test_unequal_users_keep_their_rates_and_need_less():
    users = [User(power=1, code=TRELLIS, repeat=4), User(power=2, code=TRELLIS, repeat=2)]
    before = Scenario(snr_db=-5, length=600, users=users)
    after = design(before, keep_rates=True, fer=0.1, seconds=10)
    assert (after.snr_db, after.frame_length()) == (-5, 600)
    assert np.all(after.code_rates() >= before.code_rates() - 1e-9)
    assert after.code_rates() == pytest.approx(before.code_rates(), rel=0.03)
    needs = [required(own, fer=0.1, within_db=0.2).snr_db for own in (before, after)]
    assert needs[1] < needs[0] - 1


@pytest.mark.long
def test_codes_that_cannot_be_beaten_stay():
    good = load_preset("short-2048")
    options = DesignOptions(degrees=[3], check={4: 1})  # which rule out all good ensembles
    kind, *given = design_request(good, "keep_rates", options, seconds=20)
    job = KINDS[kind](*given)
    run_here(job)
    assert job.designed == good
    assert "the present ones stay" in job.summary()


@pytest.mark.long
def test_very_long_codes_keep_their_rate_and_get_a_lower_threshold():
    regular = Scenario(
        snr_db=9, users=[User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))]
    )
    better = design(regular, keep_rates=True, max_degree=8)
    assert better.code_rates() == pytest.approx([1], abs=1e-4) and better.snr_db == 9
    assert threshold(better).threshold_db < 0.6  # (3,6) has 1.1 dB
    assert design(better, keep_rates=True, degrees=[3, 4]) == better


def test_powers_that_cannot_be_designed_are_refused():
    user = User(power=1, code="uncoded", channel=[[[1, 0]], [[1, 0]]])
    with pytest.raises(InputError, match="designed for one antenna"):
        design(Scenario(snr_db=3, users=[user]), keep_rates=True, powers="auto", workers=1)
