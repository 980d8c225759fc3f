import itertools

import numpy as np
import pytest

from idma_core.codes.kinds.convolutional import Convolutional
from idma_core.errors import InputError
from idma_core.kernels.bcjr import arrange_trellis, run_bcjr


def encode(generators, message):
    """By polynomial multiplication, with the outputs of each step together."""
    length = max(int(g, 8) for g in generators).bit_length()
    taps = [list(map(int, f"{int(g, 8):0{length}b}")) for g in generators]
    return (np.array([np.convolve(message, tap) for tap in taps]).T % 2).ravel()


def decode(code, llr):
    trellis = arrange_trellis(code.taps, len(llr) // len(code.taps))
    ratios, out = np.ones((2, trellis.places), np.float32)
    ratios[: len(llr)] = np.exp(llr)
    scratch = np.empty(trellis.scratch, np.float32)
    run_bcjr(trellis.shape, trellis.sources, trellis.targets, ratios, out, scratch)
    return np.split(np.log(out[:-1].astype(float)), [len(llr)])


def plain_message_llrs(code, llr):
    """One forward and one backward pass over the whole frame, in logarithms."""
    states, llr = 2 ** (code.constraint_length - 1), llr.reshape(-1, len(code.taps))
    registers = np.arange(2 * states)
    gamma = -llr @ np.array(
        [[(r & tap).bit_count() % 2 for r in range(2 * states)] for tap in code.taps]
    )
    alpha, beta = np.full((2, len(llr) + 1, states), -1e9)
    alpha[0, 0] = beta[-1, 0] = 0
    for t in range(len(llr)):
        alpha[t + 1] = np.logaddexp(*(alpha[t, registers % states] + gamma[t]).reshape(-1, 2).T)
        beta[-2 - t] = np.logaddexp(*(beta[-1 - t, registers // 2] + gamma[-1 - t]).reshape(2, -1))
    zero, one = np.logaddexp.reduce((alpha + beta)[1:].reshape(len(llr), 2, -1), axis=2).T
    return (zero - one)[: 1 - code.constraint_length]


@pytest.mark.parametrize(
    "generators",
    [["7", "5"], ["23", "35"], ["1", "3"], ["133", "171", "165"], ["13", "15", "15", "17"]],
)
@pytest.mark.parametrize("message_bits", [1, 4, 11])
def test_bcjr_against_the_sum_over_all_codewords(generators, message_bits):
    messages = np.array(list(itertools.product((0, 1), repeat=message_bits)))
    words = np.array([encode(generators, message) for message in messages])
    rng = np.random.default_rng(message_bits)
    llr = 0.6 * (1 - 2 * words[-1]) + 1.1 * rng.standard_normal(words.shape[1])
    weights = np.exp(-words @ llr)

    def posterior(bits):
        return np.log(weights @ (1 - bits) / np.maximum(weights @ bits, 1e-300))

    extrinsic, message = decode(Convolutional(convolutional=generators), llr)
    assert message == pytest.approx(posterior(messages), abs=1e-3)
    assert extrinsic.clip(-15, 15) == pytest.approx(
        (posterior(words) - llr).clip(-15, 15), abs=1e-3
    )


@pytest.mark.parametrize("steps", [333, 5000])
def test_sections_agree_with_one_pass_over_a_long_frame(steps):
    code, rng = Convolutional(convolutional=["23", "35"]), np.random.default_rng(1)
    word = encode(code.convolutional, rng.integers(2, size=steps - 4))
    llr = 2 * (1 - 2 * word + rng.standard_normal(len(word)))
    assert decode(code, llr)[1] == pytest.approx(plain_message_llrs(code, llr), abs=0.02)


def test_certain_inputs_give_strong_finite_extrinsics():
    code = Convolutional(convolutional=["25", "27", "33", "37", "35", "23", "31", "21"])
    signs = 1 - 2 * encode(code.convolutional, np.random.default_rng(2).integers(2, size=200))
    extrinsic, _ = decode(code, 27.0 * signs)
    assert (extrinsic * signs).min() > 20
    assert np.isfinite(decode(code, 27.0 * np.roll(signs, 3))[0]).all()


@pytest.mark.parametrize(
    ("generators", "distance", "bits"),
    [
        (["7", "5"], 5, [1, 4, 12, 32]),
        (["46", "72"], 7, [4, 12, 20, 72]),
        (["133", "171"], 10, [36, 0, 211, 0]),
    ],
)
def test_the_textbook_distance_spectra(generators, distance, bits):
    code = Convolutional(convolutional=generators)
    assert code.free_distance == distance
    assert code.error_spectrum()[distance : distance + 4].tolist() == bits


@pytest.mark.parametrize(
    ("generators", "cause"),
    [
        (["6", "5"], "catastrophic.*factor 3"),
        (["7", "7"], "catastrophic"),
        (["7", "8"], "'8' is not an octal"),
        (["7", "0"], "above 0"),
        (["7", 2.5], "not an octal"),
        (["7"], "2 to 8"),
        ("75", "2 to 8"),
        (["1", "1"], "constraint length 1"),
        (["10011", "11101"], "constraint length 13"),
    ],
)
def test_unusable_generators_are_refused(generators, cause):
    with pytest.raises(InputError, match=cause):
        Convolutional(convolutional=generators)
