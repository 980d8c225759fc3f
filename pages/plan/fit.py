"""How many users fit: measured at the scenario's SNR, length and channel.

The measurement is a sweep of a single point, which runs as a job. `asked` holds the ids of the jobs
that the previous poll asked for.
"""

from typing import Any

from dash import Input, Output, State, callback, dcc, html

from idma_core import InputError
from idma_core.analysis.wording import has_length, power_of_ten
from idma_core.jobs import SweepJob
from idma_core.snr_units import in_db, unit_in_text
from idma_core.sweeps import Reading, SweepSettings

from ..glossary import explained
from ..messages import explain, sentence
from ..phrases import counted
from ..widgets.card import card
from ..widgets.controls import button, group
from ..widgets.shared_results import ask, clock, next_tick, withdraw_from_unasked_jobs
from ..widgets.target import target_field
from ..workspace import Workspace, read_scenario, read_workspace

_SECONDS = 8.0  # of CPU time, of which each number of users gets a quarter


def layout() -> html.Section:
    section = card(
        "Users that fit",
        group("fit", html.Div(id="users-that-fit", role="status")),
        clock("fit-clock"),
        dcc.Store(id="fit-asked"),
        tools=target_field(messages="fit-message"),
        name="fit",
    )
    section.id = "fit-card"
    return section


@callback(Output("fit-card", "hidden"), Input("scenario", "data"))
def hide_without_length(data: object) -> bool:
    """Without a frame length the load chart answers, unless the gains hold for a whole frame."""
    scenario = read_scenario(data)
    return not (has_length(scenario) or scenario.fades_slowly)


@callback(
    Output("users-that-fit", "children"),
    Output("fit-clock", "max_intervals"),
    Output("fit-asked", "data"),
    Input("workspace", "data"),
    Input("fit-clock", "n_intervals"),
    State("fit-asked", "data"),
)
def show_fit(data: object, tick: int, asked: object) -> list[Any]:
    try:
        content, pending = _content(read_workspace(data))
    except InputError as error:
        content, pending = f"That cannot be measured. {explain(error)}", False
    return [content, next_tick(tick, pending), withdraw_from_unasked_jobs(asked)]


def _content(workspace: Workspace) -> tuple[Any, bool]:
    """What the card says, and whether more will come."""
    scenario, view = workspace.scenario, workspace.view
    settings = SweepSettings(
        find="users", target=view.target, snr_unit=view.snr_unit, seconds=_SECONDS
    )
    settings.check(scenario)
    if not (length := scenario.frame_length()):
        return "Set a frame length to measure how many users fit.", False
    request = settings.model_dump(mode="json")
    job, reason, pending = ask(SweepJob, scenario.replace(path=None), request, partial=True)
    if job is None:
        return reason, pending
    reading = job.results().points[0].readings["idma"]
    if reading.outcome == "failed":
        return f"That cannot be measured. {sentence(reading.remark)}", False
    snr = in_db(round(scenario.snr_db + workspace.snr_offset_db, 2), "g")
    article = "a" if view.snr_unit == "snr" else "an"
    question = (
        f"At {article} {unit_in_text(view.snr_unit)} of {snr}, with n = {length:,} and "
        f"{view.target.describe()}, "
    )
    fits = "fits" if reading.users == 1 else "fit"
    if pending:
        so_far = "none fits yet"
        if reading.users:
            so_far = f"{counted(reading.users, 'user')} like user 1 {fits} so far"
        return explained(f"{question}{so_far}. Still measuring."), True
    if not reading.users:
        return [html.Span(explained(question)), html.Strong("not even one user fits"), "."], False
    opener = button(
        f"Open {counted(reading.users, 'user')}",
        "Give the scenario this many users like user 1",
        "set_equal_users",
        count=reading.users,
    )
    answer = html.Strong(f"{counted(reading.users, 'user')} {fits}")
    details = html.Span(explained(f". {_details(reading, settings)} "))
    return [html.Span(explained(question)), answer, details, opener], False


def _details(reading: Reading, settings: SweepSettings) -> str:
    """Sentences on the measurement behind the number."""
    target = settings.target
    kind = "bler" if target.kind == "fer" and target.per_user else target.kind
    rate = getattr(reading, kind)
    measured = f"a {kind.upper()} of {power_of_ten(rate)}" if rate else "no error"
    text = f"That is for users like user 1, who had {measured} in {reading.frames:,} frames."
    low, high = reading.users_interval or (0, None)
    if reading.remark:
        return f"{text} {sentence(reading.remark)}"
    if high is None:
        return f"{text} A few more cannot be ruled out."
    return text if low == high else f"{text} The 95% interval is {low} to {high}."
