"""The paper's results that need simulation: Figs. 6 to 8.

The paper is that of Wang, Liang, Li Ping and ten Brink, and `printed` holds its numbers. A `name`
is that of a preset scenario for one of its cases. Quick runs use short codes, start by themselves,
and are shared among browsers. Full ones use the paper's length, and are the browser's own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idma_core import load_preset
from idma_core.jobs import Job, SimulationJob, served_store
from idma_core.plotting.error_rates import Run, Style, error_figure
from idma_core.plotting.field import cube_figure
from idma_core.plotting.theme import titled
from idma_core.plotting.trajectories import Track, tracks_figure, with_tracks_in_space
from idma_core.simulation import PointTally, SimulationSettings

from ..widgets import jobs
from ..widgets.shared_results import ask, ask_estimate, ask_verdict
from . import printed
from .exhibit import Exhibit, Quantity

TARGET_BER = 1e-4  # at which the paper states its simulated gaps
TRAJECTORY_DB = 1.0  # the sum SNR at which the trajectories are drawn
HIGH_RATE = ("high-rate",)


class Setting(NamedTuple):
    """The size of a run, and its SNR points for the low-rate cases and for the high-rate one."""

    length: int
    frames: int
    low_rate_db: tuple[float, ...]
    high_rate_db: tuple[float, ...]


SETTINGS = {
    "full": Setting(
        length=100_000,
        frames=20,
        low_rate_db=(0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0),
        high_rate_db=(5.3, 5.7, 5.9, 6.1, 6.3, 6.5),
    ),
    "quick": Setting(
        length=10_000,
        frames=8,
        low_rate_db=(0.25, 0.6, 1.0, 1.4, 1.8),
        high_rate_db=(5.0, 5.5, 6.0, 6.5, 7.0),
    ),
}


def queue_full_runs(names: Sequence[str]) -> None:
    """Queue a run at the paper's length for each preset, unless this browser has one already."""
    for name in names:
        if not any(job.status not in ("cancelled", "failed") for job in _full_jobs(name)):
            title = f"The paper's {name}, in full"
            owner = jobs.job_owner()
            served_store().submit(
                "simulate", load_preset(name), _settings(name, "full"), owner, title
            )


def _settings(name: str, setting: str) -> dict[str, object]:
    """The simulation settings of a preset's `full` or `quick` run."""
    length, frames, low_rate_db, high_rate_db = SETTINGS[setting]
    points = high_rate_db if name in HIGH_RATE else low_rate_db
    return SimulationSettings(snr_db=points, length=length, frames=frames).model_dump(mode="json")


def _full_jobs(name: str) -> list[Job]:
    """This browser's runs of a preset at the paper's length, newest first."""
    wanted = load_preset(name).to_json(), _settings(name, "full")
    return [job for job in jobs.browser_jobs() if (job.scenario, job.settings) == wanted]


def _run(name: str) -> tuple[Sequence[PointTally], str, bool]:
    """The points of the full run, or else the quick one; its state; and whether it goes on."""
    if full_jobs := _full_jobs(name):
        job = full_jobs[0]
        simulation = served_store().open(job)
        assert isinstance(simulation, SimulationJob)
        state = jobs.describe_jobs([job])[job.id].rstrip(".")
        return simulation.points, f"n = {SETTINGS['full'].length:,}: {state}.", job.active
    quick, reason, pending = ask(
        SimulationJob, load_preset(name), _settings(name, "quick"), partial=True
    )
    state = reason or ("Running." if pending else "Done.")
    return quick.points if quick else [], f"n = {SETTINGS['quick'].length:,}: {state}", pending


