"""One step of design by density evolution: a linear program around the present codes.

Run DE a little above the threshold. At each state on its way, linearise how much entropy the
next iteration removes from each group, in every group's λ and η and in the SNR. Then find the
degrees, near the present ones and of the wanted rates, that still progress at every one of those
states when the SNR is lowered the most.

A group is a set of alike users. λ and η are the fractions of edges at the variable and the check
nodes of each degree, and ρ is the SNR from the ESE. Spectra are transforms of densities, which
multiply where LLRs add; a Gaussian LLR of SNR ρ has the spectrum exp(−ρ·DECAY). A spectrum's
product with `transform().entropy` or `.mse` is that figure of its density. A state is the density
of the variable nodes' messages, and a bit's copies are its repetitions. In `einsum`, s is the
state, f the frequency, d the variable degree and j the check degree.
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
from .density_match import MOST_STABILITY_EXPONENT, by_check_degree
from .distributions import as_fractions, nearby_checks

# These were chosen by trial.
_STATES_BY_TIME = 120  # at even steps of the iterations
_STATES_BY_DISTANCE = 40  # at even steps of the log BER
_BER_FLOOR = 1e-7
_NUDGE = 1e-4  # of a finite difference: in dB, or relative to the MSE
_MSE_FLOOR = 1e-4  # so that an MSE of 0 is nudged too
_MOST_LOOP_GAIN = 0.9  # the gain of the feedback loop through a bit's other copies is cut to this
_MOST_GAIN_DB = 3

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
    sampled = _sampled_iterations(history)
    states, channels, earlier_channels = _replay(system, snr_db, history.iterations, sampled)
    slopes = [
        _slopes(
            code,
            degrees,
            nearby_checks(code) if free_checks else code.check_degrees,
            states[:, group],
            channels[:, group] ** repeat,
            earlier_channels[:, group] ** (repeat - 1),
        )
        for group, (code, repeat) in enumerate(zip(system.codes, system.repeats, strict=True))
        if isinstance(code, Ensemble)
    ]
    snr_by_db, snr_by_mse = _ese_slopes(system, snr_db, history.mse[np.unique(sampled)])

    # A change of ρ comes back through the other copies' feedback, and changes ρ again.
    mse_by_snr = np.array([group.mse_by_snr for group in slopes]).T * (system.repeats - 1)
    loop = snr_by_mse * mse_by_snr[..., None]
    loop_gain = np.abs(np.linalg.eigvals(loop)).max(axis=1).clip(1e-9)
    loop *= np.minimum(_MOST_LOOP_GAIN / loop_gain, 1)[:, None, None]
    direct = np.concatenate([snr_by_db[:, None], -snr_by_mse], axis=1)
    snr_by_cause = direct @ np.linalg.inv(np.eye(len(system.codes)) - loop)
    return [
        replace(group, by_cause=group.by_cause * snr_by_cause[..., k] * system.repeats[k])
        for k, group in enumerate(slopes)
    ]


def _sampled_iterations(history: History) -> np.ndarray:
    """The iterations at which to linearise, which cover both the slow stretches and the fast."""
    log_ber = np.log(history.ber + _BER_FLOOR)
    travelled = np.cumsum(np.abs(np.diff(log_ber, axis=0, prepend=0)).sum(axis=1))
    milestones = np.linspace(travelled[0], travelled[-1], _STATES_BY_DISTANCE)
    by_distance = np.searchsorted(travelled, milestones)
    by_time = np.linspace(1, history.iterations - 1, _STATES_BY_TIME).astype(int)
    return np.union1d(by_time, by_distance).clip(0, history.iterations - 1)


def _replay(
    system: System, snr_db: float, iterations: int, sampled: np.ndarray
) -> tuple[Floats, Floats, Floats]:
    """At each sampled iteration of DE: its state, the ESE's spectra, and those one before."""
    iteration = Iteration(system, snr_db)
    state = iteration.initial_state()
    unused_mse_and_ber = np.empty((2, len(system.codes)))
    channel = np.ones((len(system.codes), SIZE))
    states, channels, earlier_channels = [], [], []
    for number in range(iterations):
        last_state, last_channel = state.copy(), channel
        channel = iteration.advance(state, *unused_mse_and_ber)
        if number in sampled:
            states.append(last_state)
            channels.append(channel)
            earlier_channels.append(last_channel)
    return np.array(states), np.array(channels), np.array(earlier_channels)


def _ese_slopes(system: System, snr_db: float, mse: Floats) -> tuple[Floats, Floats]:
    """The derivatives of each group's ρ by the SNR in dB, and by each group's mean `mse`."""
    nudged = mse[:, None] + _NUDGE * (mse[:, None] + _MSE_FLOOR) * np.eye(len(system.codes))
    channel = system.channel.at(snr_db)
    snr = channel.ese_snr(mse)
    by_db = (system.channel.at(snr_db + _NUDGE).ese_snr(mse) - snr) / _NUDGE
    by_mse = (channel.ese_snr(nudged) - snr[:, None]) / (_NUDGE * (mse[..., None] + _MSE_FLOOR))
    return by_db, by_mse


