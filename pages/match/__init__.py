"""Match: do these codes decode, at my length, and what would do better?"""

from typing import Any

from dash import html

from ..widgets.controls import more
from . import answer, code_table, comparison, designer, matrices, models, tunnels

_TASKS = {
    "check": "To check your code, pick, type or upload it under Codes, and set the number of users "
    "in the scenario. The answer follows by itself.",
    "design": "To design codes, choose a goal under Design: less SNR, or more rate. "
    "Then choose “Compare with…” to see what they gain.",
}


def layout(task: str = "", **_query: str) -> html.Div:
    """The page. `?task=` in its address adds a line on how to start."""
    lead = None
    if isinstance(task, str) and task in _TASKS:
        lead = html.P(_TASKS[task], className="lead")
    cards: list[Any] = [
        answer.layout(),
        html.Div([code_table.layout(), designer.layout()], className="codes-and-design"),
        tunnels.tunnel_card(),
        comparison.layout(),
        models.prediction_card(),
        tunnels.path_card(),
        code_table.tools_card(),
        matrices.layout(),
    ]
    inside = html.Div(models.detail_cards(), className="match")
    fold = more("inside", "Details: the two models, the degrees, and the LLR densities", inside)
    return html.Div([lead, *cards, fold], className="match")
