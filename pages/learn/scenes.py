"""What each lesson on the theory shows at one position of its slider."""

from collections.abc import Callable

import numpy as np

from idma_core import Scenario, User, load_preset
from idma_core.jobs import SamplesJob
from idma_core.plotting.exit_chart import area_figure
from idma_core.plotting.field import field_figure
from idma_core.plotting.region import pentagon_figure, with_baselines
from idma_core.plotting.theme import Figure, blank_figure, with_key
from idma_core.simulation import Samples
from idma_core.theory import ese_curves, posterior_mse, rate_bounds

from ..widgets.shared_results import ask
from .figures import picture_figure, samples_figure
from .lesson import Scene

_PAIR = Scenario(snr_db=0, users=[User(power=1), User(power=2)])


def pentagon(snr_db: float) -> Scene:
    scenario = _PAIR.replace(snr_db=snr_db)
    channel = scenario.channel()
    figure = pentagon_figure(channel, scenario.gaussian_rates())
    figure["data"] = [
        trace for trace in figure["data"] if trace.get("name") in ("region", "dominant face")
    ]
    reading = (
        f"Together they can carry {scenario.sum_capacity():.2f} bits. Taking each other as noise, "
        f"they carry {rate_bounds(channel)[0].sum():.2f}."
    )
    return Scene(with_baselines(figure, "pentagon", channel), reading, scenario)


def picture(iteration: float) -> Scene:
    return _frame(iteration, picture_figure)


def cancellation(iteration: float) -> Scene:
    return _frame(iteration, samples_figure)


def _frame(iteration: float, draw: Callable[[Samples, int], Figure]) -> Scene:
    scenario = load_preset("gaussian-test")
    work, reason, pending = ask(SamplesJob, scenario, {})
    if work is None or work.result is None:
        return Scene(blank_figure("Simulating one frame…"), reason, scenario, pending)
    shown = min(int(iteration), len(work.result.values) - 1)
    reading = (
        f"After {shown} iteration{'s' * (shown != 1)}, {work.result.wrong[shown]:.1%} of user 1's "
        "samples have the wrong sign."
    )
    return Scene(draw(work.result, shown), reading, scenario)


def area(snr_db: float) -> Scene:
    scenario = _PAIR.replace(snr_db=snr_db)
    snr, v = (column[:, 0] for column in ese_curves(scenario.channel(), scenario.vertices, 2000))
    snr, v = np.append(np.linspace(0, snr[0], 1000), snr), np.append(np.ones(1000), v)
    bits = np.trapezoid(posterior_mse(snr, v), snr) / np.log(2)
    reading = (
        f"The shaded area over ln 2 is {bits:.4f}. The formula for this path gives a rate of "
        f"{scenario.gaussian_rates()[0]:.4f}."
    )
    figure = area_figure(scenario, range(1))
    figure["data"][0]["line"] |= {"width": 2.5, "dash": "dot"}
    return Scene(with_key(figure), reading, scenario)


def same_sum(bend: float) -> Scene:
    scenario = _bent(bend)
    first, second = scenario.gaussian_rates()
    figure = field_figure(scenario.channel(), scenario.vertices, (0, 1))
    return Scene(figure, f"R₁ + R₂ = {first:.4f} + {second:.4f} = {first + second:.4f}", scenario)


def corners(bend: float) -> Scene:
    scenario = _bent(bend)
    low, high = (f"{x:.2f}" for x in scenario.channel().ese_snr(scenario.vertices)[[0, 1], 1])
    reading = f"User 2's error falls from 1 to {scenario.vertices[1, 1]:g} "
    reading += (
        f"at the one SNR ρ = {low}." if low == high else f"while ρ rises from {low} to {high}."
    )
    return Scene(with_key(area_figure(scenario, range(2))), reading, scenario)


def _bent(bend: float) -> Scenario:
    vertex = [round(0.5 + bend / 2, 4), round(0.5 - bend / 2, 4)]
    return _PAIR.replace(path=[[1, 1], vertex, [0, 0]])
