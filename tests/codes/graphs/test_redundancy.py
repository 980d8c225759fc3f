import numpy as np
import pytest
from scipy.special import ndtri

from idma_core import Ensemble, MatrixCode, Scenario, User, load_preset, threshold
from idma_core.analysis import wording

BASE = Ensemble(variable={3: 1}, check={6: 1}).realise(600, np.random.default_rng(1)).graph
ROWS = BASE.matrix().toarray()


def alone(matrix):
    return Scenario(snr_db=0.9, users=[User(power=1, code=MatrixCode.from_matrix(matrix))])


@pytest.mark.parametrize("extra", [ROWS[:100], ROWS[:50] ^ ROWS[50:100], 0 * ROWS[:9]])
def test_rows_that_add_nothing_do_not_move_the_threshold(extra):
    scenario = alone(np.vstack([extra, ROWS]))
    verdict = threshold(scenario)
    assert (verdict.threshold_db, verdict.decodes) == (pytest.approx(1.10, abs=0.01), False)
    assert f"{len(extra)} of the {300 + len(extra)} rows" in " ".join(wording.caveats(scenario))


def test_a_bit_in_no_check_is_named_and_sets_the_threshold():
    scenario = alone(np.pad(ROWS, ((0, 0), (1, 0))))
    assert threshold(scenario).threshold_db == pytest.approx(
        20 * np.log10(-ndtri(601e-6)), abs=0.05
    )
    assert "bit 1 is in no check" in " ".join(wording.caveats(scenario))


def test_nothing_decodes_below_the_shannon_limit():
    verdict = threshold(load_preset("case-2").replace(snr_db=0.1), model="exit")
    assert verdict.threshold_db < 0.1 < verdict.limit_db
    assert wording.headline(verdict).startswith("Does not decode")
