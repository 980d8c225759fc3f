"""The ESE's filter for QPSK with complex gains at one antenna: undo each user's gain.

With h = a + jb, a user's in-phase rail has the column (a, b) and its quadrature rail (−b, a). The
filter of a rail is its column over ‖h‖². The residual's two rails may have unequal variances and be
correlated, and each rail's variance follows from those exactly.

Plain twin: `_detect` in crosscheck/plain/link.py.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.jit import inlined
from ....kernels.lanes import WIDTH, Lanes, load, maximum, splat, stack_floats, store, store_first
from ....kernels.stages import Binder, Bound, Implementation
from ...media.fading import FadingGains
from ..signal import Floats32, Signal, estimation_noise_at
from .port_filter import PORT_FILTER, SmallCase

_CHUNK_USES = 256  # whose sums stay in the first cache while all users are added
# The sums of one SIMD vector of `WIDTH` channel uses, side by side: the residual's two rails, their
# variances with the noise, and their covariance.
_REAL, _IMAGINARY, _REAL_VARIANCE, _IMAGINARY_VARIANCE, _COVARIANCE = range(0, 5 * WIDTH, WIDTH)
_SUMS_A_USE = 5
_CHUNK_FLOATS = _SUMS_A_USE * _CHUNK_USES
_LEAST_POWER = 1e-30  # of a gain, to divide by


class _Projection(NamedTuple):
    """Samples, each user's gains and each user's symbols all have two rows of length `uses`."""

    uses: int


def projection(medium: FadingGains) -> Bound:
    return _PROJECTION.bind(_Projection(medium.uses))


def _separate(
    state: _Projection,
    signal: Signal,
    passes: int,
    closed_for: np.ndarray,
    residuals: Floats32,
    variances: Floats32,
) -> None:
    """Turn each user's `residuals` and `variances` into those of its projected channel.

    They come in as minus the user's means, and as its own variances. Those of a user whose layers
    are all cancelled, which has `closed_for` above 0, are left as they are.
    """
    uses, sums = state.uses, stack_floats(_CHUNK_FLOATS)
    for first in range(0, uses, _CHUNK_USES):
        stop = min(first + _CHUNK_USES, uses)
        for use in range(first, stop, WIDTH):
            at = _SUMS_A_USE * (use - first)
            store(sums, at + _REAL, load(signal.samples, use))
            store(sums, at + _IMAGINARY, load(signal.samples, uses + use))
            noise = splat(signal.noise) + estimation_noise_at(signal, use)
            store(sums, at + _REAL_VARIANCE, noise)
            store(sums, at + _IMAGINARY_VARIANCE, noise)
            store(sums, at + _COVARIANCE, splat(0))
        for user in range(len(residuals)):
            gains = signal.gains[2 * user * uses :]
            _add_user(gains, residuals[user], variances[user], uses, first, stop, sums)
        for user in range(len(residuals)):
            if closed_for[user] > 0:
                continue
            gains = signal.gains[2 * user * uses :]
            residual, variance = residuals[user], variances[user]
            for use in range(first, stop, WIDTH):
                a, b = load(gains, use), load(gains, uses + use)
                at, count = _SUMS_A_USE * (use - first), stop - use
                in_phase, quadrature, in_phase_variance, quadrature_variance = _project(
                    a, b, sums, at
                )
                store_first(count, residual, use, in_phase)
                store_first(count, residual, uses + use, quadrature)
                store_first(count, variance, use, in_phase_variance - signal.noise)
                store_first(count, variance, uses + use, quadrature_variance - signal.noise)


@inlined
def _add_user(
    gains: Floats32,
    minus_means: Floats32,
    variances: Floats32,
    uses: int,
    first: int,
    stop: int,
    sums: Floats32,
) -> None:
    """Add one user's −h·mean, and the covariance of h·x, to the `sums` of a chunk of uses."""
    for use in range(first, stop, WIDTH):
        at = _SUMS_A_USE * (use - first)
        a, b = load(gains, use), load(gains, uses + use)
        in_phase, quadrature = load(minus_means, use), load(minus_means, uses + use)
        store(sums, at + _REAL, load(sums, at + _REAL) + a * in_phase - b * quadrature)
        store(sums, at + _IMAGINARY, load(sums, at + _IMAGINARY) + b * in_phase + a * quadrature)

        in_phase, quadrature = load(variances, use), load(variances, uses + use)
        real = load(sums, at + _REAL_VARIANCE) + a * a * in_phase + b * b * quadrature
        imaginary = load(sums, at + _IMAGINARY_VARIANCE) + b * b * in_phase + a * a * quadrature
        covariance = load(sums, at + _COVARIANCE) + a * b * (in_phase - quadrature)
        store(sums, at + _REAL_VARIANCE, real)
        store(sums, at + _IMAGINARY_VARIANCE, imaginary)
        store(sums, at + _COVARIANCE, covariance)


@inlined
def _project(a: Lanes, b: Lanes, sums: Floats32, at: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The two rails of the residual divided by h = a + jb, and their two variances."""
    scale = 1 / maximum(a * a + b * b, _LEAST_POWER)
    a, b = a * scale, b * scale
    real, imaginary = load(sums, at + _REAL), load(sums, at + _IMAGINARY)
    real_variance = load(sums, at + _REAL_VARIANCE)
    imaginary_variance = load(sums, at + _IMAGINARY_VARIANCE)
    cross_term = 2 * a * b * load(sums, at + _COVARIANCE)
    return (
        a * real + b * imaginary,
        a * imaginary - b * real,
        a * a * real_variance + b * b * imaginary_variance + cross_term,
        b * b * real_variance + a * a * imaginary_variance - cross_term,
    )


def _projects_rails(bind: Binder, _like: _Projection) -> bool:
    """The known-answer test of the compiled code."""
    case = SmallCase.draw(antennas=1, rails=2)
    return case.is_separated_by(bind(_Projection(case.uses)), is_lmmse=False)


_PROJECTION = Implementation("projection", PORT_FILTER, _projects_rails, separate=_separate)
