"""The one answer: the SNR that the codes need at their length, beside the SNR that there is.

A `Requirement` is the SNR at which simulated frames meet the target error rate. A `Verdict` says
whether very long codes decode, by density evolution or by the EXIT estimate. It is `sharp` unless
some code's BER only falls gradually. An `Answer` holds either as its `result`, or else the `reason`
why there is none. `asked` holds the ids of the jobs that the previous poll asked for.
"""

from typing import Any, NamedTuple

from dash import Input, Output, State, callback, dcc, get_relative_path, html

from idma_core import InputError, Requirement, Scenario, Verdict
from idma_core.analysis import wording
from idma_core.plotting.losses import BOUND, ESTIMATE, LIMIT, OUTAGE, THRESHOLD, loss_figure
from idma_core.plotting.theme import Figure, blank_figure
from idma_core.receiver_notes import reference_of
from idma_core.simulation import Target
from idma_core.snr_units import in_db, unit_in_text

from ..glossary import explained
from ..messages import explain
from ..widgets.card import card, graph
from ..widgets.controls import group
from ..widgets.shared_results import (
    Answer,
    ask_requirement,
    clock,
    is_well_under_way,
    next_tick,
    withdraw_from_unasked_jobs,
)
from ..widgets.target import target_field
from ..workspace import Workspace, read_workspace
from . import advice
from .before import before_and_after
from .comparison import chooser
from .models import Models, ask_models
from .verdict_words import NEEDS_CODES, is_enough_words, tone_of, words

_FIRST_TIME = "Just after installing, this takes a while, as the kernels compile."


class _Content(NamedTuple):
    """What the card shows, and whether more results will come."""

    text: Any
    actions: list[Any]
    figure: Figure
    pending: bool


def layout() -> html.Section:
    text = html.Div(
        [
            html.Div(words("Working…", _FIRST_TIME), id="answer", role="status"),
            group("remedy", html.Div(id="answer-actions")),
            advice.layout(),
        ]
    )
    message_target: dict[str, Any] = {"data-messages": "remedy-message"}
    tools = [
        target_field(messages="remedy-message"),
        html.Div(chooser(), **message_target),
        dcc.Link("Simulate these codes →", href=get_relative_path("/simulate")),
    ]
    return card(
        "Verdict",
        html.Div([text, graph("loss-plot")], className="halves"),
        clock("answer-clock"),
        dcc.Store(id="answer-asked"),
        tools=tools,
        name="verdict answer",
    )


@callback(
    Output("answer", "children"),
    Output("answer-actions", "children"),
    Output("loss-plot", "figure"),
    Output("answer-clock", "max_intervals"),
    Output("answer-asked", "data"),
    Input("workspace", "data"),
    Input("answer-clock", "n_intervals"),
    State("answer-asked", "data"),
)
def show_answer(data: object, tick: int, asked: object) -> list[Any]:
    text, actions, figure, pending = _content(read_workspace(data))
    return [text, actions, figure, next_tick(tick, pending), withdraw_from_unasked_jobs(asked)]


def _content(workspace: Workspace) -> _Content:
    """The SNR measured at the frame length, or the verdict on very long codes if there is none."""
    scenario = workspace.scenario
    target = workspace.view.target
    if not all(user.code for user in scenario.users):
        return _Content(words("No codes yet", NEEDS_CODES), [], blank_figure(), pending=False)

    models = ask_models(workspace)
    asymptotic = models.evolution if scenario.has_decoders else models.estimate
    measured = _measure(scenario, target)
    requirement = measured.result if measured else None

    actions, is_comparing = before_and_after(workspace, requirement, asymptotic.result)
    if requirement:
        text = _measured_words(requirement, workspace)
    elif measured:
        state = "is being measured" if measured.pending else "cannot be measured"
        text = words(f"The SNR needed for {target.describe()} {state}", measured.reason)
    else:
        text = _asymptotic_words(scenario, asymptotic)
        if scenario.has_decoders:
            actions.insert(0, html.P(explained("Set a frame length to measure real frames.")))

    # The reference is the same scenario with known gains, or else with the ideal receiver. It waits
    # for a first answer, so as not to hold that up.
    reference, compared, others = reference_of(scenario), None, {}
    parts: list[Any] = [text]
    if reference and requirement and is_well_under_way(requirement):
        compared = _measure(reference.scenario, target)
        if compared and compared.result:
            others[f"With {reference.name}"] = compared.result
            parts.append(html.P(requirement.beside(compared.result, reference.name), id="loss"))

    parts.append(html.P(explained(" ".join(wording.caveats(scenario))), className="doubt"))
    figure = _loss_figure(scenario, models, requirement, others)
    pending = any(answer.pending for answer in (models, measured, compared) if answer)
    return _Content(parts, actions, figure, pending or is_comparing)


