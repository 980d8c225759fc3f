"""A job whose result is a better scenario: its status, and the way that result gets into use.

The card reports a job only beside the scenario that it belongs to.
"""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import (
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)

from idma_core import InputError, Scenario
from idma_core.jobs import Job, Json, Proposal, applied, belongs_to, proposal_notices, served_store

from ..glossary import explained
from ..messages import explain, sentence
from ..workspace import Workspace, read_scenario
from . import jobs
from .controls import button, group
from .shared_results import clock, next_tick

_KEPT = 4  # earlier jobs, whose results come back with their scenarios


class Proposals:
    """Of these `kinds` of job. A callback queues one by writing `queue` to the store `awaited`."""

    def __init__(self, name: str, kinds: Sequence[str], hint: str, noun: str) -> None:
        self.name, self.awaited = name, f"{name}-awaited"
        self._kinds, self._hint, self._noun = kinds, hint, noun
        callback(
            Output(f"{name}-status", "children"),
            Output(f"{name}-clock", "max_intervals"),
            Output(f"{name}-cancel", "hidden"),
            Output(f"{name}-result", "data"),
            Output(f"{name}-again", "hidden"),
            Input(f"{name}-clock", "n_intervals"),
            Input(self.awaited, "data"),
            Input(f"{name}-cancel", "n_clicks"),
            Input("scenario", "data"),
        )(self._follow)
        callback(
            Input(f"{name}-again", "n_clicks"),
            State("scenario", "data"),
            prevent_initial_call=True,
        )(self._run_again)
        # What this tab asked for is applied once, if the scenario has not changed meanwhile.
        clientside_callback(
            f"""job => {{
                window.idma.edit({{ op: "use_proposal", job }}, {{ area: "{name}-message" }});
                dash_clientside.set_props("{self.awaited}", {{ data: {{ used: job }} }});
            }}""",
            Input(f"{name}-result", "data"),
            prevent_initial_call=True,
        )
        # A refusal belongs to the scenario that was refused.
        clientside_callback(
            "() => null",
            Output(f"{name}-problem", "children", allow_duplicate=True),
            Input("scenario", "data"),
            prevent_initial_call=True,
        )

    def layout(self) -> list[Any]:
        return [
            group(
                self.name, html.Div(id=f"{self.name}-status", className="proposal", role="status")
            ),
            html.Button("Run again", id=f"{self.name}-again", hidden=True, className="again"),
            html.Div(id=f"{self.name}-problem", className="message error", role="status"),
            clock(f"{self.name}-clock"),
            dcc.Store(id=self.awaited, storage_type="session"),
            dcc.Store(id=f"{self.name}-result"),
        ]

    def cancel_button(self) -> html.Button:
        return html.Button("Cancel", id=f"{self.name}-cancel", hidden=True)

    def queue(
        self, workspace: Workspace, title: str, kind: str, scenario: Scenario, settings: Json
    ) -> dict[str, str]:
        """It takes the place of an unfinished one."""
        store, owner = served_store(), jobs.job_owner()
        for i, old in enumerate(self._own()):
            (store.cancel if i < _KEPT else store.delete)(old.id, owner)
        job = store.submit(kind, scenario, settings, owner, title)
        return {"job": job.id, "for": _digest(workspace.to_json()["scenario"])}

    def _own(self) -> list[Job]:
        """Newest first."""
        return [job for job in jobs.own_jobs() if job.kind in self._kinds]

    def _follow(self, tick: int, awaited: object, _cancel: int, data: object) -> list[Any]:
        present, own = read_scenario(data), self._own()
        if own and f"{self.name}-cancel" in ctx.triggered_prop_ids.values():
            served_store().cancel(own[0].id, jobs.browser_id())
            own = self._own()
        parts: list[Any] = [html.Div(explained(self._hint), className="hint")]
        notices: list[str] = []
        arrived: Any = no_update
        if found := _newest_for(own, present):
            job, asked = found
            notices = proposal_notices(job, asked)
            if job.status == "done" and awaited == {"job": job.id, "for": _digest(data)}:
                arrived = job.id
            parts = self._report(job, notices, present, offer=arrived is no_update)
        if own and not (found and found[0] == own[0]):
            parts += self._elsewhere(own[0])
        is_active = bool(own) and own[0].active
        return [parts, next_tick(tick, is_active), not is_active, arrived, not notices]

    def _report(self, job: Job, notices: list[str], present: Scenario, offer: bool) -> list[Any]:
        state, named = jobs.describe_jobs([job])[job.id], dict[str, Any]({"aria-label": "Progress"})
        parts: list[Any] = [html.Div(f"{job.name}: {state}", className=f"job-status {job.status}")]
        if job.active:
            parts.append(html.Progress(value=str(job.progress), max=1, **named))
        if _is_usable(job) or job.active:
            parts.append(html.Div(sentence(job.state.get("summary", ""))))
        if notices:
            parts.append(html.Div(" ".join(notices), className="message warning"))
        if _is_usable(job) and offer and (job.active or not _is_in_use(job, present)):
            text = "Use the best so far" if job.active else f"Use these {self._noun}"
            parts.append(button(text, "Put them in the scenario", "use_proposal", job=job.id))
        return parts

    def _elsewhere(self, job: Job) -> list[Any]:
        """The way back to the newest job, which says nothing of its result."""
        if not (job.active or _is_usable(job)):
            return []
        tense = "is running" if job.active else "was"
        back = button("Open that scenario", "Undo comes back", "open_proposal", job=job.id)
        text = f"Your last {self.name} {tense} for another scenario. "
        return [html.Div([text, back], className="hint")]

    def _run_again(self, _clicks: int, data: object) -> None:
        present = read_scenario(data)
        if found := _newest_for(self._own(), present):
            job, asked = found
            request = job.name, job.kind, asked, job.settings
            try:
                set_props(self.awaited, {"data": self.queue(Workspace(scenario=present), *request)})
            except InputError as error:
                set_props(f"{self.name}-problem", {"children": explain(error)})


def _newest_for(own: list[Job], present: Scenario) -> tuple[Job, Scenario] | None:
    """With the scenario that it was asked for."""
    for job in own:
        with suppress(InputError):  # its matrix is no longer in the store
            asked = served_store().matrices.resolve(job.scenario)
            if belongs_to(job, asked, present):
                return job, asked
    return None


def _is_usable(job: Job) -> bool:
    return bool(job.state.get("usable", job.state))


def _is_in_use(job: Job, present: Scenario) -> bool:
    work = served_store().open(job)
    return isinstance(work, Proposal) and applied(work, present) == present


def _digest(scenario: object) -> str:
    """Of decoded JSON, in which JavaScript may have turned 1.0 into 1."""
    text = json.dumps(json.loads(json.dumps(scenario), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
