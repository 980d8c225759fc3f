"""The joint LMMSE estimator of all users' gains, from the pilots and the decoders' soft symbols.

In a block of gains, user k has at each antenna the gain hₖ(f) = Σₐ bₖₐ(f)·θₖₐ on subcarrier f. The
b are the *modes* of the taps' covariance, with their powers and the user's in them, so the unknowns
θ are white. Flat fading has one mode. A use with the soft symbols m gives y = xᵀθ + noise, where
xₖₐ = mₖ·bₖₐ(f). What is unknown of the symbols counts as noise, so that use has the weight
w = 1/(σ² + Σ |hₖ|²vₖ), and a pilot has 1/σ². Then

    C = (I + Σ w·x*xᵀ)⁻¹,    θ = C·Σ w·x*y,

and C is the covariance of the error. Each use is given the estimate from all *other* uses,

    θ − C·x*·w·(y − xᵀθ)/(1 − w·xᵀCx*),

so that the detector does not hear its own beliefs come back. That estimate's error variances are
summed over the users, and added to the detector's noise.

A *vector* holds `WIDTH` neighbouring subcarriers in SIMD lanes. `get` and `put` index arrays of
them, and `spread` repeats a scalar in each lane. The state's `modes` are those of a user of power
1, and its `sizes` are the roots of the users' powers.

Cost of a pass: about 6K² real multiplications a use for K users, and 4n³ a block for n unknowns.
Plain twin: `estimate` in crosscheck/plain/estimator.py.
"""

from typing import NamedTuple

import numpy as np

from ....kernels.doubles import (
    Complexes,
    Reals,
    add_product,
    as_complex,
    complex_lane_sum,
    conjugate,
    get,
    imaginary_part,
    larger,
    like,
    put,
    real_part,
    spread,
    squared_magnitude,
    widened,
)
from ....kernels.inverse import entry_of, invert, set_entry
from ....kernels.jit import inlined, kernel
from ....kernels.lanes import WIDTH, load, splat, store_first
from ....kernels.stages import Binder, Implementation
from ...media.fading import FadingGains
from ..signal import SIGNAL, Floats32, Signal
from .interface import ESTIMATOR, Estimator
from .lmmse_state import State, new_state, small_medium

_LEAST_SHARE = 1e-12  # of 1 − w·xᵀCx*, which only rounding takes to 0


class _Uses(NamedTuple):
    """At most eight uses side by side, on one `vector` of subcarriers."""

    vector: int
    first: int
    number: int  # how many


def lmmse_estimator(medium: FadingGains, noise: float, refines: bool) -> Estimator:
    """Unless it `refines`, it estimates once in a frame, from the pilots alone."""
    stages = _LMMSE.bind(new_state(medium, noise, refines))
    return Estimator(
        stages, observe=lambda sent: sent.pilot_samples, noisy_uses=medium.uses, refines=refines
    )


def _estimate(state: State, signal: Signal, pilot_samples: Floats32, passes: int) -> None:
    if passes > 0 and not state.refines:
        return
    numbers_a_block = 2 * state.antennas * state.pilot_weights.shape[1]
    for block, start in enumerate(range(0, state.uses, state.block_uses)):
        stop = min(start + state.block_uses, state.uses)
        _sum_over_uses(state, signal, start, stop)
        _form_matrix(state)
        _form_right_side(state, pilot_samples[block * numbers_a_block :])
        _solve(state)
        for vector in range(len(state.pairs)):
            _gains_on_subcarriers(state, vector)
            for first in range(start + vector * WIDTH, stop, state.band):
                _write_gains(state, signal, _uses_at(state, vector, first, stop))


@inlined
def _uses_at(state: State, vector: int, first: int, stop: int) -> _Uses:
    return _Uses(vector, first, min(WIDTH, state.band - vector * WIDTH, stop - first))


