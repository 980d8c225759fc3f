"""What each lesson on real codes shows at one position of its slider."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.analysis import exit_verdict
from idma_core.code_design import DesignOptions, design_codes
from idma_core.jobs import SimulationJob
from idma_core.plotting import theme
from idma_core.plotting.error_rates import Run, Style, error_figure
from idma_core.plotting.exit_chart import curve_panels, panel_figure
from idma_core.plotting.trajectories import Track, add_staircase, staircase_figure
from idma_core.simulation import PointTally
from idma_core.theory import normal_approximation_db

from ..widgets.shared_results import ask, ask_verdict
from .figures import progress_figure, thresholds_figure
from .lesson import Scene

LENGTHS = (128, 512, 2048, 8192)
_REGULAR = Ensemble(variable={3: 1}, check={6: 1})
_SINGLE_USER = Scenario(snr_db=2, users=[User(power=1, code=_REGULAR)])
_TUNNEL_RUN = {"snr_db": list(range(4, 17)), "length": 4000, "frames": 4}
_WATERFALL = {"snr_db": np.arange(0.5, 4.1, 0.25).tolist(), "frame_errors": 40, "iterations": 100}
_WATERFALL_MAX_FRAMES = 400  # for each point
_WATERFALL_MAX_BITS = 800_000  # for each point
_QUOTED_FER = 0.1  # the reading speaks of nine frames in ten
_DECODED_MSE = 0.01  # a user counts as decoded if its MSE ends under this


def failure(snr_db: float) -> Scene:
    """The tunnels and the simulated BERs of two users with the (3,6) code, or a matched one."""
    panels, readings = [], []
    waiting = False
    rivals = {"(3,6)": _equal_pair(_REGULAR), "Matched": _matched_pair()}
    for name, fixed in rivals.items():
        scenario = fixed.replace(snr_db=snr_db)
        (panel,) = curve_panels(scenario, range(1))
        add_staircase(panel, scenario, Track.of("EXIT estimate", exit_verdict(scenario).trajectory))
        panel.title = f"{name}, rate {scenario.codes()[0].rate:.2f}"
        panels.append(panel)
        run, _, pending = ask(SimulationJob, fixed, _TUNNEL_RUN)
        readings.append(f"the {name.lower()} code has {_ber_words(run, round(snr_db))}")
        waiting |= pending
    reading = f"In {_TUNNEL_RUN['frames']} simulated frames of {_TUNNEL_RUN['length']:,} bits, "
    reading += f"{' and '.join(readings)}."
    return Scene(
        theme.with_group_legend(panel_figure(panels)),
        reading,
        rivals["(3,6)"].replace(snr_db=snr_db),
        waiting,
    )


def _ber_words(run: SimulationJob | None, snr_db: float) -> str:
    """The BER at one of the run's SNR points, in words; dots while there is no run."""
    if run is None:
        return "…"
    point = next(point for point in run.points if point.snr_db == snr_db)
    ber = point.summary()["ber"]
    if ber is None:
        return "…"
    return f"a BER of {ber:.2g}" if ber else "no errors"


def repetition(repeat: float) -> Scene:
    """The tunnel of eight equal users who send each code bit `repeat` times."""
    scenario = Scenario(snr_db=10, users=[User(power=1, code=_REGULAR, repeat=round(repeat))] * 8)
    verdict = exit_verdict(scenario)
    track = Track.of("EXIT estimate", verdict.trajectory)
    figure = staircase_figure(scenario, [range(8)], [track], shaded=True)
    outcome = "they decode" if verdict.decodes else "they stall"
    reading = f"The users carry {scenario.code_rates().sum():.2f} bits in all, and {outcome}."
    return Scene(theme.with_group_legend(figure), reading, scenario)


