"""The BER that density evolution predicts, beside that of the same users without interference.

It is for codes whose BER falls gradually, without a threshold. From the verdict's `clears_db` on,
each user gets nearly the SNR that it would get alone.
"""

from ..analysis import Verdict
from ..scenario import Scenario
from . import theme
from .error_rates import EBN0, predicted_curves
from .theme import Figure

_LEAST_BER = 1e-6  # the axis ends just below it


def prediction_figure(scenario: Scenario, verdict: Verdict) -> Figure:
    """Draw the predicted BER against the SNR, with a dot at the scenario's own."""
    predicted, single_user = predicted_curves(verdict)
    predicted["line"] = {"color": theme.INK, "width": 2.5}
    operating_point = theme.dots(
        [scenario.snr_db],
        [max(verdict.ber or 0, _LEAST_BER)],
        theme.ACCENT,
        size=11,
        name="Your SNR",
    )
    marks = {"Shannon limit": verdict.limit_db, "Interference clears": verdict.clears_db}
    marked = {name: x for name, x in marks.items() if x is not None}
    vertical_text = {"yref": "paper", "xanchor": "right", "yanchor": "bottom", "textangle": -90}
    rule = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": theme.NEUTRAL, "width": 1},
    }
    return theme.legend_figure(
        [predicted, single_user, operating_point],
        xaxis=theme.axis(f"Sum SNR (dB), which is {EBN0} {-scenario.ebn0_db(snr_db=0):+z.2f} dB"),
        yaxis=theme.axis("BER of information bits", type="log", range=[-6.1, 0], dtick=1),
        shapes=[rule | {"x0": x, "x1": x} for x in marked.values()],
        annotations=[theme.note(name, x, 0.02, **vertical_text) for name, x in marked.items()],
        margin={"l": 58, "r": 12, "t": 10, "b": 38},
        meta={"columns": ["snr_db", "ber"]},
    )
