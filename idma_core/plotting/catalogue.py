"""The figures that `idma plot` and `plot` offer, by name."""

from collections.abc import Callable, Sequence
from typing import Any

from ..analysis import de_verdict, exit_verdict
from ..crowds import crowds, describe
from ..errors import InputError, quote
from ..formats import BerCurve
from ..scenario import Scenario
from ..simulation import Results
from . import codes, exit_chart, field, layers, planning, region, theme, trajectories
from .error_rates import Run, Style, error_figure
from .theme import Figure

Subject = Results | Scenario | BerCurve | Sequence[dict[str, Any]]
_PANELS = 6


def _rows(scenario: Scenario) -> list[range]:
    return crowds(scenario)[:_PANELS]


def _field(scenario: Scenario) -> Figure:
    if len(scenario.users) == 1:
        raise InputError("figure", "field needs two users or more")
    return field.field_figure(scenario.channel(), scenario.vertices, (0, 1))


def _region(scenario: Scenario) -> Figure:
    kinds = {2: region.pentagon_figure, 3: region.face_figure}
    draw = kinds.get(len(scenario.users), region.bars_figure)
    return draw(scenario.channel(), scenario.gaussian_rates())


def _tunnels(scenario: Scenario) -> Figure:
    track = trajectories.Track.of("EXIT estimate", exit_verdict(scenario).trajectory)
    return trajectories.staircase_figure(scenario, _rows(scenario), [track], shaded=True)


def _trajectory(scenario: Scenario) -> Figure:
    found = {"EXIT estimate": exit_verdict(scenario), "DE": de_verdict(scenario)}
    tracks = [trajectories.Track.of(name, own.trajectory) for name, own in found.items()]
    return trajectories.tracks_figure(scenario, (0, 1), tracks)


OF_A_SCENARIO: dict[str, Callable[[Scenario], Figure]] = {
    "exit": lambda s: exit_chart.area_figure(s, _rows(s)),
    "tunnels": _tunnels,
    "field": _field,
    "path": lambda s: field.profile_figure(s.vertices, [row.start for row in _rows(s)]),
    "region": _region,
    "trajectory": _trajectory,
    "degrees": lambda s: codes.degree_figure(s, _rows(s)),
    "densities": lambda s: codes.density_figure(de_verdict(s).densities[-1], _rows(s)[:4]),
    "layers": lambda s: layers.layered_curves_figure(s, _rows(s)),
    "powers": planning.power_figure,
    "clearing": lambda s: planning.clearing_figure(de_verdict(s)),
}
FIGURES = ("error-rates", "load", *OF_A_SCENARIO)


def named_figure(
    subjects: Sequence[Subject], name: str | None, style: Style, labels: Sequence[str] = ()
) -> Figure:
    """Without a `name`: the error rates of results, a scenario's EXIT curves, or the load chart."""
    if not subjects:
        raise InputError("", "nothing was given to plot")
    first = subjects[0]
    usual = "error-rates" if isinstance(first, Results | BerCurve) else "load"
    name = name or ("exit" if isinstance(first, Scenario) else usual)
    if name not in FIGURES:
        raise InputError("figure", f"must be one of {', '.join(FIGURES)}, not {quote(name)}")
    if name == "error-rates":
        return _error_rates(subjects, style, labels)
    if len(subjects) > 1:
        raise InputError("figure", f"{name} is drawn for one file or scenario at a time")
    if name == "load":
        return _load(first)
    if not isinstance(first, Results | Scenario):
        raise InputError("figure", f"{name} needs a scenario, or the results of a run")
    return OF_A_SCENARIO[name](first.as_run if isinstance(first, Results) else first)


def _load(rows: Any) -> Figure:
    try:
        return planning.load_figure(rows, max(row["sum_rate"] for row in rows))
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError("figure", "load needs the output of `idma load --json`") from None


def _error_rates(subjects: Sequence[Subject], style: Style, labels: Sequence[str]) -> Figure:
    """A scenario alone gives its limit and its prediction."""
    own = [x for x in subjects if isinstance(x, Results | Scenario)]
    overlays = [x for x in subjects if isinstance(x, BerCurve)]
    if not own or len(own) + len(overlays) < len(subjects):
        raise InputError("figure", "error-rates needs the output of `idma simulate --json`")
    if len(labels) not in (0, len(own)):
        raise InputError("labels", f"must name each of the {len(own)} runs, not {len(labels)}")
    runs = [Run("", x.as_run, x.tallies) if isinstance(x, Results) else Run("", x, []) for x in own]
    names = [run.scenario.name or describe(run.scenario) for run in runs]
    if len(set(names)) < len(names):
        names = [
            f"{i}: {name}, n = {run.scenario.length or 0:,}"
            for i, (name, run) in enumerate(zip(names, runs, strict=True), 1)
        ]
    names = [*labels] or (
        [theme.shortened(x, 60) for x in names] if len(runs) > 1 else ["All users"]
    )
    runs = [run._replace(name=name) for run, name in zip(runs, names, strict=True)]
    scenario = runs[0].scenario
    verdict = de_verdict(scenario) if len(runs) == 1 and not scenario.fades_slowly else None
    return error_figure(
        runs, style.replace(users=style.users and len(runs) == 1), verdict, overlays
    )
