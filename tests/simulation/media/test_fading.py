import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, InputError, Scenario, Uncoded, User, simulate, threshold

REGULAR = Ensemble(variable={3: 1}, check={6: 1})


def crowd(users, code, repeat=1, **law):
    fading = {"model": "rayleigh"} | law
    return Scenario(
        snr_db=8, users=[User(power=1, code=code, repeat=repeat)] * users, fading=fading
    )


@pytest.mark.parametrize("antennas", [1, 2])
def test_one_uncoded_user_has_the_closed_form(antennas):
    scenario, snr = crowd(1, Uncoded(), receive_antennas=antennas), 10**0.8 / 2
    wrong = (1 - np.sqrt(snr / (1 + snr))) / 2
    expected = wrong if antennas == 1 else wrong**2 * (3 - 2 * wrong)
    assert simulate(scenario, length=9999, frames=100).points[0]["ber"] == pytest.approx(
        expected, rel=0.04
    )
    assert threshold(scenario).ber == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("coherence", "bits", "ebn0_db", "ber"),
    [(1, 1024, 4, 5.1e-2), (1, 1024, 8, 1.8e-3), ("frame", 128, 10, 2.6e-2)],
)
def test_reference_bers_of_a_plain_receiver(coherence, bits, ebn0_db, ber):
    scenario = crowd(8, Uncoded(), 8, coherence=coherence).replace(length=8 * bits)
    snr_db = ebn0_db - scenario.ebn0_db(0)
    (point,) = simulate(scenario, snr_db, frames=60 if bits > 128 else 1500, iterations=40).points
    assert point["ber"] == pytest.approx(ber, rel=0.12)


@pytest.mark.long
@pytest.mark.parametrize(
    "law", [{}, {"model": "phase"}, {"model": "rice", "coherence": 5, "receive_antennas": 2}]
)
def test_the_waterfall_lies_at_the_de_threshold(law):
    scenario = crowd(4, REGULAR, 3, **law).with_layers([1, 1, 1, 2])
    at_db = threshold(scenario).threshold_db
    points = simulate(
        scenario, [at_db - 0.35, at_db + 0.5, 60], length=120_000, frames=2, iterations=200
    ).points
    assert [point["frame_errors"] for point in points] == [2, 0, 0]


def test_typed_phases_are_used():
    """An interferer of amplitude 0.8 flips no bit, unless both its rails reach one of ours."""

    def ber(gain, **options):
        users = [User(power=1, code=Uncoded(), channel=own) for own in ([1, 0], gain)]
        results = simulate(Scenario(snr_db=40, users=users), frames=3, **options)
        return results.points[0]["ber_by_user"][0]

    assert ber([0.8, 0]) == 0 == ber([0.6, 0.53], graphs=1)
    assert ber([0.6, 0.53]) == pytest.approx(0.25, abs=0.02)


def test_fading_for_each_frame_has_an_outage_and_no_threshold():
    scenario = crowd(2, REGULAR, 2, coherence="frame")
    (point,) = simulate(scenario, 12, length=2000, frames=600, iterations=60).points
    assert point["outage"] < point["fer"] < 1.8 * point["outage"]
    with pytest.raises(InputError, match="no threshold"):
        threshold(scenario)


def test_the_plain_receivers_meet_their_closed_forms():
    """Uncoded, with amplitudes 1 and 3: a weak bit is right only after the strong one is gone."""
    pair = Scenario(snr_db=14, users=[User(power=p, code=Uncoded()) for p in (1, 9)])
    weak, sigma = 0.1**0.5, 10**-0.7
    first = (norm.sf(2 * weak / sigma) + norm.sf(4 * weak / sigma)) / 2
    noise, sic = (
        simulate(pair, receiver=kind).points[0]["ber_by_user"] for kind in ("noise", "sic")
    )
    assert noise == pytest.approx([0.5, first], rel=0.15)
    assert sic == pytest.approx([norm.sf(weak / sigma) + first, first], rel=0.15)


def test_hard_cancellation_needs_more_than_idma_and_less_than_none():
    pair = Scenario(snr_db=0, users=[User(power=p, code=REGULAR) for p in (1, 2.6)])
    fer = {
        kind: [
            p["fer"]
            for p in simulate(pair, [5.9, 8.5], frames=4, iterations=200, receiver=kind).points
        ]
        for kind in ("noise", "sic", "iterative")
    }
    assert (fer["noise"], fer["sic"], fer["iterative"][1]) == ([1, 1], [1, 0], 0)


def test_a_short_frame_takes_no_more_channel_uses_than_it_has():
    """Uncoded bits on their own gains err alike at any length. Spare uses would spread them out."""
    scenario = crowd(3, Uncoded()).replace(snr_db=20)
    short, long = (simulate(scenario, length=n, frames=60_000 // n).points[0] for n in (18, 3000))
    assert short["ber"] == pytest.approx(long["ber"], rel=0.03)