def powers(step_db: float) -> Scene:
    """How the MSEs of three users fall, whose powers are `step_db` apart."""
    users = [User(power=round(10 ** (k * step_db / 10), 4), code=_REGULAR) for k in range(3)]
    scenario = Scenario(snr_db=12, users=users)
    verdict = exit_verdict(scenario)
    if verdict.threshold_db is None:
        need = "No SNR is enough"
    else:
        need = f"They need {verdict.threshold_db:.1f} dB"
    decoded = len([mse for mse in verdict.trajectory.mse[-1] if mse < _DECODED_MSE])
    reading = f"{need}, by the EXIT model. At 12 dB, {decoded} of the 3 users decode."
    return Scene(progress_figure(Track.of("EXIT estimate", verdict.trajectory)), reading, scenario)


def finite_length(step: float) -> Scene:
    """One user's simulated waterfalls, at the `LENGTHS` up to the one with the index `step`."""
    verdict, _, waiting = ask_verdict(_SINGLE_USER)
    runs = []
    for length in reversed(LENGTHS[: round(step) + 1]):
        frames = min(_WATERFALL_MAX_FRAMES, _WATERFALL_MAX_BITS // length)
        settings = _WATERFALL | {"length": length, "frames": frames}
        run, _, pending = ask(SimulationJob, _SINGLE_USER, settings, partial=True)
        points = _with_one_clean_point(run.points) if run else []
        runs.append(Run(f"n = {length:,}", _SINGLE_USER, points))
        waiting |= pending
    length = LENGTHS[round(step)]
    best_db = normal_approximation_db(
        _SINGLE_USER.channel(), _SINGLE_USER.code_rates(), length, _QUOTED_FER
    )
    decoding_db = [
        point.snr_db
        for point in runs[0].points
        if point.frames and point.frame_errors <= _QUOTED_FER * point.frames
    ]
    reading = "Simulating…"
    if decoding_db and not waiting:
        reading = (
            f"At n = {length:,}, nine frames in ten decode from about {min(decoding_db):g} dB. The "
            f"best codes of that length would need about {best_db:.1f} dB, with Gaussian symbols."
        )
    figure = error_figure(runs, Style(rate="fer", intervals=False), verdict)
    return Scene(figure, reading, _SINGLE_USER.replace(length=length), waiting)


def _with_one_clean_point(points: Sequence[PointTally]) -> list[PointTally]:
    """The points, keeping only the first of those at which no frame failed."""
    clean = [point for point in points if point.frames and not point.frame_errors]
    return [point for point in points if point not in clean[1:]]


def models(case: float) -> Scene:
    """The thresholds of one of three scenarios: by the EXIT model, and by both kinds of DE."""
    scenario = [_SINGLE_USER, load_preset("gaussian-test"), load_preset("case-1")][int(case)]
    answers = [ask_verdict(scenario, interference) for interference in ("gaussian", "true")]
    exit_db = exit_verdict(scenario).threshold_db
    gaussian_db, true_db = (
        answer.result.threshold_db if answer.result else None for answer in answers
    )
    thresholds_db = {
        "EXIT model": exit_db,
        "DE, Gaussian<br>interference": gaussian_db,
        "DE, true<br>interference": true_db,
    }
    figure = thresholds_figure(thresholds_db, scenario.shannon_limit_db())
    if exit_db is None or gaussian_db is None or true_db is None:
        reason = next((answer.reason for answer in answers if answer.reason), "")
        return Scene(figure, reason, scenario, any(answer.pending for answer in answers))
    reading = (
        f"Gaussian interference moves the threshold by {abs(gaussian_db - true_db):.2f} dB, "
        f"and the EXIT model by {abs(exit_db - gaussian_db):.2f} dB more."
    )
    return Scene(figure, reading, scenario)


def _equal_pair(code: Ensemble | None) -> Scenario:
    return Scenario(snr_db=8, users=[User(power=1, code=code)] * 2)


@cache
def _matched_pair() -> Scenario:
    return design_codes(_equal_pair(None), DesignOptions(max_degree=12, margin_db=1.9))
