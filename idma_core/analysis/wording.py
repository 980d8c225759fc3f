"""A verdict in plain words, for the page and the command line alike."""

from .results import Verdict


def headline(verdict: Verdict) -> str:
    if verdict.threshold_db is None:
        return "Does not decode at any SNR"
    margin = abs(verdict.trajectory.snr_db - verdict.threshold_db)
    if verdict.decodes:
        return f"Decodes, with {margin:.2f} dB to spare"
    return f"Does not decode: {margin:.2f} dB short"


def is_artefact(verdict: Verdict) -> bool:
    """No code decodes below its Shannon limit, whatever a model says."""
    return verdict.threshold_db is not None and verdict.threshold_db < verdict.limit_db


def explanation(verdict: Verdict) -> str:
    threshold, limit = verdict.threshold_db, verdict.limit_db
    stalled = None if verdict.stalled_user is None else verdict.stalled_user + 1
    if threshold is None:
        return (
            f"Interference alone stops these codes, and user {stalled} stalls first. "
            "Design codes for the path, lower their rates, or make the powers more unequal."
        )
    side = "below" if is_artefact(verdict) else "above"
    parts = [
        f"Threshold {threshold:.2f} dB, {abs(threshold - limit):.2f} dB {side} the Shannon limit "
        f"of {limit:.2f} dB" + (": an artefact of the model." if is_artefact(verdict) else ".")
    ]
    if verdict.model == "de" and threshold == verdict.stability_db:
        parts.append("Stability sets it: use fewer degree-2 nodes.")
    elif stalled and len(verdict.trajectory.mse[0]) > 1:
        parts.append(f"{'Below it, user' if verdict.decodes else 'User'} {stalled} stalls first.")
    if verdict.decodes:
        parts.append(f"It takes {verdict.trajectory.iterations:,} iterations.")
    else:
        parts.append("Raise the SNR, or lower a code rate.")
    return " ".join(parts)
