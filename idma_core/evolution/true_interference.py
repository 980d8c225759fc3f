"""Density evolution with the residual interference as it is, not as the ESE takes it to be.

The ESE still computes LLR = 2a(a + r + n)/W, for the amplitude a, the noise n and the variance W
that it expects. But the residual r is a sum of binary symbols less their soft estimates, and its
distribution given W is carried as a characteristic function. The LLRs are then not symmetric, so
densities are kept with their sign, and variable nodes convolve them directly, saturating at the
grid's end.

It shares only the grids with `density`, and costs about ten times as much. The characteristic
function needs more points the lower the noise is, which limits the SNR to `MAX_SNR_DB`.

A group is the layers that fare alike, and a bit's copies are its repetitions. The grid of |LLR| has
`POINTS` points, `STEP` apart. W has a grid of its own, whose points are called nodes.

The kernels' reference is `sampled_mse` in tests/evolution/test_density.py.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from ..codes.edge_types import Side
from ..codes.kinds.ensemble import Ensemble
from ..errors import InputError
from ..kernels.jit import entry
from ..theory.arrays import Floats
from ..theory.channels.single_antenna import SingleAntenna
from .check_nodes import check_output
from .llr_grid import BHATTACHARYYA, LIMIT, MAGNITUDES, POINTS, STEP
from .system import DECODED_BER, MAX_ITERATIONS, STALLED, History, System
from .variance_grid import sum_of_others, variance_grid

MAX_SNR_DB = 25.0
MAX_GROUPS = 8
LLRS = STEP * np.arange(1 - POINTS, POINTS)
_ZERO = POINTS - 1  # the index of the LLR 0
_MOST_NOISE_OVER_LAYER = 50  # as a ratio of powers, which is 17 dB

# What each LLR adds to the Bhattacharyya parameter, the BER and the MSE, given that bit 0 was sent.
_BHATTACHARYYA = np.append(BHATTACHARYYA[:0:-1], BHATTACHARYYA)
_BER = np.heaviside(-LLRS, 0.5)
_SQUARED_ERROR = (1 - np.tanh(LLRS / 2)) ** 2

# Accuracy against time, all chosen by trial.
_ROUNDING = 1e-12  # a change of a Bhattacharyya parameter that is no progress
_NEGLIGIBLE_MASS = 1e-20
_FINEST_SPACING, _COARSEST_SPACING = 0.03, 0.15  # of log W
_LARGEST_RESIDUAL = 8.0
_NOISE_DEVIATIONS = 7  # out to which the noise and its characteristic function are followed
_OVERSAMPLING = 16  # of the spline through the density of r + n


def evolve_true(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    """Run from no knowledge, or from the state `start`, until decoded or stalled.

    A state has densities on `LLRS`: each group's variable-to-check messages, and then each group's
    sum over a bit's other copies.
    """
    channel = system.channel.at(snr_db)
    codes = [code for code in system.codes if isinstance(code, Ensemble)]
    if len(codes) < len(system.codes) or type(channel) is not SingleAntenna:
        raise InputError(
            "interference",
            "the true interference is followed for one antenna with real gains, and for LDPC "
            "codes that their degrees describe; use the Gaussian model, or simulate",
        )
    groups = len(codes)
    ese = _Ese(channel, snr_db)
    check_sides = [code.edge_types().checks for code in codes]
    state = np.tile(_zero_llr(), (2 * groups, 1)) if start is None else start

    def from_all_checks(to_checks: Floats) -> Floats:
        """Each group's sum over all of a node's checks but one, and over all of them."""
        sums = np.empty((2, groups, len(LLRS)))
        for group, code in enumerate(codes):
            from_checks = _check_nodes(check_sides[group], to_checks[group])
            sums[:, group] = _variable_nodes(
                code.variable_degrees, code.variable_fractions, code.node_fractions, from_checks
            )
        return sums

    mse, ber = [], []
    for _ in range(iterations):
        last_bhattacharyya = state @ _BHATTACHARYYA
        all_but_one, all_checks = from_all_checks(state)
        to_ese = _convolve_rows(state[groups:], all_checks)
        one_copy = ese(to_ese)
        other_copies = np.array(list(map(_repeated, one_copy, system.repeats - 1)))
        all_copies = _convolve_rows(other_copies, one_copy)
        to_checks = _convolve_rows(all_copies, all_but_one)
        for _ in range(system.inner - 1):
            to_checks = _convolve_rows(all_copies, from_all_checks(to_checks)[0])
        state = np.vstack([to_checks, other_copies])
        mse.append(np.clip(to_ese @ _SQUARED_ERROR, 0, 1))
        ber.append(np.maximum(_convolve_rows(all_copies, all_checks) @ _BER, 0))
        change = np.abs(last_bhattacharyya - state @ _BHATTACHARYYA)
        least_progress = STALLED * last_bhattacharyya * (1 - last_bhattacharyya) + _ROUNDING
        if ber[-1].max() < DECODED_BER or (change <= least_progress).all():
            break
    return History(bool(ber[-1].max() < DECODED_BER), np.array(mse), np.array(ber), state)


def _zero_llr() -> Floats:
    """The density of an LLR that is always 0."""
    density = np.zeros(len(LLRS))
    density[_ZERO] = 1.0
    return density


def _convolve_rows(a: Floats, b: Floats) -> Floats:
    """For each row, the density of the sum of two LLRs with the densities `a` and `b`."""
    return np.array(list(map(_convolve, a, b)))


def _repeated(density: Floats, times: int) -> Floats:
    """The density of the sum of `times` independent LLRs of this `density`."""
    if times == 0:
        return _zero_llr()
    half = _repeated(density, times // 2)
    doubled = _convolve(half, half)
    return _convolve(doubled, density) if times % 2 == 1 else doubled


class _Ese:
    """Turns the densities that the groups feed back into the densities of the ESE's LLRs."""

    def __init__(self, channel: SingleAntenna, snr_db: float) -> None:
        noise = channel.noise
        powers = channel.powers / channel.layers
        amplitudes = np.sqrt(powers)
        has_weak_layer = powers.min() < noise / _MOST_NOISE_OVER_LAYER
        if snr_db > MAX_SNR_DB or len(powers) > MAX_GROUPS or has_weak_layer:
            raise InputError(
                "interference",
                f"the true interference is followed for up to {MAX_GROUPS} distinct users, an SNR "
                f"of {MAX_SNR_DB:g} dB, and layers no more than 17 dB below the noise; these codes "
                f"need it at {snr_db:.3g} dB, so use the Gaussian model",
            )
        self._layers = channel.layers.astype(np.int64)
        # The residual has peaks as narrow as the noise, which move with W: its nodes must match.
        spacing = np.clip(noise**0.5 / 4, _FINEST_SPACING, _COARSEST_SPACING)
        self._grid = variance_grid(powers, noise, spacing)
        # Past the last t the noise has erased the characteristic function. Its spacing makes
        # a period of twice the reach of r + n.
        largest_residual = min(2 * float(amplitudes @ self._layers), _LARGEST_RESIDUAL)
        reach = largest_residual + _NOISE_DEVIATIONS * math.sqrt(noise)
        t = np.arange(0, _NOISE_DEVIATIONS / math.sqrt(noise) + 1, np.pi / reach)
        residual = amplitudes[:, None] * (1 - np.tanh(LLRS / 2))
        self._characteristic = np.cos(residual[..., None] * t)  # of one layer: [group, LLR, t]
        # `layer` [group, |LLR|, node] spreads the variance that one layer leaves over the nodes.
        magnitude_of = np.abs(np.arange(len(LLRS)) - _ZERO)
        self._node_weights = self._grid.layer[:, magnitude_of].transpose(0, 2, 1)

        # `_inverse[group, (node, t)]` turns a characteristic function of r into masses on LLRS.
        weights = np.exp(-noise * t**2 / 2) * np.where(t > 0, 1, 0.5) / reach
        places = np.linspace(-reach, reach, _OVERSAMPLING * len(t))
        basis = CubicSpline(places, np.cos(places[:, None] * t) * weights)
        sample_per_llr = self._grid.totals[:, None] / (2 * amplitudes[:, None, None])
        disturbance = LLRS * sample_per_llr - amplitudes[:, None, None]  # r + n, for each LLR
        masses = basis(np.clip(disturbance, -reach, reach)) * (STEP * sample_per_llr)[..., None]
        masses[np.abs(disturbance) > reach] = 0
        # The lowest LLR takes all the mass below it.
        lower_edge = np.clip(disturbance[..., :1] - STEP * sample_per_llr / 2, -reach, reach)
        masses[:, :, :1] += basis.antiderivative()(lower_edge)
        self._inverse = masses.transpose(0, 1, 3, 2).reshape(len(amplitudes), -1, len(LLRS))

    def __call__(self, extrinsic: Floats) -> Floats:
        # Both hold the characteristic function of r jointly with W, as [group, node of W, t].
        one_layer = (self._node_weights * extrinsic[:, None]) @ self._characteristic
        interference = sum_of_others(self._grid, one_layer, self._layers)
        densities = (interference.reshape(len(interference), 1, -1) @ self._inverse)[:, 0]
        densities[:, -1] += 1 - densities.sum(axis=1)  # the highest LLR takes all above it
        return densities


