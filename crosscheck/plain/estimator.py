"""Pilots, and the LMMSE estimate of all users' gains from them and from soft symbols."""

from typing import NamedTuple

import numpy as np

from .channel import System, band_covariance

_NEGLIGIBLE = 1e-9  # of a gain's power, in a direction of its covariance


class Pilots(NamedTuple):
    symbols: np.ndarray  # [pilot, user]
    subcarriers: np.ndarray  # [pilot]


def pilots_of(system: System, band: int) -> Pilots:
    """The sequences and their places, as docs/receivers.md gives them."""
    count, users = system["pilots"], len(system["users"])
    symbols = np.empty((count, users), complex)
    for p, k in np.ndindex(symbols.shape):
        turns = p * (k * count // users) / count
        if count < users:
            roots = (users - 1) // count + 1
            turns = p * (k % count) / count + (k // count) * p**2 / (2 * max(count, roots))
        symbols[p, k] = np.exp(2j * np.pi * turns)
    return Pilots(symbols, np.floor((np.arange(count) + 0.5) * band / count + 1e-9).astype(int))


def estimate(
    system: System,
    symbols: np.ndarray,
    subcarriers: np.ndarray,
    samples: np.ndarray,
    noises: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each use's gains [frame, use, user, antenna] by the block's other uses, and their variances.

    The uses of one block, pilots too, have the mean `symbols` [frame, use, user], and the `samples`
    [frame, use, antenna] in complex `noises` [frame, use].
    """
    powers = np.array([user["power"] for user in system["users"]])
    values, vectors = np.linalg.eigh(band_covariance(system["fading"], subcarriers.max() + 1))
    basis = (vectors * np.sqrt(values.clip(0)))[subcarriers][:, values > _NEGLIGIBLE]
    basis = basis[:, None] * np.sqrt(powers / powers.sum())[:, None]  # [use, user, direction]
    (frames, uses, users), directions = symbols.shape, basis.shape[2]

    rows = (symbols[..., None] * basis).reshape(frames, uses, -1)
    weighted = rows.conj() / noises[..., None]
    covariance = np.linalg.inv(np.eye(rows.shape[2]) + weighted.swapaxes(1, 2) @ rows)
    unknowns = covariance @ weighted.swapaxes(1, 2) @ samples

    # The matrix inversion lemma takes each use out again.
    pulls = rows.conj() @ covariance.swapaxes(1, 2)
    rest = np.maximum(noises - (rows * pulls).sum(axis=2).real, 1e-12 * noises)
    pulls = (basis * pulls.reshape(frames, uses, users, directions)).sum(axis=3)
    surprises = (samples - rows @ unknowns) / rest[..., None]
    gains = np.einsum("ukd,fkda->fuka", basis, unknowns.reshape(frames, users, directions, -1))
    own = np.einsum("fkdke->fkde", covariance.reshape(frames, users, directions, users, directions))
    variances = np.einsum("ukd,fkde,uke->fuk", basis, own, basis.conj(), optimize=True).real
    return (
        gains - pulls[..., None] * surprises[:, :, None],
        variances + np.abs(pulls) ** 2 / rest[..., None],
    )
