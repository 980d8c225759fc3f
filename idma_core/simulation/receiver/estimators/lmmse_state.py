"""What the LMMSE estimator knows beforehand, and its working memory. `lmmse` has the formulas.

A user's gain over the subcarriers is a sum of *modes* b, the eigenvectors of its covariance, with
unknown weights θ. A channel use gives y = xᵀθ + noise, where x is the symbols m times the modes. It
has the weight w, one over its noise variance, and C is the covariance of the error in θ. The
medium's `ports` are its users.
"""

from typing import NamedTuple

import numpy as np

from ....codes.method import PRESENT
from ....errors import InputError
from ....kernels.doubles import complex_vectors, real_vectors
from ....kernels.inverse import square_matrix
from ....kernels.lanes import WIDTH
from ....kernels.memory import aligned_copy, aligned_zeros, padded
from ....theory.arrays import Floats
from ....theory.channels.fading import Fading
from ....theory.channels.multipath import count_modes
from ...media.fading import FadingGains
from ...media.pilots import pilot_sequences, pilot_subcarriers
from ..signal import Floats32

MAX_UNKNOWNS = 512  # users times modes. A pass then takes some tenths of a second
# Modes are left out while their power is under this share of both the signal and the noise, which
# costs at most 0.02 dB.
_NEGLIGIBLE = 0.005


class State(NamedTuple):
    """The lanes of a SIMD vector are neighbouring subcarriers. An unknown is a mode of a user.

    Flat fading is given a band of one vector, on all of which the gains are the same.
    """

    refines: bool
    uses: int
    block_uses: int
    band: int  # subcarriers
    rails: int
    antennas: int
    noise: float  # σ² of a complex sample, with what the modes that are left out add
    unmodelled_power: float  # of those modes, over all users
    first_layers: np.ndarray  # of each user, and then the number of layers
    pilot_matrix: np.ndarray  # [unknown, unknown]: I + Σ w·x*xᵀ over the pilots
    pilot_weights: np.ndarray  # [unknown, pilot]: w·x*
    sizes: Floats  # of each user's gains: the root of its power
    modes: Floats  # complex vectors [mode, vector]: b, for a user of size 1
    mode_products: Floats  # complex vectors [mode, mode, vector]: bₐ*·bᵦ of those
    masks: Floats  # vectors [count]: 1 in the first `count` lanes
    powers: Floats32  # [user, use]: E|h|² by the last pass
    # Of the block in hand:
    pairs: Floats  # complex vectors [vector, user, user]
    matched: Floats  # complex vectors [vector, user, antenna]
    equations: Floats  # I + Σ w·x*xᵀ and then C, as `kernels.inverse` lays them out
    covariance: np.ndarray  # [unknown, unknown]: C, times the sizes of both users
    right_side: np.ndarray  # [antenna, unknown]
    unknowns: np.ndarray  # [antenna, unknown]: θ, times the user's size
    # Complex vectors of the subcarriers in hand:
    gains: Floats  # [user, antenna]
    errors: Floats  # [user, user]: the covariance of those gains' errors
    # And of the uses in hand:
    symbols: Floats  # [user]: m
    samples: Floats  # [antenna]
    influences: Floats  # [user]: the gain's part of C·x*


