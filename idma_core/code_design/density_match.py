"""Curve fitting with true densities: the code of highest rate under one user's ESE curve.

It is Algorithm 1 of Wang et al., with density evolution in place of the EXIT model.

The decoder is held at some eighty levels of its messages' entropy, each by the ρ that makes it a
fixed point. That traces the DEC curve of density evolution without crawling through its
bottlenecks. A linear program then moves λ and η, within a trust region, so that every level gets
more ρ than it needs. Only the densities' shapes lag behind, and the next round mends that.

The ESE's output is taken to be Gaussian, which is a little cautious for few users. Cost: about 15
ms a round, whatever the number of users.

λ and η are the fractions of edges at the variable and the check nodes of each degree, and ρ is the
SNR from the ESE. A state is the density of the variable nodes' messages. Spectra are transforms of
densities, which multiply where LLRs add; a Gaussian LLR of SNR ρ has the spectrum exp(−ρ·DECAY).
A spectrum's product with `transform().entropy` or `.mse` is that figure of its density. In
`einsum`, s is the state, f the frequency, d the variable degree and j the check degree.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from ..codes.edge_types import Side
from ..codes.kinds.ensemble import Ensemble
from ..evolution.check_nodes import check_output
from ..evolution.spectrum import DECAY, to_densities, to_spectra, transform
from ..theory.arrays import Floats
from ..theory.mmse import entropy
from .distributions import as_fractions, nearby_checks
from .ese_curve import EseCurve

# All were chosen by trial.
DEFAULT_PACE = 0.002
DEFAULT_STABILITY = 0.97
MOST_STABILITY_EXPONENT = 5  # of the bound exp(ρ/2), beyond which it hardly binds
# The levels, each as the SNR of a Gaussian message of its entropy. The late ones are sparser.
_EARLY_LEVELS = 72
_LATE_LEVELS = 12
_LOWEST_LEVEL = 1e-3
_FIRST_LATE_LEVEL = 2.5
_HIGHEST_LEVEL = 16.0  # whose entropy is 1e-4
_CROWDING = 1.25  # the exponent that puts more of the early levels near the start
# Holding the decoder at the levels.
_SWEEPS = 3
_FIRST_SWEEPS = 9
_NEWTON_STEPS = 4
_LEAST_SLOPE = 0.3  # of the entropy's logarithm by ρ, which bounds a Newton step
_LEAST_PART = 0.4  # of the least ρ offered. A level that needs less is held by erasing messages
# The linear program.
_MISS_COST = 200.0  # in relative rate, of the worst level's relative lack of ρ
_MOST_RATE_LOSS = 0.5  # relative, in one round
_BACK_OFF = 0.998  # of ρ: covers what lies between the levels
_MSE_STEP = 0.004  # to each side, over which the ESE curve's slope is taken
# A radius is used again while the rate rises by _STILL_RISING times that radius, or _SMALL_RADIUS.
_MOST_REPEATS = 4
_STILL_RISING = 0.4
_SMALL_RADIUS = 0.01


class Rules(NamedTuple):
    """What a code must obey. It may use these variable `degrees`, and change η if `free_checks`.

    `pace` is the share of a level's entropy that an iteration must remove. λ₂ η′(1) stays below
    `stability` times its bound.
    """

    degrees: np.ndarray
    free_checks: bool
    pace: float
    stability: float


def by_check_degree(states: Floats, degrees: np.ndarray) -> Floats:
    """The spectra that checks of each degree make of each state, as [state, degree, frequency]."""
    # Each pair of a state and a degree is a class of checks, with an edge type of its own.
    pairs = np.arange(len(states) * len(degrees))
    side = Side(
        first=np.append(pairs, len(pairs)),
        edge_type=pairs,
        edges=np.tile(degrees, len(states)),
        share=np.ones(len(pairs)),
    )
    outputs = check_output(side, np.repeat(states, len(degrees), axis=0))
    return to_spectra(outputs).reshape(len(states), len(degrees), -1)


def match_densities(code: Ensemble, ese: EseCurve, rules: Rules, radii: Floats) -> Ensemble:
    """`code` after a round for each of the `radii`, the most that a fraction moves.

    A radius is used again while the rate still rises quickly.
    """
    levels = _Levels(ese)
    levels.settle(code, _FIRST_SWEEPS)
    for radius in radii:
        for _ in range(_MOST_REPEATS):
            levels.settle(code, _SWEEPS)
            last_rate = code.rate
            code = _improved(code, levels, rules, radius) or code
            if code.rate < last_rate * (1 + _STILL_RISING * max(radius, _SMALL_RADIUS)):
                break
    return code


class _Levels:
    """The variable nodes' output at each level, and the `snr` of all copies that holds it there."""

    def __init__(self, ese: EseCurve) -> None:
        self.ese = ese
        self.least_snr, self.most_snr = ese.repeat * ese.snr_at(np.array([1.0, 0.0]))
        first = max(self.least_snr, _LOWEST_LEVEL)
        late = np.geomspace(
            max(_FIRST_LATE_LEVEL, 2 * first), max(_HIGHEST_LEVEL, 3 * first), _LATE_LEVELS
        )
        steps = np.linspace(0, 1, _EARLY_LEVELS, endpoint=False) ** _CROWDING
        snr = np.append(first * (late[0] / first) ** steps, late)
        self.entropy = entropy(snr)
        self.states = to_densities(np.exp(-snr[:, None] * DECAY))
        self.snr = np.full(len(snr), self.least_snr)

    def settle(self, code: Ensemble, sweeps: int) -> None:
        """Move each state, and its ρ, towards a fixed point of `code` at the level's entropy."""
        to_entropy = transform().entropy
        count = len(self.snr)
        # Each level is an edge type, with a class of checks for each degree.
        classes = count * len(code.check_degrees)
        side = Side(
            first=np.arange(classes + 1),
            edge_type=np.arange(count).repeat(len(code.check_degrees)),
            edges=np.tile(code.check_degrees, count),
            share=np.tile(code.check_fractions, count),
        )
        for _ in range(sweeps):
            check = to_spectra(check_output(side, self.states))
            powers = _powers(check, code.variable_degrees - 1)
            from_checks = np.tensordot(code.variable_fractions, powers, 1)
            for _ in range(_NEWTON_STEPS):
                output = from_checks * np.exp(-self.snr[:, None] * DECAY)
                output_entropy = np.maximum(output @ to_entropy, 1e-30)
                slope = np.maximum(output @ (to_entropy * DECAY) / output_entropy, _LEAST_SLOPE)
                step = np.log(output_entropy / self.entropy) / slope
                self.snr = np.maximum(self.snr + step, _LEAST_PART * self.least_snr)
            output = from_checks * np.exp(-self.snr[:, None] * DECAY)
            kept = np.minimum((1 - self.entropy) / (1 - output @ to_entropy), 1)[:, None]
            # The messages that are not kept are erased, and an erasure's spectrum is 1.
            self.states = to_densities(kept * output + 1 - kept)


