"""Two scenarios side by side: their verdicts, their rates and their curves."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from dash import Input, Output, State, callback, dcc, html, no_update

from idma_core import InputError, Requirement, Scenario, Verdict, load_preset
from idma_core.analysis import wording
from idma_core.crowds import crowds, describe
from idma_core.jobs import Sweep
from idma_core.numbers import parse_numbers
from idma_core.plotting import theme
from idma_core.plotting.error_rates import Run, Style, error_figure, predicted_curves
from idma_core.plotting.exit_chart import overlay_figure
from idma_core.plotting.theme import Figure
from idma_core.presets import GROUPS
from idma_core.simulation import Target

from ..edits.comparison import NOW, NR
from ..edits.registry import SAME_RATES
from ..glossary import explained
from ..messages import explain
from ..simulate.settings import measured_snr
from ..widgets.card import card, graph
from ..widgets.controls import button, menu
from ..widgets.shared_results import (
    Answer,
    ask,
    ask_estimate,
    ask_requirement,
    ask_verdict,
    clock,
    next_tick,
    withdraw_others,
)
from ..workspace import read_workspace

_LETTERS, _RATES_LISTED, _FEWEST_FRAMES = "AB", 4, 12
_ERRORS, _MOST_FRAMES, _SECONDS_A_POINT = 30, 100_000, 10.0
_HINT = (
    "A is the scenario that you are editing. The first points are those of the search for each "
    "SNR; an even sweep then replaces them. The Shannon limit is that of A, and the EXIT curves "
    "are those of user 1."
)


class _Side(NamedTuple):
    scenario: Scenario
    verdict: Answer[Verdict]
    measured: Answer[Requirement]
    sweep: Answer[Sweep] = Answer(None)


def chooser() -> html.Select:
    own = {NOW: "This scenario, before I change it", NR: SAME_RATES}
    presets = {title: {n: load_preset(n).name for n in names} for title, names in GROUPS.items()}
    label = "Compare with another scenario"
    return menu("Compare with…", label, {"Yours": own, **presets}, "compare_with")


def layout() -> html.Section:
    plots = [
        graph("comparison-plot", title="Error rates"),
        graph("comparison-exit", title="EXIT curves"),
    ]
    tools = [
        button("Swap", "Edit the other scenario, and keep this one beside it", "swap_compared"),
        button("Close", "Stop comparing", "stop_comparing"),
    ]
    made = card(
        "Side by side",
        html.Div([html.Div(id="comparison-table"), *plots], className="sides"),
        clock("comparison-clock"),
        dcc.Store(id="comparison-asked"),
        tools=tools,
        hint=_HINT,
        name="comparison",
    )
    made.id, made.hidden = "comparison", True
    return made


@callback(
    Output("comparison", "hidden"),
    Output("comparison-table", "children"),
    Output("comparison-plot", "figure"),
    Output("comparison-exit", "figure"),
    Output("comparison-clock", "max_intervals"),
    Output("comparison-asked", "data"),
    Input("workspace", "data"),
    Input("comparison-clock", "n_intervals"),
    State("comparison-asked", "data"),
)
def show_comparison(data: object, tick: int, asked: object) -> list[Any]:
    workspace = read_workspace(data)
    if workspace.compared is None:
        return [True, *[no_update] * 4, withdraw_others(asked)]
    target = workspace.view.target
    sides = [_side(scenario, target) for scenario in (workspace.scenario, workspace.compared)]
    pending = any(
        side.verdict.pending or side.measured.pending or side.sweep.pending for side in sides
    )
    curves = overlay_figure({x: side.scenario for x, side in zip(_LETTERS, sides, strict=True)})
    shown = [_table(sides, target), _error_rates(sides, target), curves]
    return [False, *shown, next_tick(tick, pending), withdraw_others(asked)]


def _side(scenario: Scenario, target: Target) -> _Side:
    if not all(user.code for user in scenario.users):
        return _Side(scenario, Answer(None, "Some users have no code."), Answer(None, "–"))
    if not scenario.has_decoders:
        return _Side(scenario, ask_estimate(scenario), Answer(None, "A curve cannot be simulated."))
    measured = Answer[Requirement](None, "Set a frame length to measure it.")
    try:
        measured = ask_requirement(scenario, target) if scenario.frame_length() else measured
    except InputError as error:
        measured = Answer(None, explain(error))
    side, found = _Side(scenario, ask_verdict(scenario), measured), measured.result
    if (
        measured.pending
        or not found
        or found.snr_db is None
        or found.simulated_length != found.length
    ):
        return side
    frames = min(round(_ERRORS / target.frame_error_rate), _MOST_FRAMES)
    settings: dict[str, Any] = {
        "snr_db": [*parse_numbers(measured_snr(found))],
        "length": found.length,
    }
    settings |= {"frames": frames, "frame_errors": _ERRORS, "seconds": _SECONDS_A_POINT}
    return side._replace(sweep=ask(Sweep, scenario.replace(snr_db=0.0, path=None), settings, True))


def _name(scenario: Scenario) -> str:
    return scenario.name or describe(scenario)


def _table(sides: list[_Side], target: Target) -> html.Table:
    first, second = (_facts(side, target) for side in sides)
    names = [
        f"{letter}: {_name(side.scenario)}" for letter, side in zip(_LETTERS, sides, strict=True)
    ]
    rows = [
        html.Tr([html.Th(explained(key), scope="row"), html.Td(first[key]), html.Td(second[key])])
        for key in first
    ]
    return html.Table([html.Thead(html.Tr([html.Td(), *map(html.Th, names)])), html.Tbody(rows)])


def _facts(side: _Side, target: Target) -> dict[str, Any]:
    scenario, verdict, found = side.scenario, side.verdict.result, side.measured.result
    has_codes, rows = all(user.code for user in scenario.users), crowds(scenario)
    rates = scenario.code_rates() if has_codes else scenario.gaussian_rates()
    listed = [f"{len(row)} × " * (len(row) > 1) + f"{rates[row.start]:.4f}" for row in rows]
    threshold, needed, outcome = side.verdict.reason, side.measured.reason, "–"
    if verdict:
        threshold = "None" if verdict.threshold_db is None else f"{verdict.threshold_db:.2f} dB"
        threshold += ", for BER 10⁻⁶" * (not verdict.sharp and verdict.threshold_db is not None)
        outcome = wording.headline(verdict, wording.has_length(scenario))
    if found:
        is_met = found.is_met_at(scenario.snr_db)
        outcome = {True: "enough", False: "not enough", None: "too close to call"}[is_met]
        outcome, needed = f"That is {outcome}", found.amount() + ", so far" * side.measured.pending
    return {
        f"SNR needed for {target.describe()}": html.B(needed) if found else needed,
        "At its SNR": f"{scenario.snr_db:g} dB. {outcome}.",
        "Threshold, if very long": threshold,
        "Shannon limit": f"{scenario.shannon_limit_db():.2f} dB" if has_codes else "–",
        "Frame length": f"{found.length:,} bits" if found else "–",
        "Layers": _span(user.layers for user in scenario.users),
        "Repetition": _span(scenario.repeats),
        "Sum rate": f"{rates.sum():.4f} bits per channel use",
        "Each user's rate": ", ".join(listed[:_RATES_LISTED]) + ", …" * (len(rows) > _RATES_LISTED),
    }


def _span(counts: Iterable[int]) -> str:
    least, *others = sorted(set(counts))
    return f"{least} to {others[-1]}" if others else str(least)


def _error_rates(sides: list[_Side], target: Target) -> Figure:
    """Measured if both have a length; otherwise predicted. Unequal rates are set against Eb/N0."""
    if not all(user.code for side in sides for user in side.scenario.users):
        return theme.blank_figure("Both scenarios need codes.")
    first, second = (side.scenario.ebn0_db(0.0) for side in sides)
    style = Style(
        rate=target.kind, axis="snr" if abs(first - second) < 0.1 else "ebn0", users=False
    )
    names = [
        f"{x}: {theme.shortened(_name(side.scenario), 40)}"
        for x, side in zip(_LETTERS, sides, strict=True)
    ]
    if any(side.measured.result or side.measured.pending for side in sides):
        return error_figure([*map(_run, names, sides)], style)
    figure = error_figure([Run("", side.scenario, []) for side in sides], style.replace(rate="ber"))
    for name, side, dash in zip(names, sides, ("solid", "dash"), strict=True):
        if (verdict := side.verdict.result) and verdict.ber_curve:
            curve, *_ = predicted_curves(
                verdict, side.scenario.ebn0_db(0.0) * (style.axis == "ebn0")
            )
            look = {"color": theme.INK, "width": 2, "dash": dash}
            figure["data"].append(curve | {"name": f"{theme.plain(name)}, predicted", "line": look})
    del figure["layout"]["xaxis"]["range"]
    return figure


def _run(name: str, side: _Side) -> Run:
    if (found := side.measured.result) is None:
        return Run(name, side.scenario, [])
    if side.sweep.result:
        return Run(name, side.scenario, side.sweep.result.points)
    shorter = f", at n = {found.simulated_length:,}" * (found.simulated_length != found.length)
    points = [point for point in found.tallies if point.frames >= _FEWEST_FRAMES]
    return Run(name + shorter, side.scenario, points)
