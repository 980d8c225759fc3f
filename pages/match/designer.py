"""Design and refinement: their options, their job, and the way its codes reach the scenario."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update

from idma_core import InputError
from idma_core.analysis import parse_options
from idma_core.jobs import DesignJob, Job, served_store

from ..widgets import jobs
from ..widgets.card import card
from ..widgets.controls import button, sentence
from ..widgets.shared_results import clock, next_tick
from ..workspace import read_scenario

_KEPT = 4  # the page offers only the newest design; its codes live on in the scenario

# label, what an empty field means, explanation
_OPTIONS = {
    "degrees": ("Variable degrees", "the paper's", "The degrees allowed, such as 2:1:10, 20"),
    "max_degree": ("Largest degree", "100; refined 24", "Lower degrees suit shorter codes"),
    "check": ("Check degrees", "search", "One degree, or a mix such as 4: 0.5, 5: 0.5"),
    "margin_db": ("Margin, dB", "0", "Design for this much less SNR"),
}


def layout() -> html.Section:
    fields = [
        html.Div(
            dmc.TextInput(id=f"design-{key}", label=label, placeholder=default, size="xs"),
            title=explanation,
            className="textbox",
        )
        for key, (label, default, explanation) in _OPTIONS.items()
    ]
    buttons = [
        html.Button("Design", id="design", className="primary"),
        html.Button("Refine", id="refine"),
        html.Button(
            "Cancel", id="design-cancel", disabled=True, title="Stop; keep the best so far"
        ),
    ]
    return card(
        "New codes",
        html.Div(fields, className="design-options"),
        html.Div(id="design-problem", className="message error", role="status"),
        html.Div(id="design-status", role="status"),
        clock("design-clock"),
        dcc.Store(id="design-awaited", storage_type="session"),
        dcc.Store(id="design-result"),
        tools=buttons,
        name="designer",
    )


@callback(
    Output("design-awaited", "data"),
    Output("design-problem", "children"),
    *(Output(f"design-{key}", "error") for key in _OPTIONS),
    Input("design", "n_clicks"),
    Input("refine", "n_clicks"),
    State("scenario", "data"),
    *(State(f"design-{key}", "value") for key in _OPTIONS),
    prevent_initial_call=True,
)
def queue_design(_design: int, _refine: int, data: object, *texts: str | None) -> list[Any]:
    refine = ctx.triggered_id == "refine"
    try:
        options = parse_options(dict(zip(_OPTIONS, texts, strict=True)))
        settings = {"options": options.model_dump(mode="json"), "refine": refine}
        name, owner = "Refinement" if refine else "Design", jobs.job_owner()
        for old in [job for job in jobs.own_jobs() if job.kind == "design"][_KEPT:]:
            if not old.active:
                served_store().delete(old.id, owner)
        job = served_store().submit("design", read_scenario(data), settings, owner, name)
    except InputError as error:
        wrong = [error.field.startswith(key) for key in _OPTIONS]
        return [no_update, sentence(error.message), *wrong]
    return [job.id, None, *[False] * len(_OPTIONS)]


@callback(
    Output("design-status", "children"),
    Output("design-clock", "max_intervals"),
    Output("design-cancel", "disabled"),
    Output("design-result", "data"),
    Input("design-clock", "n_intervals"),
    Input("design-awaited", "data"),
    Input("design-cancel", "n_clicks"),
    Input("scenario", "data"),
)
def follow_design(tick: int, awaited: object, _cancel: int, data: object) -> list[Any]:
    """Show an unfinished design if there is one, and else the newest."""
    owned = jobs.own_jobs()
    designs = sorted(
        (job for job in owned if job.kind == "design"),
        key=lambda job: (job.id != awaited, not job.active),
    )
    if not designs:
        hint = (
            "Design is the paper's Algorithm 1: the best rates by the EXIT estimate, in seconds. "
            "Refine holds the path's rates and lowers the true threshold, in minutes."
        )
        return [html.Div(hint, className="hint"), 0, True, no_update]
    job = designs[0]
    if "design-cancel" in ctx.triggered_prop_ids.values():
        served_store().cancel(job.id, jobs.browser_id())
        job = served_store().get(job.id) or job
    work = served_store().open(job)
    assert isinstance(work, DesignJob)
    codes = work.designed and [code.model_dump(mode="json") for code in work.designed.codes()]
    scenario = read_scenario(data)
    in_use = work.designed and work.designed.codes() == tuple(user.code for user in scenario.users)
    status = _status(
        job, work, jobs.describe_jobs([*owned, job])[job.id], None if in_use else codes
    )
    arrived = job.id == awaited and job.status == "done" and not in_use
    result = codes if arrived and scenario == work.scenario else no_update
    return [status, next_tick(tick, job.active), not job.active, result]


def _status(job: Job, work: DesignJob, state: str, codes: object) -> list[Any]:
    named: dict[str, Any] = {"aria-label": "Progress"}
    parts: list[Any] = [html.Div(f"{job.name}: {state}", className=f"job-status {job.status}")]
    if job.active:
        parts.append(html.Progress(value=str(job.progress), max=1, **named))
    if work.refinement:
        parts.append(html.Div(sentence(work.refinement.summary()), className="hint"))
    elif work.designed:
        advice = "By the EXIT estimate. If DE finds these short, add that to Margin, or Refine."
        parts.append(html.Div(advice, className="hint"))
    if codes and not job.active:
        parts.append(
            button("Use these codes", "Put them in the scenario", "use_codes", codes=codes)
        )
    return parts


# A design that this tab asked for is applied once, if the scenario has not changed meanwhile.
clientside_callback(
    """codes => {
        window.idma.edit({ op: "use_codes", codes });
        dash_clientside.set_props("design-awaited", { data: null });
    }""",
    Input("design-result", "data"),
    prevent_initial_call=True,
)
