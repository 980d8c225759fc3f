"""Repetition, uncoded users and convolutional codes, against closed forms and a plain receiver.

The reference BERs come from an independent float64 receiver with about 1,024 information bits.
"""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import (
    Convolutional,
    Ensemble,
    InputError,
    MatrixCode,
    Scenario,
    Uncoded,
    User,
    simulate,
    threshold,
)
from idma_core.simulation.link import build_link
from idma_core.simulation.plan import Plan
from idma_core.simulation.receiver.receiver import Receiver

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
TRELLIS = Convolutional(convolutional=["23", "35"])


def crowd(code, users, repeat, length=None):
    return Scenario(
        snr_db=0, length=length, users=[User(power=1, code=code, repeat=repeat)] * users
    )


@pytest.mark.parametrize(
    ("users", "repeat", "expected", "within"),
    [(1, 4, -4.92, 0.05), (8, 8, 2.19, 0.05), (8, 4, 8.74, 0.1)],
)
def test_reference_thresholds_of_the_repeated_regular_code(users, repeat, expected, within):
    scenario = crowd(REGULAR, users, repeat)
    assert scenario.code_rates().sum() == pytest.approx(users / repeat)
    assert threshold(scenario).threshold_db == pytest.approx(expected, abs=within)


@pytest.mark.parametrize(
    "options",
    [{}, {"model": "exit"}, pytest.param({"interference": "true"}, marks=pytest.mark.long)],
)
def test_alone_repetition_adds_the_snrs_in_every_model(options):
    code = Ensemble(variable={2: 0.6, 3: 0.4}, check={4: 1})
    once, thrice = (threshold(crowd(code, 1, repeat), **options) for repeat in (1, 3))
    assert once.threshold_db - thrice.threshold_db == pytest.approx(10 * np.log10(3), abs=0.01)
    assert once.stability_db - thrice.stability_db == pytest.approx(10 * np.log10(3), abs=1e-6)


@pytest.mark.parametrize(
    ("scenario", "ebn0_db", "ber", "frames", "within"),
    [
        (crowd(Uncoded(), 16, 16, 16384), 4, 3.2e-2, 10, 0.08),
        (crowd(Uncoded(), 16, 16, 16384), 6, 3.4e-3, 20, 0.12),
        (crowd(TRELLIS, 1, 1, 2056), 2, 1.1e-2, 1000, 0.12),
        (crowd(TRELLIS, 1, 1, 2056), 3, 1.6e-3, 3000, 0.12),
        (crowd(TRELLIS, 16, 8, 16448), 3, 0.29, 5, 0.05),
        (crowd(TRELLIS, 16, 8, 16448), 4, 1.7e-4, 100, 0.35),
    ],
)
def test_reference_bers_are_simulated_and_predicted(scenario, ebn0_db, ber, frames, within):
    scenario = scenario.replace(snr_db=ebn0_db - scenario.ebn0_db(0))
    (point,) = simulate(scenario, frames=frames, iterations=40).points
    assert point["ebn0_db"] == pytest.approx(ebn0_db)
    assert point["bits"] == frames * len(scenario.users) * 1024
    assert point["ber"] == pytest.approx(ber, rel=within)
    assert point["undetected_errors"] == 0
    assert threshold(scenario).trajectory.ber[-1][0] == pytest.approx(ber, rel=within)


@pytest.mark.parametrize("length", [4000, 4003])
def test_one_uncoded_user_has_the_error_rate_of_its_summed_copies(length):
    (point,) = simulate(crowd(Uncoded(), 1, 4, length), -3, frames=200).points
    assert point["bits"] == 200 * 1000
    assert point["ber"] == pytest.approx(norm.sf(np.sqrt(4 * 10**-0.3)), rel=0.03)


