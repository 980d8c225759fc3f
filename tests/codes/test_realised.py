"""The realised code that programs get, against its own matrix and against the simulator."""

import numpy as np
import pytest

from idma_core import InputError, Scenario, User, realise, simulate
from idma_core.formats import require_code_text

CODES = [
    "(3,6)",
    "5g k=100 n=700",
    "wifi n=648 rate=1/2",
    "protograph [1 2 0 0 0;0 3 1 1 1;0 1 2 2 1] punctured 2",
    "conv(7,5)",
    "uncoded",
]
FIXED_LENGTHS = {"5g k=100 n=700": 700, "wifi n=648 rate=1/2": 648}


def parse_code(typed):
    return require_code_text(typed).changes["code"]


@pytest.mark.parametrize("typed", CODES)
def test_codewords_meet_every_check_and_carry_their_messages(typed):
    code = realise(parse_code(typed), length=FIXED_LENGTHS.get(typed, 400))
    messages = np.random.default_rng(1).integers(2, size=(40, len(code.info_bits)))
    words = code.encode(messages)
    assert not (code.H @ words.T.astype(int) % 2).any()
    assert np.array_equal(words[:, code.info_bits], messages)
    assert np.array_equal(code.encode(messages[35]), words[35])


@pytest.mark.parametrize("typed", CODES)
def test_it_has_the_bits_that_a_simulation_sends_and_counts(typed):
    length = 2 * FIXED_LENGTHS.get(typed, 401)
    scenario = Scenario(snr_db=0, users=[User(power=1, code=parse_code(typed), repeat=2)])
    code = realise(scenario, length=length, seed=5)
    (point,) = simulate(scenario, 20, length=length, seed=5, frames=1).points
    assert (len(code.sent_bits), len(code.info_bits)) == (length, point["bits"])


def test_a_convolutional_codeword_is_the_message_filtered_by_each_generator():
    code = realise(parse_code("conv(7,5)"), length=24)
    message = np.random.default_rng(2).integers(2, size=10)
    outputs = [np.convolve(message, taps) % 2 for taps in ([1, 1, 1], [1, 0, 1])]
    assert np.array_equal(code.encode(message)[code.sent_bits], np.ravel(outputs, order="F"))


@pytest.mark.parametrize("message", [[0, 1], [2] * 40, "text"])
def test_a_message_that_does_not_fit_is_refused(message):
    with pytest.raises(InputError, match="must have 40 bits, each 0 or 1"):
        realise(parse_code("5g k=40 n=120")).encode(message)


def test_a_user_who_is_not_there_is_refused():
    with pytest.raises(InputError, match="must be from 0 to 0"):
        realise(parse_code("(3,6)"), 1, length=100)
