"""New codes: the design's options, its job, and the way its codes reach the scenario."""

import hashlib
import json
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update

from idma_core import InputError
from idma_core.analysis import parse_options
from idma_core.jobs import Job, Method, design_request, served_store

from ..widgets import jobs
from ..widgets.card import card
from ..widgets.controls import button, group, more, sentence
from ..widgets.shared_results import clock, next_tick
from ..workspace import read_workspace

_KEPT = 4  # the page offers only the newest design; its codes live on in the scenario
_KINDS = ("design", "length design")

# The button, its method, and what it does.
_METHODS: dict[str, tuple[str, Method, str]] = {
    "design": ("Design", "fit", "The highest rates that decode at your SNR and length"),
    "refine": ("Hold the path's rates", "refine", "The path's rates, at the lowest SNR found"),
    "algorithm-1": ("Algorithm 1", "paper", "The paper's method, whose rates are too hopeful"),
}
# The label, and an example.
_OPTIONS = {
    "degrees": ("Variable degrees", "The degrees allowed, such as 2:1:10, 20"),
    "max_degree": ("Largest degree", "Lower degrees suit shorter codes"),
    "check": ("Check degrees", "One degree, or a mix such as 4: 0.5, 5: 0.5"),
    "margin_db": ("Margin, dB", "Design for this much less SNR"),
}
_HINT = (
    "Design finds the highest rates that decode at your SNR and length, in the path's proportions. "
    "It chooses the repetitions, and adds layers where they are needed."
)


def layout() -> html.Section:
    fields = [
        html.Div(
            dmc.TextInput(
                id=f"design-{key}",
                label=label,
                placeholder="automatic",
                size="xs",
                persistence=True,
            ),
            title=explanation,
            className="textbox",
        )
        for key, (label, explanation) in _OPTIONS.items()
    ]
    keep = dmc.Checkbox(
        id="design-keep", label="Keep my repetitions", size="xs", checked=False, persistence=True
    )
    main, *others = (
        html.Button(text, id=name, title=title, className="primary" * (method == "fit"))
        for name, (text, method, title) in _METHODS.items()
    )
    cancel = html.Button("Cancel", id="design-cancel", hidden=True, title="Keep the best so far")
    return card(
        "New codes",
        group("design", html.Div(id="design-status", role="status")),
        html.Div(id="design-problem", className="message error", role="status"),
        html.Div(others, className="buttons"),
        more("design", "Options", html.Div([*fields, keep], className="design-options")),
        clock("design-clock"),
        dcc.Store(id="design-awaited", storage_type="session"),
        dcc.Store(id="design-result"),
        tools=[cancel, main],
        name="designer",
    )


@callback(
    output=[
        Output("design-awaited", "data"),
        Output("design-problem", "children"),
        *(Output(f"design-{key}", "error") for key in _OPTIONS),
    ],
    inputs={"_clicks": [Input(name, "n_clicks") for name in _METHODS]},
    state={
        "data": State("workspace", "data"),
        "keep": State("design-keep", "checked"),
        "texts": {key: State(f"design-{key}", "value") for key in _OPTIONS},
    },
    prevent_initial_call=True,
)
def queue_design(_clicks: object, data: object, keep: bool, texts: dict[str, str]) -> list[Any]:
    """A new design takes the place of an unfinished one."""
    (name, method, _), workspace = _METHODS[str(ctx.triggered_id)], read_workspace(data)
    store, is_paper = served_store(), method == "paper"
    try:
        options = parse_options(texts | {"repeat": "keep" if keep or is_paper else "auto"})
        length = None if is_paper else workspace.scenario.frame_length()
        target = workspace.view.target if length else None
        request = design_request(workspace.scenario, method, options, length, target)
        owner = jobs.job_owner()
        for i, old in enumerate(job for job in jobs.own_jobs() if job.kind in _KINDS):
            (store.cancel if i < _KEPT else store.delete)(old.id, owner)
        job = store.submit(*request, owner, name if is_paper else "Design")
    except InputError as error:
        wrong = [error.field.startswith(key) for key in _OPTIONS]
        return [no_update, sentence(error.message), *wrong]
    awaited = {"job": job.id, "for": hash_of(workspace.to_json()["scenario"])}
    return [awaited, None, *[False] * len(_OPTIONS)]


@callback(
    Output("design-status", "children"),
    Output("design-clock", "max_intervals"),
    Output("design-cancel", "hidden"),
    Output("design-result", "data"),
    Input("design-clock", "n_intervals"),
    Input("design-awaited", "data"),
    Input("design-cancel", "n_clicks"),
    State("scenario", "data"),
)
def follow_design(tick: int, awaited: object, _cancel: int, data: object) -> list[Any]:
    job = next((job for job in jobs.own_jobs() if job.kind in _KINDS), None)
    if job is None:
        return [html.Div(_HINT, className="hint"), 0, True, no_update]
    if "design-cancel" in ctx.triggered_prop_ids.values():
        served_store().cancel(job.id, jobs.browser_id())
        job = served_store().get(job.id) or job
    arrived = job.status == "done" and awaited == {"job": job.id, "for": hash_of(data)}
    status = _status(job, jobs.describe_jobs([job])[job.id], arrived)
    return [status, next_tick(tick, job.active), not job.active, job.id if arrived else no_update]


def hash_of(scenario: object) -> str:
    """Of decoded JSON, in which JavaScript may have turned 1.0 into 1."""
    text = json.dumps(json.loads(json.dumps(scenario), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _status(job: Job, state: str, is_used: bool) -> list[Any]:
    named: dict[str, Any] = {"aria-label": "Progress"}
    parts: list[Any] = [html.Div(f"{job.name}: {state}", className=f"job-status {job.status}")]
    if job.active:
        parts.append(html.Progress(value=str(job.progress), max=1, **named))
    parts.append(html.Div(sentence(job.state.get("summary", ""))))
    if job.state.get("usable", bool(job.state)) and not is_used:
        text = "Use the best so far" if job.active else "Use these codes"
        parts.append(button(text, "Put them in the scenario", "use_design", job=job.id))
    return parts


# A design that this tab asked for is applied once, if the scenario has not changed meanwhile.
clientside_callback(
    """job => {
        window.idma.edit({ op: "use_design", job }, { area: "design-message" });
        dash_clientside.set_props("design-awaited", { data: null });
    }""",
    Input("design-result", "data"),
    prevent_initial_call=True,
)