def _slopes(
    code: Ensemble,
    degrees: np.ndarray,
    check_degrees: np.ndarray,
    states: Floats,
    channel: Floats,
    copies: Floats,
) -> Slopes:
    """One group's slopes at these `states`, with ρ as the only cause.

    `channel` is the spectrum of all copies of a bit, and `copies` that of all but one.
    """
    fourier = transform()
    degrees = np.union1d(degrees, code.variable_degrees)
    edges = np.array([code.variable.get(d, 0.0) for d in degrees])
    eta = np.array([code.check.get(d, 0.0) for d in check_degrees])
    spectra = by_check_degree(states, check_degrees)  # [state, degree, frequency]
    check = eta @ spectra
    powers = np.cumprod(np.broadcast_to(check, (degrees[-1], *check.shape)), axis=0)
    powers = np.concatenate([np.ones((1, *check.shape)), powers])  # [exponent, state, frequency]
    bits_per_edge = edges @ (1 / degrees)

    def polynomial(weights: Floats, exponents: np.ndarray) -> Floats:
        return np.tensordot(weights, powers[exponents], 1)

    to_entropy = channel * fourier.entropy
    entropy = np.einsum("dsf,sf->sd", powers[degrees - 1], to_entropy)
    entropy_by_eta = np.einsum(
        "sjf,sf->sj", spectra, to_entropy * polynomial(edges * (degrees - 1), degrees - 2)
    )
    fed_back = copies * fourier.mse
    node_mse = np.einsum("dsf,sf->sd", powers[degrees], fed_back)
    mse = node_mse @ (edges / degrees) / bits_per_edge
    mse_by_eta = np.einsum("sjf,sf->sj", spectra, fed_back * polynomial(edges, degrees - 1))
    return Slopes(
        variable_degrees=degrees,
        check_degrees=check_degrees,
        fractions=np.append(edges, eta),
        progress=to_spectra(states) @ fourier.entropy - entropy @ edges,
        entropy=np.hstack([entropy, entropy_by_eta]),
        mse=np.hstack([(node_mse - mse[:, None]) / degrees, mse_by_eta]) / bits_per_edge,
        by_cause=((to_entropy * polynomial(edges, degrees - 1)) @ DECAY)[:, None],
        mse_by_snr=-(fed_back * polynomial(edges / degrees, degrees)) @ DECAY / bits_per_edge,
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
    # The unknowns are the changes of all groups' fractions, and last the dB gained.
    rows, limits = [], []
    for k, group in enumerate(slopes):
        blocks = [group.by_cause[:, 1 + j, None] * other.mse for j, other in enumerate(slopes)]
        blocks[k] = blocks[k] + group.entropy
        per_db = group.by_cause[:, 0]
        is_live = per_db > 1e-9  # elsewhere the group has decoded, or has not begun
        rows.append(np.column_stack([*blocks, per_db])[is_live] / per_db[is_live, None])
        limits.append(group.progress[is_live] / per_db[is_live] - pace * _slowness(per_db)[is_live])

    equalities, equal_to = zip(*map(_rate_rows, slopes, rates), strict=True)
    stable_by_fraction, stable_by_db, stable_room = zip(
        *(
            _stability_row(group, snr, stability)
            for group, snr in zip(slopes, system.stability_snr(snr_db), strict=True)
        ),
        strict=True,
    )
    stability_rows = np.column_stack([block_diag(*stable_by_fraction), stable_by_db])
    present = np.concatenate([group.fractions for group in slopes])
    bounds = zip(np.maximum(-present, -radius), np.minimum(1 - present, radius), strict=True)
    solution = linprog(
        np.append(np.zeros(len(present)), -1),
        A_ub=np.vstack([*rows, stability_rows]),
        b_ub=np.concatenate([*limits, stable_room]),
        A_eq=np.pad(block_diag(*equalities), ((0, 0), (0, 1))),
        b_eq=np.concatenate(equal_to),
        bounds=[*bounds, (None, _MOST_GAIN_DB)],
        method="highs",
    )
    if not solution.success:
        return None
    ends = np.cumsum([len(group.fractions) for group in slopes])[:-1]
    return tuple(map(_ensemble, slopes, np.split(present + solution.x[:-1], ends)))


def _ensemble(group: Slopes, fractions: Floats) -> Ensemble:
    variable, check = np.split(fractions, [len(group.variable_degrees)])
    return Ensemble(
        variable=as_fractions(group.variable_degrees, variable),
        check=as_fractions(group.check_degrees, check),
    )


def _slowness(per_db: Floats) -> Floats:
    """A weight for each state: 0 where a dB buys the most speed, and 1 where it buys none."""
    return 1 - np.sqrt(np.maximum(per_db, 0) / per_db.max())


def _rate_rows(group: Slopes, rate: float) -> tuple[Floats, Floats]:
    """Equations and right sides, for changes after which λ and η sum to 1 and have `rate`."""
    is_variable = np.arange(len(group.fractions)) < len(group.variable_degrees)
    degrees = np.append(group.variable_degrees, group.check_degrees)
    excess_checks = np.where(is_variable, -(1 - rate), 1) / degrees
    rows = np.array([is_variable, ~is_variable, excess_checks])
    return rows, np.array([1, 1, 0]) - rows @ group.fractions


def _stability_row(group: Slopes, snr: float, stability: float) -> tuple[Floats, float, float]:
    """λ₂ η′(1) ≤ `stability` × exp(`snr`/2), linearised.

    The results are the factors of the fractions' changes, that of the dB gained, and the room left.
    """
    is_variable = np.arange(len(group.fractions)) < len(group.variable_degrees)
    degrees = np.append(group.variable_degrees, group.check_degrees)
    to_lambda_2 = np.where(is_variable & (degrees == 2), 1, 0)
    to_check_slope = np.where(is_variable, 0, degrees - 1)
    lambda_2, check_slope = group.fractions @ to_lambda_2, group.fractions @ to_check_slope
    exponent = min(snr / 2, MOST_STABILITY_EXPONENT)
    bound = stability * np.exp(exponent)
    by_fraction = to_lambda_2 * check_slope + lambda_2 * to_check_slope
    return by_fraction, bound * exponent * _NEPERS_PER_DB, bound - lambda_2 * check_slope
