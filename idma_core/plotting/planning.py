"""The load chart, and the users' powers beside the order in which they clear.

The load chart shows the Eb/N0 that each scheme needs as users are added. Each of its rows is a dict
for one number of `users`, with that Eb/N0 under `<key>_db` for the keys of `CURVES`. A user clears
when its MSE gets small, so that it hardly interferes any more.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis import Verdict
from ..scenario import Scenario
from . import theme
from .error_rates import EBN0
from .region import RATE_UNIT
from .theme import Figure


class _Curve(NamedTuple):
    label: str
    colour: str
    dash: str
    marker: str | None


# By the key of each column of the load chart.
CURVES = {
    "limit": _Curve("Shannon limit", theme.NEUTRAL, "solid", None),
    "allocated": _Curve("IDMA, allocated powers", theme.ACCENT, "solid", "circle"),
    "equal": _Curve("IDMA, equal powers", "#0072b2", "solid", "square-open"),
    "orthogonal": _Curve("TDMA", "#009e73", "dash", None),
    "sic": _Curve("SIC", "#d55e00", "dashdot", None),
    "noise": _Curve("Interference as noise", "#b07a12", "dot", None),
}
_IDMA_KEYS = ("equal", "allocated")
# Chosen by trial.
_UNDER_MARKER_DB = 0.1  # a point so near to another is hidden by its marker
_SHOWN_DB = 14.0  # the most that the axis follows a point beyond its limit
_CLEARED_MSE = 0.01
_CLEARED_OVER_FINAL = 1.5  # for codes whose MSE settles above 0


def load_figure(
    rows: Sequence[dict[str, Any]], sum_rate: float, limits: Sequence[dict[str, Any]] = ()
) -> Figure:
    """Draw the sum rate against the Eb/N0 needed, from a row for each number of users.

    The y axis reaches `sum_rate`, that of the last row to come. An IDMA point carries its powers,
    for a click. `limits` are rows with only the Shannon limit, which stand in for those to come.
    """
    by_users = {row["users"]: row for row in [*limits, *rows]}
    rows = [by_users[users] for users in sorted(by_users)]
    traces: list[theme.Trace] = []
    for key, (name, colour, dash, symbol) in CURVES.items():
        known = [row for row in rows if row.get(f"{key}_db") is not None]
        x = [row[f"{key}_db"] for row in known]
        y = [row["sum_rate"] for row in known]
        texts = [_hover_text(row, key, name) for row in known]
        look: dict[str, Any] = {"name": name, "dash": dash, "hoverinfo": "text", "hovertext": texts}
        if symbol:
            look |= {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7}}
        look["customdata"] = [_opened_by(row, key) for row in known]
        traces.append(theme.line(x, y, colour, width=1.8, legendrank=len(traces), **look))
    traces.sort(key=lambda trace: "marker" in trace)  # IDMA's points lie on top
    low = min(row["limit_db"] for row in rows)
    high = max(_highest_shown_db(row) for row in rows)
    return theme.legend_figure(
        traces,
        xaxis=theme.axis(f"{EBN0} needed (dB)", range=[low - 0.5, high + 0.25 * (high - low) + 1]),
        yaxis=theme.axis(f"Sum rate ({RATE_UNIT})", range=[0, 1.04 * sum_rate]),
        legend=theme.LEGEND_ABOVE | {"x": 0, "xanchor": "left"},
        meta={"columns": ["ebn0_db", "sum_rate"]},
    )


def _highest_shown_db(row: dict[str, Any]) -> float:
    """Return the Eb/N0 that the axis must reach for this row."""
    if row.get("allocated_db") is None:
        return row["limit_db"]
    return min(row["allocated_db"], row["limit_db"] + _SHOWN_DB)


def _hover_text(row: dict[str, Any], key: str, name: str) -> str:
    settings = row.get(f"{key}_settings", "")
    return f"{name}<br>{row['users']} users need {row[f'{key}_db']:.2f} dB<br>{settings}"


def _opened_by(row: dict[str, Any], key: str) -> dict[str, Any] | None:
    """Return the IDMA point that a click on the curve `key` opens in this row, if any.

    Another curve's point may lie under an IDMA point's marker.
    """
    candidates = (key,) if key in _IDMA_KEYS else _IDMA_KEYS
    for idma in candidates:
        ebn0_db = row.get(f"{idma}_db")
        if ebn0_db is not None and abs(ebn0_db - row[f"{key}_db"]) <= _UNDER_MARKER_DB:
            powers_db = row["powers_db"] if idma == "allocated" else [0] * row["users"]
            return {"powers_db": powers_db, "ebn0_db": ebn0_db}
    return None


def power_figure(scenario: Scenario) -> Figure:
    """Draw each user's power, in dB over the weakest."""
    powers_db = 10 * np.log10(scenario.powers / scenario.powers.min())
    return _by_user(powers_db, "Power (dB over the weakest)", "power_db")


def clearing_figure(verdict: Verdict) -> Figure:
    """Draw the iteration at which each user's MSE gets small, if it ever does."""
    mse = np.array(verdict.trajectory.mse)  # a row for each of the steps
    steps = np.array(verdict.trajectory.steps)
    is_clear = mse < _CLEARED_MSE
    # Codes without a threshold, whose users all end with nearly the SNR that they would get alone.
    if verdict.cleared and not verdict.sharp:
        is_clear |= mse < _CLEARED_OVER_FINAL * mse[-1]
    if not is_clear.any():
        return theme.blank_figure("No user clears at this SNR.")
    iterations = np.where(is_clear[-1], steps[is_clear.argmax(axis=0)], np.nan)
    return _by_user(iterations, "Clears at iteration (DE)", "iteration")


def _by_user(values: np.ndarray, title: str, column: str) -> Figure:
    """Draw a stem for each user's value. `column` names the values in the figure's CSV."""
    users = np.arange(1, len(values) + 1)
    feet = np.where(np.isnan(values), np.nan, 0.0)
    gaps = np.full(len(values), np.nan)
    stems = np.column_stack([feet, values, gaps]).ravel()
    colours = {"color": [theme.user_colour(k) for k in range(len(values))]}
    return theme.figure(
        [
            theme.line(users.repeat(3), stems, theme.NEUTRAL, width=1),
            theme.dots(
                users,
                values,
                theme.INK,
                size=8 if len(users) < 40 else 4,
                marker=colours,
                name="users",
                legendgroup="none",  # keeps it out of an export's legend
                hoverinfo="x+y",
                cliponaxis=False,
            ),
        ],
        xaxis=theme.axis(
            "User",
            range=[0.3, len(users) + 0.7],
            dtick=1 if len(users) <= 12 else None,
            showgrid=False,
        ),
        yaxis=theme.axis(title, range=[0, max(1.08 * np.nanmax(values), 1)]),
        meta={"columns": ["user", column]},
    )
