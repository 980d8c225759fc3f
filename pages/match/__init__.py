"""Match: do these codes decode, at my length, and what would do better?"""

from dash import html

from . import answer, code_table, designer, matrices, results


def layout(**_query: str) -> html.Div:
    cards = [answer.layout(), code_table.layout(), designer.layout(), *results.verdict_cards()]
    cards += [*results.path_cards(), matrices.layout(), *results.detail_cards()]
    return html.Div(cards, className="match")