def _powers(spectra: Floats, exponents: np.ndarray) -> Floats:
    """The spectra raised to each of the ascending `exponents`, along a new first axis."""
    powers = np.empty((len(exponents), *spectra.shape))
    power = np.ones_like(spectra)
    reached = 0
    for i, exponent in enumerate(exponents.tolist()):
        for step in range(exponent - reached):
            power *= spectra
            if step % 4 == 0:
                power[np.abs(power) < 1e-40] = 0  # denormals are slow
        powers[i] = power
        reached = exponent
    return powers


def _improved(code: Ensemble, levels: _Levels, rules: Rules, radius: float) -> Ensemble | None:
    """The code after one linear program; `None` if that has no solution.

    Its unknowns are the changes of λ and of η, and last the worst level's lack of ρ.
    """
    degrees = np.union1d(rules.degrees, code.variable_degrees)
    checks = nearby_checks(code) if rules.free_checks else code.check_degrees
    edges = np.array([code.variable.get(d, 0.0) for d in degrees])
    eta = np.array([code.check.get(d, 0.0) for d in checks])
    rows, room = _tunnel_rows(levels, rules.pace, degrees, edges, checks, eta)

    all_degrees = np.append(degrees, checks)
    present = np.append(edges, eta)
    is_variable = np.arange(len(all_degrees)) < len(degrees)

    # Stability: λ₂ η′(1), linearised, stays below its bound.
    to_lambda_2 = np.where(is_variable & (all_degrees == 2), 1, 0)
    to_check_slope = np.where(is_variable, 0, all_degrees - 1)
    lambda_2, check_slope = to_lambda_2 @ present, to_check_slope @ present
    bound = rules.stability * np.exp(min(levels.most_snr / 2, MOST_STABILITY_EXPONENT))
    rows = np.vstack([rows, (to_lambda_2 * check_slope + to_check_slope * lambda_2) / bound])
    room = np.append(room, 1 - lambda_2 * check_slope / bound)

    # The relative loss of rate for a unit of each fraction.
    bits_per_edge = edges @ (1 / degrees)
    loss = np.where(is_variable, -(1 - code.rate), 1) / all_degrees / bits_per_edge / code.rate

    is_forbidden = is_variable & ~np.isin(all_degrees, rules.degrees)
    headroom = np.where(is_forbidden, 0, 1) - present
    reach = np.where(is_variable | rules.free_checks, radius, 0.0)
    bounds = np.column_stack([np.maximum(-present, -reach), headroom.clip(-reach, reach)])
    solution = linprog(
        np.append(loss, _MISS_COST),
        A_ub=np.column_stack([rows, -np.ones(len(rows))]),
        b_ub=room,
        A_eq=np.pad([is_variable, ~is_variable], ((0, 0), (0, 1))),  # λ and η keep their sums
        b_eq=[0, 0],
        bounds=np.vstack([bounds, [0, np.inf]]),
    )
    if not solution.success:
        return None
    change = solution.x[:-1]
    moved = present + change * min(1, _MOST_RATE_LOSS / max(loss @ change, 1e-9))
    variable = as_fractions(degrees, moved[is_variable])
    check = as_fractions(checks, moved[~is_variable]) if rules.free_checks else code.check
    return Ensemble(variable=variable, check=check)


