"""The figures that `idma plot` and `plot` offer, by name.

A subject is what is plotted: a scenario, the `Results` of a simulation or a sweep, a `Verdict` on
whether very long codes decode, a `Requirement` (the SNR that meets an error rate), a `BerCurve`
from a file, or the rows of `idma load`.
"""

from collections.abc import Callable, Sequence
from typing import Any

from ..analysis import (
    Verdict,
    de_verdict,
    decoders_of,
    evolved_curves,
    exit_verdict,
    models_disagree,
)
from ..crowds import crowds
from ..errors import InputError, quote
from ..formats import BerCurve
from ..run_names import distinct_names
from ..scenario import Scenario
from ..simulation import Requirement, Results
from ..sweeps import SweepResults
from . import codes, exit_chart, field, layers, planning, region, theme, trajectories
from .answers import requirement_figure, verdict_figure
from .error_rates import Run, Style, error_figure
from .estimation import estimation_figure
from .sweeps import sweep_figure
from .theme import Figure
from .tunnels import tunnel_figure

Subject = (
    Results | SweepResults | Verdict | Requirement | Scenario | BerCurve | Sequence[dict[str, Any]]
)
# The most users, or crowds of equal users, that one figure shows.
_MOST_PANELS = 6
_MOST_DENSITIES = 4
_LONGEST_NAME = 60  # characters of a run's name in the legend


def _rows(scenario: Scenario) -> list[range]:
    """Return the first few ranges of users, each a single user or a crowd of equal ones."""
    return crowds(scenario)[:_MOST_PANELS]


def _field(scenario: Scenario) -> Figure:
    if len(scenario.users) == 1:
        raise InputError("figure", "field needs two users or more")
    return field.field_figure(scenario.channel(), path=scenario.vertices, axes=(0, 1))


def _region(scenario: Scenario) -> Figure:
    channel = scenario.channel()
    rates = scenario.gaussian_rates()
    if len(scenario.users) == 2:
        return region.pentagon_figure(channel, rates)
    if len(scenario.users) == 3:
        return region.face_figure(channel, rates)
    return region.bars_figure(channel, rates)


def _tunnels(scenario: Scenario) -> Figure:
    rows = _rows(scenario)
    users = [row.start for row in rows]
    estimate = exit_verdict(scenario)
    verdict = de_verdict(scenario) if scenario.has_decoders else estimate
    curves = {}  # DEC curves by density evolution, where the EXIT model's would mislead
    if models_disagree(estimate, verdict) and (decoders := decoders_of(scenario, users)):
        curves = evolved_curves(decoders).by_user(scenario, users)
    return tunnel_figure(scenario, rows, verdict, curves)


def _trajectory(scenario: Scenario) -> Figure:
    tracks = [trajectories.Track.of("EXIT estimate", exit_verdict(scenario).trajectory)]
    if scenario.has_decoders:
        tracks.append(trajectories.Track.of("DE", de_verdict(scenario).trajectory))
    return trajectories.tracks_figure(scenario, axes=(0, 1), tracks=tracks)


def _path(scenario: Scenario) -> Figure:
    return field.profile_figure(scenario.vertices, [row.start for row in _rows(scenario)])


def _densities(scenario: Scenario) -> Figure:
    last_iteration = de_verdict(scenario).densities[-1]
    kept = [row for row in _rows(scenario) if row.start < len(last_iteration.by_user)]
    return codes.density_figure(last_iteration, kept[:_MOST_DENSITIES])


OF_A_SCENARIO: dict[str, Callable[[Scenario], Figure]] = {
    "exit": lambda scenario: exit_chart.area_figure(scenario, _rows(scenario)),
    "tunnels": _tunnels,
    "field": _field,
    "path": _path,
    "region": _region,
    "trajectory": _trajectory,
    "degrees": lambda scenario: codes.degree_figure(scenario, _rows(scenario)),
    "densities": _densities,
    "layers": lambda scenario: layers.layered_curves_figure(scenario, _rows(scenario)),
    "powers": planning.power_figure,
    "clearing": lambda scenario: planning.clearing_figure(de_verdict(scenario)),
}


