"""Each recipe of docs/architecture.md, followed by a toy that plugs in through the tables alone."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import InputError, Scenario, Uncoded, User, realise, simulate, threshold
from idma_core.codes.kinds.table import KINDS
from idma_core.evolution.curves import CURVES
from idma_core.evolution.density import FAMILIES
from idma_core.formats.typed.code_text import FORMS, format_code, require_code_text
from idma_core.simulation.media.table import MEDIA
from idma_core.simulation.receiver.decoders.table import DECODERS
from idma_core.simulation.receiver.table import RECEIVERS, ReceiverKind
from idma_core.theory.channels import table as channel_table
from tests.recipes import toy_channel, toy_decoder_family, toy_detector, toy_graph_code


def measured_ber(scenario, **settings):
    (point,) = simulate(scenario, length=12_000, frames=40, **settings).points
    return point["ber"]


def test_a_graph_code(monkeypatch):
    """A word of two bits with one check is a repetition, whose BER is Q(√(2·SNR))."""
    monkeypatch.setitem(KINDS, "parity", toy_graph_code.SingleParity.parse)
    monkeypatch.setitem(FORMS, toy_graph_code.SingleParity, toy_graph_code.FORM)

    scenario = Scenario.parse({"snr_db": 0, "users": [{"power": 1, "code": {"parity": 2}}]})
    assert Scenario.parse(scenario.to_json()) == scenario
    assert require_code_text(format_code(scenario.codes()[0])).changes["code"].parity == 2
    assert scenario.code_rates().tolist() == [1]
    expected = norm.sf(np.sqrt(2))
    assert measured_ber(scenario) == pytest.approx(expected, rel=0.03)
    for model in ("exit", "de"):
        assert threshold(scenario, model=model).ber == pytest.approx(expected, rel=0.01)


def test_a_code_with_a_new_family_of_decoder(monkeypatch):
    toy = toy_decoder_family
    monkeypatch.setitem(KINDS, "pairs", toy.Pairs.parse)
    monkeypatch.setitem(CURVES, toy.Pairs, toy.pair_curve)
    monkeypatch.setitem(FAMILIES, toy.Pairs, toy.PairDensities)
    monkeypatch.setitem(DECODERS, toy.RealisedPairs, toy.pair_decoder)

    users = [{"power": power, "code": {"pairs": True}, "repeat": 3} for power in (1, 2, 2, 3)]
    scenario = Scenario.parse({"snr_db": 4, "users": users})
    twin = scenario.replace(users=[u.replace(code=Uncoded(), repeat=6) for u in scenario.users])
    assert measured_ber(scenario) == pytest.approx(measured_ber(twin), rel=0.05)
    for model in ("exit", "de"):
        found, expected = (threshold(system, model=model).ber for system in (scenario, twin))
        assert found == pytest.approx(expected, rel=0.01)
    assert realise(toy.Pairs(), length=4).encode([1, 0]).tolist() == [1, 1, 0, 0]


def test_a_channel(monkeypatch):
    monkeypatch.setattr(channel_table, "CHANNELS", [toy_channel.Jammed.of, *channel_table.CHANNELS])
    monkeypatch.setitem(MEDIA, toy_channel.Jammed, toy_channel.JammedMedium.of)

    scenario = Scenario(name="jammed", snr_db=10, users=[User(power=1, code=Uncoded())])
    noise, jammer = 0.1, toy_channel.JAMMER_POWER
    assert scenario.sum_capacity() == pytest.approx(np.log2(1 + 1 / (noise + jammer)))
    as_gaussian = norm.sf(1 / np.sqrt(noise + jammer))
    for model in ("exit", "de"):
        assert threshold(scenario, model=model).ber == pytest.approx(as_gaussian, rel=0.01)
    as_it_is = norm.sf((1 + np.sqrt(jammer) * np.array([-1, 1])) / np.sqrt(noise)).mean()
    assert measured_ber(scenario) == pytest.approx(as_it_is, rel=0.03)


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_a_detector(monkeypatch, schedule):
    """Two uncoded users make four points, whose MAP error rate is an integral."""
    monkeypatch.setitem(RECEIVERS, "toy", ReceiverKind("Toy MAP", toy_detector.toy_map))

    scenario = Scenario(snr_db=10, users=[User(power=p, code=Uncoded()) for p in (1, 4)])
    y, step = np.linspace(-4, 4, 8001, retstep=True)
    weak, strong = np.sqrt([0.2, 0.8])
    points = weak * np.array([[1], [-1]]) + strong * np.array([1, -1])  # [weak bit, strong bit]
    joint = norm.pdf(y, points[..., None], np.sqrt(0.1)) / 4
    expected = np.mean([joint.sum(axis=other).min(axis=0).sum() * step for other in (0, 1)])
    found = measured_ber(scenario, receiver="toy", schedule=schedule)
    assert found == pytest.approx(expected, rel=0.02)

    faded = scenario.replace(fading={"model": "rayleigh"})
    with pytest.raises(InputError, match="needs the AWGN channel"):
        simulate(faded, receiver="toy")
