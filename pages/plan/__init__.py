"""Plan: how does the answer change with users, length, powers or antennas?"""

from dash import html

from ..widgets.controls import more
from . import fit, layers, load, powers, sweep


def layout(**_query: str) -> html.Div:
    return _page(layers_first=False)


def layers_layout(**_query: str) -> html.Div:
    """The page for the address `/layers`: Plan, with the layers first."""
    return _page(layers_first=True)


def _page(layers_first: bool) -> html.Div:
    sweeps = html.Div([fit.layout(), load.layout(), sweep.layout()], className="sweeps")
    cards = html.Div([sweeps, powers.layout()], className="plan-cards")
    fold = more(
        "layers", "Layers: for users whose rate one QPSK symbol cannot carry", layers.layout()
    )
    fold.open = layers_first  # type: ignore[attr-defined]
    return html.Div([fold, cards] if layers_first else [cards, fold], className="plan")
