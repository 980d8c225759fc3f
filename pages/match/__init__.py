"""Match: do these codes fit this path, by what margin, and what would fit better?"""

from dash import html

from . import code_table, designer, matrices, results


def layout(**_query: str) -> html.Div:
    cards = [*results.verdict_cards(), *results.path_cards(), code_table.layout()]
    cards += [designer.layout(), matrices.layout(), *results.detail_cards()]
    return html.Div(cards, className="match")
