import numpy as np
from numba import njit

from idma_core.kernels.random_numbers import integer_below, uniform


@njit
def draw_both(state, count):
    return uniform(state), integer_below(state, count)


def plain_draws(state):
    """Yield the top 31 bits of each state of the generator, in Python's integers."""
    while True:
        state = (6364136223846793005 * state + 1442695040888963407) % 2**64
        yield state // 2**33


def test_the_draws_are_those_of_the_generator_in_exact_arithmetic():
    state = np.array([12345])
    expected = plain_draws(12345)
    for count in range(1, 200):
        fraction, integer = draw_both(state, count)
        assert fraction == (next(expected) + 0.5) / 2**31
        assert integer == next(expected) * count // 2**31