def _check_nodes(side: Side, density: Floats) -> Floats:
    """The density that the checks send. The rule acts apart on p(L) + p(−L) and p(L) − p(−L)."""
    plus, minus = np.append(density[_ZERO:], 0), np.append(density[_ZERO::-1], 0)
    plus[0] = minus[0] = density[_ZERO] / 2
    (even,) = check_output(side, (plus + minus)[None])
    (odd,) = check_output(side, (plus - minus)[None], odd=True)
    signed = np.concatenate([(even - odd)[_ZERO:0:-1] / 2, even[:1], (even + odd)[1:POINTS] / 2])
    signed[-1] += even[POINTS]
    return signed / signed.sum()


@entry(fastmath=True, allocates=True)
def _convolve(a: Floats, b: Floats) -> Floats:
    """The density of A + B, for masses `a` and `b` on `LLRS`. The ends take what lies beyond."""
    full = np.zeros(2 * len(a) - 1)
    for i in range(len(a)):
        if abs(a[i]) > _NEGLIGIBLE_MASS:
            weight, shifted = a[i], full[i:]
            for j in range(len(b)):
                shifted[j] += weight * b[j]
    out = full[_ZERO : _ZERO + len(a)].copy()
    out[0] += full[:_ZERO].sum()
    out[-1] += full[_ZERO + len(a) :].sum()
    return out


