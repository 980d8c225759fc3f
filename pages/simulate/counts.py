"""The table of counts behind a BER curve."""

from collections.abc import Sequence
from typing import Any

from dash import html

from idma_core import Scenario
from idma_core.simulation import PointTally
from idma_core.snr_units import SnrUnit, offset_db

from ..glossary import explained
from ..widgets.symbols import user_mark

USER_COLUMNS = 4  # up to this many users, each has a column for its BER


def counts_table(scenario: Scenario, points: Sequence[PointTally], axis: SnrUnit) -> html.Table:
    """A row for each SNR point. With many users, only their lowest and highest BER are listed.

    The sum SNR is followed by the SNR per user if that is the plot's `axis`, and else by Eb/N0.
    """
    users = len(scenario.users)
    by_user: list[Any] = [["BER ", user_mark(k)] for k in range(users)]
    if users > USER_COLUMNS:
        by_user = ["Best user", "Worst user"]
    unit: SnrUnit = "user_snr" if axis == "user_snr" else "ebn0"
    ebn0 = [html.I("E"), html.Sub("b"), "/", html.I("N"), html.Sub("0")]
    header = [
        "SNR",
        ebn0 if unit == "ebn0" else "Per user",
        "Frames",
        "Frame errors",
        "Undetected",
        "FER",
        "BLER",
        "BER",
        *by_user,
    ]
    header += ["Passes", "Iterations", "CPU s/frame"]
    shift_db = offset_db(scenario, unit)
    no_frames = ["0"] + ["–"] * len(header[3:])  # a dash in each column after Frames
    rows = []
    for point in sorted(points, key=lambda point: point.snr_db):
        cells = _counts(point) if point.frames else no_frames
        snr = html.Th(f"{round(point.snr_db, 3):g}", scope="row")
        rows.append(html.Tr([snr, *map(html.Td, [f"{point.snr_db + shift_db:.2f}", *cells])]))
    return html.Table(
        [html.Thead(html.Tr([html.Th(explained(name)) for name in header])), html.Tbody(rows)],
        className="numbers",
    )


def _rate(rate: float, interval: list[float]) -> html.Span:
    low, high = interval
    text = f"{rate:.1e}" if rate else "0"
    return html.Span(text, title=f"95% interval: {low:.2e} to {high:.2e}")


def _mean(count: float | None) -> str:
    return "–" if count is None else f"{count:.1f}"


def _counts(point: PointTally) -> list[Any]:
    """The cells of a point's row, from Frames on."""
    summary = point.summary()
    by_user = list(zip(summary["ber_by_user"], summary["ber_interval_by_user"], strict=True))
    if len(by_user) > USER_COLUMNS:
        by_user = [min(by_user), max(by_user)]
    return [
        *(f"{summary[count]:,}" for count in ("frames", "frame_errors", "undetected_errors")),
        *(_rate(summary[key], summary[f"{key}_interval"]) for key in ("fer", "bler", "ber")),
        *(_rate(ber, interval) for ber, interval in by_user),
        _mean(summary.get("mean_detector_passes")),
        _mean(summary.get("mean_decoder_iterations", summary["mean_iterations"])),
        f"{point.cpu_seconds / point.frames:.3g}",
    ]
