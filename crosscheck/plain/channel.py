"""The users' complex gains, and what they can carry."""

from itertools import combinations
from typing import Any

import numpy as np

System = dict[str, Any]  # a scenario file

_DEFAULT_K_FACTOR_DB = 6


def rails_of(system: System) -> int:
    return 1 if system.get("modulation") == "bpsk" else 2


def draw_gains(system: System, draws: int, rng: np.random.Generator) -> list[np.ndarray]:
    """For each user, gains [draw, receive antenna, transmit antenna], with its power in them."""
    total, gains = sum(user["power"] for user in system["users"]), []
    for user in system["users"]:
        if "fading" in system:
            own = _faded(system["fading"], draws, rng)
        else:
            own = np.tile(np.array(user.get("channel", [[[1, 0]]])) @ [1, 1j], (draws, 1, 1))
        gains.append(own * np.sqrt(user["power"] / total))
    return gains


def _faded(law: dict[str, Any], draws: int, rng: np.random.Generator) -> np.ndarray:
    shape = draws, law.get("receive_antennas", 1), 1
    scattered = (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)
    direct = np.exp(2j * np.pi * rng.random(shape))
    if law["model"] == "rice":
        factor = 10 ** (law.get("k_factor_db", _DEFAULT_K_FACTOR_DB) / 10)
        return (np.sqrt(factor) * direct + scattered) / np.sqrt(1 + factor)
    return scattered if law["model"] == "rayleigh" else direct


def capacity(system: System, gains: list[np.ndarray], snr_db: float) -> np.ndarray:
    """In each draw, the bits that users with these gains can carry together in a channel use."""
    matrix, share = np.concatenate(gains, axis=2), 1.0
    if rails_of(system) == 1:  # real symbols, and noise of variance σ² on each rail
        matrix, share = np.concatenate([matrix.real, matrix.imag], axis=1), 0.5
    covariance = 10 ** (snr_db / 10) * matrix @ matrix.conj().swapaxes(1, 2)
    return share * np.linalg.slogdet(np.eye(matrix.shape[1]) + covariance)[1] / np.log(2)


def all_sets(users: int) -> list[list[int]]:
    return [[*own] for size in range(1, users + 1) for own in combinations(range(users), size)]
