import pytest

from idma_core import Scenario, User
from idma_core.planning import closed_form_limits, crowd_of


@pytest.mark.parametrize("modulation", ["qpsk", "bpsk"])
def test_the_limit_that_is_drawn_at_once_is_that_of_the_capacity_region(modulation):
    one = Scenario(snr_db=0, modulation=modulation, users=[User(power=1, code="(3,6)", repeat=4)])
    for row in closed_form_limits(one, [1, 9, 40]):
        crowd = crowd_of(one, row["users"])
        assert row["limit_db"] == pytest.approx(crowd.ebn0_db(crowd.shannon_limit_db()), abs=1e-4)