@kernel
def _sum_over_uses(state: State, signal: Signal, start: int, stop: int) -> None:
    """On each subcarrier, Σ w·mₖ*·mⱼ goes to `pairs`, and Σ w·mₖ*·y to `matched`."""
    users, zero = len(state.symbols), as_complex(0, 0)
    for vector in range(len(state.pairs)):
        pairs, matched = state.pairs[vector], state.matched[vector]
        for k in range(users):
            for j in range(k + 1):
                put(pairs, (k, j), zero)
            for antenna in range(state.antennas):
                put(matched, (k, antenna), zero)
        for first in range(start + vector * WIDTH, stop, state.band):
            weight = _load_uses(state, signal, _uses_at(state, vector, first, stop))
            for k in range(users):
                weighted = conjugate(get(state.symbols, k)) * weight
                for j in range(k + 1):
                    put(
                        pairs,
                        (k, j),
                        add_product(get(pairs, (k, j)), weighted, get(state.symbols, j)),
                    )
                for antenna in range(state.antennas):
                    total, sample = get(matched, (k, antenna)), get(state.samples, antenna)
                    put(matched, (k, antenna), add_product(total, weighted, sample))


@kernel
def _form_matrix(state: State) -> None:
    """Write I + Σ w·x*xᵀ in `equations`. k and j are users, and a and b are modes."""
    (modes, vectors), sizes = state.modes.shape[:2], state.sizes
    for k in range(len(sizes)):
        for j in range(k + 1):
            for a, b in np.ndindex(modes, modes):
                row, column = k * modes + a, j * modes + b
                total = as_complex(0, 0)
                for vector in range(vectors):
                    pair = get(state.pairs, (vector, k, j))
                    total = add_product(total, get(state.mode_products, (a, b, vector)), pair)
                value = complex_lane_sum(total * (sizes[k] * sizes[j]))
                value += state.pilot_matrix[row, column]
                set_entry(state.equations, row, column, value)
                set_entry(state.equations, column, row, value.conjugate())


@kernel
def _form_right_side(state: State, pilot_samples: Floats32) -> None:
    """Write Σ w·x*y."""
    (modes, vectors), pilots = state.modes.shape[:2], state.pilot_weights.shape[1]
    for antenna, k, a in np.ndindex(state.antennas, len(state.sizes), modes):
        total = as_complex(0, 0)
        for vector in range(vectors):
            mode = conjugate(get(state.modes, (a, vector)))
            total = add_product(total, mode, get(state.matched, (vector, k, antenna)))
        value = complex_lane_sum(total * state.sizes[k])
        samples = pilot_samples[2 * antenna * pilots :]
        for pilot, weight in enumerate(state.pilot_weights[k * modes + a]):
            value += weight * complex(samples[2 * pilot], samples[2 * pilot + 1])
        state.right_side[antenna, k * modes + a] = value


