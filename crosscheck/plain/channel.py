"""The users' complex gains, and what they can carry."""

from itertools import combinations
from typing import Any

import numpy as np

System = dict[str, Any]  # a scenario file

_DEFAULT_K_FACTOR_DB = 6


def rails_of(system: System) -> int:
    return 1 if system.get("modulation") == "bpsk" else 2


def draw_gains(
    system: System, draws: int, rng: np.random.Generator, band: int = 1
) -> list[np.ndarray]:
    """Each user's gains [draw, subcarrier, receive antenna, transmit antenna], with its power."""
    total, gains = sum(user["power"] for user in system["users"]), []
    for user in system["users"]:
        if "fading" in system:
            own = _faded(system["fading"], draws, band, rng)
        else:
            own = np.tile(np.array(user.get("channel", [[[1, 0]]])) @ [1, 1j], (draws, 1, 1, 1))
        gains.append(own * np.sqrt(user["power"] / total))
    return gains


def band_covariance(law: dict[str, Any], band: int) -> np.ndarray:
    """E[h·hᴴ] over the first `band` subcarriers."""
    scattered, direct = _responses(law, band)
    return scattered @ scattered.conj().T + np.outer(direct, direct.conj())


def _responses(law: dict[str, Any], band: int) -> tuple[np.ndarray, np.ndarray]:
    """What the scattered taps [subcarrier, tap] and the direct path give, for values of power 1."""
    delays_ns, powers_db = np.transpose(law.get("taps", [[0, 0]]))
    hertz = np.arange(band) * law.get("spacing_khz", 15) * 1e3
    turned = np.exp(-2j * np.pi * np.outer(hertz, delays_ns * 1e-9))
    factor = 10 ** (law.get("k_factor_db", _DEFAULT_K_FACTOR_DB) / 10)
    share = {"rayleigh": 1, "rice": 1 / (1 + factor), "phase": 0}[law["model"]]
    powers = share * 10 ** (powers_db / 10) / (10 ** (powers_db / 10)).sum()
    return turned * np.sqrt(powers), turned[:, delays_ns.argmin()] * np.sqrt(1 - share)


def _faded(law: dict[str, Any], draws: int, band: int, rng: np.random.Generator) -> np.ndarray:
    scattered, direct = _responses(law, band)
    antennas = law.get("receive_antennas", 1)
    taps = rng.normal(size=(draws, scattered.shape[1], antennas, 2)) @ [1, 1j] / np.sqrt(2)
    phases = np.exp(2j * np.pi * rng.random((draws, 1, antennas)))
    return (scattered @ taps + direct[:, None] * phases)[..., None]


def capacity(system: System, gains: list[np.ndarray], snr_db: float) -> np.ndarray:
    """In each draw, the bits that users with these gains can carry together in a channel use."""
    matrix, share = np.concatenate(gains, axis=3), 1.0
    if rails_of(system) == 1:  # real symbols, and noise of variance σ² on each rail
        matrix, share = np.concatenate([matrix.real, matrix.imag], axis=2), 0.5
    covariance = 10 ** (snr_db / 10) * matrix @ matrix.conj().swapaxes(2, 3)
    nats = np.linalg.slogdet(np.eye(matrix.shape[2]) + covariance)[1]
    return share * nats.mean(axis=1) / np.log(2)


def all_sets(users: int) -> list[list[int]]:
    return [[*own] for size in range(1, users + 1) for own in combinations(range(users), size)]
