"""How the error of the estimated channel gains falls over the iterations."""

from collections.abc import Sequence

import numpy as np

from ..simulation import PointTally
from ..snr_units import in_db
from . import theme
from .theme import Figure

_MOST_POINTS = len(theme.RUN_COLOURS)  # SNRs that are drawn, so that each has its own colour
_LEAST_NMSE = 1e-15


def estimation_figure(points: Sequence[PointTally]) -> Figure:
    """Draw the NMSE in dB against the iteration, for evenly chosen SNR points that have one."""
    measured = sorted((point for point in points if point.estimation_nmse), key=lambda p: p.snr_db)
    count = min(len(measured), _MOST_POINTS)
    chosen = [measured[i] for i in np.linspace(0, len(measured) - 1, count).round().astype(int)]
    traces = [
        theme.line(
            np.arange(len(point.estimation_nmse)),
            10 * np.log10(np.maximum(point.estimation_nmse, _LEAST_NMSE)),
            colour,
            width=1.8,
            name=f"Sum SNR {in_db(round(point.snr_db, 2), 'g')}",
            hoverinfo="x+y",
        )
        for point, colour in zip(chosen, theme.RUN_COLOURS, strict=False)
    ]
    return theme.legend_figure(
        traces,
        xaxis=theme.axis("Iteration"),
        yaxis=theme.axis("NMSE of the gains (dB)"),
        meta={"columns": ["iteration", "nmse_db"]},
        legend=theme.LEGEND_ABOVE,
    )
