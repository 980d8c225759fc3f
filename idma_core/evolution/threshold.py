"""The least SNR at which an evolution converges."""

from .system import Evolution, History, System

LOWEST_DB, HIGHEST_DB = -70.0, 80.0


def find_threshold(
    evolve: Evolution,
    system: System,
    guess_db: float,
    step_db: float = 0.4,
    within_db: float = 0.002,
) -> tuple[float | None, History | None]:
    """An SNR that converges, at most `within_db` above the threshold, and the last failure.

    Evolution is monotone in the SNR, so where one run stalls is a valid start for any run at a
    higher SNR. That spares the bisection most of its iterations.
    """
    low, high, failure = None, None, None
    snr_db = min(max(guess_db, LOWEST_DB), HIGHEST_DB)
    while True:
        history = evolve(system, snr_db, failure.state if failure else None)
        if history.converged:
            high = snr_db
        else:
            low, failure = snr_db, history
        if low is not None and high is not None:
            if high - low <= within_db:
                return high, failure
            snr_db = (low + high) / 2
        elif low == HIGHEST_DB or high == LOWEST_DB:
            return high, failure
        else:
            snr_db += -step_db if history.converged else step_db
            snr_db, step_db = min(max(snr_db, LOWEST_DB), HIGHEST_DB), 2 * step_db