def new_state(medium: FadingGains, noise: float, refines: bool) -> State:
    """`noise` is the noise variance of a real sample."""
    users, antennas, pilots = medium.ports, medium.law.receive_antennas, medium.pilots
    powers = medium.powers / medium.attenuation
    shapes, left_out = _mode_shapes(medium, snr=powers.sum() / noise)
    modes = np.sqrt(powers)[:, None, None] * shapes
    count, band = modes.shape[1:]
    vectors, unknowns = padded(band) // WIDTH, users * count
    complex_noise = 2 * noise + medium.rails * left_out * float(powers.sum())

    sent = np.sqrt(medium.rails) * pilot_sequences(users, pilots)
    by_pilot = (sent[:, None] * modes[..., pilot_subcarriers(pilots, band)]).reshape(unknowns, -1)
    pilot_weights = np.ascontiguousarray(by_pilot.conj() / complex_noise)
    masks = real_vectors(WIDTH + 1)
    masks[:] = np.tri(WIDTH + 1, WIDTH, -1)
    return State(
        refines=refines,
        uses=medium.uses,
        block_uses=medium.block_uses,
        band=band,
        rails=medium.rails,
        antennas=antennas,
        noise=float(complex_noise),
        unmodelled_power=left_out * float(powers.sum()),
        first_layers=np.searchsorted(medium.port, np.arange(users + 1)),
        pilot_matrix=np.eye(unknowns) + pilot_weights @ by_pilot.T,
        pilot_weights=pilot_weights,
        sizes=np.sqrt(powers),
        modes=_as_vectors(shapes),
        mode_products=_as_vectors(shapes.conj()[:, None] * shapes),
        masks=masks,
        powers=aligned_zeros((users, medium.uses)),
        pairs=complex_vectors(vectors, users, users),
        matched=complex_vectors(vectors, users, antennas),
        equations=square_matrix(unknowns),
        covariance=np.zeros((unknowns, unknowns), complex),
        right_side=np.zeros((antennas, unknowns), complex),
        unknowns=np.zeros((antennas, unknowns), complex),
        gains=complex_vectors(users, antennas),
        errors=complex_vectors(users, users),
        symbols=complex_vectors(users),
        samples=complex_vectors(antennas),
        influences=complex_vectors(users),
    )


class Cost(NamedTuple):
    products: float  # real multiplications in a pass
    memory_bytes: float


def check_unknowns(medium: FadingGains) -> None:
    """Refuse a medium that has too many gains to estimate in one block."""
    modes = _fewest_modes(medium)
    if medium.ports * modes > MAX_UNKNOWNS:
        raise InputError(
            "pilots",
            f"{medium.ports} users with {modes} resolvable taps each are too many to estimate; the "
            f"most is {MAX_UNKNOWNS} in all. Use fewer users or subcarriers, or shorter delays",
        )


def _fewest_modes(medium: FadingGains) -> int:
    """The number of modes that are kept at a low SNR."""
    path = medium.law.multipath
    return count_modes(path.modes(np.arange(medium.band))[0], _NEGLIGIBLE) if path else 1


def estimator_cost(medium: FadingGains) -> Cost:
    """Roughly, at a low SNR."""
    users = medium.ports
    unknowns = min(users * _fewest_modes(medium), MAX_UNKNOWNS)
    by_block = 4 * unknowns**3 + 6 * padded(medium.band) * unknowns**2
    products = 6 * users * (users + medium.rows) * medium.uses + by_block * medium.blocks
    complex_numbers = padded(medium.band) * users**2 + 4 * MAX_UNKNOWNS * medium.pilots
    return Cost(products, 16 * complex_numbers + 4 * users * medium.uses)


def _as_vectors(by_subcarrier: np.ndarray) -> Floats:
    """Complex values […, subcarrier] as complex vectors […, vector]."""
    *shape, band = by_subcarrier.shape
    values = np.zeros((*shape, padded(band)), complex)
    values[..., :band] = by_subcarrier
    values = values.reshape(*shape, -1, WIDTH)
    return aligned_copy(np.stack([values.real, values.imag], axis=-2), np.float64)


def _mode_shapes(medium: FadingGains, snr: float) -> tuple[np.ndarray, float]:
    """The modes [mode, subcarrier] of a gain of power 1, and the power that they leave out."""
    path = medium.law.multipath
    if path is None:
        return np.ones((1, WIDTH), complex), 0.0
    eigenvalues, shapes = path.modes(np.arange(medium.band))
    count = min(count_modes(eigenvalues, _NEGLIGIBLE / (1 + snr)), MAX_UNKNOWNS // medium.ports)
    return np.sqrt(eigenvalues[:count, None]) * shapes[:count], float(eigenvalues[count:].sum())


def small_medium() -> FadingGains:
    """For a known-answer test: one BPSK user with one pilot, on uses that end within a vector."""
    return FadingGains(
        amplitudes=np.ones(1, np.float32),
        port=np.zeros(1, np.int64),
        symbols=WIDTH + 3,
        law=Fading(model="rayleigh", coherence="frame"),
        powers=np.ones(1),
        rails=1,
        block_uses=WIDTH + 3,
        phases=None,
        method=PRESENT,
        pilots=1,
    )
