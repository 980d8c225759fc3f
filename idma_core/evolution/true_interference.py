"""Density evolution with the residual interference as it is, not as the ESE takes it to be.

The ESE still computes LLR = 2a(a + r + n)/W, with W the variance it expects. But the residual r
is a sum of binary symbols less their soft estimates, and its distribution given W is carried as a
characteristic function. The LLRs are then not symmetric, so densities are kept with their sign,
and variable nodes convolve them directly, saturating at the grid's end.

It shares only the grids with `density`, and costs about ten times as much. The characteristic
function needs more points the lower the noise is, which limits the SNR to `MAX_SNR_DB`.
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
from .variance_grid import others, variance_grid

MAX_SNR_DB = 25.0
MAX_GROUPS = 8
LLRS = STEP * np.arange(1 - POINTS, POINTS)
_ZERO = POINTS - 1
_DOUBT = np.append(BHATTACHARYYA[:0:-1], BHATTACHARYYA)


def evolve_true(
    system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
) -> History:
    """The state is each group's variable-to-check density on `LLRS`, and then its other copies'."""
    channel, codes = system.channel.at(snr_db), [c for c in system.codes if isinstance(c, Ensemble)]
    if len(codes) < len(system.codes) or type(channel) is not SingleAntenna:
        raise InputError(
            "interference",
            "the true interference is followed for one antenna with real gains, and for LDPC "
            "codes that their degrees describe; use the Gaussian model, or simulate",
        )
    ese, sides = _Ese(channel, snr_db), [code.edge_types().checks for code in codes]
    state = np.tile(np.eye(len(LLRS))[_ZERO], (2 * len(codes), 1)) if start is None else start
    wrong = np.heaviside(-LLRS, 0.5)
    error = (1 - np.tanh(LLRS / 2)) ** 2
    mse, ber = [], []
    for _ in range(iterations):
        sums = [
            _variable_nodes(
                code.variable_degrees,
                code.variable_fractions,
                code.node_fractions,
                _check_nodes(side, density),
            )
            for code, side, density in zip(codes, sides, state, strict=False)
        ]
        to_checks, extrinsic = np.array(sums).transpose(1, 0, 2)
        to_ese = _sums(state[len(codes) :], extrinsic)
        one_copy, before = ese(to_ese), state @ _DOUBT
        others = np.array(list(map(_repeated, one_copy, system.repeats - 1)))
        heard = _sums(others, one_copy)
        state = np.vstack([_sums(heard, to_checks), others])
        mse.append(np.clip(to_ese @ error, 0, 1))
        ber.append(np.maximum(_sums(heard, extrinsic) @ wrong, 0))
        change = np.abs(before - state @ _DOUBT)
        if ber[-1].max() < DECODED_BER or (change <= STALLED * before * (1 - before) + 1e-12).all():
            break
    return History(bool(ber[-1].max() < DECODED_BER), np.array(mse), np.array(ber), state)


def _sums(a: Floats, b: Floats) -> Floats:
    return np.array(list(map(_convolve, a, b)))


def _repeated(density: Floats, times: int) -> Floats:
    if times == 0:
        return np.heaviside(-np.abs(LLRS), 1.0)
    half = _repeated(density, times // 2)
    return _convolve(_convolve(half, half), density) if times % 2 else _convolve(half, half)


class _Ese:
    """From the decoders' extrinsic densities to the densities of the ESE's LLRs."""

    def __init__(self, channel: SingleAntenna, snr_db: float) -> None:
        noise, powers = channel.noise, channel.powers / channel.layers
        amplitudes = np.sqrt(powers)
        if snr_db > MAX_SNR_DB or len(amplitudes) > MAX_GROUPS or powers.min() < noise / 50:
            raise InputError(
                "interference",
                f"the true interference is followed for up to {MAX_GROUPS} distinct users, an SNR "
                f"of {MAX_SNR_DB:g} dB, and layers no more than 17 dB below the noise; these codes "
                f"need it at {snr_db:.3g} dB, so use the Gaussian model",
            )
        self._counts = channel.layers.astype(np.int64)
        # The residual has peaks as narrow as the noise, which move with W: its nodes must match.
        self._grid = variance_grid(powers, noise, spacing=np.clip(noise**0.5 / 4, 0.03, 0.15))
        # Past the last t the noise has erased the characteristic function. Its spacing makes
        # a period of twice the reach of r + n.
        reach = min(2 * float(amplitudes @ self._counts), 8.0) + 7 * math.sqrt(noise)
        t = np.arange(0, 7 / math.sqrt(noise) + 1, np.pi / reach)
        residual = amplitudes[:, None] * (1 - np.tanh(LLRS / 2))
        self._waves = np.cos(residual[..., None] * t)
        self._spread = self._grid.layer[:, np.abs(np.arange(len(LLRS)) - _ZERO)].transpose(0, 2, 1)
        # `_inverse[group, node]` turns a characteristic function of r into masses on LLRS.
        weights = np.exp(-noise * t**2 / 2) * np.where(t > 0, 1, 0.5) / reach
        places = np.linspace(-reach, reach, 16 * len(t))
        basis = CubicSpline(places, np.cos(places[:, None] * t) * weights)
        scale = self._grid.totals[:, None] / (2 * amplitudes[:, None, None])
        offset = LLRS * scale - amplitudes[:, None, None]
        masses = basis(np.clip(offset, -reach, reach)) * (STEP * scale)[..., None]
        masses[np.abs(offset) > reach] = 0
        beyond = np.clip(offset[..., :1] - STEP * scale / 2, -reach, reach)
        masses[:, :, :1] += basis.antiderivative()(beyond)
        self._inverse = masses.transpose(0, 1, 3, 2).reshape(len(amplitudes), -1, len(LLRS))

    def __call__(self, extrinsic: Floats) -> Floats:
        layers = (self._spread * extrinsic[:, None]) @ self._waves
        joint = others(self._grid, layers, self._counts)
        channel = (joint.reshape(len(joint), 1, -1) @ self._inverse)[:, 0]
        channel[:, -1] += 1 - channel.sum(axis=1)
        return channel


def _check_nodes(side: Side, density: Floats) -> Floats:
    """The rule acts on p(L) + p(−L) and on p(L) − p(−L) separately."""
    plus, minus = np.append(density[_ZERO:], 0), np.append(density[_ZERO::-1], 0)
    plus[0] = minus[0] = density[_ZERO] / 2
    (even,) = check_output(side, (plus + minus)[None])
    (odd,) = check_output(side, (plus - minus)[None], odd=True)
    signed = np.concatenate([(even - odd)[_ZERO:0:-1] / 2, even[:1], (even + odd)[1:POINTS] / 2])
    signed[-1] += even[POINTS]
    return signed / signed.sum()


@entry(fastmath=True, allocates=True)
def _convolve(a: Floats, b: Floats) -> Floats:
    full = np.zeros(2 * len(a) - 1)
    for i in range(len(a)):
        if abs(a[i]) > 1e-20:
            weight, shifted = a[i], full[i:]
            for j in range(len(b)):
                shifted[j] += weight * b[j]
    out = full[_ZERO : _ZERO + len(a)].copy()
    out[0] += full[:_ZERO].sum()
    out[-1] += full[_ZERO + len(a) :].sum()
    return out


@entry(allocates=True)
def _variable_nodes(
    degrees: np.ndarray, edges: Floats, nodes: Floats, check: Floats
) -> tuple[Floats, Floats]:
    to_checks, all_but_one, power = np.zeros_like(check), np.zeros_like(check), np.zeros_like(check)
    power[_ZERO] = 1.0
    squares, inputs = [check], 0
    for i, degree in enumerate(degrees):
        missing, bit = degree - 1 - inputs, 0
        inputs += max(missing, 0)
        while missing > 0:
            if bit == len(squares):
                squares.append(_convolve(squares[-1], squares[-1]))
            if missing & 1:
                power = _convolve(power, squares[bit])
            missing, bit = missing >> 1, bit + 1
        to_checks += edges[i] * power
        all_but_one += nodes[i] * power
    return to_checks, _convolve(all_but_one, check)


def signed_density(magnitudes: Floats) -> Floats:
    """Symmetric densities of `density` on `LLRS`, with infinity counted as `LIMIT`."""
    right = magnitudes[:, :POINTS] / (1 + np.exp(-MAGNITUDES))
    left = magnitudes[:, :POINTS] - right
    signed = np.hstack([left[:, :0:-1], magnitudes[:, :1], right[:, 1:]])
    signed[:, LLRS == LIMIT] += magnitudes[:, POINTS:]
    return signed
