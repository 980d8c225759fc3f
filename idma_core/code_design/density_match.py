"""Algorithm 1 with true densities: the code of highest rate under one user's ESE curve.

The decoder is held at some eighty levels of its messages' entropy, each by the ρ that makes it a
fixed point. That traces the DEC curve of density evolution without crawling through its
bottlenecks. A linear program then moves λ and η, within a trust region, so that every level gets
more ρ than it needs. Only the densities' shapes lag behind, and the next round mends that.

The ESE's output is taken to be Gaussian, which is a little cautious for few users. Cost: about 15
ms a round, whatever the number of users.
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
from .algorithm_1 import MAX_CHECK_DEGREE, Offer, as_fractions

_LEVELS, _SWEEPS, _NEWTON_STEPS = 72, 3, 4
_HIGHEST_LEVEL = 16.0  # as the SNR of a Gaussian message, whose entropy is then 1e-4
_LEAST_PART = 0.4  # of the offered ρ. A level that needs less is held by erasing messages
_MISS_COST = 200.0
_MOST_REPEATS, _STILL_RISING = 4, 0.4
_BACK_OFF = 0.998  # of ρ: covers what lies between the levels


class Rules(NamedTuple):
    """`checks` fixes η. `pace` is the share of a level's doubt that an iteration must remove.

    λ₂ η′(1) stays below `stability` times its bound.
    """

    degrees: np.ndarray
    checks: bool = True
    pace: float = 0.002
    stability: float = 0.97


def by_check_degree(states: Floats, degrees: np.ndarray) -> Floats:
    """The spectra that checks of each degree make of each state, as [state, degree, frequency]."""
    kinds = np.arange(len(states) * len(degrees))
    edges = np.tile(degrees, len(states))
    side = Side(np.append(kinds, len(kinds)), kinds, edges, np.ones(len(kinds)))
    outputs = check_output(side, np.repeat(states, len(degrees), axis=0))
    return to_spectra(outputs).reshape(len(states), len(degrees), -1)


def nearby_checks(code: Ensemble) -> np.ndarray:
    """The two degrees around the mean, and one more on the side that it is close to."""
    mean = code.check_fractions @ code.check_degrees
    near = np.arange(int(mean - 0.02), int(mean + 0.02) + 2).clip(2, MAX_CHECK_DEGREE)
    return np.union1d(near, code.check_degrees)


def match_densities(code: Ensemble, offer: Offer, rules: Rules, radii: Floats) -> Ensemble:
    """From `code` on, with a round for each of the `radii`, by which a fraction may move.

    A radius is used again while the rate still rises quickly.
    """
    levels = _Levels(offer)
    levels.settle(code, 3 * _SWEEPS)
    for radius in radii:
        for _ in range(_MOST_REPEATS):
            levels.settle(code, _SWEEPS)
            before, code = code, _improved(code, levels, rules, radius) or code
            if code.rate < before.rate * (1 + _STILL_RISING * max(radius, 0.01)):
                break
    return code


class _Levels:
    """The variable nodes' output at each level, and the `snr` of all copies that holds it there."""

    def __init__(self, offer: Offer) -> None:
        self.offer = offer
        self.least, self.most = offer.repeat * offer.snr_at(np.array([1.0, 0.0]))
        first = max(self.least, 1e-3)
        late = np.geomspace(max(2.5, 2 * first), max(_HIGHEST_LEVEL, 3 * first), _LEVELS // 6)
        steps = np.linspace(0, 1, _LEVELS, endpoint=False) ** 1.25
        snr = np.append(first * (late[0] / first) ** steps, late)
        self.entropy = entropy(snr)
        self.states = to_densities(np.exp(-snr[:, None] * DECAY))
        self.snr = np.full(len(snr), self.least)

    def settle(self, code: Ensemble, sweeps: int) -> None:
        reads, count = transform().entropy, len(self.snr)
        classes = count * len(code.check_degrees)
        side = Side(
            np.arange(classes + 1),
            np.arange(count).repeat(len(code.check_degrees)),
            np.tile(code.check_degrees, count),
            np.tile(code.check_fractions, count),
        )
        for _ in range(sweeps):
            check = to_spectra(check_output(side, self.states))
            powers = _powers(check, code.variable_degrees - 1)
            inner = np.tensordot(code.variable_fractions, powers, 1)
            for _ in range(_NEWTON_STEPS):
                out = inner * np.exp(-self.snr[:, None] * DECAY)
                doubt = np.maximum(out @ reads, 1e-30)
                slope = np.maximum(out @ (reads * DECAY) / doubt, 0.3)
                step = np.log(doubt / self.entropy) / slope
                self.snr = np.maximum(self.snr + step, _LEAST_PART * self.least)
            out = inner * np.exp(-self.snr[:, None] * DECAY)
            kept = np.minimum((1 - self.entropy) / (1 - out @ reads), 1)[:, None]
            self.states = to_densities(kept * out + 1 - kept)


def _powers(spectra: Floats, exponents: np.ndarray) -> Floats:
    """For ascending exponents, in a new first axis."""
    powers, power, reached = np.empty((len(exponents), *spectra.shape)), np.ones_like(spectra), 0
    for i, exponent in enumerate(exponents.tolist()):
        for _ in range(exponent - reached):
            power *= spectra
            if _ % 4 == 0:
                power[np.abs(power) < 1e-40] = 0  # denormals are slow
        powers[i], reached = power, exponent
    return powers


def _improved(code: Ensemble, levels: _Levels, rules: Rules, radius: float) -> Ensemble | None:
    degrees = np.union1d(rules.degrees, code.variable_degrees)
    checks = nearby_checks(code) if rules.checks else code.check_degrees
    edges = np.array([code.variable.get(d, 0.0) for d in degrees])
    eta = np.array([code.check.get(d, 0.0) for d in checks])
    rows, room = _tunnel_rows(levels, rules.pace, degrees, edges, checks, eta)

    is_edge = np.arange(len(degrees) + len(checks)) < len(degrees)
    every, present = np.append(degrees, checks), np.append(edges, eta)
    two, onward = is_edge & (every == 2), ~is_edge * (every - 1)
    bound = rules.stability * np.exp(min(levels.most / 2, 5))
    rows = np.vstack([rows, (two * (onward @ present) + onward * (two @ present)) / bound])
    room = np.append(room, 1 - (two @ present) * (onward @ present) / bound)

    loss = (~is_edge - (1 - code.rate) * is_edge) / every / (edges @ (1 / degrees)) / code.rate
    highest = np.where(is_edge & ~np.isin(every, rules.degrees), 0, 1) - present
    reach = radius * (is_edge | rules.checks)
    bounds = np.column_stack([np.maximum(-present, -reach), highest.clip(-reach, reach)])
    solved = linprog(
        np.append(loss, _MISS_COST),
        np.column_stack([rows, -np.ones(len(rows))]),
        room,
        np.pad([is_edge, ~is_edge], ((0, 0), (0, 1))),
        [0, 0],
        np.vstack([bounds, [0, np.inf]]),
    )
    if not solved.success:
        return None
    moved = present + solved.x[:-1] * min(1, 0.5 / max(loss @ solved.x[:-1], 1e-9))
    variable, check = as_fractions(degrees, moved[is_edge]), as_fractions(checks, moved[~is_edge])
    return Ensemble(variable=variable, check=check if rules.checks else code.check)


def _tunnel_rows(
    levels: _Levels,
    pace: float,
    degrees: np.ndarray,
    edges: Floats,
    checks: np.ndarray,
    eta: Floats,
) -> tuple[Floats, Floats]:
    """How each fraction changes the ρ that each level lacks, and the ρ to spare, over that offered.

    Feedback is taken at the ρ that a level needs: that is a point of the DEC curve.
    """
    fourier, repeat = transform(), levels.offer.repeat
    spectra = by_check_degree(levels.states, checks)
    check = eta @ spectra
    less_two = _powers(check, degrees - 2)
    less_one = less_two * check
    out = np.exp(-levels.snr[:, None] * DECAY) * fourier.entropy
    doubt = np.einsum("dsf,sf->sd", less_one, out)
    inner = np.tensordot(edges, less_one, 1)
    by_eta = np.einsum(
        "sjf,sf->sj", spectra, out * np.tensordot(edges * (degrees - 1), less_two, 1)
    )
    per_snr = np.maximum((out * inner) @ DECAY, 1e-30)
    wanted = levels.entropy * (1 - pace * (1 - levels.entropy))
    needed = levels.snr + (doubt @ edges - wanted) / per_snr
    needed_by = np.hstack([doubt, by_eta]) / per_snr[:, None]

    fed_back = np.exp(-levels.snr[:, None] * (1 - 1 / repeat) * DECAY) * fourier.mse
    per_edge, node_mse = edges @ (1 / degrees), np.einsum("dsf,sf->sd", less_one, fed_back * check)
    mse = (node_mse @ (edges / degrees) / per_edge).clip(0, 1)
    mse_by_eta = np.einsum("sjf,sf->sj", spectra, fed_back * inner)
    by_copies = (fed_back * check * np.tensordot(edges / degrees, less_one, 1)) @ DECAY
    mse_by = np.hstack([(node_mse - mse[:, None]) / degrees, mse_by_eta])
    mse_by = (mse_by - (by_copies * (1 - 1 / repeat))[:, None] * needed_by) / per_edge

    around = np.clip([mse - 0.004, mse, mse + 0.004], 0, 1)
    below, offered, above = repeat * levels.offer.snr_at(around)
    slope = (above - below) / (around[2] - around[0])
    rows = (needed_by - slope[:, None] * mse_by) / offered[:, None]
    return rows, _BACK_OFF - needed / offered
