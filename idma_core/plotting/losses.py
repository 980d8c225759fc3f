"""One scale of SNR that shows where the loss is, from the Shannon limit to what was measured."""

import math
import textwrap
from collections.abc import Mapping

from . import theme
from .theme import Figure

# The marks that come from theory, which are grey. Any other is a measurement.
LIMIT = "Shannon limit"
BOUND = "Normal approximation"
OUTAGE = "Outage limit"
ESTIMATE = "EXIT estimate"
THRESHOLD = "DE threshold"
_THEORY = (LIMIT, BOUND, OUTAGE, ESTIMATE, THRESHOLD)
_VALUES_PIXELS = 128  # the right margin, in which the values stand


def loss_figure(
    marks: Mapping[str, float | None],
    snr_db: float,
    intervals: Mapping[str, tuple[float, float] | None],
) -> Figure:
    """Draw a row for each mark's SNR in dB, with a bar from the `LIMIT`.

    `marks` holds the SNRs by their labels, and `intervals` the confidence intervals of the measured
    ones. A dotted line stands at `snr_db`, the scenario's own SNR.
    """
    known = {name: x for name, x in marks.items() if x is not None}
    limit_db = known[LIMIT]
    low = min(*known.values(), snr_db)
    high = max([*known.values(), snr_db, *(ends[1] for ends in intervals.values() if ends)])
    span = max(high - low, 0.5)
    traces = []
    for row, (name, x) in enumerate(known.items()):
        is_measured = name not in _THEORY
        colour = theme.ACCENT if is_measured else theme.NEUTRAL
        ends = intervals.get(name) or (x, x)
        text = f"  {x:.2f} dB"
        if name != LIMIT:
            text += f" ({x - limit_db:+.2f})"
        traces += [
            theme.line([limit_db, x], [row, row], theme.translucent(colour, 0.35), width=9),
            theme.line(ends, [row, row], colour, width=2),
            theme.dots([x], [row], colour, size=9, name=name, legendgroup="none"),
            theme.dots(
                [low + 1.05 * span],
                [row],
                colour,
                mode="text",
                text=[text.replace("-", "−")],
                textposition="middle right",
                cliponaxis=False,
                textfont={"color": theme.INK},
            ),
        ]
    snr_rule = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "x0": snr_db,
        "x1": snr_db,
        "layer": "below",
        "line": {"color": theme.NEUTRAL, "width": 1.5, "dash": "dot"},
    }
    return theme.figure(
        traces,
        xaxis=theme.axis(
            "Sum SNR (dB)",
            range=[low - 0.06 * span, low + 1.06 * span],
            tickvals=_ticks(low, low + span),
            showgrid=False,
        ),
        yaxis=theme.axis(
            tickvals=list(range(len(known))),
            ticktext=["<br>".join(textwrap.wrap(name, width=22)) for name in known],
            range=[len(known) - 0.4, -0.6],
            showline=False,
            showgrid=False,
            ticks="",
            automargin=True,
        ),
        shapes=[snr_rule],
        annotations=[
            theme.note("Your SNR", snr_db, 1, yref="paper", yanchor="bottom", colour=theme.INK)
        ],
        margin={"l": 8, "r": _VALUES_PIXELS, "t": 16, "b": 36},
        meta={"columns": ["snr_db", "row"]},
    )


def _ticks(low: float, high: float) -> list[float]:
    """Return about four round SNRs between these."""
    step = theme.round_step((high - low) / 4)
    counts = range(math.ceil(low / step - 0.1), math.floor(high / step + 0.1) + 1)
    return [round(step * count, 6) for count in counts]
