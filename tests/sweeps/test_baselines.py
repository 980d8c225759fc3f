import numpy as np
import pytest
from scipy.special import ndtr

from idma_core import Ensemble, Fading, NrCode, Scenario, Uncoded, User, required, sweep
from idma_core.simulation import Target
from idma_core.sweeps import SweepSettings
from idma_core.sweeps.baselines import tdma_estimate, tdma_slot

REGULAR = User(power=1, code=Ensemble(variable={3: 1}, check={6: 1}))
NEEDED = 1 / 0.881**2  # the published threshold of (3,6)


def test_sic_of_two_users_follows_its_closed_form():
    pair = Scenario(snr_db=0, users=[REGULAR] * 2)
    rows = sweep(pair, {"imbalance_db": [0, 3, 10]}, baselines=True).rows
    assert (rows[0]["sic_snr_db"], rows[0]["sic_outcome"]) == (None, "unreachable")
    for row in rows[1:]:
        ratio = 10 ** (row["imbalance_db"] / 10)
        weak = max(NEEDED, NEEDED / (ratio - NEEDED))  # each user's own condition
        assert row["sic_snr_db"] == pytest.approx(10 * np.log10(weak * (1 + ratio)), abs=0.1)
        assert row["sic_is_estimate"] and row["snr_db"] < row["sic_snr_db"] + 0.05


def test_simulated_tdma_is_one_user_at_the_sum_snr():
    crowd = Scenario(snr_db=4, length=400, users=[User(power=1, code=Uncoded(), repeat=9)] * 4)
    (row,) = sweep(crowd, find="ber", baselines=True, frames=3000, frame_errors=3000).rows
    ber = ndtr(-np.sqrt(10**0.4 * 400 / 44 / 4))  # 44 bits share the energy of 100 rails
    assert row["tdma_ber_interval"][0] < ber < row["tdma_ber_interval"][1]
    assert row["tdma_fer"] == pytest.approx(1 - (1 - ber) ** (4 * 44), abs=0.03)
    assert (row["tdma_is_estimate"], row["tdma_snr_db"]) == (False, pytest.approx(4))


@pytest.mark.long
@pytest.mark.parametrize("fading", [None, Fading(model="rayleigh", coherence="frame")])
@pytest.mark.parametrize("modulation", ["qpsk", "bpsk"])
def test_the_estimate_of_tdma_is_near_its_simulation(fading, modulation):
    users = [User(power=1, code=NrCode(k=400, n=6000))] * 5
    crowd = Scenario(snr_db=0, users=users, fading=fading, modulation=modulation)
    estimate = tdma_estimate(
        crowd, SweepSettings(find="required", target=Target(kind="bler", rate=0.1))
    )
    measured = required(tdma_slot(crowd).alone, fer=0.1, within_db=0.3)
    # On a complex channel, the estimate sends QPSK in place of BPSK, with a code of half the rate.
    gain_db = 0.4 if fading and modulation == "bpsk" else 0
    assert estimate.snr_db + gain_db == pytest.approx(measured.snr_db, abs=0.5)


def test_random_phases_cost_a_user_in_its_own_slot_nothing():
    """Phases can put two BPSK users in outage, but not two QPSK users at one antenna."""
    fading = Fading(model="phase", coherence="frame")
    pair = Scenario(snr_db=0, length=400, modulation="bpsk", fading=fading, users=[REGULAR] * 2)
    same_rates = pair.replace(modulation="qpsk", users=[REGULAR.replace(repeat=2)] * 2, length=800)
    assert pair.fades_slowly and not same_rates.fades_slowly
    settings = SweepSettings(find="required")
    expected_db = tdma_estimate(same_rates, settings).ebn0_db
    assert tdma_estimate(pair, settings).ebn0_db == pytest.approx(expected_db, abs=0.05)
