"""One scale of SNR that shows where the loss is, from the Shannon limit to what was measured."""

import textwrap
from collections.abc import Mapping

from . import theme
from .theme import Figure

_COLOURS = {
    "Shannon limit": theme.NEUTRAL,
    "Best codes of this length (estimate)": theme.NEUTRAL,
    "Best codes, by outage": theme.NEUTRAL,
    "These codes if very long (DE)": theme.NEUTRAL,
}
LIMIT, BOUND, OUTAGE, THRESHOLD = _COLOURS


def loss_figure(
    marks: Mapping[str, float | None], snr_db: float, interval: tuple[float, float] | None = None
) -> Figure:
    """A row for each mark, with a bar from the limit. The last one has the `interval`."""
    known = {name: x for name, x in marks.items() if x is not None}
    limit_db, traces = known[LIMIT], []
    for row, (name, x) in enumerate(known.items()):
        colour = _COLOURS.get(name, theme.ACCENT)
        ends = interval if name not in _COLOURS and interval else (x, x)
        text = f"  {x:.2f} dB" + f" ({x - limit_db:+.2f})" * (name != LIMIT)
        traces += [
            theme.line([limit_db, x], [row, row], theme.translucent(colour, 0.35), 9),
            theme.line(ends, [row, row], colour, 2),
            theme.dots([x], [row], colour, 9, name=name, legendgroup="none"),
            theme.dots(
                [ends[1]],
                [row],
                colour,
                mode="text",
                text=[text.replace("-", "−")],
                textposition="middle right",
                textfont={"color": theme.INK},
            ),
        ]
    low, high = min(*known.values(), snr_db), max([*known.values(), *(interval or ())])
    span = max(max(high, snr_db) - low, 0.5)
    yours = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "x0": snr_db,
        "x1": snr_db,
        "layer": "below",
    }
    return theme.figure(
        traces,
        xaxis=theme.axis(
            "Sum SNR (dB)",
            range=[low - 0.04 * span, max(high + 0.7 * span, snr_db + 0.08 * span)],
            showgrid=False,
        ),
        yaxis=theme.axis(
            tickvals=list(range(len(known))),
            ticktext=["<br>".join(textwrap.wrap(name, 20)) for name in known],
            range=[len(known) - 0.4, -0.6],
            showline=False,
            showgrid=False,
            ticks="",
            automargin=True,
        ),
        shapes=[yours | {"line": {"color": theme.NEUTRAL, "width": 1.5, "dash": "dot"}}],
        annotations=[
            theme.note("Your SNR", snr_db, 1, yref="paper", yanchor="bottom", colour=theme.INK)
        ],
        margin={"l": 8, "r": 8, "t": 16, "b": 36},
        meta={"columns": ["snr_db", "row"]},
    )
