"""The Python lines that repeat what a plot shows. A card's Export dialog offers them."""

from typing import Any, NamedTuple

from idma_core import InputError, Scenario, load_preset
from idma_core.display import as_source, field_sources
from idma_core.jobs import SweepJob, requirement_request, served_store
from idma_core.presets import PRESETS
from idma_core.simulation import RESULTS_FILE, Target
from idma_core.sweeps import SWEEP_FILE

from .plan.load import load_request
from .simulate.run_access import find_run, open_run
from .widgets.sweep_jobs import sweep_jobs
from .workspace import Workspace

_LONGEST_SCENARIO = 3000  # characters of source; a longer one is loaded from a file
_LINE_WIDTH = 88
_SAVED_SCENARIO = "scenario.json"
# By a plot's id on the pages, the `figure` argument with which `idma.plot` draws it.
_FIGURES = {
    "field-plot": "field",
    "overview-plot": "path",
    "region-plot": "region",
    "exit-plot": "exit",
    "tunnel-plot": "tunnels",
    "track-plot": "trajectory",
    "degree-plot": "degrees",
    "density-plot": "densities",
    "power-plot": "powers",
    "clearing-plot": "clearing",
    "layer-curve-plot": "layers",
}
_SIMULATION_PLOTS = ("ber-plot", "estimate-plot")


class _Program(NamedTuple):
    """Lines that use `scenario`. If that is too long to write out, it is loaded from `file`."""

    scenario: Scenario
    lines: list[str]
    file: str = _SAVED_SCENARIO


def python_lines(workspace: Workspace, plot_id: str, job_id: object) -> str:
    """A program for the plot's result. `job_id` is that of the run or the sweep on show."""
    if plot_id in _SIMULATION_PLOTS:
        program = _run(workspace, job_id, plot_id)
    elif plot_id == "sweep-plot":
        program = _sweep(job_id)
    elif plot_id == "load-plot":
        single_user, counts = load_request(workspace)
        program = _Program(
            single_user, [f"rows = idma.load(scenario, {counts})", "idma.plot(rows)"]
        )
    elif plot_id in _FIGURES:
        figure = _FIGURES[plot_id]
        if figure == "field" and len(workspace.scenario.users) == 1:
            figure = "path"
        lines = ["print(scenario.gaussian_rates())", f"idma.plot(scenario, figure={figure!r})"]
        program = _Program(workspace.scenario, [*_differences(workspace, figure), *lines])
    elif plot_id == "comparison-plot" and workspace.compared:
        lines = [_answer(workspace, workspace.scenario, "answer")]
        lines += [f"other = {_scenario_source(workspace.compared, 'other.json')}"]
        lines += [_answer(workspace, workspace.compared, "compared", subject="other")]
        program = _Program(workspace.scenario, [*lines, "print(answer, compared)"])
    elif plot_id in ("loss-plot", "prediction-plot"):
        line = _answer(workspace, workspace.scenario, "answer", may_measure=plot_id == "loss-plot")
        program = _Program(workspace.scenario, [line, "print(answer)", "idma.plot(answer)"])
    else:
        raise InputError("", "this plot has no Python call of its own; export its data instead")
    setup = f"scenario = {_scenario_source(program.scenario, program.file)}"
    return "\n".join(["import idma_core as idma", "", setup, *program.lines, ""])


def _differences(workspace: Workspace, figure: str) -> list[str]:
    """Comments on the page's choices that this `figure` of `idma.plot` does not follow."""
    view = workspace.view
    drawn = []
    if figure in ("tunnels", "trajectory", "densities") and view.interference == "true":
        drawn.append("Gaussian interference")
    if figure == "tunnels" and view.tunnel_path == "drawn":
        drawn.append("the path taken")
    if figure == "densities":
        drawn.append("the last iteration")
    if figure in ("field", "trajectory") and workspace.field_axes != (0, 1):
        drawn.append("users 1 and 2")
    if figure in ("exit", "tunnels", "degrees", "densities") and view.user_page:
        drawn.append("the first users")
    return [f"# Whatever the page shows, this draws {', '.join(drawn)}."] if drawn else []


def _answer(
    workspace: Workspace,
    scenario: Scenario,
    name: str,
    may_measure: bool = True,
    subject: str = "scenario",
) -> str:
    """The line that assigns the Match page's answer for the scenario to the variable `name`.

    That is the SNR that simulated frames need, if they have a length and it `may_measure`, and
    else the threshold. `subject` is the program's variable for the scenario.
    """
    scenario.codes()  # refuses a user without one
    if not scenario.has_decoders:  # some code is known only by its EXIT curve
        return _call(f"{name} = idma.threshold", {"model": "exit"}, subject)
    if may_measure and scenario.frame_length():
        seconds = requirement_request(scenario, workspace.view.target).settings["seconds"]
        keywords = _target_keywords(workspace.view.target) | {"seconds": seconds}
        return _call(f"{name} = idma.required", keywords, subject)
    keywords = {"interference": workspace.view.interference}
    return _call(f"{name} = idma.threshold", keywords, subject)


def _run(workspace: Workspace, job_id: object, plot_id: str) -> _Program:
    simulation = open_run(find_run(job_id))
    if simulation is None:
        raise InputError("", "there is no run to repeat yet")
    settings = simulation.results().keywords
    style = workspace.view.plot
    figure = f"rate={style.rate!r}, axis={style.axis!r}"
    if plot_id == "estimate-plot":
        figure = "figure='estimation'"
    lines = [_call("results = idma.simulate", settings), f"idma.plot(results, {figure})"]
    return _Program(simulation.scenario, lines, RESULTS_FILE)


def _sweep(job_id: object) -> _Program:
    job = next((job for job in sweep_jobs() if job.id == job_id), None)
    sweep = served_store().open(job) if job else None
    if not isinstance(sweep, SweepJob):
        raise InputError("", "there is no sweep to repeat yet")
    results = sweep.results()
    settings = results.settings
    keywords: dict[str, Any] = {"vary": {axis.key: list(axis.values) for axis in settings.vary}}
    if settings.find != "threshold":
        keywords |= _target_keywords(settings.target)
    keywords |= settings.model_dump(exclude={"vary", "target"}, exclude_defaults=True)
    keywords["find"] = settings.find
    lines = [_call("results = idma.sweep", keywords), "idma.plot(results)"]
    return _Program(results.scenario, lines, SWEEP_FILE)


def _target_keywords(target: Target) -> dict[str, Any]:
    keywords: dict[str, Any] = {target.kind: target.rate}
    return keywords | {"per_user": True} if target.per_user else keywords


def _call(start: str, keywords: dict[str, Any], subject: str = "scenario") -> str:
    arguments = [f"{key}={as_source(value)}" for key, value in keywords.items()]
    return _wrapped(start, [subject, *arguments])


def _wrapped(start: str, arguments: list[str]) -> str:
    line = f"{start}({', '.join(arguments)})"
    if len(line) <= _LINE_WIDTH:
        return line
    return "\n".join([f"{start}(", *(f"    {argument}," for argument in arguments), ")"])


def _scenario_source(scenario: Scenario, file: str) -> str:
    for name in PRESETS:
        if load_preset(name) == scenario:
            return f"idma.load_preset({name!r})"
    source = _wrapped("idma.Scenario", field_sources(scenario, prefix="idma."))
    if len(source) <= _LONGEST_SCENARIO:
        return source
    return f"idma.load_scenario({file!r})  # download or save it from the page"