@kernel
def _solve(state: State) -> None:
    """Write the `covariance` and the `unknowns`."""
    modes, sizes = len(state.modes), state.sizes
    invert(state.equations)
    for row in range(len(state.covariance)):
        for antenna in range(state.antennas):
            state.unknowns[antenna, row] = 0
        row_size = sizes[row // modes]
        for j, b in np.ndindex(len(sizes), modes):
            column = j * modes + b
            entry = entry_of(state.equations, row, column) * row_size
            state.covariance[row, column] = entry * sizes[j]
            for antenna in range(state.antennas):
                state.unknowns[antenna, row] += entry * state.right_side[antenna, column]


@kernel
def _gains_on_subcarriers(state: State, vector: int) -> None:
    """Write the `gains` on one vector of subcarriers, and the covariance of their `errors`."""
    modes = len(state.modes)
    for k in range(len(state.sizes)):
        for antenna in range(state.antennas):
            gain = as_complex(0, 0)
            for a, unknown in enumerate(state.unknowns[antenna, k * modes : (k + 1) * modes]):
                gain = add_product(gain, get(state.modes, (a, vector)), unknown)
            put(state.gains, (k, antenna), gain)
        for j in range(k + 1):
            total = as_complex(0, 0)
            for a in range(modes):
                part = as_complex(0, 0)
                for b, entry in enumerate(
                    state.covariance[k * modes + a, j * modes : (j + 1) * modes]
                ):
                    part = add_product(part, get(state.mode_products, (b, a, vector)), entry)
                total = total + part
            put(state.errors, (k, j), total)
            put(state.errors, (j, k), conjugate(total))


@kernel
def _write_gains(state: State, signal: Signal, uses: _Uses) -> None:
    """Give these uses the gains that all others imply, and the noise that their errors add."""
    users, weight = len(state.symbols), _load_uses(state, signal, uses)
    leverage = spread(0)  # xᵀCx*
    for k in range(users):
        influence = as_complex(0, 0)
        for j in range(users):
            other = conjugate(get(state.symbols, j))
            influence = add_product(influence, get(state.errors, (k, j)), other)
        put(state.influences, k, influence)
        symbol = get(state.symbols, k)
        leverage = leverage + real_part(symbol * influence)
        for antenna in range(state.antennas):  # the samples become y − xᵀθ
            put(
                state.samples,
                antenna,
                get(state.samples, antenna) - get(state.gains, (k, antenna)) * symbol,
            )
    weight = weight / larger(1 - weight * leverage, _LEAST_SHARE)

    total_error = spread(state.unmodelled_power)
    for k in range(users):
        influence, power = get(state.influences, k), spread(0)
        for antenna in range(state.antennas):
            gain = get(state.gains, (k, antenna)) - influence * get(state.samples, antenna) * weight
            start = 2 * (k * state.antennas + antenna) * state.uses + uses.first
            _store(uses, signal.gains, start, real_part(gain))
            _store(uses, signal.gains, start + state.uses, imaginary_part(gain))
            power = power + squared_magnitude(gain)
        error = larger(real_part(get(state.errors, (k, k))), 0) + weight * squared_magnitude(
            influence
        )
        _store(uses, state.powers[k], uses.first, power * (1 / state.antennas) + error)
        total_error = total_error + error
    _store(uses, signal.estimation_noise, uses.first, total_error * (state.rails / 2))


@inlined
def _load_uses(state: State, signal: Signal, uses: _Uses) -> Reals:
    """Write these uses' soft `symbols` and `samples`. Returns their weights; 0 in spare lanes."""
    noise = spread(state.noise)
    for k in range(len(state.symbols)):
        in_phase = quadrature = variance = splat(0)
        for layer in range(state.first_layers[k], state.first_layers[k + 1]):
            means, amplitudes = signal.means[layer], signal.amplitudes[layer]
            for rail in range(state.rails):
                symbol = rail * state.uses + uses.first
                mean, amplitude = load(means, symbol), load(amplitudes, symbol)
                variance = variance + (amplitude - mean) * (amplitude + mean)
                if rail == 0:
                    in_phase = in_phase + mean
                else:
                    quadrature = quadrature + mean
        put(state.symbols, k, as_complex(widened(in_phase), widened(quadrature)))
        noise = noise + widened(load(state.powers[k], uses.first) * larger(variance, 0))
    for antenna in range(state.antennas):
        start = 2 * antenna * state.uses + uses.first
        put(state.samples, antenna, _load_complex(signal.samples, start, start + state.uses))
    return get(state.masks, uses.number) / noise


@inlined
def _load_complex(array: Floats32, real_start: int, imaginary_start: int) -> Complexes:
    return as_complex(widened(load(array, real_start)), widened(load(array, imaginary_start)))


@inlined
def _store(uses: _Uses, array: Floats32, start: int, values: Reals) -> None:
    store_first(uses.number, array, start, like(array, values))


def _finds_known_symbols_gain(bind: Binder, _like: State) -> bool:
    """The known-answer test: one user with known BPSK symbols, each as good as a pilot."""
    medium, noise = small_medium(), 1e-3
    uses, rng = medium.uses, np.random.default_rng(0)
    symbols = np.zeros((1, 2 * WIDTH), np.float32)
    symbols[0, :uses] = rng.choice([-1, 1], uses)
    samples = rng.normal(0, 0.1, 2 * uses + WIDTH).astype(np.float32)
    pilot = np.array([0.2, -0.1], np.float32)
    gains, added_noise = np.zeros((2, 2 * uses), np.float32)
    signal = SIGNAL._replace(
        samples=samples,
        gains=gains,
        estimation_noise=added_noise,
        amplitudes=symbols,
        means=symbols,
    )
    bind(new_state(medium, noise, refines=True)).call("estimate", signal, pilot, 0)

    terms = samples[: 2 * uses].reshape(2, uses) * symbols[0, :uses]
    others = (terms.sum(axis=1) + pilot)[:, None] - terms
    variance = 1 / (medium.attenuation + uses / (2 * noise))
    is_right = np.allclose(gains, others.ravel() * variance / (2 * noise), atol=1e-6)
    return is_right and np.allclose(added_noise[:uses], variance / 2, rtol=1e-4, atol=0)


_LMMSE = Implementation("lmmse_estimator", ESTIMATOR, _finds_known_symbols_gain, estimate=_estimate)