def _error_curves(
    names: Sequence[str], de_gap: float | None, simulated_gap: float, remark: str
) -> Exhibit:
    """Each preset's BER curve, with its gaps to the Shannon limit beside the printed ones in dB."""
    figures, rows, states = [], [], []
    pending = False
    for name in names:
        case = load_preset(name)
        title = name.replace("-", " ").capitalize()
        limit_db = case.shannon_limit_db()
        points, state, is_running = _run(name)
        verdict, _, is_evolving = ask_verdict(case)
        prediction = verdict or ask_estimate(case).result
        style = Style(users=len(names) == 1)
        figure = error_figure([Run("All users", case, points)], style, prediction)
        figures.append(titled(figure, title))

        our_de_gap: float | str = "…"
        if verdict and verdict.threshold_db is not None:
            our_de_gap = verdict.threshold_db - limit_db
        our_simulated_gap: float | str = "…"
        if (snr_db := _snr_at_target_db(points)) is not None:
            our_simulated_gap = snr_db - limit_db
        elif points and not is_running:
            our_simulated_gap = "not reached"
        rows.append(Quantity(f"{title}, DE gap, dB", de_gap, our_de_gap))
        rows.append(Quantity(f"{title}, gap at BER 10⁻⁴, dB", simulated_gap, our_simulated_gap))
        states.append(f"{title}, {state}")
        pending |= is_running or is_evolving
    return Exhibit(figures, rows, remark, digits=2, pending=pending, progress=states)


def _snr_at_target_db(points: Sequence[PointTally]) -> float | None:
    """The lowest SNR simulated from which the BER stays under `TARGET_BER`, if there is one."""
    failing_db = [
        point.snr_db for point in points if not point.frames or point.summary()["ber"] >= TARGET_BER
    ]
    last_failing_db = max(failing_db, default=-np.inf)
    return min((point.snr_db for point in points if point.snr_db > last_failing_db), default=None)


def low_rate_errors() -> Exhibit:
    """Fig. 6: the BER of cases 1 to 3."""
    remark = (
        "The paper gives 1 dB as an upper bound at n = 100,000, from "
        "the limit of sum rate 1. Our gaps are from the limit of the codes' own rates, to the "
        "first SNR simulated from which the BER stays below 10⁻⁴. Quick runs use shorter codes, "
        "which need more."
    )
    return _error_curves(
        printed.CASES, de_gap=None, simulated_gap=printed.LOW_RATE_SIMULATED_GAP, remark=remark
    )


def high_rate_errors() -> Exhibit:
    """Fig. 8: the BER at the high rate."""
    remark = (
        "Here we differ. Density evolution puts the printed codes much further from the limit than "
        "the paper states, and simulated frames still fail well above the paper's threshold."
    )
    exhibit = _error_curves(
        HIGH_RATE, printed.HIGH_RATE_DE_GAP, printed.HIGH_RATE_SIMULATED_GAP, remark
    )
    carried = Quantity(
        "Sum rate", printed.HIGH_RATE_SUM, load_preset(HIGH_RATE[0]).code_rates().sum()
    )
    return exhibit._replace(rows=[carried, *exhibit.rows], digits=3)


def trajectories() -> Exhibit:
    """Fig. 7: the paths that density evolution and a simulated frame take."""
    figures, rows = [], []
    pending = False
    for i, name in enumerate(printed.CASES, 1):
        case = load_preset(name).replace(snr_db=TRAJECTORY_DB)
        points, _, is_running = _run(name)
        verdict, _, is_evolving = ask_verdict(case)
        tracks = [Track.of("DE", verdict.trajectory)] if verdict else []
        for point in points:
            if point.snr_db == TRAJECTORY_DB and (path := point.path):
                tracks.append(Track("Measured", np.array(path.steps), np.array(path.mse)))
        if name == "case-2":
            figures.append(
                titled(with_tracks_in_space(cube_figure(case.vertices), tracks), "Case 2")
            )
        figures.append(titled(tracks_figure(case, axes=(0, 1), tracks=tracks), f"Case {i}"))
        distance = tracks[1].distance_from(tracks[0]) if len(tracks) == 2 else "…"
        rows.append(Quantity(f"Case {i}, furthest from DE's path", printed=None, ours=distance))
        pending |= is_running or is_evolving
    remark = (
        f"At {TRAJECTORY_DB:g} dB. The "
        "paper prints no values; it finds that simulation follows density evolution, and that both "
        "leave the planned path, which is for 0 dB. The measured paths are first frames of the "
        "runs for Fig. 6."
    )
    return Exhibit(figures, rows, remark, digits=3, pending=pending)
