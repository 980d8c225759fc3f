"""The controls of the sweep's card, and the menu that it shares with the load chart.

A name such as `set_sweep` is the edit that a control sends: a function of `pages.edits`. Its `key`
is the field of the `SweepForm` that the control sets. The form's `family_key` is a second variable,
each of whose values gets a curve.
"""

from typing import Any

from dash import html

from idma_core.sweeps import VARIABLES

from ..sweep_form import SweepForm, ready_made_for
from ..widgets.controls import menu, select, text_field, toggle
from ..widgets.sweep_jobs import usual_family
from ..workspace import Workspace

_FINDS = {
    "threshold": "Threshold",
    "required": "Required SNR",
    "ber": "Error rate",
    "users": "Users that fit",
}
_VARIABLES = {key: variable.title for key, variable in VARIABLES.items()}


def ready_made_menu(workspace: Workspace) -> html.Select:
    titles = {name: own.title for name, own in ready_made_for(workspace.scenario).items()}
    return menu("Sweeps…", "Choose a ready-made sweep", {"Ready-made": titles}, "choose_sweep")


def main_controls(form: SweepForm, usual: str) -> list[Any]:
    """The sweep in words, and its values. `usual` are those if none are typed."""
    label = "The values, as a list or as start:step:stop"
    return [
        html.Span([html.B(_FINDS[form.find]), " against ", html.B(_VARIABLES[form.key])]),
        text_field("sweep-values", form.values, label, "set_sweep", empty=usual, key="values"),
    ]


def further_controls(workspace: Workspace, form: SweepForm) -> list[Any]:
    """What is found against what, a second variable or the baselines, and the time for a point."""
    families = {"": "None"} | {key: title for key, title in _VARIABLES.items() if key != form.key}
    controls: list[Any] = [
        select("What to find", _FINDS, form.find, "set_sweep", key="find"),
        "against",
        select("What to vary", _VARIABLES, form.key, "set_sweep", key="key"),
        "Second variable",
        select("Second variable", families, form.family_key, "set_sweep", key="family_key"),
    ]
    if form.family_key:
        controls.append(
            text_field(
                "family-values",
                form.family_values,
                "The second variable's values, each of which gets a curve",
                "set_sweep",
                empty=usual_family(workspace, form),
                key="family_values",
            )
        )
    else:
        title = "Draw the baselines too"
        controls.append(toggle("SIC and TDMA", title, form.baselines, "set_sweep_baselines"))
    if form.find != "threshold":
        label = "The most CPU seconds for a point"
        seconds = text_field(
            "sweep-seconds", f"{form.seconds:g}", label, "set_sweep", key="seconds"
        )
        controls += [html.Label("CPU seconds per point", htmlFor="sweep-seconds"), seconds]
    return controls
