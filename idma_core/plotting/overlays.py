"""Other people's error rates, on the axes of our waterfall.

A `BerCurve` is a curve read from a file. Its `rate` says whether it holds a BER, a BLER or an FER,
its `axis` which dB it is against, and its `counts` are each point's (frames in error, frames).
"""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

from ..formats import BerCurve
from ..scenario import Scenario
from ..simulation.counting.intervals import fer_interval
from ..theory.finite_length import ErrorKind
from . import theme
from .theme import Trace
from .typed_labels import label_markup

_LONGEST_NAME = 48


class Overlay(NamedTuple):
    """Someone else's curve, as (dB on the figure's axis, error rate).

    `intervals` has each point's 95% interval, or is empty if the file gave no counts.
    """

    name: str
    points: list[tuple[float, float]]
    intervals: list[tuple[float, float]]


def overlays_of(
    curves: Sequence[BerCurve], rate: ErrorKind, scenario: Scenario, shift: float
) -> list[Overlay]:
    """Return the curves of this error `rate`, on an axis that is the sum SNR plus `shift` dB."""
    return [_overlay(curve, scenario, shift) for curve in _of_rate(curves, rate)]


def overlay_traces(overlays: list[Overlay], with_intervals: bool) -> list[Trace]:
    colours = cycle(reversed(theme.RUN_COLOURS[1:]))  # our own runs take them from the start
    traces = []
    for overlay, colour in zip(overlays, colours, strict=False):
        trace = theme.line(
            [x for x, _ in overlay.points],
            [rate for _, rate in overlay.points],
            colour,
            width=1.3,
            dash="dot",
            name=label_markup(theme.shortened(overlay.name, _LONGEST_NAME)) or "File",
            mode="lines+markers",
            marker={"symbol": "x-thin-open"},
            hoverinfo="x+y",
        )
        if with_intervals and overlay.intervals:
            trace["error_y"] = _error_bars(overlay, colour)
        traces.append(trace)
    return traces


def _of_rate(curves: Sequence[BerCurve], rate: ErrorKind) -> list[BerCurve]:
    """Return the curves of this error rate.

    Many call an FER a BLER, or the reverse. So either stands in for the other, named as what it is.
    """
    alike = [curve for curve in curves if curve.rate == rate]
    if alike or rate == "ber":
        return alike
    return [
        curve.model_copy(update={"name": f"{curve.rate.upper()} of {curve.name or 'a file'}"})
        for curve in curves
        if curve.rate != "ber"
    ]


def _overlay(curve: BerCurve, scenario: Scenario, shift: float) -> Overlay:
    """Return the curve on the figure's axis, without its points that have no errors."""
    to_sum_snr_db = {
        "snr": 0.0,
        "ebn0": -scenario.ebn0_db(snr_db=0.0),
        "esn0": 10 * math.log10(2 / scenario.bits_per_symbol),  # 0 dB for QPSK, 3 dB for BPSK
    }[curve.axis]
    points = [(x + to_sum_snr_db + shift, rate) for x, rate in curve.points if rate]
    counted = zip(curve.points, curve.counts, strict=False)
    intervals = [fer_interval(*counts) for (_, rate), counts in counted if rate]
    return Overlay(curve.name, points, intervals)


def _error_bars(overlay: Overlay, colour: str) -> dict[str, Any]:
    """Return the bars, none negative: a rate that the file rounded may lie outside its interval."""
    pairs = list(zip(overlay.points, overlay.intervals, strict=True))
    return {
        "array": [max(high - rate, 0.0) for (_, rate), (_, high) in pairs],
        "arrayminus": [max(rate - low, 0.0) for (_, rate), (low, _) in pairs],
        "thickness": 1,
        "width": 0,
        "color": theme.translucent(colour, 0.6),
    }
