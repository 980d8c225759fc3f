"""Two scenarios side by side: their verdicts, their rates and their curves.

A `Verdict` says whether very long codes decode, by density evolution or by the EXIT estimate. A
`Requirement` is the SNR at which simulated frames meet the target error rate. A search finds it. An
`Answer` holds a `result`, or else the `reason` why there is none. `asked` holds the ids of the jobs
that the previous poll asked for.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from dash import Input, Output, State, callback, dcc, html

from idma_core import InputError, Requirement, Scenario, Verdict, load_preset
from idma_core.analysis import wording
from idma_core.crowds import crowds
from idma_core.jobs import SimulationJob, without_snr_and_path
from idma_core.numbers import parse_numbers
from idma_core.plotting import theme
from idma_core.plotting.error_rates import Run, Style, error_figure, predicted_curves
from idma_core.plotting.exit_chart import overlay_figure
from idma_core.plotting.theme import Figure
from idma_core.presets import GROUPS
from idma_core.receiver_notes import differences
from idma_core.run_names import distinct_names
from idma_core.simulation import Target
from idma_core.theory import Floats

from ..edits.comparison import NOW, NR
from ..edits.registry import SAME_RATES
from ..glossary import explained
from ..messages import explain
from ..phrases import scenario_name
from ..widgets.card import card, graph
from ..widgets.controls import button, menu
from ..widgets.outputs import update_only
from ..widgets.shared_results import (
    Answer,
    ask,
    ask_estimate,
    ask_requirement,
    ask_verdict,
    clock,
    next_tick,
    withdraw_from_unasked_jobs,
)
from ..widgets.snr_points import measured_points
from ..workspace import read_workspace
from .verdict_words import is_enough_words

_LETTERS = "AB"
_RATES_LISTED = 4  # the table cuts a longer list of the users' rates short
_LEGEND_CHARACTERS = 40
_MIN_FRAMES = 12  # a point of the search with fewer frames is not drawn
_SAME_RATE_DB = 0.1  # sum rates that shift Eb/N0 by less than this count as equal
# Each point of the simulation ends at the first of these.
_CURVE_FRAME_ERRORS = 30
_CURVE_MAX_FRAMES = 100_000
_CURVE_SECONDS = 10.0
_HINT = (
    "A is the scenario that you are editing. The first points are those of the search for each "
    "SNR; evenly spaced ones then replace them. The Shannon limit is that of A, and the EXIT "
    "curves are those of user 1."
)


class _Side(NamedTuple):
    """One of the two scenarios, with what is known of it so far."""

    scenario: Scenario
    verdict: Answer[Verdict]
    measured: Answer[Requirement]
    simulation: Answer[SimulationJob] = Answer(None)


def chooser() -> html.Select:
    """The menu of scenarios to compare with."""
    groups = {"Yours": {NOW: "This scenario, before I change it", NR: SAME_RATES}}
    for title, names in GROUPS.items():
        groups[title] = {name: load_preset(name).name for name in names}
    return menu("Compare with…", "Compare with another scenario", groups, "compare_with")


def layout() -> html.Section:
    plots = [
        graph("comparison-plot", title="Error rates"),
        graph("comparison-exit", title="EXIT curves"),
    ]
    tools = [
        button("Swap", "Edit the other scenario, and keep this one beside it", "swap_compared"),
        button("Close", "Stop comparing", "stop_comparing"),
    ]
    section = card(
        "Comparison",
        html.Div([html.Div(id="comparison-table"), *plots], className="sides"),
        clock("comparison-clock"),
        dcc.Store(id="comparison-asked"),
        tools=tools,
        hint=_HINT,
        name="comparison",
    )
    section.id = "comparison"
    section.hidden = True
    return section


_OUTPUTS = {
    "hidden": Output("comparison", "hidden"),
    "table": Output("comparison-table", "children"),
    "error_rates": Output("comparison-plot", "figure"),
    "exit_curves": Output("comparison-exit", "figure"),
    "next_tick": Output("comparison-clock", "max_intervals"),
    "asked": Output("comparison-asked", "data"),
}


@callback(
    output=_OUTPUTS,
    inputs=[Input("workspace", "data"), Input("comparison-clock", "n_intervals")],
    state=[State("comparison-asked", "data")],
)
def show_comparison(data: object, tick: int, asked: object) -> dict[str, Any]:
    workspace = read_workspace(data)
    if workspace.compared is None:
        return update_only(_OUTPUTS, hidden=True, asked=withdraw_from_unasked_jobs(asked))
    target = workspace.view.target
    scenarios = (workspace.scenario, workspace.compared)
    sides = [_ask_side(scenario, target, workspace.view.interference) for scenario in scenarios]
    pending = any(
        side.verdict.pending or side.measured.pending or side.simulation.pending for side in sides
    )
    exit_curves = overlay_figure(dict(zip(_LETTERS, scenarios, strict=True)))
    return {
        "hidden": False,
        "table": _table(sides, target),
        "error_rates": _error_rates(sides, target),
        "exit_curves": exit_curves,
        "next_tick": next_tick(tick, pending),
        "asked": withdraw_from_unasked_jobs(asked),
    }


def _ask_side(scenario: Scenario, target: Target, interference: str) -> _Side:
    """Ask for a scenario's verdict, for the SNR that it needs, and then for a curve there."""
    if not all(user.code for user in scenario.users):
        return _Side(scenario, Answer(None, "Some users have no code."), Answer(None, "–"))
    if not scenario.has_decoders:
        return _Side(scenario, ask_estimate(scenario), Answer(None, "A curve cannot be simulated."))
    measured = Answer[Requirement](None, "Set a frame length to measure it.")
    try:
        if scenario.frame_length():
            measured = ask_requirement(scenario, target)
    except InputError as error:
        measured = Answer(None, explain(error))
    verdict = ask_verdict(scenario, interference)
    return _Side(scenario, verdict, measured, _ask_simulation(scenario, target, measured))


