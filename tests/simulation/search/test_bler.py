import numpy as np
import pytest
from scipy.special import ndtr

from idma_core import Fading, InputError, Scenario, Uncoded, User, plot, required, simulate
from idma_core.formats import BerCurve
from idma_core.simulation import Target

# Each of four users has an antenna to itself, so its 100 bits err independently of all others.
APART = Scenario(
    snr_db=0,
    length=100,
    users=[User(power=1, code=Uncoded(), channel=np.eye(4)[:, [k]]) for k in range(4)],
)
FADING = Scenario(
    snr_db=10,
    length=200,
    fading=Fading(model="rayleigh", coherence="frame"),
    users=[User(power=1, code=Uncoded(), repeat=8)] * 3,
)


def true_bler(snr_db):
    return 1 - ndtr(np.sqrt(10 ** (snr_db / 10) / 4)) ** 100


def test_each_point_has_the_mean_of_the_users_fers_and_its_interval():
    (point,) = simulate(APART, 14, frames=2000).points
    assert point["bler"] == pytest.approx(np.mean(point["fer_by_user"]))
    low, high = point["bler_interval"]
    assert low < true_bler(14) < high < point["fer"]


def test_the_required_snr_for_a_bler_is_that_of_the_closed_form():
    found = required(APART, bler=0.1)
    low, high = found.interval_db
    assert true_bler(low - 0.02) > 0.1 > true_bler(high + 0.02)
    assert "BLER 0.1" in found.headline()
    with pytest.raises(InputError, match="only one"):
        required(APART, bler=0.1, fer=0.1)


def test_counts_without_the_squares_of_wrong_users_get_an_interval_no_narrower():
    (tally,) = simulate(APART, 14, frames=300).tallies
    _, low, high = tally.bler_with_interval()
    _, old_low, old_high = tally.replace(block_squares=None).bler_with_interval()
    assert old_low < low and high < old_high


def test_under_frame_fading_the_reference_is_the_individual_outage():
    alone = FADING.replace(users=FADING.users[:1])
    assert alone.individual_outage(10) == pytest.approx(1 - np.exp(-(2**0.25 - 1) / 10), rel=0.03)
    bound_db = Target(kind="bler", rate=0.01).references(FADING, 200).bound_db
    assert FADING.individual_outage(bound_db) == pytest.approx(0.01, rel=0.01)
    assert 0.025 < FADING.outage(bound_db) < 0.03  # most outages are one user's
    (point,) = simulate(FADING, bound_db, frames=300).points
    assert point["individual_outage"] < point["bler"]


def test_a_bler_that_lets_one_user_always_fail_lowers_the_limit():
    users = [User(power=power, code=Uncoded(), repeat=20) for power in [1e-4, *[1] * 9]]
    scenario = Scenario(snr_db=0, users=users)
    limits_db = [Target(kind="bler", rate=p).references(scenario, 2000)[0] for p in (0.09, 0.1)]
    assert limits_db[0] == pytest.approx(scenario.shannon_limit_db())
    assert limits_db[1] < scenario.replace(users=users[1:]).shannon_limit_db() + 1e-3


def test_a_plot_of_the_bler_has_its_outage_and_names_an_fer_that_stands_in(tmp_path):
    results = simulate(FADING, [10, 20], frames=50)
    theirs = BerCurve(name="theirs", axis="snr", rate="fer", points=[(10, 0.5)])
    plot(results, theirs, rate="bler", axis="user_snr", file=tmp_path / "bler.tex")
    text = (tmp_path / "bler.tex").read_text()
    for label in ("Block error rate", "SNR per user", "Individual outage", "FER of theirs"):
        assert label in text
    assert "5.2287" in text  # 10 dB shared by three


def test_a_bler_for_each_user_is_its_fer_however_it_is_given():
    own_fer = Target(kind="fer", per_user=True)
    assert Target(kind="bler", per_user=True) == own_fer
    assert Target.parse({"kind": "bler", "per_user": True}) == own_fer
    assert Target(kind="bler").replace(per_user=True) == own_fer
    assert Target(kind="bler").kind == "bler"
