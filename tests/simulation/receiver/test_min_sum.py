"""Min-sum against a plain twin and published error rates, and its two decoders side by side."""

import numpy as np
import pytest

from crosscheck.statistics import differ, fer
from idma_core import MatrixCode, NrCode, Scenario, User, WifiCode, realise, simulate
from idma_core.codes.graphs.base_graph import expand_table, standard_table
from idma_core.kernels.memory import aligned_zeros
from idma_core.simulation.receiver.decoders.interface import Bits, DecoderSetting, MinSum
from idma_core.simulation.receiver.decoders.message_passing import ldpc_decoder

# The rate-1/2 code of IEEE 802.16e at Z = 24: each row's blocks, as column=shift.
WIMAX = """
    1=1 2=6 8=11 9=4 12=23 13=0; 1=18 5=19 6=5 7=22 11=21 13=0 14=0;
    3=18 4=19 5=4 7=16 11=0 14=0 15=0; 0=9 2=13 8=8 9=18 15=0 16=0; 2=15 6=3 9=14 10=6 16=0 17=0;
    4=13 5=14 7=4 11=5 12=0 17=0 18=0; 2=1 3=11 9=21 10=20 18=0 19=0; 1=22 2=6 6=0 9=13 19=0 20=0;
    0=21 4=4 5=18 7=14 11=12 20=0 21=0; 5=1 7=10 10=7 11=6 21=0 22=0; 2=23 3=8 8=15 9=12 22=0 23=0;
    0=14 5=8 7=14 11=18 12=23 23=0"""
STEP = np.log(2) / 32  # of an LLR in the fixed-point decoder


def plain_min_sum(matrix, llrs, scale, offset, iterations, is_layered):
    """Check by check, on LLRs and an offset that are whole steps. Returns the extrinsics."""
    rows = [np.flatnonzero(row) for row in matrix]
    messages, beliefs = [np.zeros(len(bits)) for bits in rows], llrs.copy()
    for _ in range(iterations):
        source = beliefs if is_layered else beliefs.copy()
        for bits, old in zip(rows, messages, strict=True):
            inputs = (source[bits] - old).clip(-960, 960)
            others = [np.delete(inputs, i) for i in range(len(bits))]
            least = np.maximum(np.abs(others).min(axis=1) - offset, 0)
            new = np.sign(others).prod(axis=1) * np.floor(scale * least + 0.5)
            beliefs[bits] += new - old
            old[:] = new
    return beliefs - llrs


@pytest.mark.parametrize("is_layered", [False, True])
@pytest.mark.parametrize(
    ("code", "scale", "offset"),
    [
        (NrCode(k=12, n=40), 0.75, 0),  # Z = 2
        (NrCode(k=160, n=700), 1.0, 18),  # Z = 28, with filler bits
        (NrCode(k=700, n=900), 0.875, 5),  # Z = 32
        (NrCode(k=620, n=1000), 0.625, 0),  # Z = 72
        (WifiCode(n=1296, rate="5/6"), 0.75, 0),
    ],
)
def test_the_fixed_point_decoder_is_its_plain_twin(code, scale, offset, is_layered):
    realised = realise(code)
    llrs = np.random.default_rng(0).normal(20, 180, realised.H.shape[1]).round()
    decoder = ldpc_decoder(realised, DecoderSetting(2, False, MinSum(scale, offset * STEP))).stages
    assert decoder.state.messages.dtype == np.int16
    bits = Bits(*aligned_zeros((3, len(llrs) + 16)))
    bits.channel[realised.places] = np.exp(llrs * STEP)
    decoder.call("reset", 1)
    assert [decoder.call("decode", 1, bits, is_layered, most)[2] for most in (2, 1)] == [2, 1]
    expected = plain_min_sum(realised.H.toarray(), llrs, scale, offset, 3, is_layered)
    found = np.log(bits.extrinsics[realised.places]) / STEP
    assert found == pytest.approx(expected.clip(-2560, 2560), abs=0.01)
    assert np.abs(expected).mean() > 10


def test_no_standard_column_can_overflow_16_bits():
    """What the decoder's opening claims of the tables."""
    for graph, message_columns in (("1", 22), ("2", 10)):
        degrees = (standard_table("5g-nr", graph) >= 0).sum(axis=0)
        assert degrees.max() <= 30 and degrees[2:message_columns].max() <= 14


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_a_standard_code_fares_as_its_matrix_does_in_the_general_decoder(schedule):
    code = NrCode(k=100, n=300)
    run = {"decoder": "min-sum", "offset": 0.1, "schedule": schedule, "frames": 1500}
    first, second = (
        simulate(Scenario(snr_db=4.2, users=[User(power=p, code=own) for p in (1, 2)]), **run)
        for own in (code, MatrixCode.from_realised(realise(code)))
    )
    assert 0.03 < first.points[0]["fer"] < 0.7
    assert not differ(fer(first.tallies[0]), fer(second.tallies[0]), slack=0.05)


@pytest.mark.long
def test_the_wimax_code_has_the_error_rates_that_aff3ct_publishes():
    """Layered, with scale 0.825 and 100 iterations. Each of its points has about 100 errors."""
    table = np.full((12, 24), -1)
    for row, blocks in zip(table, WIMAX.split(";"), strict=True):
        for block in blocks.split():
            column, shift = map(int, block.split("="))
            row[column] = shift
    code = MatrixCode.from_matrix(expand_table(table, 24).matrix())
    alone = Scenario(snr_db=0, modulation="bpsk", users=[User(power=1, code=code)])
    run = {"schedule": "layered", "iterations": 100, "frames": 30_000, "frame_errors": 300}
    points = simulate(alone, [1, 1.5, 2], decoder="min-sum", scale=0.825, **run).points
    # 25% is two standard deviations of the two counts together.
    assert [point["fer"] for point in points] == pytest.approx([0.47, 0.134, 0.0141], rel=0.25)


@pytest.mark.parametrize("code", [NrCode(k=40, n=120), WifiCode(n=648, rate="1/2")])
def test_extreme_snrs_neither_overflow_nor_pass_as_codewords(code):
    pair = Scenario(snr_db=0, users=[User(power=p, code=code) for p in (1, 100)])
    silent, loud = simulate(pair, [-60, 80], decoder="min-sum", scale=1, frames=20).points
    assert (silent["fer"], silent["undetected_errors"], loud["fer"]) == (1, 0, 0)
    assert silent["ber"] == pytest.approx(0.5, abs=0.05)
