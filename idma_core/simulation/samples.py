"""What soft cancellation leaves of one frame's samples, iteration by iteration."""

import numpy as np

from ..model import Model
from ..scenario import Scenario
from .link import FRAMES, build_link, stream
from .plan import Plan
from .transmitter import random_codewords, transmit

LENGTH, SHOWN, MOST_ITERATIONS = 8000, 2000, 40


class Samples(Model):
    """`values[i]` is what the first user's decoder is given after i iterations, descrambled.

    Without noise and interference they would equal `sent`. `wrong` is the share of the wrong sign.
    """

    sent: tuple[int, ...]
    values: tuple[tuple[float, ...], ...]
    wrong: tuple[float, ...]


def cancellation_samples(scenario: Scenario) -> Samples:
    """For two or more users at one antenna."""
    plan, rng = Plan.of(scenario, LENGTH), stream(1, FRAMES)
    link, noise = build_link(plan, 1), plan.channel.noise
    receiver, words = link.receiver, random_codewords(link.encoders, rng)
    signal = transmit(words, range(1), receiver.places, LENGTH, noise, rng, plan.mixing)
    sent = 1 - 2 * (words[0, receiver.places[0]] & 1).astype(int)
    left = [signal.received[0]]
    for done in range(MOST_ITERATIONS):
        clear = receiver.receive(*signal, noise, done).clear[0]
        left.append(signal.received[0] - receiver.soft_symbols[1:].sum(axis=0))
        if clear:
            break
    values = np.array(left, dtype=np.float64) / signal.gains[0, 0]
    shown = rng.choice(LENGTH, SHOWN, replace=False)
    return Samples(
        sent=sent[shown].tolist(),
        values=values[:, shown].round(3).tolist(),
        wrong=(values * sent < 0).mean(axis=1).tolist(),
    )
