"""Multipath: the profiles, the outage over the band, and what is refused."""

import numpy as np
import pytest
from scipy.stats import gamma

from crosscheck.plain.channel import all_sets, capacity, draw_gains
from idma_core import Fading, InputError, Scenario, Uncoded, User, simulate
from idma_core.receiver_notes import notes
from idma_core.simulation import Target
from idma_core.theory.channels.multipath import profile_taps
from idma_core.theory.outage_alone import outage_alone

FRAME = {"model": "rayleigh", "coherence": "frame"}
FOUR_TAPS = FRAME | {"taps": [[tap * 1e6 / 960, 0] for tap in range(4)], "subcarriers": 64}


def system(fading, powers=(1,), repeat=4, **keys):
    users = [User(power=power, code=Uncoded(), repeat=repeat) for power in powers]
    return Scenario(snr_db=5, users=users, fading=fading, **keys)


@pytest.mark.parametrize(("profile", "count"), [("tdl-a", 23), ("tdl-c", 24)])
def test_a_profile_has_the_rms_delay_spread_that_it_is_given(profile, count):
    delays, powers_db = profile_taps(profile, 300).T
    variance = np.cov(delays, aweights=10 ** (powers_db / 10), bias=True)
    assert (len(delays), np.sqrt(variance)) == (count, pytest.approx(300, rel=2e-4))


@pytest.mark.parametrize("law", [{}, {"model": "rice", "receive_antennas": 4}])
@pytest.mark.parametrize("snr_db", [-6, 0, 6])
def test_one_tap_has_the_outage_of_flat_fading_far_into_the_tail(law, snr_db):
    flat, tapped = (system(FRAME | law | own) for own in ({}, {"taps": [[700, 3]]}))
    found = outage_alone(tapped.channel(), tapped.code_rates(), snr_db)
    if (expected := flat.outage(snr_db)) > 1e-12:
        assert found == pytest.approx([expected], rel=0.1)


@pytest.mark.parametrize("snr_db", [-25, -15, -5])
def test_at_a_low_rate_four_equal_taps_are_four_branches(snr_db):
    scenario = system(FOUR_TAPS, repeat=1000)
    needed_gain = (2**0.002 - 1) / 10 ** (snr_db / 10)
    assert scenario.outage(snr_db) == pytest.approx(gamma.cdf(4 * needed_gain, 4), rel=0.08)


@pytest.mark.parametrize(
    ("fading", "modulation", "snr_db"),
    [
        (FOUR_TAPS, "qpsk", 7),
        (FOUR_TAPS | {"model": "rice", "k_factor_db": 0}, "bpsk", 3),
        (FRAME | {"taps": [[0, 0], [60_000, 0], [30_000, -3]], "subcarriers": 100}, "qpsk", 6),
        (FRAME | {"profile": "tdl-c", "delay_spread_ns": 500, "receive_antennas": 2}, "qpsk", 2),
    ],
)
def test_the_outage_is_that_of_every_subcarrier(fading, modulation, snr_db):
    scenario = system(fading, (1, 2, 3), modulation=modulation)
    plain, law = scenario.to_json(), scenario.fading
    if law.profile:
        plain["fading"]["taps"] = profile_taps(law.profile, law.delay_spread_ns)
    gains = draw_gains(plain, 2500, np.random.default_rng(0), law.subcarriers)
    rates = scenario.code_rates()
    is_out = [
        capacity(plain, [gains[k] for k in own], snr_db) < rates[own].sum() for own in all_sets(3)
    ]
    assert 0.1 < scenario.outage(snr_db) == pytest.approx(np.any(is_out, axis=0).mean(), abs=0.035)


def test_every_subcarrier_fades_as_a_flat_channel_does():
    """So an uncoded user has the BER of the closed form, whatever the taps."""
    scenario = system(FOUR_TAPS | {"coherence": 100}, repeat=1)
    branch_snr = 10**0.5 / 2
    expected = (1 - np.sqrt(branch_snr / (1 + branch_snr))) / 2
    assert simulate(scenario, frames=30).points[0]["ber"] == pytest.approx(expected, rel=0.04)


def test_the_band_lowers_the_bound_for_blocks_of_gains():
    laws = FRAME | {"coherence": 128}, FOUR_TAPS | {"coherence": 128}, FRAME | {"coherence": 32}
    flat, tapped, shorter = (Target().references(system(law), 4096).bound_db for law in laws)
    assert tapped == pytest.approx(shorter, abs=1e-3) and tapped < flat - 0.3


def test_a_flat_law_is_saved_as_before():
    assert system(FRAME).to_json()["fading"] == FRAME
    assert set(system(FRAME).to_json()) == {
        "version",
        "name",
        "snr_db",
        "modulation",
        "fading",
        "users",
    }


def test_taps_that_can_have_no_effect_or_outlast_a_prefix_get_a_note():
    (useless, long) = notes(system({"model": "rayleigh", "taps": [[0, 0], [9000, 0]]}))
    assert "act as flat fading" in useless and "9,000 ns exceeds a normal cyclic prefix" in long


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"taps": [[0, 0], [70_000, 0]]},
            "taps: the delay of 70,000 ns lies beyond the OFDM symbol",
        ),
        ({"profile": "TDL-A", "delay_spread_ns": 1000, "spacing_khz": 120}, "delay_spread_ns: the"),
        ({"profile": "tdl-a"}, "delay_spread_ns: is required"),
        ({"profile": "tdl-b", "delay_spread_ns": 30}, "profile: must be 'tdl-a' or 'tdl-c'"),
        ({"delay_spread_ns": 30}, "scales a profile"),
        ({"taps": [[0, 0]], "profile": "tdl-a"}, "keep one of the two"),
        ({"taps": [0, 1]}, "must be pairs"),
        ({"taps": [[-3, 100]]}, "the delay comes first"),
        ({"taps": []}, "has 0 taps"),
        ({"subcarriers": 12}, "belongs to multipath"),
        ({"taps": [[0, 0]], "model": "phase"}, 'must be "rayleigh" or "rice"'),
    ],
)
def test_bad_multipath_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=words):
        Fading.parse(FRAME | keys)


def test_a_short_frame_has_the_outage_of_the_subcarriers_that_it_reaches():
    law = FRAME | {"profile": "tdl-a", "delay_spread_ns": 300}
    wide, reached = (system(law | {"subcarriers": count}, length=172) for count in (3300, 86))
    assert wide.outage() == reached.outage() > 100 * wide.replace(length=None).outage()
    assert Target().references(wide, 172) == Target().references(reached, 172)
    assert notes(wide) == ["A frame reaches only 86 of the 3,300 subcarriers."]
