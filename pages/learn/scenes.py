"""What each lesson on the theory shows at one position of its slider.

A `Scene` is a figure, the `reading` over it, and the `system` in words under it. Slow results, such
as simulations, come through `ask`. It returns an `Answer`: the result or `None`, the reason why
there is none, and whether more is pending.

A path is the planned course of the users' MSEs from 1 to 0, through the scenario's `vertices`.
"""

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
from ..widgets.shared_results import Answer
from .figures import picture_figure, samples_figure
from .lesson import Scene, number
from .results import Ask

PAIR = Scenario(snr_db=0, users=[User(power=1), User(power=2)])
FOUR_USERS = load_preset("gaussian-test")  # the example in the paper's Sec. III-E
HIGHEST_AREA_SNR_DB = 9


def pentagon(snr_db: float, _ask: Ask) -> Scene:
    """The capacity region of two users, with TDMA and with interference taken as noise."""
    scenario = PAIR.replace(snr_db=snr_db)
    channel = scenario.channel()
    figure = pentagon_figure(channel, scenario.gaussian_rates())
    figure["data"] = [
        trace for trace in figure["data"] if trace.get("name") in ("region", "dominant face")
    ]
    as_noise, _ = rate_bounds(channel)  # each user's rate if it is decoded first
    reading = (
        f"The achievable sum rate is {scenario.sum_capacity():.2f} bits. With interference taken "
        f"as noise, it is {as_noise.sum():.2f}."
    )
    figure = with_baselines(figure, "pentagon", channel)
    return Scene(figure, reading, _ideal_pair(scenario), scenario)


def _ideal_pair(scenario: Scenario) -> str:
    """The system of the lessons on `PAIR`, in words."""
    powers = " : ".join(f"{user.power:g}" for user in scenario.users)
    return (
        f"Two users with powers {powers}, ideal codes and Gaussian symbols. AWGN, sum SNR "
        f"{number(scenario.snr_db)} dB."
    )


def picture(iteration: float, ask: Ask) -> Scene:
    """A simulated frame after an iteration, as a picture of a word."""
    return _frame(iteration, picture_figure, ask)


def cancellation(iteration: float, ask: Ask) -> Scene:
    """A simulated frame after an iteration, as a scatter plot of its samples."""
    return _frame(iteration, samples_figure, ask)


def frame_samples(ask: Ask) -> Answer[Samples]:
    """User 1's samples in one simulated frame of `FOUR_USERS`."""
    work, reason, pending = ask(SamplesJob, FOUR_USERS, settings={})
    return Answer(work.result if work else None, reason, pending)


def _frame(iteration: float, draw: Callable[[Samples, int], Figure], ask: Ask) -> Scene:
    system = (
        f"Four equal BPSK users, each with an LDPC code of rate {FOUR_USERS.codes()[0].rate:.3f}. "
        f"AWGN, sum SNR {FOUR_USERS.snr_db:g} dB. One simulated frame."
    )
    samples, reason, pending = frame_samples(ask)
    if samples is None:
        return Scene(blank_figure("Simulating one frame…"), reason, system, FOUR_USERS, pending)
    shown = min(int(iteration), len(samples.values) - 1)
    reading = (
        f"After {counted(shown, 'iteration')}, {samples.wrong[shown]:.1%} of user 1's "
        "samples have the wrong sign."
    )
    return Scene(draw(samples, shown), reading, system, FOUR_USERS)


def shaded_area(snr_db: float) -> float:
    """∫ v/(1 + ρv) dρ along the ESE curve of user 1 of `PAIR`, by numerical integration."""
    scenario = PAIR.replace(snr_db=snr_db)
    snrs, mses = ese_curves(scenario.channel(), scenario.vertices, samples=2000)
    # Below the SNR at which user 1's ESE curve starts, its MSE is 1.
    snr_before_curve = np.linspace(0, snrs[0, 0], 1000)
    snr = np.append(snr_before_curve, snrs[:, 0])
    mse = np.append(np.ones_like(snr_before_curve), mses[:, 0])
    return float(np.trapezoid(posterior_mse(snr, mse), snr))


def area(snr_db: float, _ask: Ask) -> Scene:
    """The area theorem for user 1. The axes hold still, so that the area is seen to grow."""
    scenario = PAIR.replace(snr_db=snr_db)
    shaded = shaded_area(snr_db)
    reading = (
        f"The shaded area is {shaded:.4f}, which over ln 2 is {shaded / np.log(2):.4f}. User 1's "
        f"achievable rate is {scenario.gaussian_rates()[0]:.4f} bits."
    )
    figure = area_figure(scenario, users=range(1))
    area_trace = figure["data"][0]
    area_trace["line"] |= {"width": 2.5, "dash": "dot"}
    widest = area_figure(PAIR.replace(snr_db=HIGHEST_AREA_SNR_DB), users=range(1))
    figure["layout"]["xaxis"] = widest["layout"]["xaxis"]
    return Scene(with_group_legend(figure), reading, _ideal_pair(scenario), scenario)


def same_sum(bend: float, _ask: Ask) -> Scene:
    """A bent path in the MSE field, and its two rates, whose sum does not depend on the bend."""
    scenario = bent(bend)
    first, second = scenario.gaussian_rates()
    figure = field_figure(scenario.channel(), scenario.vertices, axes=(0, 1))
    reading = f"R₁ + R₂ = {first:.4f} + {second:.4f} = {first + second:.4f}"
    return Scene(figure, reading, _ideal_pair(scenario), scenario)


def corners(bend: float, _ask: Ask) -> Scene:
    """Both users' ESE curves, as the path bends from straight (0) to SIC (1)."""
    scenario = bent(bend)
    snrs_of_user_2 = scenario.channel().ese_snr(scenario.vertices)[:, 1]
    low, high = (f"{snr:.2f}" for snr in snrs_of_user_2[:2])
    reading = f"User 2's MSE falls from 1 to {scenario.vertices[1, 1]:g} "
    if low == high:
        reading += f"at the one SNR ρ = {low}."
    else:
        reading += f"while ρ rises from {low} to {high}."
    figure = with_group_legend(area_figure(scenario, users=range(2)))
    return Scene(figure, reading, _ideal_pair(scenario), scenario)


def bent(bend: float) -> Scenario:
    """`PAIR` on a path with one vertex. A bend of 0 is straight, and ±1 are the SIC orders."""
    vertex = [round(0.5 + bend / 2, 4), round(0.5 - bend / 2, 4)]
    return PAIR.replace(path=[[1, 1], vertex, [0, 0]])
