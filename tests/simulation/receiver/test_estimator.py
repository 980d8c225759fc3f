"""Channel estimation against a plain twin, closed forms and the reference values."""

import numpy as np
import pytest

from crosscheck.plain.estimator import estimate, pilots_of
from idma_core import Convolutional, InputError, NrCode, Scenario, Uncoded, User, simulate
from idma_core.kernels.memory import aligned_copy, aligned_zeros, padded
from idma_core.simulation.media.pilots import pilot_sequences
from idma_core.simulation.plan import Plan
from idma_core.simulation.receiver.estimators.lmmse import lmmse_estimator
from idma_core.simulation.receiver.signal import SIGNAL
from idma_core.simulation.transmitter import transmit

FRAME = {"model": "rayleigh", "coherence": "frame"}
TAPS = {"taps": [[0, 0], [2000, -2], [7000, -5]], "subcarriers": 11}
EIGHT = Scenario(
    snr_db=10,
    length=1024,
    fading=FRAME,
    users=[User(power=1, code=Convolutional(convolutional=("23", "35")), repeat=4)] * 8,
)


def uncoded(powers, **keys):
    return Scenario(snr_db=10, users=[User(power=p, code=Uncoded()) for p in powers], **keys)


def test_the_plain_twin_leaves_each_use_out():
    rng = np.random.default_rng(0)
    system = uncoded([1, 3], fading=FRAME | TAPS).to_json()
    symbols, samples = rng.normal(size=(2, 1, 15, 2, 2)) @ [1, 1j]
    subcarriers, noises = np.arange(15) % 11, rng.uniform(0.1, 1, (1, 15))
    gains, variances = estimate(system, symbols, subcarriers, samples, noises)
    symbols[0, 4] = 0  # so that this use says nothing
    without = estimate(system, symbols, subcarriers, samples, noises)
    assert gains[0, 4] == pytest.approx(without[0][0, 4])
    assert variances[0, 4] == pytest.approx(without[1][0, 4])
    assert gains[0, 5] != pytest.approx(without[0][0, 5])


@pytest.mark.parametrize(
    ("fading", "pilots"),
    [
        (FRAME, 3),
        (FRAME | {"coherence": 24, "receive_antennas": 16}, 2),
        (FRAME | TAPS | {"receive_antennas": 2}, 9),
        (FRAME | TAPS | {"model": "rice", "coherence": 30}, 14),
    ],
)
def test_the_estimate_is_the_plain_twins(fading, pilots):
    scenario, rng = uncoded([1, 2, 5], fading=fading, pilots=pilots), np.random.default_rng(1)
    plan = Plan.of(scenario, 90)
    medium, noise, antennas = plan.medium, plan.noise_at(20), scenario.receive_antennas
    size = medium.attenuation**-0.5 * 2**0.5  # of the product's samples, over the plain link's
    means = rng.uniform(-1, 1, (3, 2, 45))
    samples = rng.normal(size=(antennas, 2, 45))
    pilot_samples = rng.normal(size=(medium.blocks, antennas, pilots, 2))
    rows = np.pad(means.reshape(3, -1), ((0, 0), (0, padded(90) - 90)))
    signal = SIGNAL._replace(
        samples=aligned_copy(size * samples.ravel()),
        gains=aligned_zeros(medium.gain_count),
        estimation_noise=aligned_zeros(45),
        amplitudes=aligned_copy(np.sign(rows)),
        means=aligned_copy(rows),
    )
    stages = lmmse_estimator(medium, noise, refines=True).stages
    stages.call("estimate", signal, aligned_copy(size * pilot_samples.ravel()), 0)

    found = signal.gains.reshape(3, antennas, 2, 45).transpose(3, 0, 1, 2) @ [1, 1j]
    known = pilots_of(scenario.to_json(), medium.band)
    for block, start in enumerate(range(0, 45, medium.block_uses)):
        uses = np.arange(start, min(start + medium.block_uses, 45))
        gains, variances = estimate(
            scenario.to_json(),
            np.vstack([known.symbols, means[..., uses].transpose(2, 0, 1) @ [1, 1j] / 2**0.5])[
                None
            ],
            np.append(known.subcarriers, (uses - start) % medium.band),
            np.vstack([(pilot_samples[block] @ [1, 1j]).T, ([1, 1j] @ samples[..., uses]).T])[None],
            np.full((1, pilots + len(uses)), 0.01),
        )
        assert found[uses] * medium.attenuation**0.5 == pytest.approx(gains[0, pilots:], abs=1e-4)
        added = signal.estimation_noise[uses] * medium.attenuation
        assert added == pytest.approx(variances[0, pilots:].sum(axis=1), rel=1e-4)


@pytest.mark.parametrize(("modulation", "noise"), [("qpsk", 0.1), ("bpsk", 0.2)])
def test_orthogonal_pilots_have_the_error_of_the_closed_form(modulation, noise):
    """A gain of power g, seen P times in noise σ², keeps the variance g/(1 + gP/σ²)."""
    law = FRAME | {"coherence": 10, "receive_antennas": 2}
    scenario = uncoded([1, 3], fading=law, pilots=3, modulation=modulation)
    (point,) = simulate(scenario, length=700, estimation="pilots").points
    expected = sum(power / (1 + power * 3 / noise) for power in (0.25, 0.75))
    assert point["estimation_nmse"] == pytest.approx([expected] * 31, rel=0.03)


@pytest.mark.parametrize(("users", "pilots"), [(5, 5), (12, 72), (3, 7)])
def test_enough_pilots_are_orthogonal(users, pilots):
    sequences = pilot_sequences(users, pilots)
    assert sequences @ sequences.conj().T == pytest.approx(pilots * np.eye(users))


