"""The fast receiver against a plain float64 one, and the faults that decoders are prone to."""

import numpy as np
import pytest
from scipy.stats import norm

from idma_core import Ensemble, load_preset
from idma_core.codes.graph import TannerGraph
from idma_core.codes.graphs.sampling import sample_graph
from tests.simulation.receiver.harness import Harness

REGULAR = Ensemble(variable={3: 1}, check={6: 1})
MIXED = Ensemble(
    variable={1: 0.01, 2: 0.25, 3: 0.24, 4: 0.1, 5: 0.1, 9: 0.3},
    check={1: 0.01, 2: 0.04, 3: 0.1, 4: 0.1, 5: 0.1, 6: 0.15, 7: 0.3, 19: 0.2},
)
CASE_1 = load_preset("case-1").ensembles()


def plain_receiver(graphs, symbols, gains, received, noise, limit, retires):
    """The textbook rules on LLRs, with tanh. Returns each bit's LLR and the iterations taken."""
    to_variable = [np.zeros(graph.edge_count) for graph in graphs]
    extrinsic = np.zeros(gains.shape)
    totals, retired = [None] * len(graphs), set()
    for done in range(limit + 1):
        soft = np.tanh(extrinsic / 2)
        for k in retired:
            soft[k, symbols[k]] = np.sign(totals[k])
        for k, graph in enumerate(graphs):
            if k in retired:
                continue
            others = np.arange(len(graphs)) != k
            mean = (gains * soft)[others].sum(axis=0)
            variance = (gains**2 * (1 - soft**2))[others].sum(axis=0) + noise
            total = (2 * gains[k] * (received - mean) / variance + extrinsic[k])[symbols[k]]
            totals[k] = total
            factors = np.tanh((total[graph.variables] - to_variable[k]) / 2) + 1e-30
            products = np.ones(graph.check_count)
            np.multiply.at(products, graph.checks, factors)
            others_product = np.clip(products[graph.checks] / factors, -1 + 1e-15, 1 - 1e-15)
            to_variable[k] = 2 * np.arctanh(others_product)
            extrinsic[k, symbols[k]] = np.bincount(graph.variables, to_variable[k], graph.length)
        syndromes = [g.matrix() @ (t < 0) % 2 for g, t in zip(graphs, totals, strict=True)]
        retired = {k for k, syndrome in enumerate(syndromes) if retires and not syndrome.any()}
        if done == limit or not np.concatenate(syndromes).any():
            break
    return np.array(totals), done


def link(codes, powers, length, snr_db, frames):
    rng = np.random.default_rng(5)
    graphs = [sample_graph(code, length, rng) for code in codes]
    amplitudes = np.sqrt(np.array(powers) / sum(powers)).astype(np.float32)
    noise = 10 ** (-snr_db / 10)
    receiver = Harness(graphs, rng)
    sent, *signal = receiver.send(amplitudes, noise, frames, rng)
    return sent, receiver, (*signal, noise)


@pytest.mark.parametrize(("limit", "method"), [(1, 3), (4, 3), (15, 3), (150, 3), (150, 2)])
@pytest.mark.parametrize(
    ("codes", "powers", "length", "snr_db"),
    [
        ([REGULAR], [1], 1000, 2.2),
        ([MIXED], [1], 1203, 3.0),
        (CASE_1, [1, 2, 4], 1500, 2.0),
        ([CASE_1[0], MIXED], [1, 6], 1001, 6.0),
    ],
)
def test_agrees_with_a_plain_float64_receiver(codes, powers, length, snr_db, limit, method):
    sent, receiver, (gains, received, noise) = link(codes, powers, length, snr_db, 3)
    graphs = receiver.graphs
    bits, iterations, _ = receiver.receive(
        gains, received, noise, limit, graphs=method, patience=limit
    )
    symbols = [receiver.symbols(layer) for layer in range(len(graphs))]
    for frame in range(3):
        signal = gains[frame].astype(float), received[frame].astype(float), noise
        llrs, used = plain_receiver(graphs, symbols, *signal, limit, retires=method == 3)
        assert iterations[frame] == used
        decided = np.abs(llrs) > 1e-3
        assert np.array_equal(bits[frame][decided], llrs[decided] < 0)
    assert (bits != sent).any() if limit == 1 else iterations.min() > 1


def test_decodes_other_codewords_of_any_matrix_with_erased_bits():
    rng = np.random.default_rng(2)
    left = sample_graph(REGULAR, 300, rng).matrix().toarray()
    # H = [A | I], with a repeated row, an empty row and a bit that no check covers.
    matrix = np.hstack([left, np.eye(150, dtype=int), np.zeros((150, 1), dtype=int)])
    matrix = np.vstack([matrix, matrix[:1], 0 * matrix[:1]])
    message = rng.integers(2, size=300)
    word = np.concatenate([message, left @ message % 2, [1]])
    receiver = Harness([TannerGraph.from_matrix(matrix)], rng)
    gains = rng.choice([-1.0, 1.0], size=451)
    gains[receiver.symbols(0)[:20]] *= 0
    sent = np.empty(451)
    sent[receiver.symbols(0)] = 1 - 2 * word
    received = gains * sent + 0.3 * rng.standard_normal(451)
    bits, iterations, _ = receiver.receive(gains[None, None], received[None], 0.09, 50)
    assert np.array_equal(bits[0, 0], word)
    assert 0 < iterations[0] < 50


