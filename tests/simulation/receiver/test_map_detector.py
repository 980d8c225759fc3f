"""The exact MAP detector against a plain sum over all patterns, and beside the ESE."""

import numpy as np
import pytest

from crosscheck.plain.detectors import map_llrs
from idma_core import InputError, NrCode, Scenario, Uncoded, User, load_preset, simulate
from idma_core.kernels.memory import aligned_copy, aligned_zeros
from idma_core.planning.standard_codes import standard_choices
from idma_core.simulation.plan import Plan
from idma_core.simulation.receiver.detectors.exact_map import exact_map, map_products
from idma_core.simulation.receiver.detectors.interface import Setting
from idma_core.simulation.receiver.signal import SIGNAL

UNCODED = User(power=1, code=Uncoded())


@pytest.mark.parametrize("noise", [1.0, 1e-2])
def test_twelve_bits_get_the_llrs_of_the_plain_sum(noise):
    """Six QPSK users at two antennas, of whom the second run has one cancelled."""
    scenario = Scenario(
        snr_db=0, users=[UNCODED] * 6, fading={"model": "rayleigh", "receive_antennas": 2}
    )
    rng, uses = np.random.default_rng(0), 12
    gains = rng.normal(size=(6, 2, 2, uses))  # [user, antenna, part, use]
    signs = rng.choice([-1.0, 1.0], (6, 2, uses))
    turned = gains[:, :, ::-1] * np.array([[-1], [1]])
    columns = np.stack([gains, turned], axis=1).reshape(6, 2, 4, uses) * signs[:, :, None]
    columns = columns.reshape(12, 4, uses).transpose(2, 0, 1)
    bits, soft_bits = rng.choice([-1, 1], (uses, 12)), rng.uniform(-0.9, 0.9, (uses, 12))
    samples = np.einsum("ucd,uc->ud", columns, bits) + rng.normal(0, noise**0.5, (uses, 4))
    detector = exact_map(Plan.of(scenario, 2 * uses).medium, Setting(2 * uses, noise, False, True))
    for cancelled in (False, True):
        if cancelled:
            soft_bits[:, 4:6] = bits[:, 4:6]
        signal = SIGNAL._replace(
            samples=aligned_copy(samples.T.ravel()),
            noise=noise,
            gains=aligned_copy(gains.ravel()),
            amplitudes=aligned_copy(signs.reshape(6, -1)),
            means=aligned_copy((signs * soft_bits.T.reshape(6, 2, uses)).reshape(6, -1)),
            is_cancelled=np.array([False, False, cancelled, False, False, False]),
        )
        detector.call("begin_pass", signal, 0)
        expected = map_llrs(
            columns[None], samples[None], soft_bits[None], np.full((1, uses), noise)
        )
        for layer in (0, 3, 5):
            found = aligned_zeros(2 * uses)
            detector.call("detect", signal, layer, found)
            wanted = expected[0, :, 2 * layer : 2 * layer + 2].T.ravel()
            # The plain sum takes no prior as surer than an LLR of 17.
            limit = 10 if cancelled else 27
            assert (found * np.log(2)).clip(-limit, limit) == pytest.approx(
                wanted.clip(-limit, limit), abs=0.02
            )


def test_a_lone_user_gains_nothing():
    alone = Scenario(snr_db=5, users=[UNCODED], fading={"model": "rayleigh"})
    exact, gaussian = (
        simulate(alone, receiver=x, frames=5).points[0] for x in ("map", "iterative")
    )
    assert exact["bit_errors"] == gaussian["bit_errors"] > 1000


def test_twelve_bpsk_streams_on_a_real_matrix_fit_though_two_uses_share_a_symbol():
    rows = np.random.default_rng(0).normal(size=(12, 3, 1))
    users = [UNCODED.replace(channel=matrix.astype(complex)) for matrix in rows]
    scenario = Scenario(snr_db=70, modulation="bpsk", users=users)
    assert simulate(scenario, receiver="map", length=100, frames=3).points[0]["ber"] == 0


def test_the_reference_values_of_three_users():
    """From an independent float64 receiver, to about ±10%."""
    for receiver, expected in {"iterative": (0.48, 0.155), "map": (0.35, 0.109)}.items():
        run = {"receiver": receiver, "iterations": 11, "frames": 1500}
        (point,) = simulate(load_preset("map-detector"), 12, **run).points
        assert (np.mean(point["fer_by_user"]), point["ber"]) == pytest.approx(expected, rel=0.12)


def test_the_examples_own_receiver_has_no_floor_where_the_ese_has_one():
    example = load_preset("map-detector")
    assert simulate(example, 50, frames=300).points[0]["fer"] < 0.01
    assert simulate(example, 50, frames=300, receiver="iterative").points[0]["fer"] > 0.05


def test_more_than_twelve_bits_are_refused():
    with pytest.raises(InputError, match="up to 12 bits in a channel use, and 7 QPSK streams"):
        simulate(Scenario(snr_db=0, users=[UNCODED.replace(layers=7)]), receiver="map")


def test_a_5g_baseline_takes_no_more_layers_than_the_detector_does():
    six = Scenario(snr_db=9, users=[User(power=1, code=NrCode(k=200, n=300))] * 6)
    layers = [
        {choice.users[0].layers for choice in standard_choices(own)}
        for own in (six, six.replace(receiver={"kind": "map"}))
    ]
    assert layers == [{1, 2}, {1}]


def test_rails_that_are_detected_apart_each_count_in_the_cost():
    """A real matrix keeps I and Q apart, so a use has two sums over the patterns of six bits."""
    users = [UNCODED.replace(channel=np.array([[1], [k]])) for k in range(6)]
    medium = Plan.of(Scenario(snr_db=0, users=users), 200).medium
    uses, rows, bits = 100, 4, 6
    assert map_products(medium, is_layered=False) == 2 * uses * (20 * 2**bits + rows * bits**2)
