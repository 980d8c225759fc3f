"""The users' pilot sequences, and where they lie in the band."""

import numpy as np


def pilot_sequences(users: int, pilots: int) -> np.ndarray:
    """Complex symbols [user, pilot] of magnitude 1.

    With enough pilots, they are rows of the DFT, as far apart as can be. Those are orthogonal, and
    over a band they act as delays, which keeps the users' taps apart. With too few, each further
    set of rows is multiplied by a chirp of its own, as Zadoff–Chu sequences of another root are.
    """
    user, pilot = np.arange(users)[:, None], np.arange(pilots)
    if users <= pilots:
        return np.exp(2j * np.pi * (user * pilots // users) * pilot / pilots)
    root, shift = np.divmod(user, pilots)
    roots = int(root.max()) + 1
    chirp = root * pilot**2 / max(pilots, roots)
    return np.exp(2j * np.pi * (shift * pilot / pilots + chirp / 2))


def pilot_subcarriers(pilots: int, band: int) -> np.ndarray:
    """The subcarrier of each pilot, spread evenly over `band` subcarriers."""
    return (2 * np.arange(pilots) + 1) * band // (2 * pilots)