@pytest.mark.parametrize("repeats", [2, 200])
def test_a_repetition_code_has_the_error_rate_of_its_summed_snr(repeats):
    """A star of checks, whose centre multiplies more ratios than float32 could hold."""
    matrix = np.hstack([np.ones((repeats - 1, 1)), np.eye(repeats - 1)])
    rng = np.random.default_rng(3)
    receiver = Harness([TannerGraph.from_matrix(matrix)], rng)
    sent, gains, received = receiver.send(np.ones(1, np.float32), repeats, 5000, rng)
    bits, *_ = receiver.receive(gains, received, repeats, 10)
    assert (bits != sent).mean() == pytest.approx(norm.sf(1), abs=0.016)
    # Strong votes, nearly balanced: every partial product is far outside float32.
    votes = np.where(np.arange(repeats) < repeats // 2, 5.0, -5.01)[None]
    assert receiver.receive(np.ones((1, 1, repeats)), votes, 1.0, 10).bits.all()


def test_ties_do_not_favour_the_zero_word():
    _, receiver, (gains, received, _) = link([REGULAR], [1], 4000, 0.0, 1)
    bits, *_ = receiver.receive(gains, 0 * received, 1.0, 20)
    assert bits.mean() == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("snr_db", [-60, 6, 30, 80])
@pytest.mark.parametrize("layered", [False, True])
def test_saturated_messages_stay_normal_floats(snr_db, layered):
    """The two users at the end never decode, so the others iterate on at full confidence."""
    codes = [CASE_1[1], MIXED, REGULAR, REGULAR]
    sent, receiver, signal = link(codes, [1e12, 1e9, 1, 1], 1000, snr_db, 1)
    bits, iterations, _ = receiver.receive(*signal, 300, layered, graphs=2, patience=300)
    assert iterations[0] == 300
    assert (bits != sent)[0, 0].any() == (snr_db < 0)
    messages = np.concatenate([receiver.messages(layer).ravel() for layer in range(len(codes))])
    assert messages.min() > 2.0**-31 and messages.max() < 2.0**31


@pytest.mark.parametrize(
    ("codes", "powers", "length", "snr_db", "frames"),
    [([REGULAR], [1], 200, 1.5, 1000), (CASE_1, [1, 2, 4], 1000, 1.2, 60)],
)
def test_the_stall_rule_of_release_0_2_changes_no_error(codes, powers, length, snr_db, frames):
    sent, receiver, signal = link(codes, powers, length, snr_db, frames)
    hasty = receiver.receive(*signal, 1000, graphs=2)
    patient = receiver.receive(*signal, 1000, graphs=2, patience=1000)
    assert hasty.iterations.sum() < patient.iterations.sum()
    wrong, truly = hasty.bits != sent, patient.bits != sent
    assert np.array_equal(wrong.any(axis=2), truly.any(axis=2))
    assert wrong.mean() == pytest.approx(truly.mean(), rel=0.005)


@pytest.mark.parametrize(
    ("codes", "powers", "length", "snr_db", "frames", "saving"),
    [([REGULAR], [1], 200, 1.5, 1000, 1.2), (CASE_1, [1, 2, 4], 1000, 1.2, 60, 3)],
)
def test_giving_up_hopeless_frames_costs_under_a_twentieth_of_a_db(
    codes, powers, length, snr_db, frames, saving
):
    """The same messages and noise, once 0.05 dB weaker and without any giving up."""
    sent, receiver, signal = link(codes, powers, length, snr_db, frames)
    hasty = receiver.receive(*signal, 1000)
    sent_too, _, weaker = link(codes, powers, length, snr_db - 0.05, frames)
    patient = receiver.receive(*weaker, 1000, patience=1000)
    assert saving * hasty.iterations.sum() < patient.iterations.sum()
    assert (hasty.bits != sent).any(axis=2).sum() <= (patient.bits != sent_too).any(axis=2).sum()


@pytest.mark.parametrize(
    ("codes", "powers", "length", "snr_db"),
    [([REGULAR], [1], 1000, 2.4), (CASE_1, [1, 2, 4], 4000, 2.2)],
)
def test_the_layered_schedule_needs_far_fewer_iterations(codes, powers, length, snr_db):
    """Case 1 has nodes of degree 100, whose beliefs saturate in the middle of an iteration."""
    sent, receiver, signal = link(codes, powers, length, snr_db, 20)
    flooding, layered = (receiver.receive(*signal, 300, layered=x) for x in (False, True))
    assert np.array_equal(layered.bits, sent)
    assert layered.iterations.sum() < 0.65 * flooding.iterations.sum()


@pytest.mark.parametrize("layered", [False, True])
def test_clear_means_that_the_decisions_meet_every_check(layered):
    _, receiver, signal = link([REGULAR], [1], 96, 2.0, 2000)
    bits, _, clear = receiver.receive(*signal, 8, layered=layered)
    broken = (receiver.graphs[0].matrix() @ bits[:, 0].T % 2).any(axis=0)
    assert 0.1 < clear.mean() < 0.9
    assert not (clear & broken).any()


def test_samples_of_the_wrong_shape_are_refused():
    _, receiver, (gains, received, noise) = link([REGULAR], [1], 100, 0.0, 1)
    with pytest.raises(ValueError, match="do not fit"):
        receiver.receive(gains, received[:, :50], noise, 10)
