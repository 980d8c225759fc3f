"""What the two models of very long codes say in detail: in words, as a BER, and as densities.

The models are density evolution (DE) and the quicker EXIT estimate. Each gives a `Verdict` on
whether the codes decode, which is `sharp` unless some code's BER only falls gradually. `asked`
holds the ids of the jobs that the previous poll asked for.
"""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from idma_core import Verdict
from idma_core.analysis import wording
from idma_core.plotting.codes import degree_figure, density_figure
from idma_core.plotting.prediction import prediction_figure
from idma_core.plotting.theme import Figure, blank_figure

from ..glossary import explained
from ..widgets.card import card, graph
from ..widgets.controls import choice
from ..widgets.outputs import update_only
from ..widgets.shared_results import (
    Answer,
    ask_estimate,
    ask_verdict,
    clock,
    next_tick,
    withdraw_from_unasked_jobs,
)
from ..workspace import Workspace, read_workspace
from .verdict_words import NEEDS_CODES


class Models(NamedTuple):
    """The verdicts of the EXIT estimate and of density evolution, as far as they are known."""

    estimate: Answer[Verdict]
    evolution: Answer[Verdict]

    @property
    def best(self) -> Verdict | None:
        return self.evolution.result or self.estimate.result

    @property
    def pending(self) -> bool:
        return self.estimate.pending or self.evolution.pending


def ask_models(workspace: Workspace) -> Models:
    scenario = workspace.scenario
    if not all(user.code for user in scenario.users):
        return Models(Answer(None, NEEDS_CODES), Answer(None, NEEDS_CODES))
    estimate = ask_estimate(scenario)
    if not scenario.has_decoders:
        return Models(
            estimate, Answer(None, "A measured curve has no graph to evolve or simulate.")
        )
    return Models(estimate, ask_verdict(scenario, workspace.view.interference))


def prediction_card() -> html.Section:
    section = card(
        "Predicted BER",
        graph("prediction-plot"),
        hint="Density evolution predicts this for long frames. The single-user curve has no "
        "interference.",
        name="prediction",
    )
    section.id = "prediction-card"
    section.hidden = True
    return section


def detail_cards() -> list[Any]:
    slider = dmc.Slider(
        id="density-step", min=0, max=1, value=0, label=None, thumbLabel="Iteration"
    )
    texts = [
        html.Dt(explained("Density evolution")),
        html.Dd(id="de-verdict"),
        html.Dt(explained("EXIT estimate")),
        html.Dd(id="exit-verdict"),
    ]
    return [
        card(
            "Models of very long codes",
            html.Dl(texts),
            clock("verdict-clock"),
            dcc.Store(id="verdict-asked"),
            tools=html.Div(id="interference-tools"),
            hint="DE is accurate. The EXIT estimate is quick, but often too hopeful.",
            name="models",
        ),
        card("Degrees", graph("degree-plot"), name="detail"),
        card(
            "LLR densities",
            graph("density-plot"),
            html.Div([html.Span(id="density-iteration"), slider], className="stepper"),
            hint="These are the LLRs that leave the variable nodes, or the ESE if a code has no "
            "checks. Each dotted curve is a Gaussian of the same mean and variance.",
            name="detail",
        ),
    ]


_OUTPUTS = {
    "estimate": Output("exit-verdict", "children"),
    "evolution": Output("de-verdict", "children"),
    "tools": Output("interference-tools", "children"),
    "degrees": Output("degree-plot", "figure"),
    "densities": Output("density-plot", "figure"),
    "last_step": Output("density-step", "max"),
    "iteration": Output("density-iteration", "children"),
    "prediction": Output("prediction-plot", "figure"),
    "prediction_hidden": Output("prediction-card", "hidden"),
    "next_tick": Output("verdict-clock", "max_intervals"),
    "asked": Output("verdict-asked", "data"),
}


@callback(
    output=_OUTPUTS,
    inputs=[
        Input("workspace", "data"),
        Input("verdict-clock", "n_intervals"),
        Input("density-step", "value"),
    ],
    state=[State("verdict-asked", "data")],
)
def show_models(data: object, tick: int, step: int, asked: object) -> dict[str, Any]:
    workspace = read_workspace(data)
    scenario = workspace.scenario
    models = ask_models(workspace)
    status = {
        "estimate": _words(workspace, models.estimate),
        "evolution": _words(workspace, models.evolution),
        "next_tick": next_tick(tick, models.pending),
        "asked": withdraw_from_unasked_jobs(asked),
    }
    is_poll = list(ctx.triggered_prop_ids.values()) == ["verdict-clock"]
    if models.pending and is_poll:
        return update_only(_OUTPUTS, **status)

    prediction = None
    if models.best and not models.best.sharp:
        prediction = prediction_figure(scenario, models.best)
    degrees = blank_figure(NEEDS_CODES)
    if all(user.code for user in scenario.users):
        degrees = degree_figure(scenario, workspace.shown_rows)
    densities, last_step, iteration = _densities(workspace, models.evolution.result, step)
    return status | {
        "tools": _interference_choice(workspace.view.interference),
        "degrees": degrees,
        "densities": densities,
        "last_step": last_step,
        "iteration": iteration,
        "prediction": prediction or blank_figure(),
        "prediction_hidden": not prediction,
    }


def _words(workspace: Workspace, answer: Answer[Verdict]) -> Any:
    if (verdict := answer.result) is None:
        return answer.reason
    headline = wording.headline(verdict, wording.has_length(workspace.scenario))
    text = f"{headline}. {wording.explanation(verdict)}"
    if verdict.model == "de" and workspace.view.interference == "true":
        text += " This is with the true interference."
    return explained(text)


def _interference_choice(chosen: str) -> html.Div:
    models = {"gaussian": "Gaussian interference", "true": "True interference"}
    return choice("Interference model of DE", models, chosen, "set_view", key="interference")


def _densities(workspace: Workspace, verdict: Verdict | None, step: int) -> tuple[Figure, Any, str]:
    """The plot of the densities at a step of the slider, the slider's maximum, and its caption."""
    if verdict is None:
        return blank_figure("The densities come with the verdict of DE."), no_update, ""
    last_step = len(verdict.densities) - 1
    shown = verdict.densities[min(max(int(step or 0), 0), last_step)]
    if kept := [row for row in workspace.shown_rows if row.start < len(shown.by_user)]:
        figure = density_figure(shown, kept)
    else:
        figure = blank_figure(f"Densities are kept for the first {len(shown.by_user)} users.")
    return figure, max(last_step, 1), f"Iteration {shown.iteration:,}"
