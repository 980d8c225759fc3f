"""What each lesson on the theory shows at one position of its slider."""

from collections.abc import Callable

import numpy as np

from idma_core import Scenario, User, load_preset
from idma_core.jobs import SamplesJob
from idma_core.plotting.exit_chart import area_figure
from idma_core.plotting.field import field_figure
from idma_core.plotting.region import pentagon_figure, with_baselines
from idma_core.plotting.theme import Figure, blank_figure, with_group_legend
from idma_core.simulation import Samples
from idma_core.theory import ese_curves, posterior_mse, rate_bounds

from ..phrases import counted
from ..widgets.shared_results import ask
from .figures import picture_figure, samples_figure
from .lesson import Scene

_PAIR = Scenario(snr_db=0, users=[User(power=1), User(power=2)])


def pentagon(snr_db: float) -> Scene:
    """The capacity region of two users, with TDMA and with interference taken as noise."""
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
    """A simulated frame after an iteration, as a picture of a word."""
    return _frame(iteration, picture_figure)


def cancellation(iteration: float) -> Scene:
    """A simulated frame after an iteration, as a scatter plot of its samples."""
    return _frame(iteration, samples_figure)


def _frame(iteration: float, draw: Callable[[Samples, int], Figure]) -> Scene:
    scenario = load_preset("gaussian-test")
    work, reason, pending = ask(SamplesJob, scenario, {})
    if work is None or work.result is None:
        return Scene(blank_figure("Simulating one frame…"), reason, scenario, pending)
    shown = min(int(iteration), len(work.result.values) - 1)
    reading = (
        f"After {counted(shown, 'iteration')}, {work.result.wrong[shown]:.1%} of user 1's "
        "samples have the wrong sign."
    )
    return Scene(draw(work.result, shown), reading, scenario)


def area(snr_db: float) -> Scene:
    """The area theorem for user 1: the area by numerical integration, beside the rate."""
    scenario = _PAIR.replace(snr_db=snr_db)
    snrs, mses = ese_curves(scenario.channel(), scenario.vertices, 2000)
    # Below the SNR at which user 1's ESE curve starts, its MSE is 1.
    snr_before_curve = np.linspace(0, snrs[0, 0], 1000)
    snr = np.append(snr_before_curve, snrs[:, 0])
    mse = np.append(np.ones_like(snr_before_curve), mses[:, 0])
    bits = np.trapezoid(posterior_mse(snr, mse), snr) / np.log(2)
    reading = (
        f"The shaded area over ln 2 is {bits:.4f}. The formula for this path gives a rate of "
        f"{scenario.gaussian_rates()[0]:.4f}."
    )
    figure = area_figure(scenario, range(1))
    figure["data"][0]["line"] |= {"width": 2.5, "dash": "dot"}
    return Scene(with_group_legend(figure), reading, scenario)


def same_sum(bend: float) -> Scene:
    """A bent path in the MSE field, and its two rates, whose sum does not depend on the bend."""
    scenario = _bent(bend)
    first, second = scenario.gaussian_rates()
    figure = field_figure(scenario.channel(), scenario.vertices, (0, 1))
    return Scene(figure, f"R₁ + R₂ = {first:.4f} + {second:.4f} = {first + second:.4f}", scenario)


def corners(bend: float) -> Scene:
    """Both users' ESE curves, as the path bends from straight (0) to SIC (1)."""
    scenario = _bent(bend)
    snrs_of_user_2 = scenario.channel().ese_snr(scenario.vertices)[:, 1]
    low, high = (f"{snr:.2f}" for snr in snrs_of_user_2[:2])
    reading = f"User 2's error falls from 1 to {scenario.vertices[1, 1]:g} "
    if low == high:
        reading += f"at the one SNR ρ = {low}."
    else:
        reading += f"while ρ rises from {low} to {high}."
    return Scene(with_group_legend(area_figure(scenario, range(2))), reading, scenario)


def _bent(bend: float) -> Scenario:
    """Two users on a path with one vertex. A bend of 0 is straight, and ±1 are the SIC orders."""
    vertex = [round(0.5 + bend / 2, 4), round(0.5 - bend / 2, 4)]
    return _PAIR.replace(path=[[1, 1], vertex, [0, 0]])
