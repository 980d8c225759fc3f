"""The least SNR at which an evolution (the EXIT recursion or density evolution) converges."""

from .system import Evolution, History, System

LOWEST_DB, HIGHEST_DB = -70.0, 80.0  # between which a threshold is sought


def find_threshold(
    evolve: Evolution,
    system: System,
    guess_db: float,
    step_db: float = 0.4,
    within_db: float = 0.002,
) -> tuple[float | None, History | None]:
    """An SNR that converges, at most `within_db` above the threshold, and the last failed run.

    Either is `None` if there is none. Steps that double from `step_db` enclose the threshold, and
    bisection closes in on it. Evolution is monotone in the SNR, so where one run stalls is a valid
    start for any run at a higher SNR. That spares the bisection most of its iterations.
    """
    fails_db: float | None = None
    converges_db: float | None = None
    failure: History | None = None
    snr_db = _in_range(guess_db)
    while True:
        history = evolve(system, snr_db, None if failure is None else failure.state)
        if history.converged:
            converges_db = snr_db
        else:
            fails_db = snr_db
            failure = history
        if fails_db is not None and converges_db is not None:
            if converges_db - fails_db <= within_db:
                return converges_db, failure
            snr_db = (fails_db + converges_db) / 2
        elif fails_db == HIGHEST_DB or converges_db == LOWEST_DB:
            return converges_db, failure
        else:
            snr_db = _in_range(snr_db - step_db if history.converged else snr_db + step_db)
            step_db *= 2


def _in_range(snr_db: float) -> float:
    return min(max(snr_db, LOWEST_DB), HIGHEST_DB)
