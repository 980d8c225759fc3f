"""The load chart, and the users' powers beside the order in which they clear."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis import Verdict
from ..scenario import Scenario
from . import theme
from .error_rates import EBN0
from .region import UNIT
from .theme import Figure

# The name, colour, dash and marker of each column.
CURVES = {
    "limit": ("Shannon bound", theme.NEUTRAL, "solid", None),
    "allocated": ("IDMA, allocated powers", theme.ACCENT, "solid", "circle"),
    "equal": ("IDMA, equal powers", "#0072b2", "solid", "square-open"),
    "orthogonal": ("TDMA", "#009e73", "dash", None),
    "sic": ("SIC", "#d55e00", "dashdot", None),
    "noise": ("Interference as noise", "#b07a12", "dot", None),
}
_UNDER_MARKER_DB = 0.1
_SHOWN_DB, _CLEARED_MSE = 14.0, 0.01


def load_figure(rows: Sequence[dict[str, Any]], sum_rate: float) -> Figure:
    """An IDMA point carries its powers, for a click. `sum_rate` is the last that will come."""
    traces: list[theme.Trace] = []
    for key, (name, colour, dash, symbol) in CURVES.items():
        known = [row for row in rows if row.get(f"{key}_db") is not None]
        x, y = [row[f"{key}_db"] for row in known], [row["sum_rate"] for row in known]
        texts = [
            f"{name}<br>{row['users']} users need {own:.2f} dB<br>{row.get(f'{key}_settings', '')}"
            for row, own in zip(known, x, strict=True)
        ]
        look: dict[str, Any] = {"name": name, "dash": dash, "hoverinfo": "text", "hovertext": texts}
        if symbol:
            look |= {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7}}
        look["customdata"] = [_opened_by(row, key) for row in known]
        traces.append(theme.line(x, y, colour, 1.8, legendrank=len(traces), **look))
    traces.sort(key=lambda trace: "marker" in trace)  # IDMA's points lie on top
    ends = [(row["limit_db"], row["allocated_db"] or row["limit_db"]) for row in rows]
    low, high = (
        min(limit for limit, _ in ends),
        max(min(own, limit + _SHOWN_DB) for limit, own in ends),
    )
    return theme.legend_figure(
        traces,
        xaxis=theme.axis(f"{EBN0} needed (dB)", range=[low - 0.5, high + 0.25 * (high - low) + 1]),
        yaxis=theme.axis(f"Sum rate ({UNIT})", range=[0, 1.04 * sum_rate]),
        legend=theme.LEGEND_ABOVE | {"x": 0, "xanchor": "left"},
        meta={"columns": ["ebn0_db", "sum_rate"]},
    )


def _opened_by(row: dict[str, Any], key: str) -> dict[str, Any] | None:
    """The IDMA point that a click opens. Another curve's point may lie under its marker."""
    for idma in [key] if key in ("equal", "allocated") else ["equal", "allocated"]:
        ebn0_db = row[f"{idma}_db"]
        if ebn0_db is not None and abs(ebn0_db - row[f"{key}_db"]) <= _UNDER_MARKER_DB:
            powers_db = row["powers_db"] if idma == "allocated" else [0] * row["users"]
            return {"powers_db": powers_db, "ebn0_db": ebn0_db}
    return None


def power_figure(scenario: Scenario) -> Figure:
    powers_db = 10 * np.log10(scenario.powers / scenario.powers.min())
    return _by_user(powers_db, "Power (dB over the weakest)", "power_db")


def clearing_figure(verdict: Verdict) -> Figure:
    """Users that never clear have no point."""
    mse, steps = np.array(verdict.trajectory.mse), np.array(verdict.trajectory.steps)
    done = mse < np.maximum(_CLEARED_MSE, 1.5 * mse[-1] * (not verdict.sharp and verdict.cleared))
    if not done.any():
        return theme.blank_figure("No user clears at this SNR.")
    return _by_user(
        np.where(done[-1], steps[done.argmax(axis=0)], np.nan),
        "Clears at iteration (DE)",
        "iteration",
    )


def _by_user(values: np.ndarray, title: str, column: str) -> Figure:
    users = np.arange(1, len(values) + 1)
    stems = np.column_stack([0 * values, values, np.nan * values]).ravel()
    colours = {"color": [theme.user_colour(k) for k in range(len(values))]}
    return theme.figure(
        [
            theme.line(users.repeat(3), stems, theme.NEUTRAL, 1),
            theme.dots(
                users,
                values,
                theme.INK,
                8 if len(users) < 40 else 4,
                marker=colours,
                name="users",
                legendgroup="none",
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
