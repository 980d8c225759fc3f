"""The independent random streams that a run's one seed gives."""

import numpy as np

GRAPHS, INTERLEAVERS, FRAMES, MESSAGES = range(4)


def random_stream(seed: int, purpose: int, *numbers: int) -> np.random.Generator:
    """The stream for one of the purposes above. `numbers` say which code, point or frame."""
    sequence = np.random.SeedSequence(seed, spawn_key=(purpose, *numbers))
    return np.random.Generator(np.random.PCG64(sequence))
