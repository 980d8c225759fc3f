"""What soft cancellation leaves of one frame's samples, iteration by iteration."""

import numpy as np

from ..model import Model
from ..scenario import Scenario
from .link import build_link
from .plan import Plan
from .receiver.receiver import Receiver
from .seeds import FRAMES, random_stream

LENGTH = 8000
SHOWN = 2000  # of the frame's samples
MOST_ITERATIONS = 40
_SEED = 1


class Samples(Model):
    """`values[i]` is what the first user's decoder is given after i iterations, descrambled.

    Without noise and interference they would equal `sent`. `wrong` is the share of the wrong sign.
    """

    sent: tuple[int, ...]
    values: tuple[tuple[float, ...], ...]
    wrong: tuple[float, ...]


def cancellation_samples(scenario: Scenario) -> Samples:
    """The samples of one frame, for a scenario of two or more users at one antenna."""
    plan, rng = Plan.of(scenario, LENGTH), random_stream(_SEED, FRAMES)
    link, noise = build_link(plan, _SEED), plan.channel.noise
    receiver, words = Receiver(link.bank, plan.medium, noise), link.random_codewords(rng)
    frame = link.transmit(words, frames=range(1), medium=plan.medium, noise=noise, rng=rng)
    # The first layer's code bits as ±1, in the order sent. Bit 0 of a word belongs to frame 0.
    sent = 1 - 2 * (words[0, link.bank.interleavers.place_of_symbol[0]] & 1).astype(int)
    residuals = [frame.samples[0]]
    for iterations in range(MOST_ITERATIONS):
        meets_checks = receiver.receive(frame, iterations).clear[0]
        residuals.append(frame.samples[0] - receiver.soft_symbols[1:].sum(axis=0))
        if meets_checks:
            break
    amplitudes = frame.amplitudes[0, 0]
    is_sent = amplitudes != 0  # the rest of the row is padding
    sent = sent[is_sent]
    values = np.array(residuals, dtype=np.float64)[:, is_sent] / amplitudes[is_sent]
    shown = rng.choice(len(sent), min(SHOWN, len(sent)), replace=False)
    return Samples(
        sent=sent[shown].tolist(),
        values=values[:, shown].round(3).tolist(),
        wrong=(values * sent < 0).mean(axis=1).tolist(),
    )
