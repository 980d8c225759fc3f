"""One step of design by density evolution: a linear program around the present codes.

Run DE a little above the threshold. At each state on its way, linearise how much entropy the
next iteration removes from each group, in every group's λ and η and in the SNR. Then find the
degrees, near the present ones and of the wanted rates, that still progress at every one of those
states when the SNR is lowered the most.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from ..codes.kinds.ensemble import Ensemble
from ..evolution.density import Iteration
from ..evolution.spectrum import DECAY, SIZE, to_spectra, transform
from ..evolution.system import History, System
from ..theory.arrays import Floats
from .algorithm_1 import as_fractions
from .density_match import by_check_degree, nearby_checks

_STATES = 120
_NUDGE = 1e-4
_MOST_LOOP = 0.9  # where the copies alone would run away, a step takes only so much of that
_NEPERS_PER_DB = np.log(10) / 10


@dataclass(frozen=True, eq=False)
class Slopes:
    """One group's iteration, linearised at some states, in its fractions x = (λ, η).

    The entropy falls by `progress`. Raising x by δ raises the entropy put out by `entropy @ δ`
    and the MSE by `mse @ δ`. A dB of SNR lowers the entropy by `by_cause[:, 0]`, and a unit of
    group j's MSE raises it by `by_cause[:, 1 + j]`. `mse_by_snr` is for the other copies' SNR.
    """

    variable_degrees: np.ndarray
    check_degrees: np.ndarray
    fractions: Floats
    progress: Floats
    entropy: Floats
    mse: Floats
    by_cause: Floats
    mse_by_snr: Floats


def linearise(
    system: System, snr_db: float, history: History, degrees: np.ndarray, free_checks: bool
) -> list[Slopes]:
    """The slopes of every group along `history`, a converging run from no knowledge."""
    travelled = np.cumsum(np.abs(np.diff(np.log(history.ber + 1e-7), axis=0, prepend=0)).sum(1))
    by_distance = np.searchsorted(travelled, np.linspace(travelled[0], travelled[-1], _STATES // 3))
    by_time = np.linspace(1, history.iterations - 1, _STATES).astype(int)
    kept = np.union1d(by_time, by_distance).clip(0, history.iterations - 1)
    iteration, groups = Iteration(system, snr_db), len(system.codes)
    state, unused, channel = (
        iteration.no_knowledge(),
        np.empty((2, groups)),
        np.ones((groups, SIZE)),
    )
    states, channels, earlier = [], [], []
    for t in range(history.iterations):
        last_state, last_channel = state.copy(), channel
        channel = iteration.advance(state, *unused)
        if t in kept:
            states.append(last_state)
            earlier.append(last_channel)
            channels.append(channel)
    mse = history.mse[np.unique(kept)]
    # The ESE's slopes are taken at the mean MSEs.
    nudged = mse[:, None] + _NUDGE * (mse[:, None] + 1e-4) * np.eye(groups)
    present, louder = system.channel.at(snr_db), system.channel.at(snr_db + _NUDGE)
    snr = present.ese_snr(mse)
    by_db = (louder.ese_snr(mse) - snr) / _NUDGE
    by_mse = (present.ese_snr(nudged) - snr[:, None]) / (_NUDGE * (mse[..., None] + 1e-4))
    heard, before = np.array(channels), np.array(earlier)
    slopes = [
        _slopes(
            code,
            degrees,
            nearby_checks(code) if free_checks else code.check_degrees,
            np.array(states)[:, k],
            heard[:, k] ** repeat,
            before[:, k] ** (repeat - 1),
        )
        for k, (code, repeat) in enumerate(zip(system.codes, system.repeats, strict=True))
        if isinstance(code, Ensemble)
    ]
    # A change of ρ comes back through the other copies' feedback, and changes ρ again.
    loop = (
        by_mse * (np.array([own.mse_by_snr for own in slopes]).T * (system.repeats - 1))[..., None]
    )
    loop *= np.minimum(_MOST_LOOP / np.abs(np.linalg.eigvals(loop)).max(axis=1).clip(1e-9), 1)[
        :, None, None
    ]
    causes = np.concatenate([by_db[:, None], -by_mse], axis=1) @ np.linalg.inv(
        np.eye(groups) - loop
    )
    return [
        replace(own, by_cause=own.by_cause * causes[..., k] * system.repeats[k])
        for k, own in enumerate(slopes)
    ]


def _slopes(
    code: Ensemble,
    degrees: np.ndarray,
    check_degrees: np.ndarray,
    states: Floats,
    channel: Floats,
    copies: Floats,
) -> Slopes:
    """`channel` is the spectrum of all copies, and `copies` that of all but one. ρ is the cause."""
    fourier = transform()
    degrees = np.union1d(degrees, code.variable_degrees)
    edges = np.array([code.variable.get(d, 0.0) for d in degrees])
    eta = np.array([code.check.get(d, 0.0) for d in check_degrees])
    spectra = by_check_degree(states, check_degrees)  # [state, degree, frequency]
    check = eta @ spectra
    powers = np.cumprod(np.broadcast_to(check, (degrees[-1], *check.shape)), axis=0)
    powers = np.concatenate([np.ones((1, *check.shape)), powers])  # [exponent, state, frequency]
    per_edge = edges @ (1 / degrees)

    def polynomial(weights: Floats, exponents: np.ndarray) -> Floats:
        return np.tensordot(weights, powers[exponents], 1)

    out = channel * fourier.entropy
    entropy = np.einsum("dsf,sf->sd", powers[degrees - 1], out)
    by_eta = np.einsum("sjf,sf->sj", spectra, out * polynomial(edges * (degrees - 1), degrees - 2))
    fed_back = copies * fourier.mse
    node_mse = np.einsum("dsf,sf->sd", powers[degrees], fed_back)
    mse = node_mse @ (edges / degrees) / per_edge
    mse_by_eta = np.einsum("sjf,sf->sj", spectra, fed_back * polynomial(edges, degrees - 1))
    return Slopes(
        degrees,
        check_degrees,
        np.append(edges, eta),
        to_spectra(states) @ fourier.entropy - entropy @ edges,
        np.hstack([entropy, by_eta]),
        np.hstack([(node_mse - mse[:, None]) / degrees, mse_by_eta]) / per_edge,
        ((out * polynomial(edges, degrees - 1)) @ DECAY)[:, None],
        -(fed_back * polynomial(edges / degrees, degrees)) @ DECAY / per_edge,
    )


def improve(
    system: System,
    snr_db: float,
    slopes: list[Slopes],
    rates: Floats,
    radius: float,
    pace: float,
    stability: float,
) -> tuple[Ensemble, ...] | None:
    """Codes of the given `rates` with no fraction moved by more than `radius`, if there are any.

    `pace`, in dB, is the extra margin asked of the states that decoding lingers in longest.
    λ₂ η′(1) stays below `stability` times its bound.
    """
    rows, limits = [], []
    for k, own in enumerate(slopes):
        blocks = [own.by_cause[:, 1 + j, None] * other.mse for j, other in enumerate(slopes)]
        blocks[k] = blocks[k] + own.entropy
        per_db = own.by_cause[:, 0]
        live = per_db > 1e-9
        rows.append(np.column_stack([*blocks, per_db])[live] / per_db[live, None])
        limits.append(own.progress[live] / per_db[live] - pace * _slowness(per_db)[live])
    equal, equal_to, guard, guard_to = zip(
        *map(_code_rows, slopes, rates, system.stability_snr(snr_db), [stability] * len(rates)),
        strict=True,
    )
    present = np.concatenate([group.fractions for group in slopes])
    bounds = [*zip(np.maximum(-present, -radius), np.minimum(1 - present, radius), strict=True)]
    guards = np.column_stack(
        [block_diag(*(g[:, :-1] for g in guard)), np.vstack([g[:, -1:] for g in guard])]
    )
    solved = linprog(
        np.append(np.zeros(len(present)), -1),
        np.vstack([*rows, guards]),
        np.concatenate([*limits, *guard_to]),
        np.pad(block_diag(*equal), ((0, 0), (0, 1))),
        np.concatenate(equal_to),
        [*bounds, (None, 3)],
        method="highs",
    )
    if not solved.success:
        return None
    ends = np.cumsum([len(group.fractions) for group in slopes])[:-1]
    return tuple(
        Ensemble(
            variable=as_fractions(group.variable_degrees, x[: len(group.variable_degrees)]),
            check=as_fractions(group.check_degrees, x[len(group.variable_degrees) :]),
        )
        for group, x in zip(slopes, np.split(present + solved.x[:-1], ends), strict=True)
    )


def _slowness(per_db: Floats) -> Floats:
    """0 where a dB of margin buys the most speed, rising to 1 where it buys none."""
    return 1 - np.sqrt(np.maximum(per_db, 0) / per_db.max())


def _code_rows(
    group: Slopes, rate: float, snr: float, stability: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """Equalities: λ and η each sum to 1, at `rate`. The inequality, with a column for the dB
    gained: the code is stable.
    """
    variables = len(group.variable_degrees)
    is_edge = np.arange(len(group.fractions)) < variables
    degrees = np.append(group.variable_degrees, group.check_degrees)
    checks, two = ~is_edge / degrees, is_edge & (degrees == 2)
    equal = np.array([is_edge, ~is_edge, checks - (1 - rate) * is_edge / degrees])
    equal_to = np.array([1, 1, 0]) - equal @ group.fractions
    lambda_2, slope = group.fractions @ two, group.fractions @ (~is_edge * (degrees - 1))
    bound = stability * np.exp(min(snr / 2, 5))
    stable = np.append(
        two * slope + lambda_2 * ~is_edge * (degrees - 1),
        bound * min(snr / 2, 5) * _NEPERS_PER_DB,
    )
    return equal, equal_to, stable[None], np.array([bound - lambda_2 * slope])
