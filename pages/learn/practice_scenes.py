"""What each lesson on real codes shows at one position of its slider."""

from functools import cache

import numpy as np

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.analysis import exit_verdict
from idma_core.code_design import DesignOptions, design_codes
from idma_core.jobs import Sweep
from idma_core.plotting import theme
from idma_core.plotting.error_rates import Run, Style, error_figure
from idma_core.plotting.exit_chart import curve_panels, panel_figure
from idma_core.plotting.trajectories import Track, add_staircase, staircase_figure
from idma_core.theory import normal_approximation_db

from ..widgets.shared_results import ask, ask_verdict
from .figures import progress_figure, thresholds_figure
from .lesson import Scene

LENGTHS = (128, 512, 2048, 8192)
_REGULAR = Ensemble(variable={3: 1}, check={6: 1})
_ALONE = Scenario(snr_db=2, users=[User(power=1, code=_REGULAR)])
_RUN = {"snr_db": list(range(4, 17)), "length": 4000, "frames": 4}
_WATERFALL = {"snr_db": np.arange(0.5, 4.1, 0.25).tolist(), "frame_errors": 40, "iterations": 100}


def failure(snr_db: float) -> Scene:
    panels, readings, waiting = [], [], False
    rivals = {"(3,6)": _equal_pair(_REGULAR), "Matched": _matched_pair()}
    for name, fixed in rivals.items():
        scenario = fixed.replace(snr_db=snr_db)
        (panel,) = curve_panels(scenario, range(1))
        add_staircase(panel, scenario, Track.of("EXIT estimate", exit_verdict(scenario).trajectory))
        panel.title = f"{name}, rate {scenario.codes()[0].rate:.2f}"
        panels.append(panel)
        run, _, pending = ask(Sweep, fixed, _RUN)
        ber = {p.snr_db: p.summary()["ber"] for p in run.points}[round(snr_db)] if run else None
        found = "…" if ber is None else f"a BER of {ber:.2g}" if ber else "no errors"
        readings.append(f"the {name.lower()} code has {found}")
        waiting |= pending
    reading = f"In {_RUN['frames']} simulated frames of {_RUN['length']:,} bits, "
    reading += f"{' and '.join(readings)}."
    return Scene(
        theme.with_key(panel_figure(panels)),
        reading,
        rivals["(3,6)"].replace(snr_db=snr_db),
        waiting,
    )


def repetition(repeat: float) -> Scene:
    scenario = Scenario(snr_db=10, users=[User(power=1, code=_REGULAR, repeat=round(repeat))] * 8)
    verdict = exit_verdict(scenario)
    track = Track.of("EXIT estimate", verdict.trajectory)
    figure = staircase_figure(scenario, [range(8)], [track], shaded=True)
    outcome = "they decode" if verdict.decodes else "they stall"
    reading = f"The users carry {scenario.code_rates().sum():.2f} bits in all, and {outcome}."
    return Scene(theme.with_key(figure), reading, scenario)


def powers(step_db: float) -> Scene:
    users = [User(power=round(10 ** (k * step_db / 10), 4), code=_REGULAR) for k in range(3)]
    verdict = exit_verdict(scenario := Scenario(snr_db=12, users=users))
    need = (
        "No SNR is enough"
        if verdict.threshold_db is None
        else f"They need {verdict.threshold_db:.1f} dB"
    )
    done = sum(v < 0.01 for v in verdict.trajectory.mse[-1])
    reading = f"{need}, by the EXIT model. At 12 dB, {done} of the 3 users decode."
    return Scene(progress_figure(Track.of("EXIT estimate", verdict.trajectory)), reading, scenario)


def finite_length(step: float) -> Scene:
    runs, (verdict, _, waiting) = [], ask_verdict(_ALONE)
    for length in LENGTHS[: round(step) + 1][::-1]:
        frames = min(400, 800_000 // length)
        run, _, pending = ask(
            Sweep, _ALONE, _WATERFALL | {"length": length, "frames": frames}, True
        )
        points = run.points if run else []
        clean = [point for point in points if point.frames and not point.frame_errors]
        runs.append(Run(f"n = {length:,}", _ALONE, [p for p in points if p not in clean[1:]]))
        waiting |= pending
    length = LENGTHS[round(step)]
    best = normal_approximation_db(_ALONE.channel(), _ALONE.code_rates(), length, 0.1)
    good = [p.snr_db for p in runs[0].points if p.frames and p.frame_errors <= 0.1 * p.frames]
    reading = "Simulating…"
    if good and not waiting:
        reading = (
            f"At n = {length:,}, nine frames in ten decode from about {min(good):g} dB. The best "
            f"codes of that length would need about {best:.1f} dB, with Gaussian symbols."
        )
    figure = error_figure(runs, Style(rate="fer", intervals=False), verdict)
    return Scene(figure, reading, _ALONE.replace(length=length), waiting)


def models(case: float) -> Scene:
    scenario = [_ALONE, load_preset("gaussian-test"), load_preset("case-1")][int(case)]
    answers = [ask_verdict(scenario, interference) for interference in ("gaussian", "true")]
    hopeful = exit_verdict(scenario).threshold_db
    gaussian, true = (answer.result.threshold_db if answer.result else None for answer in answers)
    found = {
        "EXIT model": hopeful,
        "DE, Gaussian<br>interference": gaussian,
        "DE, true<br>interference": true,
    }
    figure = thresholds_figure(found, scenario.shannon_limit_db())
    if hopeful is None or gaussian is None or true is None:
        reason = next((answer.reason for answer in answers if answer.reason), "")
        return Scene(figure, reason, scenario, any(answer.pending for answer in answers))
    reading = (
        f"Gaussian interference moves the threshold by {abs(gaussian - true):.2f} dB, "
        f"and the EXIT model by {abs(hopeful - gaussian):.2f} dB more."
    )
    return Scene(figure, reading, scenario)


def _equal_pair(code: Ensemble | None) -> Scenario:
    return Scenario(snr_db=8, users=[User(power=1, code=code)] * 2)


@cache
def _matched_pair() -> Scenario:
    return design_codes(_equal_pair(None), DesignOptions(max_degree=12, margin_db=1.9))
