"""What each lesson shows at one position of its slider."""

from functools import cache
from typing import NamedTuple

import numpy as np

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.analysis import DesignOptions, design_codes, exit_verdict
from idma_core.jobs import SamplesJob, Sweep
from idma_core.plotting.exit_chart import area_figure, curve_panels, panel_figure
from idma_core.plotting.field import field_figure
from idma_core.plotting.theme import Figure, blank_figure
from idma_core.plotting.trajectories import Track, add_staircase
from idma_core.theory import ese_curves, posterior_mse

from ..widgets.shared_results import ask, ask_verdict
from .figures import samples_figure, thresholds_figure

_REGULAR = Ensemble(variable={3: 1}, check={6: 1})
_PAIR = Scenario(name="Lesson", snr_db=0, users=[User(power=1), User(power=2)])
_RUN = {"snr_db": list(range(4, 17)), "length": 4000, "frames": 4}


class Scene(NamedTuple):
    figure: Figure
    reading: str
    scenario: Scenario
    pending: bool = False


def cancellation(iteration: float) -> Scene:
    scenario = load_preset("gaussian-test")
    work, reason, pending = ask(SamplesJob, scenario, {})
    if work is None or work.result is None:
        return Scene(blank_figure("Simulating one frame…"), reason, scenario, pending)
    shown = min(int(iteration), len(work.result.values) - 1)
    reading = f"After {shown} iterations, {work.result.wrong[shown]:.1%} have the wrong sign."
    return Scene(samples_figure(work.result, shown), reading, scenario)


def area(snr_db: float) -> Scene:
    scenario = _PAIR.replace(snr_db=snr_db)
    snr, v = (column[:, 0] for column in ese_curves(scenario.channel(), scenario.vertices, 2000))
    snr, v = np.append(np.linspace(0, snr[0], 1000), snr), np.append(np.ones(1000), v)
    bits = np.trapezoid(posterior_mse(snr, v), snr) / np.log(2)
    reading = (
        f"Shaded area / ln 2 = {bits:.4f}. Rate by formula: {scenario.gaussian_rates()[0]:.4f}."
    )
    return Scene(area_figure(scenario, range(1)), reading, scenario)


def same_sum(bend: float) -> Scene:
    scenario = _bent(bend)
    first, second = scenario.gaussian_rates()
    figure = field_figure(scenario.channel(), scenario.vertices, (0, 1), editable=False)
    return Scene(figure, f"R₁ + R₂ = {first:.4f} + {second:.4f} = {first + second:.4f}", scenario)


def corners(bend: float) -> Scene:
    scenario = _bent(bend)
    snr = scenario.channel().ese_snr(scenario.vertices)[:, 1]
    reading = f"User 2 does most of its decoding between ρ = {snr[0]:.2f} and {snr[1]:.2f}."
    return Scene(area_figure(scenario, range(2)), reading, scenario)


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
        readings.append(f"{name}: {'…' if ber is None else f'{ber:.2g}' if ber else 'no errors'}")
        waiting |= pending
    reading = (
        f"Simulated BER, {_RUN['frames']} frames of {_RUN['length']:,} bits. {'; '.join(readings)}."
    )
    return Scene(panel_figure(panels), reading, rivals["(3,6)"].replace(snr_db=snr_db), waiting)


def models(case: float) -> Scene:
    alone = Scenario(name="Lesson", snr_db=2, users=[User(power=1, code=_REGULAR)])
    scenario = [alone, load_preset("gaussian-test"), load_preset("case-1")][int(case)]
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
        f"Gaussian interference moves it by {abs(gaussian - true):.2f} dB, "
        f"and the EXIT model by {abs(hopeful - gaussian):.2f} dB more."
    )
    return Scene(figure, reading, scenario)


def _bent(bend: float) -> Scenario:
    vertex = [round(0.5 + bend / 2, 4), round(0.5 - bend / 2, 4)]
    return _PAIR.replace(path=[[1, 1], vertex, [0, 0]])


def _equal_pair(code: Ensemble | None) -> Scenario:
    return Scenario(name="Lesson", snr_db=8, users=[User(power=1, code=code)] * 2)


@cache
def _matched_pair() -> Scenario:
    return design_codes(_equal_pair(None), DesignOptions(max_degree=12, margin_db=1.9))