def bler_and_ber(scenario, **choices):
    (point,) = simulate(scenario, frames=500, iterations=11, **choices).points
    return np.mean(point["fer_by_user"]), point["ber"]


@pytest.mark.long
def test_the_reference_values_of_eight_users():
    """From an independent float64 receiver, to about ±10%. Ours leave as much to chance."""
    known = bler_and_ber(EIGHT)
    assert known == pytest.approx((0.28, 0.078), rel=0.15)
    with_pilots = EIGHT.replace(pilots=8)
    assert bler_and_ber(with_pilots, estimation="pilots") == pytest.approx((0.49, 0.156), rel=0.15)
    iterative = bler_and_ber(with_pilots)
    assert iterative == pytest.approx((0.28, 0.083), rel=0.15)
    assert iterative[0] < 1.15 * known[0]
    assert bler_and_ber(with_pilots, estimation="known") == known


def test_the_reference_value_of_four_taps():
    taps = [[tap * 1e6 / (64 * 15), 0] for tap in range(4)]
    scenario = EIGHT.replace(fading=FRAME | {"taps": taps, "subcarriers": 64})
    # 500 frames have about 170 wrong blocks, which come several at a time.
    assert bler_and_ber(scenario)[0] == pytest.approx(0.045, rel=0.25)


def test_the_decoders_make_up_for_too_few_pilots_and_a_note_says_what_they_lack():
    users = [User(power=1, code=NrCode(k=60, n=600))] * 4
    scenario = Scenario(snr_db=14, users=users, fading=FRAME | {"receive_antennas": 2}, pilots=3)
    refined, alone = (simulate(scenario, estimation=x, frames=200) for x in ("iterative", "pilots"))
    assert refined.points[0]["fer"] < 0.5 * alone.points[0]["fer"]
    nmse = refined.points[0]["estimation_nmse"]
    assert nmse[0] == pytest.approx(0.25, rel=0.2) and nmse[-1] < 0.2 * nmse[0]
    assert "not orthogonal" in refined.notes[1] and "at least 25%" in refined.notes[1]


@pytest.mark.parametrize("pilots", [1, 40])
def test_the_estimate_stays_finite_at_any_snr(pilots):
    users = [User(power=p, code=NrCode(k=24, n=200)) for p in (1, 1e3, 1e6)]
    scenario = Scenario(snr_db=0, users=users, fading=FRAME | TAPS, pilots=pilots)
    silent, loud = simulate(scenario, [-60, 80], frames=20, iterations=40).points
    assert silent["ber"] == pytest.approx(0.5, abs=0.06)
    assert np.isfinite(loud["estimation_nmse"]).all()
    assert loud["fer"] == 0 or pilots == 1


def test_pilots_count_in_the_rates_and_in_eb_n0():
    assert uncoded([1], fading=FRAME, pilots=10, length=180).code_rates() == pytest.approx([1.8])
    blocks = uncoded([1], fading=FRAME | {"coherence": 20}, pilots=5)
    assert blocks.code_rates() == pytest.approx([1.5])
    (point,) = simulate(blocks, length=40, frames=1).points  # 20 uses, in two blocks
    assert point["ebn0_db"] == pytest.approx(10 - 10 * np.log10(40 / 30))


@pytest.mark.parametrize(
    ("keys", "run", "words"),
    [
        ({"pilots": 4}, {}, "pilots: serve to estimate fading gains"),
        ({"pilots": 8, "fading": FRAME | {"coherence": 8}}, {}, "no room for data"),
        ({"pilots": 60, "fading": FRAME}, {"length": 100}, "longer than their block"),
        ({"fading": FRAME}, {"estimation": "pilots"}, "estimation: needs pilots"),
        ({"pilots": 2, "fading": FRAME}, {"graphs": 2}, "had no pilots"),
    ],
)
def test_bad_pilots_are_refused_with_their_cause(keys, run, words):
    with pytest.raises(InputError, match=words):
        simulate(uncoded([1, 1], **keys), **run)


def test_too_many_unknowns_are_refused():
    with pytest.raises(InputError, match="200 users with 3 resolvable taps"):
        simulate(uncoded([1] * 200, fading=FRAME | TAPS, pilots=100), length=400)


def test_an_estimate_from_the_pilots_alone_keeps_its_error():
    alone = Scenario(
        snr_db=3, users=[User(power=1, code=NrCode(k=160, n=400))], fading=FRAME, pilots=8
    )
    nmse = simulate(alone, estimation="pilots", frames=20).points[0]["estimation_nmse"]
    assert len(nmse) == 31 and len(set(nmse)) == 1


def test_known_gains_have_no_limit_on_the_unknowns():
    crowd = uncoded([1] * 200, fading=FRAME | TAPS, pilots=100)
    assert simulate(crowd, length=400, frames=1, estimation="known").points[0]["frames"] == 1


def test_what_the_estimator_reads_past_the_last_symbol_is_zero():
    """Its last vector of a block may end there. A NaN would spoil all the block's gains."""
    medium = Plan.of(uncoded([1], fading=FRAME, pilots=1), 16).medium
    places, words = np.arange(16, dtype=np.uint32)[None], np.zeros((1, 16), np.uint32)
    amplitudes = transmit(words, range(2), places, 16, medium, 1, np.random.default_rng(0))[0]
    memory = amplitudes.base
    assert memory is not None
    end = amplitudes.ctypes.data + amplitudes.nbytes - memory.ctypes.data
    assert memory[end : end + 32].tolist() == [0] * 32
