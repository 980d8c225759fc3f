"""Match: do these codes fit this path, by what margin, and what would fit better?"""

from dash import html

from . import code_table, designer, results


def layout(**_query: str) -> html.Div:
    cards = [*results.verdict_cards(), *results.path_cards(), code_table.layout()]
    return html.Div([*cards, designer.layout(), *results.detail_cards()], className="match")
