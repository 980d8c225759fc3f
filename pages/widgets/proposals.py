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
from .shared_results import clock, next_tick, note_awaited

ADVISED = "Advised"  # starts the names of the jobs of the advice: the steps that Match suggests
_JOBS_KEPT = 4  # earlier jobs, whose results come back with their scenarios


class Proposals:
    """The part of a card that follows this browser's jobs of some `kinds`, and applies the result.

    `name` starts the ids of its components, `hint` stands there while there is no job, and `noun`
    says what a job proposes, such as "codes". To start a job, a callback calls `queue`, and writes
    what that returns to the store with the id `awaited_id`. That store holds `{job, for}`, the
    job's id and a hash of its scenario, until the result is applied. Then it holds `{used}`, the
    same id, which awaits nothing.
    """

    def __init__(self, name: str, kinds: Sequence[str], hint: str, noun: str) -> None:
        self.name = name
        self.awaited_id = f"{name}-awaited"
        self._kinds = kinds
        self._hint = hint
        self._noun = noun
        self._is_advice = name == "advice"  # it is silent on ended jobs of other scenarios
        self._register_callbacks()

    def _register_callbacks(self) -> None:
        name = self.name
        callback(
            output={
                "status": Output(f"{name}-status", "children"),
                "next_tick": Output(f"{name}-clock", "max_intervals"),
                "cancel_hidden": Output(f"{name}-cancel", "hidden"),
                "job_to_apply": Output(f"{name}-result", "data"),
                "again_hidden": Output(f"{name}-again", "hidden"),
            },
            inputs=[
                Input(f"{name}-clock", "n_intervals"),
                Input(self.awaited_id, "data"),
                Input(f"{name}-cancel", "n_clicks"),
                Input("scenario", "data"),
            ],
        )(self._follow)
        callback(
            Input(f"{name}-again", "n_clicks"),
            State("scenario", "data"),
            prevent_initial_call=True,
        )(self._run_again)
        # What this tab asked for is applied once, if the scenario has not changed meanwhile.
        # Any error appears in the message area of the `group` in `layout`.
        clientside_callback(
            f"""job => {{
                window.idma.edit({{ op: "use_proposal", job }}, {{ area: "{name}-message" }});
                dash_clientside.set_props("{self.awaited_id}", {{ data: {{ used: job }} }});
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
            dcc.Store(id=self.awaited_id, storage_type="session"),
            dcc.Store(id=f"{self.name}-result"),
        ]

    def cancel_button(self) -> html.Button:
        return html.Button("Cancel", id=f"{self.name}-cancel", hidden=True)

    def queue(
        self, workspace: Workspace, title: str, kind: str, scenario: Scenario, settings: Json
    ) -> dict[str, str]:
        """Submit a job in place of any unfinished one, and return the data for `awaited_id`."""
        store = served_store()
        owner = jobs.job_owner()  # the browser's id, or an error if it refuses cookies
        earlier = self._jobs()
        for old in earlier[:_JOBS_KEPT]:
            store.cancel(old.id, owner)  # leaves a job that has ended as it is
        for old in earlier[_JOBS_KEPT:]:
            store.delete(old.id, owner)
        job = store.submit(kind, scenario, settings, owner, title)
        return {"job": job.id, "for": _digest(workspace.to_json()["scenario"])}

    def _jobs(self) -> list[Job]:
        """This browser's jobs of the card's kinds, newest first.

        The card of the advice gets only those named `ADVISED`, and other cards only the rest.
        """
        return [
            job
            for job in jobs.browser_jobs()
            if job.kind in self._kinds and job.name.startswith(ADVISED) == self._is_advice
        ]

    def _follow(self, tick: int, awaited: object, _cancel: int, data: object) -> dict[str, Any]:
        """Report the newest job for the present scenario, and pass on an awaited one when done.

        `data` is that scenario's JSON. Returns the outputs that `_register_callbacks` names.
        """
        present = read_scenario(data)
        card_jobs = self._jobs()
        if card_jobs and f"{self.name}-cancel" in ctx.triggered_prop_ids.values():
            served_store().cancel(card_jobs[0].id, jobs.browser_id())
            card_jobs = self._jobs()

        status: list[Any] = [html.Div(explained(self._hint), className="hint")]
        notices: list[str] = []
        job = None
        job_to_apply: Any = no_update
        if newest := _newest_for(card_jobs, present):
            job, job_scenario = newest
            notices = proposal_notices(job, job_scenario)  # reasons to run it again
            if job.status == "done" and awaited == {"job": job.id, "for": _digest(data)}:
                job_to_apply = job.id
            status = self._report(job, notices, present, offer=job_to_apply is no_update)
        if card_jobs and card_jobs[0] != job and (card_jobs[0].active or not self._is_advice):
            status += self._way_back(card_jobs[0])

        is_active = bool(card_jobs) and card_jobs[0].active
        if is_active:
            note_awaited(card_jobs[0])  # the older the job, the slower `next_tick` polls
        return {
            "status": status,
            "next_tick": next_tick(tick, is_active),
            "cancel_hidden": not is_active,
            "job_to_apply": job_to_apply,
            "again_hidden": not notices,
        }

    def _report(self, job: Job, notices: list[str], present: Scenario, offer: bool) -> list[Any]:
        """The job's state and summary. With `offer`, a button applies a result not yet in use."""
        state = jobs.describe_jobs([job])[job.id]
        parts: list[Any] = [html.Div(f"{job.name}: {state}", className=f"job-status {job.status}")]
        if job.active:
            aria: dict[str, Any] = {"aria-label": "Progress"}
            parts.append(html.Progress(value=str(job.progress), max=1, **aria))
        if _is_usable(job) or job.active:
            parts.append(html.Div(sentence(job.state.get("summary", ""))))
        if notices:
            parts.append(html.Div(" ".join(notices), className="message warning"))
        if _is_usable(job) and offer and (job.active or not _is_in_use(job, present)):
            text = "Use the best so far" if job.active else f"Use these {self._noun}"
            parts.append(button(text, "Put them in the scenario", "use_proposal", job=job.id))
        return parts

    def _way_back(self, job: Job) -> list[Any]:
        """A note that the job is for another scenario, with a button that opens that scenario.

        It says nothing of the job's result.
        """
        if not (job.active or _is_usable(job)):
            return []
        tense = "is running" if job.active else "was"
        tooltip = "Undo returns to the present scenario"
        back = button("Open that scenario", tooltip, "open_proposal", job=job.id)
        noun = job.name.lower() if job.name.startswith(ADVISED) else self.name
        text = f"Your last {noun} {tense} for another scenario. "
        return [html.Div([text, back], className="hint")]

    def _run_again(self, _clicks: int, data: object) -> None:
        """Queue the newest job for the present scenario once more."""
        present = read_scenario(data)
        newest = _newest_for(self._jobs(), present)
        if newest is None:
            return
        job, job_scenario = newest
        try:
            workspace = Workspace(scenario=present)
            awaited = self.queue(workspace, job.name, job.kind, job_scenario, job.settings)
            set_props(self.awaited_id, {"data": awaited})
        except InputError as error:
            set_props(f"{self.name}-problem", {"children": explain(error)})


def _newest_for(newest_first: list[Job], present: Scenario) -> tuple[Job, Scenario] | None:
    """The newest job that belongs to the present scenario, and the scenario that it was given."""
    for job in newest_first:
        with suppress(InputError):  # its matrix is no longer in the store
            job_scenario = served_store().matrices.resolve(job.scenario)
            if belongs_to(job, job_scenario, present):
                return job, job_scenario
    return None


def _is_usable(job: Job) -> bool:
    """Whether the job has a result to apply. A state without `usable` has one unless empty."""
    return bool(job.state.get("usable", job.state))


def _is_in_use(job: Job, present: Scenario) -> bool:
    """Whether the present scenario already holds the job's result."""
    work = served_store().open(job)
    return isinstance(work, Proposal) and applied(work, present) == present


def _digest(scenario: object) -> str:
    """A hash of a scenario's JSON that stays the same when JavaScript turns 1.0 into 1."""
    text = json.dumps(json.loads(json.dumps(scenario), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