def _ask_simulation(
    scenario: Scenario, target: Target, measured: Answer[Requirement]
) -> Answer[SimulationJob]:
    """Ask for evenly spaced points, once the search has ended with an SNR at the full length."""
    requirement = measured.result
    if measured.pending or requirement is None:
        return Answer(None)
    points = measured_points(scenario, requirement)
    if points is None or requirement.simulated_length != requirement.length:
        return Answer(None)
    settings: dict[str, Any] = {
        "snr_db": list(parse_numbers(points.as_text())),
        "length": requirement.length,
        "frames": min(round(_CURVE_FRAME_ERRORS / target.frame_error_rate), _CURVE_MAX_FRAMES),
        "frame_errors": _CURVE_FRAME_ERRORS,
        "seconds": _CURVE_SECONDS,
    }
    return ask(SimulationJob, without_snr_and_path(scenario), settings, partial=True)


def _table(sides: list[_Side], target: Target) -> html.Table:
    first, second = (_facts(side, target) for side in sides)
    names = [
        f"{letter}: {scenario_name(side.scenario)}"
        for letter, side in zip(_LETTERS, sides, strict=True)
    ]
    rows = [
        html.Tr([html.Th(explained(key), scope="row"), html.Td(first[key]), html.Td(second[key])])
        for key in first
    ]
    return html.Table([html.Thead(html.Tr([html.Td(), *map(html.Th, names)])), html.Tbody(rows)])


def _facts(side: _Side, target: Target) -> dict[str, Any]:
    """One side's column of the table, by the title of each row."""
    scenario = side.scenario
    requirement = side.measured.result
    has_codes = all(user.code for user in scenario.users)
    rates = scenario.code_rates() if has_codes else scenario.gaussian_rates()
    return {
        f"SNR needed for {target.describe()}": _snr_needed(side.measured),
        "At its SNR": f"{scenario.snr_db:g} dB. {_outcome(side)}.",
        "DE threshold": _threshold(side.verdict),
        "Shannon limit": f"{scenario.shannon_limit_db():.2f} dB" if has_codes else "–",
        "Frame length": f"{requirement.length:,} bits" if requirement else "–",
        "Layers": _span(user.layers for user in scenario.users),
        "Repetition": _span(scenario.repeats),
        "Receiver": ", ".join(differences(scenario)) or "Ideal",
        "Sum rate": f"{rates.sum():.4f} bits per channel use",
        "Each user's rate": _rate_list(scenario, rates),
    }