FIGURES = ("error-rates", "estimation", "load", "sweep", "answer", *OF_A_SCENARIO)


def named_figure(
    subjects: Sequence[Subject], name: str | None, style: Style, labels: Sequence[str] = ()
) -> Figure:
    """Return the figure of that `name`, or else the usual one for the first subject."""
    if not subjects:
        raise InputError("", "nothing was given to plot")
    first = subjects[0]
    name = name or _usual_figure(first)
    if name not in FIGURES:
        raise InputError("figure", f"must be one of {', '.join(FIGURES)}, not {quote(name)}")
    if name == "error-rates":
        return _error_rates(subjects, style, labels)
    if len(subjects) > 1:
        raise InputError("figure", f"{name} is drawn for one file or scenario at a time")
    if name == "answer":
        return _answer(first)
    if name == "load":
        return _load(first)
    if name == "sweep":
        return _sweep(first)
    if name == "estimation":
        return _estimation(first)
    if not isinstance(first, Results | Scenario):
        raise InputError("figure", f"{name} needs a scenario, or the results of a run")
    return OF_A_SCENARIO[name](first.as_run if isinstance(first, Results) else first)


def _usual_figure(subject: Subject) -> str:
    if isinstance(subject, Scenario):
        return "exit"
    if isinstance(subject, Results | BerCurve):
        return "error-rates"
    if isinstance(subject, Verdict | Requirement):
        return "answer"
    if isinstance(subject, SweepResults):
        return "sweep"
    if isinstance(subject, list | tuple) and all(isinstance(row, dict) for row in subject):
        return "load"
    raise InputError(
        "", f"cannot plot {quote(subject)}; give a scenario or results, each as its own argument"
    )


def _answer(subject: Subject) -> Figure:
    if isinstance(subject, Verdict):
        return verdict_figure(subject)
    if isinstance(subject, Requirement):
        return requirement_figure(subject)
    raise InputError("figure", "answer needs a verdict, or the SNR that `required` found")


def _estimation(run: Subject) -> Figure:
    if not isinstance(run, Results) or not any(point.estimation_nmse for point in run.tallies):
        raise InputError("figure", "estimation needs the results of a run that estimates its gains")
    return estimation_figure(run.tallies)


def _sweep(results: Subject) -> Figure:
    if not isinstance(results, SweepResults) or not results.settings.vary:
        raise InputError("figure", "sweep needs the results of a sweep that varies something")
    return sweep_figure(results)


def _load(rows: Any) -> Figure:
    try:
        return planning.load_figure(rows, max(row["sum_rate"] for row in rows))
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError("figure", "load needs the output of `idma load --json`") from None


def _error_rates(subjects: Sequence[Subject], style: Style, labels: Sequence[str]) -> Figure:
    """Draw runs and others' curves. A scenario alone gives its limit and its prediction."""
    runs = []
    overlays = []
    for subject in subjects:
        if isinstance(subject, Results):
            runs.append(Run(name="", scenario=subject.as_run, points=subject.tallies))
        elif isinstance(subject, Scenario):
            runs.append(Run(name="", scenario=subject, points=[]))
        elif isinstance(subject, BerCurve):
            overlays.append(subject)
    if not runs or len(runs) + len(overlays) < len(subjects):
        raise InputError(
            "figure", "error-rates needs the results of a run, as `simulate` gives them"
        )
    if len(labels) not in (0, len(runs)):
        raise InputError("labels", f"must name each of the {len(runs)} runs, not {len(labels)}")
    names = list(labels) or _run_names([run.scenario for run in runs])
    runs = [run._replace(name=name) for run, name in zip(runs, names, strict=True)]
    if len(runs) > 1:
        return error_figure(runs, style.replace(users=False), verdict=None, overlays=overlays)
    scenario = runs[0].scenario
    verdict = None if scenario.fades_slowly else de_verdict(scenario)
    return error_figure(runs, style, verdict, overlays)


def _run_names(scenarios: list[Scenario]) -> list[str]:
    """Return the legend's names for runs of these scenarios."""
    if len(scenarios) == 1:
        return ["All users"]
    return [theme.shortened(name, _LONGEST_NAME) for name in distinct_names(scenarios)]