@entry(allocates=True)
def _variable_nodes(
    degrees: np.ndarray, edge_fractions: Floats, node_fractions: Floats, from_checks: Floats
) -> tuple[Floats, Floats]:
    """The densities of a node's sum over all its checks but one, and over all of them.

    With p the density `from_checks` and p^n its n-fold convolution, they are Σ edge_fraction ·
    p^(degree − 1) and Σ node_fraction · p^degree. The `degrees` ascend.
    """
    by_edge = np.zeros_like(from_checks)
    by_node = np.zeros_like(from_checks)
    power = np.zeros_like(from_checks)  # p^exponent
    power[_ZERO] = 1.0
    exponent = 0
    squares = [from_checks]  # p, p², p⁴, and so on
    for i, degree in enumerate(degrees):
        missing = degree - 1 - exponent
        exponent += max(missing, 0)
        bit = 0
        while missing > 0:
            if bit == len(squares):
                squares.append(_convolve(squares[-1], squares[-1]))
            if missing & 1:
                power = _convolve(power, squares[bit])
            missing >>= 1
            bit += 1
        by_edge += edge_fractions[i] * power
        by_node += node_fractions[i] * power
    return by_edge, _convolve(by_node, from_checks)


def signed_density(magnitudes: Floats) -> Floats:
    """Turn symmetric densities of |L| into densities on `LLRS`, with infinity at the highest."""
    positive = magnitudes[:, :POINTS] / (1 + np.exp(-MAGNITUDES))
    negative = magnitudes[:, :POINTS] - positive
    signed = np.hstack([negative[:, :0:-1], magnitudes[:, :1], positive[:, 1:]])
    signed[:, LLRS == LIMIT] += magnitudes[:, POINTS:]
    return signed
