"""The course of decoding, as a verdict shows it: the trajectory, and the densities on the way.

A run's `History` has a column for each group of alike users, and user k is in `group_of[k]`. A
`path` [vertex, user] is the planned route on which the users' MSEs fall from 1 to 0.
"""

import numpy as np

from ..evolution.density import Iteration
from ..evolution.llr_grid import STEP
from ..evolution.system import DECODED_BER, Evolution, History, System
from ..evolution.true_interference import LLRS, evolve_true, signed_density
from ..scenario import Scenario
from ..theory.arrays import Floats
from ..theory.path import kept_steps
from .findings import Densities, Trajectory

# How much is kept, which bounds the size of a verdict.
_KEPT_CELLS = 4000  # iterations times users, of a trajectory
_FEWEST_KEPT, _MOST_KEPT = 30, 400  # iterations
_USERS_WITH_DENSITIES = 24
_FIRST_ITERATIONS = 8  # which all get their densities
_STAGES = 9  # equal parts of the summed MSE's fall, whose starts get densities too


def furthest_behind(path: Floats, system: System, history: History) -> int:
    """The undecoded user whose last MSE lies earliest on the path."""
    # The path may dwell at an MSE of 1. A user that is still there counts as at the dwell's end.
    last_mse = np.minimum(history.mse[-1, system.group_of], 1 - 1e-9)
    is_decoded = history.ber[-1, system.group_of] < DECODED_BER
    vertices = np.arange(len(path))
    reached = [np.interp(-mse, -path[:, user], vertices) for user, mse in enumerate(last_mse)]
    return int(np.argmin(np.where(is_decoded, np.inf, reached)))


def trajectory_of(scenario: Scenario, system: System, history: History) -> Trajectory:
    """The run at the scenario's SNR, for each user and thinned if it is long."""
    mse = history.mse[:, system.group_of]
    users = mse.shape[1]
    kept = kept_steps(mse, min(_MOST_KEPT, max(_KEPT_CELLS // users, _FEWEST_KEPT)))
    previous_mse = np.vstack([np.ones(users), mse])[kept]
    return Trajectory(
        snr_db=scenario.snr_db,
        converged=history.converged,
        iterations=history.iterations,
        steps=(kept + 1).tolist(),
        snr=scenario.channel().ese_snr(previous_mse).tolist(),
        mse=mse[kept].tolist(),
        ber=history.ber[kept][:, system.group_of].tolist(),
    )


def densities_along(system: System, evolve: Evolution, trajectory: Trajectory) -> list[Densities]:
    """The users' LLR densities at some iterations of the trajectory, by running it again."""
    step = Iteration(system, trajectory.snr_db)
    shown_groups = system.group_of[:_USERS_WITH_DENSITIES]
    densities = []
    state = None
    done = 0
    for iteration in _shown_iterations(trajectory):
        state = evolve(system, trajectory.snr_db, start=state, iterations=iteration - done).state
        done = iteration
        # The true-interference model keeps densities of the LLR, and the other of its magnitude.
        signed = state if evolve is evolve_true else signed_density(step.by_group(state))
        densities.append(_with_moments(iteration, signed[shown_groups]))
    return densities


def _shown_iterations(trajectory: Trajectory) -> list[int]:
    """The first iterations, and then those at even steps of the fall of the summed MSE."""
    travelled = np.maximum.accumulate(-np.sum(trajectory.mse, axis=1))
    marks = np.linspace(travelled[0], travelled[-1], _STAGES + 1)[:-1]
    rows = np.searchsorted(travelled, marks * 0.999)  # just past each mark, as all are negative
    later = np.array(trajectory.steps)[rows.clip(0, len(travelled) - 1)]
    first = np.arange(1, min(trajectory.iterations, _FIRST_ITERATIONS) + 1)
    return np.union1d(first, later).tolist()


def _with_moments(iteration: int, signed: Floats) -> Densities:
    """`Densities` from masses [user, LLR], less the two ends, which hold all that lies beyond."""
    llr = LLRS[1:-1]
    mass = np.maximum(signed[:, 1:-1], 0)
    normalised = mass / np.maximum(mass.sum(axis=1, keepdims=True), 1e-300)
    mean = normalised @ llr
    variance = np.maximum(normalised @ llr**2 - mean**2, STEP**2 / 12)  # at least one cell's
    return Densities(
        iteration=iteration,
        llr=llr.tolist(),
        by_user=(mass / STEP).round(6).tolist(),
        mean=mean.tolist(),
        variance=variance.tolist(),
    )
