"""A job whose result is a better scenario: its status, and the way that result gets into use."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update

from idma_core import Scenario
from idma_core.jobs import Job, Json, served_store

from ..glossary import explained
from ..messages import sentence
from ..workspace import Workspace
from . import jobs
from .controls import button, group
from .shared_results import clock, next_tick

_KEPT = 4  # a page offers only the newest; its result lives on in the scenario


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
            Input(f"{name}-clock", "n_intervals"),
            Input(self.awaited, "data"),
            Input(f"{name}-cancel", "n_clicks"),
            State("scenario", "data"),
        )(self._follow)
        # What this tab asked for is applied once, if the scenario has not changed meanwhile.
        clientside_callback(
            f"""job => {{
                window.idma.edit({{ op: "use_proposal", job }}, {{ area: "{name}-message" }});
                dash_clientside.set_props("{self.awaited}", {{ data: {{ used: job }} }});
            }}""",
            Input(f"{name}-result", "data"),
            prevent_initial_call=True,
        )

    def layout(self) -> list[Any]:
        return [
            group(
                self.name, html.Div(id=f"{self.name}-status", className="proposal", role="status")
            ),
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
        return [job for job in jobs.own_jobs() if job.kind in self._kinds]

    def _follow(self, tick: int, awaited: object, _cancel: int, scenario: object) -> list[Any]:
        if not (job := next(iter(self._own()), None)):
            return [html.Div(explained(self._hint), className="hint"), 0, True, no_update]
        if f"{self.name}-cancel" in ctx.triggered_prop_ids.values():
            served_store().cancel(job.id, jobs.browser_id())
            job = served_store().get(job.id) or job
        arrived = job.status == "done" and awaited == {"job": job.id, "for": _digest(scenario)}
        state, named = jobs.describe_jobs([job])[job.id], dict[str, Any]({"aria-label": "Progress"})
        parts: list[Any] = [
            html.Div(f"{job.name}: {state}", className=f"job-status {job.status}"),
            html.Progress(value=str(job.progress), max=1, **named) if job.active else None,
        ]
        is_usable = job.state.get("usable", bool(job.state))
        if is_usable or job.active:
            parts.append(html.Div(sentence(job.state.get("summary", ""))))
        if is_usable and not arrived and awaited != {"used": job.id}:
            text = "Use the best so far" if job.active else f"Use these {self._noun}"
            parts.append(button(text, "Put them in the scenario", "use_proposal", job=job.id))
        return [
            parts,
            next_tick(tick, job.active),
            not job.active,
            job.id if arrived else no_update,
        ]


def _digest(scenario: object) -> str:
    """Of decoded JSON, in which JavaScript may have turned 1.0 into 1."""
    text = json.dumps(json.loads(json.dumps(scenario), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