def _tunnel_rows(
    levels: _Levels,
    pace: float,
    degrees: np.ndarray,
    edges: Floats,
    checks: np.ndarray,
    eta: Floats,
) -> tuple[Floats, Floats]:
    """How each fraction changes the ρ that each level lacks, and the ρ that each has to spare.

    Both are relative to the ρ offered. `edges` is λ at `degrees`, and `eta` is η at `checks`.
    Feedback is taken at the ρ that a level needs: that is a point of the DEC curve. A name `x_by_y`
    is the derivative of x by y.
    """
    fourier = transform()
    repeat = levels.ese.repeat
    spectra = by_check_degree(levels.states, checks)
    check = eta @ spectra
    all_but_two_checks = _powers(check, degrees - 2)
    all_but_one_check = all_but_two_checks * check

    # The ρ that each level needs, by one Newton step on the entropy put out.
    output = np.exp(-levels.snr[:, None] * DECAY) * fourier.entropy
    output_entropy = np.einsum("dsf,sf->sd", all_but_one_check, output)
    from_checks = np.tensordot(edges, all_but_one_check, 1)
    entropy_by_eta = np.einsum(
        "sjf,sf->sj", spectra, output * np.tensordot(edges * (degrees - 1), all_but_two_checks, 1)
    )
    entropy_drop_by_snr = np.maximum((output * from_checks) @ DECAY, 1e-30)
    wanted_entropy = levels.entropy * (1 - pace * (1 - levels.entropy))
    needed = levels.snr + (output_entropy @ edges - wanted_entropy) / entropy_drop_by_snr
    needed_by_fraction = np.hstack([output_entropy, entropy_by_eta]) / entropy_drop_by_snr[:, None]

    # The MSE fed back, which the checks and the other copies inform.
    fed_back = np.exp(-levels.snr[:, None] * (1 - 1 / repeat) * DECAY) * fourier.mse
    bits_per_edge = edges @ (1 / degrees)
    node_mse = np.einsum("dsf,sf->sd", all_but_one_check, fed_back * check)
    mse = (node_mse @ (edges / degrees) / bits_per_edge).clip(0, 1)
    mse_by_eta = np.einsum("sjf,sf->sj", spectra, fed_back * from_checks)
    mse_drop_by_snr = (
        fed_back * check * np.tensordot(edges / degrees, all_but_one_check, 1)
    ) @ DECAY
    mse_by_fraction = np.hstack([(node_mse - mse[:, None]) / degrees, mse_by_eta])
    mse_by_fraction = (
        mse_by_fraction - (mse_drop_by_snr * (1 - 1 / repeat))[:, None] * needed_by_fraction
    ) / bits_per_edge

    # The ρ that the ESE offers at that MSE.
    around = np.clip([mse - _MSE_STEP, mse, mse + _MSE_STEP], 0, 1)
    below, offered, above = repeat * levels.ese.snr_at(around)
    slope = (above - below) / (around[2] - around[0])
    rows = (needed_by_fraction - slope[:, None] * mse_by_fraction) / offered[:, None]
    return rows, _BACK_OFF - needed / offered
