"""The paper, recomputed: one exhibit at a time, with the printed numbers beside ours.

The paper is that of Wang, Liang, Li Ping and ten Brink, and an exhibit is one of its figures or
tables. While results are pending, `next_tick` makes the `clock` tick once more, to poll for them.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from dash import ALL, Input, Output, State, callback, dcc, get_relative_path, html, set_props
from dash.exceptions import PreventUpdate

from ..widgets.card import export_button, graph
from ..widgets.controls import clicked_key
from ..widgets.shared_results import clock, next_tick
from . import paper_live, paper_runs, printed
from .exhibit import Exhibit, comparison


class _Entry(NamedTuple):
    """One exhibit of the menu. It has `plots` plots, and `runs` are the presets to simulate."""

    label: str
    title: str
    compute: Callable[[], Exhibit]
    plots: int
    runs: Sequence[str] = ()


_ENTRIES = {
    "2": _Entry("Fig. 2", "QPSK sum rate of K equal users", paper_live.finite_alphabets, plots=1),
    "3": _Entry("Fig. 3", "Paths and their rate pairs", paper_live.paths_and_rates, plots=2),
    "4": _Entry("Fig. 4", "LLR densities by iteration", paper_live.llr_densities, plots=1),
    "5": _Entry("Fig. 5", "ESE curves and matched codes", paper_live.matched_curves, plots=3),
    "table": _Entry("Table I", "The optimised codes", paper_live.optimised_codes, plots=0),
    "6": _Entry(
        "Fig. 6", "BER of cases 1 to 3", paper_runs.low_rate_errors, plots=3, runs=printed.CASES
    ),
    "7": _Entry(
        "Fig. 7", "Decoding trajectories", paper_runs.trajectories, plots=4, runs=printed.CASES
    ),
    "8": _Entry(
        "Fig. 8",
        "BER at the high rate",
        paper_runs.high_rate_errors,
        plots=1,
        runs=paper_runs.HIGH_RATE,
    ),
}
_FULL_RUN_LABEL = "Simulate at the paper's length of 100,000 bits, which takes minutes"


def layout(figure: object) -> html.Div:
    key = figure if isinstance(figure, str) and figure in _ENTRIES else "2"
    entry = _ENTRIES[key]
    here = get_relative_path("/learn")
    links = [
        dcc.Link(
            other.label,
            href=f"{here}?lesson=paper&figure={name}",
            className="current" if name == key else "",
        )
        for name, other in _ENTRIES.items()
    ]
    buttons = [html.Button(_FULL_RUN_LABEL, id={"paper-run": "full"})]
    words = [
        html.H2(f"{entry.label}. {entry.title}"),
        html.Div(buttons if entry.runs else None, className="buttons"),
        html.Div("Computing…", id="paper-comparison"),
        dcc.Store(id="paper-entry", data=key),
        clock("paper-clock"),
    ]
    plots = [graph(f"paper-{i}-plot") for i in range(entry.plots)]
    aria: dict[str, Any] = {"aria-label": "Figures of the paper"}
    halves = [
        html.Section(words, className="card words"),
        html.Section(
            [export_button(entry.label), *plots],
            className=f"card plots of-{entry.plots}",
            hidden=not plots,
        ),
    ]
    classes = "lesson paper" if plots else "lesson paper wordy"
    return html.Div([html.Nav(links, **aria), *halves], className=classes)


@callback(
    Output("paper-comparison", "children"),
    Output("paper-clock", "max_intervals"),
    Input({"paper-run": ALL}, "n_clicks"),
    Input("paper-clock", "n_intervals"),
    State("paper-entry", "data"),
)
def show_exhibit(_clicks: object, tick: int, key: object) -> tuple[list[Any], int]:
    if not isinstance(key, str) or key not in _ENTRIES:
        raise PreventUpdate
    entry = _ENTRIES[key]
    wants_full_runs = bool(clicked_key("paper-run"))
    if wants_full_runs:
        paper_runs.queue_full_runs(entry.runs)
    exhibit = entry.compute()
    for i, figure in enumerate(exhibit.figures):
        set_props(f"paper-{i}-plot", {"figure": figure})
    return comparison(exhibit), next_tick(tick, exhibit.pending or wants_full_runs)
