"""What a `Verdict` or a `Requirement` rests on, drawn without its scenario.

A `Verdict` predicts whether very long codes decode. It is `sharp` if every code has a threshold. A
`Requirement` is the SNR at which simulated frames meet a target error rate, and its `tallies` are
the counts at each SNR that its search tried.
"""

import math

import numpy as np

from ..analysis import Verdict
from ..errors import InputError
from ..simulation import PointTally, Requirement, Target
from . import theme
from .error_rates import RATE_TITLES
from .theme import Figure, Trace

_LEAST_BER = 1e-7
_MOST_USERS = 6


def verdict_figure(verdict: Verdict) -> Figure:
    """Draw the predicted BER against the SNR, or if the model gives none, against iterations."""
    if not verdict.ber_curve:
        return _convergence_figure(verdict)
    snr_db = [point_db for point_db, _, _ in verdict.ber_curve]
    ber = np.maximum([mean_ber for _, mean_ber, _ in verdict.ber_curve], _LEAST_BER)
    traces = [
        theme.line(snr_db, ber, theme.INK, name="Predicted for very long codes"),
        _vertical_line(verdict.limit_db, _LEAST_BER, "Shannon limit", dash="dashdot"),
    ]
    if verdict.sharp and verdict.threshold_db is not None:
        traces.append(_vertical_line(verdict.threshold_db, _LEAST_BER, "Threshold", dash="dot"))
    return _rate_figure(traces, "Sum SNR (dB)", "snr_db", "ber", _LEAST_BER)


def _convergence_figure(verdict: Verdict) -> Figure:
    trajectory = verdict.trajectory
    first_user: dict[tuple[float, ...], int] = {}  # by BER curve, so that equal ones are drawn once
    for user, ber in enumerate(zip(*trajectory.ber, strict=True)):
        first_user.setdefault(ber, user)
    traces = [
        theme.line(
            trajectory.steps,
            np.maximum(ber, _LEAST_BER),
            theme.user_colour(user),
            name=f"User {user + 1}",
        )
        for ber, user in list(first_user.items())[:_MOST_USERS]
    ]
    title = f"Iteration, at a sum SNR of {trajectory.snr_db:g} dB"
    return _rate_figure(traces, title, "iteration", "ber", _LEAST_BER)


def requirement_figure(requirement: Requirement) -> Figure:
    """Draw the search's points that had errors, with the target and the SNR found."""
    target = requirement.target
    tallies = sorted(requirement.tallies, key=lambda tally: tally.snr_db)
    failing = [tally for tally in tallies if tally.frame_errors]
    if not failing:
        raise InputError("figure", "this requirement holds no point with errors to draw")
    snr_db = [tally.snr_db for tally in failing]
    rate, low, high = np.transpose([_rate_with_interval(tally, target) for tally in failing])
    bars = {"array": (high - rate).tolist(), "arrayminus": (rate - low).tolist(), "width": 0}
    bottom = min(rate.min(), target.rate) / 5
    name = "Measured for the worst user" if target.per_user else "Measured"
    if requirement.simulated_length != requirement.length:
        name += f" at n = {requirement.simulated_length:,}"
    span = [min(requirement.limit_db, snr_db[0]), max(snr_db[-1], requirement.snr_db or -math.inf)]
    traces = [
        theme.dots(snr_db, rate, theme.INK, size=6, name=name, error_y=bars),
        theme.line(
            span, [target.rate] * 2, theme.NEUTRAL, width=1, name=f"Target: {target.describe()}"
        ),
        _vertical_line(requirement.limit_db, bottom, "Shannon limit", dash="dashdot"),
    ]
    if requirement.snr_db is not None:
        traces.append(
            _vertical_line(requirement.snr_db, bottom, f"Needs {requirement.amount()}", dash="dot")
        )
    return _rate_figure(traces, "Sum SNR (dB)", "snr_db", target.kind, bottom)


def _rate_with_interval(tally: PointTally, target: Target) -> tuple[float, float, float]:
    """Return the rate of all users or of the worst, and the ends of its 95% interval.

    A requirement does not say which users are equal. The search averages those, so the worst of
    them lies above the search's rate by its sampling error.
    """
    if not target.per_user:
        return tally.rate_with_interval(target.kind)
    users = [range(user, user + 1) for user in range(len(tally.bits_by_user))]
    if target.kind == "ber":
        return max(tally.ber_with_interval(user) for user in users)
    return max(tally.group_bler_with_interval(user) for user in users)


def _vertical_line(snr_db: float, bottom: float, name: str, dash: str) -> Trace:
    return theme.line([snr_db, snr_db], [bottom, 1], theme.ACCENT, width=1.3, dash=dash, name=name)


def _rate_figure(traces: list[Trace], title: str, column: str, kind: str, bottom: float) -> Figure:
    """Draw error rates of a `kind`. `title` and `column` name x on its axis and in the CSV."""
    return theme.legend_figure(
        traces,
        xaxis=theme.axis(title),
        yaxis=theme.axis(RATE_TITLES[kind], type="log", range=[math.log10(bottom), 0.05], dtick=1),
        meta={"columns": [column, kind]},
    )
