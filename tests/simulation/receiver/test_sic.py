"""The order in which SIC cancels streams that have no checks."""

import pytest

from idma_core import Scenario, Uncoded, User, simulate


def bers(users, snr_db, receiver):
    scenario = Scenario(snr_db=snr_db, users=users, length=2000)
    return simulate(scenario, receiver=receiver, frames=10).points[0]["ber_by_user"]


def test_a_weak_uncoded_user_waits_for_a_stronger_ldpc_user():
    """Alone at 11.5 dB, the uncoded user has a BER of Q(√14.2) = 8·10⁻⁵."""
    uncoded, coded = bers([User(power=1, code=Uncoded()), User(power=1.8, code="(3,6)")], 16, "sic")
    assert coded == 0 and uncoded < 5e-4


def test_a_strong_uncoded_user_does_not_wait_for_a_weak_ldpc_user():
    users = [User(power=20, code=Uncoded()), User(power=1, code="(3,6)")]
    assert bers(users, 18, "noise")[1] > 0.1
    assert bers(users, 18, "sic")[1] == 0


def test_the_surest_user_goes_first_however_few_bits_another_has():
    users = [User(power=1, code=Uncoded(), repeat=8), User(power=4, code=Uncoded())]
    (weak, strong), (weak_in_noise, strong_in_noise) = (
        bers(users, 12, x) for x in ("sic", "noise")
    )
    assert strong == pytest.approx(strong_in_noise)
    assert weak < weak_in_noise / 2
