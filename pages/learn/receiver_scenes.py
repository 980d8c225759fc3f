"""What each lesson on real receivers shows at one position of its slider.

A `Scene` is a figure, the `reading` over it, and the `system` in words under it. Slow results, such
as simulations, come through `ask`. It returns an `Answer`: the result or `None`, the reason why
there is none, and whether more is pending.
"""

import numpy as np

from idma_core import Convolutional, Fading, Scenario, User
from idma_core.jobs import SimulationJob
from idma_core.plotting.theme import blank_figure
from idma_core.simulation import PointTally

from ..widgets.shared_results import Answer
from .lesson import Scene, number
from .receiver_figures import detectors_figure, pilots_figure
from .results import Ask

PILOTS = (2, 4, 8, 16, 32, 64, 128)
# The names in the legends, by the value of a simulation's `estimation`, and of its `receiver`.
ESTIMATIONS = {"pilots": "Pilots alone", "iterative": "Iterative estimation"}
DETECTORS = {"iterative": "ESE", "map": "MAP"}
LOADS = {"2": (2, 1), "3": (3, 1), "4": (4, 1), "4, repeated": (4, 2)}  # users and repetition
_CODE = Convolutional(convolutional=["23", "35"])
_LENGTH = 256
_ITERATIONS = 10
_CODE_AND_CHANNEL = (
    "the (23,35) convolutional code{repetition}. Rayleigh fading with a coherence of one frame, "
    f"{_LENGTH} bits"
)
# Chosen by trial, so that each effect stands clear of the sampling error within seconds.
_PILOT_USERS, _PILOT_REPEAT = 4, 4
_PILOT_EBN0_DB = 12
_PILOT_FRAMES = 800
_DETECTOR_RUN = {"snr_db": [10, 15, 20, 25, 30], "frames": 300, "frame_errors": 60}


def _fading_users(count: int, repeat: int) -> Scenario:
    return Scenario(
        snr_db=20,
        length=_LENGTH,
        fading=Fading(model="rayleigh", coherence="frame"),
        receiver={"iterations": _ITERATIONS},
        users=[User(power=1, code=_CODE, repeat=repeat)] * count,
    )


def _system(count: int, repeat: int) -> str:
    """The users, code and channel of `_fading_users`, in words."""
    repetition = f" and repetition {repeat}" if repeat > 1 else ""
    return f"{count} equal QPSK users with {_CODE_AND_CHANNEL.format(repetition=repetition)}."


def _with_pilots(pilots: int | None) -> Scenario:
    """The users with these `pilots`, or with known gains, at the SNR that gives their Eb/N0."""
    scenario = _fading_users(_PILOT_USERS, _PILOT_REPEAT).replace(pilots=pilots)
    return scenario.replace(snr_db=round(_PILOT_EBN0_DB - scenario.ebn0_db(snr_db=0), 2))


def pilot_point(pilots: int | None, estimation: str, ask: Ask) -> Answer[PointTally]:
    """The simulated counts with these `pilots` and one of the `ESTIMATIONS`."""
    scenario = _with_pilots(pilots)
    settings = {"snr_db": [scenario.snr_db], "frames": _PILOT_FRAMES, "estimation": estimation}
    run, reason, pending = ask(SimulationJob, scenario, settings)
    return Answer(run.points[0] if run else None, reason, pending)


def bler(point: PointTally) -> float:
    """The share of the users' messages that were wrong."""
    return point.block_errors / point.blocks


def final_nmse_db(point: PointTally) -> float:
    """The NMSE of the estimated gains after the last iteration."""
    return float(10 * np.log10(point.estimation_nmse[-1]))


def estimation(step: float, ask: Ask) -> Scene:
    """The NMSE with the `PILOTS` of index `step`, beside the BLER at every number of pilots."""
    pilots = PILOTS[round(step)]
    scenario = _with_pilots(pilots)
    system = (
        f"{_system(_PILOT_USERS, _PILOT_REPEAT)} Eb/N0 {_PILOT_EBN0_DB} dB, which is a sum SNR of "
        f"{scenario.snr_db:.1f} dB. {_PILOT_FRAMES} simulated frames."
    )
    known = pilot_point(pilots=None, estimation="iterative", ask=ask)
    answers = {
        (name, count): pilot_point(count, kind, ask)
        for kind, name in ESTIMATIONS.items()
        for count in PILOTS
    }
    points = {key: answer.result for key, answer in answers.items() if answer.result}
    if known.result is None or len(points) < len(answers):
        missing = next(answer for answer in (known, *answers.values()) if answer.result is None)
        return Scene(blank_figure("Simulating…"), missing.reason, system, scenario, missing.pending)
    alone, iterative = (points[name, pilots] for name in ESTIMATIONS.values())
    reading = (
        f"{pilots} pilots alone give an NMSE of {number(final_nmse_db(alone), '.1f')} dB and a "
        f"BLER of {bler(alone):.3f}. Iterating gives {number(final_nmse_db(iterative), '.1f')} dB "
        f"and {bler(iterative):.3f}."
    )
    curves = {name: {n: points[name, n] for n in PILOTS} for name in ESTIMATIONS.values()}
    figure = pilots_figure(curves, known.result, pilots, _ITERATIONS)
    return Scene(figure, reading, system, scenario)


def detector_run(load: str, detector: str, ask: Ask) -> Answer[SimulationJob]:
    """The simulation of one of the `LOADS` with one of the `DETECTORS`."""
    return ask(SimulationJob, _fading_users(*LOADS[load]), _DETECTOR_RUN | {"receiver": detector})


def detectors(step: float, ask: Ask) -> Scene:
    """The BLER of the ESE and of the MAP detector, for the one of the `LOADS` of index `step`."""
    load = list(LOADS)[round(step)]
    scenario = _fading_users(*LOADS[load])
    system = (
        f"{_system(*LOADS[load])} Known gains, {_ITERATIONS} iterations, at the sum SNR on the "
        "axis. Simulated, with 95% intervals."
    )
    curves = {}
    answers = {name: detector_run(load, kind, ask) for kind, name in DETECTORS.items()}
    for name, (run, reason, pending) in answers.items():
        if run is None:
            return Scene(blank_figure("Simulating…"), reason, system, scenario, pending)
        curves[name] = run.points
    ese, exact = curves["ESE"][-2], curves["MAP"][-2]  # at the second highest SNR
    reading = (
        f"At a spectral efficiency of {scenario.code_rates().sum():.1f} bits and {ese.snr_db:g} "
        f"dB, the BLER is {bler(ese):.3f} with the ESE and {bler(exact):.3f} with MAP."
    )
    return Scene(detectors_figure(curves), reading, system, scenario)