def test_each_copy_gets_the_other_copies_back_as_in_a_plain_receiver():
    users = [User(power=p, code=Uncoded(), repeat=r) for p, r in ((1, 7), (2, 3), (4, 1))]
    plan, rng = Plan.of(Scenario(snr_db=8, users=users), 500), np.random.default_rng(3)
    link, noise = build_link(plan, 1), plan.channel.noise
    words, places = link.random_codewords(rng), link.bank.interleavers.place_of_symbol
    sent = link.transmit(words, range(1), plan.medium, noise, rng)
    gains, received = sent.amplitudes[0, :, :500].astype(float), sent.samples[0, :500]
    fed_back = np.zeros_like(gains)
    for _ in range(4):
        mean = gains * np.tanh(fed_back / 2)
        variance = gains**2 - mean**2
        llr = 2 * gains * (received - mean.sum(0) + mean) / (variance.sum(0) - variance + noise)
        pairs = zip(places[:, :500], llr, strict=True)
        fed_back = np.array([np.bincount(own, x)[own] - x for own, x in pairs])
    receiver = Receiver(link.bank, plan.medium, noise)
    receiver.receive(sent, 3)
    expected = gains * np.tanh(fed_back / 2)
    assert receiver.soft_symbols[:, :500] == pytest.approx(expected, abs=1e-4)


def test_repetition_leaves_the_graph_as_small_as_the_code():
    once, eight = (build_link(Plan.of(crowd(REGULAR, 2, r), 1000 * r), 1) for r in (1, 8))
    assert once.bank.edge_counts.sum() == eight.bank.edge_counts.sum() == 6000


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("antennas", [False, True])
def test_mixed_kinds_fail_and_decode_where_density_evolution_says(antennas, schedule):
    kinds = [(REGULAR, 3), (TRELLIS, 4), (Uncoded(), 12), (REGULAR, 1)]
    rng = np.random.default_rng(4)
    users = [
        User(
            power=2 / repeat,
            code=code,
            repeat=repeat,
            channel=rng.normal(size=(2, 1 + k % 2)) if antennas else None,
        )
        for k, (code, repeat) in enumerate(kinds)
    ]
    scenario = Scenario(snr_db=0, users=users)
    needed = threshold(scenario).threshold_db
    low = threshold(scenario.replace(snr_db=needed - 10))
    below, above = simulate(
        scenario, [needed - 10, needed + 1], length=24_001, frames=4, schedule=schedule
    ).points
    assert below["ber_by_user"][1:3] == pytest.approx(
        low.trajectory.ber[-1][1:3], rel=0.1, abs=1e-3
    )
    assert above["bit_errors"] == 0


def test_frames_of_unequal_length_are_told_what_fits():
    def matrix(bits):
        return MatrixCode.from_matrix(np.ones((1, bits)))

    users = [User(power=1, code=matrix(4), repeat=2), User(power=1, code=matrix(6))]
    with pytest.raises(InputError, match=r"Multiples of 12 .* repetition 2 here and 3 for user 1"):
        simulate(Scenario(snr_db=0, users=users))
    fitting = Scenario(snr_db=0, users=[users[0].replace(repeat=3), users[1].replace(repeat=2)])
    assert simulate(fitting, frames=1).settings.length == 12
    with pytest.raises(InputError, match="must be the codes' own, 12, not 24"):
        simulate(fitting.replace(length=24))


def test_the_tail_counts_at_the_length_that_was_run():
    results = simulate(crowd(TRELLIS, 1, 1, 2000), 0, length=40, frames=1)
    assert results.points[0]["ebn0_db"] == pytest.approx(-10 * np.log10(2 * 16 / 40))


@pytest.mark.parametrize("repeat", [0, 2.5, -1, 1025, "two"])
def test_an_unusable_repetition_is_named(repeat):
    with pytest.raises(InputError, match=r"users\[0\].repeat"):
        Scenario.parse({"snr_db": 0, "users": [{"power": 1, "repeat": repeat}]})


def test_the_new_keys_are_saved_only_when_used():
    plain, repeated = crowd(REGULAR, 1, 1).to_json(), crowd(Uncoded(), 1, 2, 100).to_json()
    assert "length" not in plain and "repeat" not in plain["users"][0]
    assert repeated["users"] == [{"power": 1, "layers": 1, "code": "uncoded", "repeat": 2}]
    assert Scenario.parse(repeated) == crowd(Uncoded(), 1, 2, 100)
