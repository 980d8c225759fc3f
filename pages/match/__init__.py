"""Match: do these codes decode, at my length, and what would do better?"""

from typing import Any

from dash import html

from ..widgets.controls import more
from . import answer, code_table, comparison, designer, matrices, results

_TASKS = {
    "check": "To check your code, pick, type or upload it under Codes, and set the number of users "
    "in the scenario. The answer follows by itself.",
    "design": "To design codes, choose a goal under “Design new codes”: less SNR, or more rate. "
    "Then choose “Compare with…” to see what they gain.",
}


def layout(task: str = "", **_query: str) -> html.Div:
    """The page. `?task=` in its address adds a line on how to start."""
    lead = None
    if isinstance(task, str) and task in _TASKS:
        lead = html.P(_TASKS[task], className="lead")
    cards: list[Any] = [
        answer.layout(),
        code_table.layout(),
        designer.layout(),
        comparison.layout(),
        matrices.layout(),
        *results.verdict_cards(),
        *results.path_cards(),
    ]
    inside = html.Div(results.detail_cards(), className="match")
    fold = more(
        "inside", "Inside the codes: their degrees, and the densities of their messages", inside
    )
    return html.Div([lead, *cards, fold], className="match")