def _snr_needed(measured: Answer[Requirement]) -> html.B | str:
    if measured.result is None:
        return measured.reason
    amount = measured.result.amount()
    return html.B(f"{amount}, so far" if measured.pending else amount)


def _outcome(side: _Side) -> str:
    """Whether the scenario decodes at its SNR: by measurement, or else by its verdict."""
    if requirement := side.measured.result:
        return is_enough_words(requirement.is_met_at(side.scenario.snr_db))
    if verdict := side.verdict.result:
        return wording.headline(verdict, wording.has_length(side.scenario))
    return "–"


def _threshold(answer: Answer[Verdict]) -> str:
    if (verdict := answer.result) is None:
        return answer.reason
    if verdict.threshold_db is None:
        return "None"
    text = f"{verdict.threshold_db:.2f} dB"
    if verdict.model != "de":
        text += " (EXIT estimate)"
    # If some code's BER only falls gradually, the verdict is not sharp, and has no true threshold.
    return text if verdict.sharp else f"{text}, for BER 10⁻⁶"


def _rate_list(scenario: Scenario, rates: Floats) -> str:
    """The first few users' rates, with equal users counted: `4 × 0.1250, 0.2500`."""
    groups = crowds(scenario)
    entries = []
    for users in groups[:_RATES_LISTED]:
        rate = f"{rates[users.start]:.4f}"
        entries.append(f"{len(users)} × {rate}" if len(users) > 1 else rate)
    if len(groups) > _RATES_LISTED:
        entries.append("…")
    return ", ".join(entries)


def _span(counts: Iterable[int]) -> str:
    """The range of some numbers, such as `1 to 4`, or `2` if they are all equal."""
    least, *others = sorted(set(counts))
    return f"{least} to {others[-1]}" if others else str(least)


def _error_rates(sides: list[_Side], target: Target) -> Figure:
    """Both sides' error rates: measured if either can be, and otherwise predicted.

    Unequal sum rates are set against Eb/N0.
    """
    if not all(user.code for side in sides for user in side.scenario.users):
        return theme.blank_figure("Both scenarios need codes.")
    first_db, second_db = (side.scenario.ebn0_db(snr_db=0.0) for side in sides)
    has_equal_rates = abs(first_db - second_db) < _SAME_RATE_DB
    style = Style(rate=target.kind, axis="snr" if has_equal_rates else "ebn0", users=False)
    contrasts = distinct_names([side.scenario for side in sides])
    names = [
        f"{letter}: {theme.shortened(name, _LEGEND_CHARACTERS)}"
        for letter, name in zip(_LETTERS, contrasts, strict=True)
    ]
    if any(side.measured.result or side.measured.pending for side in sides):
        return error_figure([*map(_measured_run, names, sides)], style)
    figure = error_figure([Run("", side.scenario, []) for side in sides], style.replace(rate="ber"))
    for name, side, dash in zip(names, sides, ("solid", "dash"), strict=True):
        if (verdict := side.verdict.result) and verdict.ber_curve:
            shift_db = 0.0 if has_equal_rates else side.scenario.ebn0_db(snr_db=0.0)
            curve = predicted_curves(verdict, shift_db)[0]
            line = {"color": theme.INK, "width": 2, "dash": dash}
            figure["data"].append(
                curve | {"name": f"{theme.escaped(name)}, predicted", "line": line}
            )
    del figure["layout"]["xaxis"]["range"]
    return figure


def _measured_run(name: str, side: _Side) -> Run:
    """The points of the side's simulation, or until that starts, those of its search."""
    if (requirement := side.measured.result) is None:
        return Run(name, side.scenario, [])
    if side.simulation.result:
        return Run(name, side.scenario, side.simulation.result.points)
    if requirement.simulated_length != requirement.length:
        name += f", at n = {requirement.simulated_length:,}"
    points = [point for point in requirement.tallies if point.frames >= _MIN_FRAMES]
    return Run(name, side.scenario, points)