def _measure(scenario: Scenario, target: Target) -> Answer[Requirement] | None:
    """The SNR that simulated frames need; `None` if there is no decoder or no frame length."""
    try:
        if scenario.has_decoders and scenario.frame_length():
            return ask_requirement(scenario, target)
    except InputError as error:
        return Answer(None, explain(error))
    return None


def _loss_figure(
    scenario: Scenario,
    models: Models,
    requirement: Requirement | None,
    others: dict[str, Requirement],
) -> Figure:
    """The SNRs from the Shannon limit up to what the codes need, with `others` by their labels."""
    marks_db = {LIMIT: scenario.shannon_limit_db(), BOUND: None, OUTAGE: None}
    for name, verdict in ((ESTIMATE, models.estimate.result), (THRESHOLD, models.evolution.result)):
        if verdict and verdict.sharp:
            marks_db[name] = verdict.threshold_db
    if requirement is None:
        return loss_figure(marks_db, scenario.snr_db, {})
    outcome = "Measured so far" if requirement.outcome == "searching" else requirement.outcome
    marks_db[LIMIT] = requirement.limit_db
    # The bound is the normal approximation, or the outage's SNR if the gains hold for a frame.
    # For a few bits at a high error rate, the normal approximation is only held at the limit.
    has_bound = scenario.fades_slowly or requirement.bound_db > requirement.limit_db
    if has_bound and not requirement.beats_bound:
        marks_db[OUTAGE if scenario.fades_slowly else BOUND] = requirement.bound_db
    measured = {**others, outcome.capitalize(): requirement}
    marks_db |= {name: own.snr_db for name, own in measured.items()}
    intervals = {name: own.interval_db for name, own in measured.items()}
    return loss_figure(marks_db, scenario.snr_db, intervals)


def _measured_words(requirement: Requirement, workspace: Workspace) -> html.Div:
    """What the measurement found, and whether the scenario's SNR is enough."""
    snr_db = workspace.scenario.snr_db
    is_met = requirement.is_met_at(snr_db)
    headline, details = requirement.headline(snr_db), requirement.explanation()
    if requirement.snr_db is not None and requirement.interval_db is not None:
        details = f"{is_enough_words(is_met)}. {details}"
        if (unit := workspace.view.snr_unit) != "snr":
            offset_db = workspace.snr_offset_db
            in_unit = requirement.replace(
                snr_db=requirement.snr_db + offset_db,
                interval_db=[end + offset_db for end in requirement.interval_db],
            )
            headline = in_unit.headline(round(snr_db + offset_db, 2), f"an {unit_in_text(unit)}")
            details += (
                f" The sum SNR needed is {in_db(requirement.snr_db)}; all other figures on this "
                "page are sum SNRs too."
            )
    tone = ""
    if is_met is False:
        tone = "bad"
    elif is_met and requirement.outcome == "measured":
        tone = "good"
    return words(headline, details, tone)


def _asymptotic_words(scenario: Scenario, answer: Answer[Verdict]) -> html.Div:
    """The verdict on very long codes, or why there is none."""
    if scenario.fades_slowly:
        return words("There is no threshold", f"{answer.reason} {wording.outage(scenario)}")
    if (verdict := answer.result) is None:
        return words("Working…" if answer.pending else "No verdict", answer.reason)
    model = "density evolution" if verdict.model == "de" else "the EXIT estimate"
    details = f"This is for very long codes, by {model}. {wording.explanation(verdict)}"
    return words(wording.headline(verdict), details, tone_of(verdict))
