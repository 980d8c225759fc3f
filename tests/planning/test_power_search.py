import pytest

from idma_core import Ensemble, Scenario, User, threshold
from idma_core.planning.allocation import with_powers
from idma_core.planning.power_search import STEP_DB, search_powers

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


@pytest.mark.parametrize(("users", "levels"), [(1, 1), (3, 1), (6, 2), (8, None)])
def test_the_recursion_on_the_grid_has_the_public_exit_threshold(users, levels):
    """The grid rounds the total of noise and interference, and the point at which a decoder is
    done, by up to one step. The two should agree to within half of one.
    """
    crowd = Scenario(snr_db=0, users=[User(power=1, code=REGULAR, repeat=4)] * users)
    powers = search_powers(crowd, 1e-4, levels=levels, moves=20_000)
    reference_db = threshold(with_powers(crowd, powers.powers_db), model="exit").threshold_db
    assert powers.snr_db == pytest.approx(reference_db, abs=STEP_DB / 2)
