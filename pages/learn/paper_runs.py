"""The paper's results that need simulation: Figs. 6 to 8.

Quick runs start by themselves, and are shared. Full ones are the browser's own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from idma_core import load_preset
from idma_core.jobs import Job, Sweep, served_store
from idma_core.plotting.error_rates import Run, Style, error_figure
from idma_core.plotting.field import cube_figure
from idma_core.plotting.theme import titled
from idma_core.plotting.trajectories import Track, tracks_figure, with_tracks_in_space
from idma_core.simulation import PointTally, SimulationSettings

from ..widgets import jobs
from ..widgets.shared_results import ask, ask_estimate, ask_verdict
from . import printed
from .exhibit import Exhibit, Figures

TARGET_BER, TRAJECTORY_DB = 1e-4, 1.0
HIGH_RATE = ("high-rate",)


class Setting(NamedTuple):
    length: int
    frames: int
    low_rate_db: tuple[float, ...]
    high_rate_db: tuple[float, ...]


SETTINGS = {
    "full": Setting(
        100_000, 20, (0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0), (5.3, 5.7, 5.9, 6.1, 6.3, 6.5)
    ),
    "quick": Setting(10_000, 8, (0.25, 0.6, 1.0, 1.4, 1.8), (5.0, 5.5, 6.0, 6.5, 7.0)),
}


def queue_full_runs(names: Sequence[str]) -> None:
    """Those that this browser has, finished or not, are not queued again."""
    for name in names:
        if not any(job.status not in ("cancelled", "failed") for job in _full_jobs(name)):
            title, owner = f"The paper's {name}, in full", jobs.job_owner()
            served_store().submit(
                "simulate", load_preset(name), _settings(name, "full"), owner, title
            )


def _settings(name: str, setting: str) -> dict[str, object]:
    length, frames, low, high = SETTINGS[setting]
    points = high if name in HIGH_RATE else low
    return SimulationSettings(snr_db=points, length=length, frames=frames).model_dump(mode="json")


def _full_jobs(name: str) -> list[Job]:
    wanted = load_preset(name).to_json(), _settings(name, "full")
    return [job for job in jobs.browser_jobs() if (job.scenario, job.settings) == wanted]


def _run(name: str) -> tuple[Sequence[PointTally], str, bool]:
    """The points of the full run, or else the quick one; its state; and whether it goes on."""
    for job in _full_jobs(name)[:1]:
        sweep = served_store().open(job)
        assert isinstance(sweep, Sweep)
        state = jobs.describe_jobs([job])[job.id].rstrip(".")
        return sweep.points, f"n = {SETTINGS['full'].length:,}: {state}.", job.active
    quick, reason, pending = ask(Sweep, load_preset(name), _settings(name, "quick"), partial=True)
    state = reason or ("Running." if pending else "Done.")
    return quick.points if quick else [], f"n = {SETTINGS['quick'].length:,}: {state}", pending


def _error_curves(
    names: Sequence[str], de_gap: float | None, simulated_gap: float, remark: str
) -> Exhibit:
    figures, rows, states, pending = [], [], [], False
    for name in names:
        case, (points, state, active) = load_preset(name), _run(name)
        verdict, _, waiting = ask_verdict(case)
        drawn = verdict or ask_estimate(case).result
        title, limit = name.replace("-", " ").capitalize(), case.shannon_limit_db()
        figures.append(
            titled(
                error_figure([Run("All users", case, points)], Style(users=len(names) == 1), drawn),
                title,
            )
        )
        failing = [p.snr_db for p in points if not p.frames or p.summary()["ber"] >= TARGET_BER]
        clean = [p.snr_db - limit for p in points if p.snr_db > max(failing, default=-np.inf)]
        unknown = "not reached" if points and not active else "…"
        threshold = verdict.threshold_db if verdict else None
        rows += [
            Figures(
                f"{title}, DE gap, dB", de_gap, "…" if threshold is None else threshold - limit
            ),
            Figures(
                f"{title}, gap at BER 10⁻⁴, dB", simulated_gap, min(clean) if clean else unknown
            ),
        ]
        states.append(f"{title}, {state}")
        pending |= active or waiting
    return Exhibit(figures, rows, remark, 2, pending, [*dict.fromkeys(states)])


def low_rate_errors() -> Exhibit:
    remark = (
        "The paper gives 1 dB as an upper bound at n = 100,000, from "
        "the limit of sum rate 1. Our gaps are from the limit of the codes' own rates, to the "
        "first SNR simulated from which the BER stays below 10⁻⁴. Quick runs use shorter codes, "
        "which need more."
    )
    return _error_curves(printed.CASES, None, printed.LOW_RATE_SIMULATED_GAP, remark)


def high_rate_errors() -> Exhibit:
    remark = (
        "Here we differ. Density evolution puts the printed codes much further from the limit than "
        "the paper states, and simulated frames still fail well above the paper's threshold."
    )
    exhibit = _error_curves(
        HIGH_RATE, printed.HIGH_RATE_DE_GAP, printed.HIGH_RATE_SIMULATED_GAP, remark
    )
    carried = Figures(
        "Sum rate", printed.HIGH_RATE_SUM, load_preset(HIGH_RATE[0]).code_rates().sum()
    )
    return exhibit._replace(rows=[carried, *exhibit.rows], digits=3)


def trajectories() -> Exhibit:
    figures, rows, pending = [], [], False
    for i, name in enumerate(printed.CASES, 1):
        case, (points, _, active) = load_preset(name).replace(snr_db=TRAJECTORY_DB), _run(name)
        verdict, _, waiting = ask_verdict(case)
        tracks = [Track.of("DE", verdict.trajectory)] if verdict else []
        for path in (p.path for p in points if p.snr_db == TRAJECTORY_DB and p.path):
            tracks.append(Track("Measured", np.array(path.steps), np.array(path.mse)))
        if name == "case-2":
            figures.append(
                titled(with_tracks_in_space(cube_figure(case.vertices), tracks), "Case 2")
            )
        figures.append(titled(tracks_figure(case, (0, 1), tracks), f"Case {i}"))
        apart = tracks[1].distance_from(tracks[0]) if len(tracks) == 2 else "…"
        rows.append(Figures(f"Case {i}, furthest from DE's path", None, apart))
        pending |= active or waiting
    remark = (
        f"At {TRAJECTORY_DB:g} dB. The "
        "paper prints no values; it finds that simulation follows density evolution, and that both "
        "leave the planned path, which is for 0 dB. The measured paths are first frames of the "
        "runs for Fig. 6."
    )
    return Exhibit(figures, rows, remark, 3, pending)
